"""Finds what is sure to be evaluated, and evaluates it at once instead of building a thunk for it.

That covers a `let` and the arguments of a known call. The pass also names each operand that takes a statement to
evaluate, so what is left inside a call or a primitive is one Python expression.

A failed match counts as demanding everything, but a call of `error` as demanding nothing: a function that checks one
argument before it uses another keeps that order.
"""

from qtlang.runtime.lifting import lifted
from qtlang.runtime.primitives import FAIL
from qtlang.runtime.sinking import sink
from qtlang.runtime.terms import (
    App,
    Block,
    Call,
    Con,
    Const,
    Eval,
    Fall,
    Function,
    If,
    Is,
    Lam,
    Let,
    Or,
    Prim,
    Statement,
    Term,
    Unpack,
    Var,
    block,
)

_Demand = set[Var]
_FAILS = Var()  # In the demand of a term that is sure to fail.


def schedule(term: Term) -> Term:
    """Thunks and lambdas within the term are left for when they are compiled."""
    return _Scheduler(None, ()).term(term, set())[0]


def scheduled(function: Function) -> Lam:
    if function.scheduled is None:
        source = lifted(function)
        function.busy = True
        try:
            # Suppose that its own calls are strict in everything, and take back what the body does not bear out.
            strict = (True,) * function.arity
            while True:
                scheduler = _Scheduler(function, strict)
                body, demand = scheduler.term(source.body, set())
                supposed, strict = (
                    strict,
                    tuple(a and b in demand for a, b in zip(strict, source.parameters, strict=True)),
                )
                if strict == supposed or not scheduler.recurs:
                    break
        finally:
            function.busy = False
        function.strict = strict
        function.scheduled = Lam(source.parameters, body)
    return function.scheduled


def strict_parameters(function: Function) -> tuple[bool, ...]:
    scheduled(function)
    return function.strict


def is_simple(term: Term) -> bool:
    """Whether a term is a Python expression once the variables in it are evaluated."""
    if isinstance(term, Prim):
        return term.operator.arithmetic and all(map(is_simple, term.arguments))
    return isinstance(term, Var | Const | Con | Lam | Is)


def _either(left: _Demand, right: _Demand) -> _Demand:
    if _FAILS in left:
        return right
    return left if _FAILS in right else left & right


class _Scheduler:
    def __init__(self, function: Function | None, supposed: tuple[bool, ...]) -> None:
        self._function = function
        self._supposed = supposed
        self.recurs = False

    def term(self, term: Term, falling: _Demand) -> tuple[Term, _Demand]:
        """The new term, and the variables that it is sure to evaluate. `falling` is that of a `Fall` in it."""
        before: list[Statement] = []
        demand: _Demand = set()
        match term:
            case Var():
                demand.add(term)
            case Prim():
                atomic = term.operator.repeats_operands
                operands = [
                    each if kind == "_" else self._operand(each, before, demand, atomic)
                    for each, kind in zip(term.arguments, term.operator.operands, strict=True)
                ]
                if term.operator is FAIL:
                    demand.add(_FAILS)
                term = Prim(term.operator, operands)
            case Call():
                arguments = [
                    self._operand(each, before, demand) if strict else each
                    for each, strict in zip(term.arguments, self._strict(term.function), strict=True)
                ]
                term = Call(term.function, arguments)
            case Block():
                return self._block(sink(term), falling)
            case If():
                condition = self._operand(term.condition, before, demand)
                (yes, left), (no, right) = self.term(term.yes, falling), self.term(term.no, falling)
                term = If(condition, yes, no)
                demand |= _either(left, right)
            case Is():
                subject = self._operand(term.subject, before, demand, term.template.count("A") > 1)
                term = Is(subject, term.tag, term.siblings, term.template)
            case App():
                term = App(self._operand(term.function, before, demand, atomic=True), term.arguments)
            case Or():
                second, falling = self.term(term.second, falling)
                first, demand = self.term(term.first, falling)
                term = Or(first, second)
            case Fall():
                demand |= falling
        return block(before, term), demand

    def _strict(self, function: Function) -> tuple[bool, ...]:
        if function is self._function:
            self.recurs = True
            return self._supposed
        # Nothing is known yet of a function that is further up the cycle. Code generation meets its needs later.
        return (False,) * function.arity if function.busy else strict_parameters(function)

    def _operand(self, term: Term, before: list[Statement], demand: _Demand, atomic: bool = False) -> Term:
        term, own = self.term(term, set())
        demand |= own
        if isinstance(term, Block):
            before += term.statements
            term = term.result
        if isinstance(term, Var | Const) or (is_simple(term) and not atomic):
            return term
        variable = Var()
        before.append(Eval(variable, term))
        return variable

    def _block(self, term: Block, falling: _Demand) -> tuple[Term, _Demand]:
        result, demand = self.term(term.result, falling)
        statements: list[Statement] = []
        for statement in reversed(term.statements):
            if isinstance(statement, Eval) or (isinstance(statement, Let) and statement.variable in demand):
                value, own = self.term(statement.term, set())
                if isinstance(statement, Eval) and statement.effect:
                    demand = set()
                demand |= own
                inner, value = (value.statements, value.result) if isinstance(value, Block) else ([], value)
                statements += [Eval(statement.variable, value), *reversed(inner)]
            else:
                if isinstance(statement, Unpack) and isinstance(statement.term, Var):
                    demand.add(statement.term)
                statements.append(statement)
        return block(statements[::-1], result), demand
