"""Scheduled terms to Python functions: one for each known function, closure and thunk, and none within another.

Before anything that may run for long, the variables that are no longer needed are cleared. So a frame that waits
for the length of a list does not keep the list's head.
"""

import ast
from collections.abc import Set
from enum import Enum, auto

from qtlang.runtime import quotes, tail_calls, values
from qtlang.runtime.operands import Codes, Facts, Operands, local, names, strict_variables
from qtlang.runtime.quotes import expression
from qtlang.runtime.strictness import is_simple, schedule, scheduled, strict_parameters
from qtlang.runtime.terms import (
    FALLING,
    App,
    Block,
    Call,
    Eval,
    Fall,
    Function,
    If,
    Is,
    Lam,
    Let,
    Or,
    Prim,
    Rec,
    Statement,
    Term,
    Unpack,
    Var,
    free,
    in_order,
    mentioned,
)

_FEW = 6  # Up to this many variables, code names each one where it could treat them in bulk.
_NOTHING: Set[Var] = frozenset()


class _Exit(Enum):
    RETURN = auto()
    UPDATE = auto()  # Return, and write the value into the thunk.


_Target = _Exit | Var


class Generator(Operands):
    """Generates one Python function. In the methods, `live` are the variables needed after the term."""

    def __init__(self, codes: Codes, facts: Facts) -> None:
        super().__init__(codes, facts)
        self._body: list[ast.stmt] = []
        self._function: Function | None = None
        self._loops = False
        self._assigned: list[Facts] = []  # The facts at each end of the conditional that is being assigned.
        self._fallen: list[Facts] = []  # Those at each fall from the nearest `Or`.
        self._after_fall: Set[Var] = _NOTHING

    def function(self, function: Function) -> ast.Module:
        source, self._function = scheduled(function), function
        tail_calls.gives_value(function)
        self.facts.held.update(source.parameters)
        self.facts.evaluated.update(
            each for each, strict in zip(source.parameters, function.strict, strict=True) if strict
        )
        self._term(source.body, _Exit.RETURN, _NOTHING)
        body = quotes.statements("while True: A", A=self._body) if self._loops else self._body
        return quotes.function([*names(source.parameters), "_"], body)

    def closure(self, term: Lam, captured: list[Var]) -> ast.Module:
        itself = Var()
        self.facts.held.update(term.parameters)
        if captured:
            self.facts.held.add(itself)
            self._emit("_, _, A = B", A=names(captured), B=local(itself))
        self._term(schedule(term.body), _Exit.RETURN, _NOTHING)
        return quotes.function([*names([itself, *term.parameters]), "_"], self._body)

    def thunk_code(self, term: Term, captured: list[Var], journal: values.Journal | None) -> ast.Module:
        if journal:
            self._emit("A(thunk)", A=self.refer(journal.record))
        if captured:
            self._emit("_, A = thunk", A=names(captured))
        if len(captured) > _FEW:
            self._emit("thunk[:] = black_hole, None")
        else:
            self._emit("thunk[0] = black_hole")
            for index, variable in enumerate(captured, 1):
                if variable in self.facts.held:
                    self._emit("thunk[A] = None", A=quotes.constant(index))
        self._term(schedule(term), _Exit.UPDATE, _NOTHING)
        return quotes.function(["thunk", "mode"], self._body)

    def _emit(self, template: str, **holes: quotes.Filling) -> None:
        self._body += quotes.statements(template, **holes)

    def _nested(self, term: Term, target: _Target, live: Set[Var]) -> list[ast.stmt]:
        outer, self._body = self._body, []
        self._term(term, target, live)
        inner, self._body = self._body, outer
        return inner

    # Lifetimes

    def _needs(self, term: Term) -> Set[Var]:
        found = free(term)
        return found | self._after_fall if FALLING in found else found

    def _dead(self, live: Set[Var], also_live: Set[Var] = _NOTHING) -> list[str]:
        dead = self.facts.held - live - also_live
        self.facts.held -= dead
        return names(in_order(dead))

    def _clear(self, live: Set[Var], also_live: Set[Var] = _NOTHING) -> None:
        if dead := self._dead(live, also_live):
            self._emit("A = None", A=dead)

    def _clearing(self, live: Set[Var]) -> ast.expr:
        """The last argument of a call, which clears variables after the other arguments have been read."""
        dead, result = self._dead(live), quotes.constant(None)
        if len(dead) > _FEW:
            return expression("(A,)", A=[expression("(A := None)", A=name) for name in dead])
        for name in dead:
            result = expression("(A := B)", A=name, B=result)
        return result

    def _force(self, operands: list[Term], live: Set[Var], needed: Set[Var]) -> None:
        for operand in operands:
            for variable, is_number in strict_variables(operand):
                if variable not in self.facts.evaluated:
                    self._clear(live, needed)
                    self._emit("if type(A) is list: A = A[0](A, 1)", A=local(variable))
                    self.facts.evaluated.add(variable)
                if is_number:
                    self.facts.held.discard(variable)

    # Control

    def _term(self, term: Term, target: _Target, live: Set[Var]) -> None:
        match term:
            case Block():
                self._block(term, target, live)
            case If():
                self._if(term, target, live)
            case Call():
                self._call(term, target, live)
            case App():
                self._application(term, target, live)
            case Or():
                self._or(term, target, live)
            case Fall():
                self._fallen.append(self.facts)
            case Var() if isinstance(target, _Exit):
                self._deliver(self.lazy(term), term in self.facts.evaluated, target, live)
            case _ if is_simple(term):
                self._force([term], live, free(term))
                self._deliver(self.simple(term), True, target, live, isinstance(term, Prim | Is))
            case Prim():
                self._force([term], live, free(term))
                holes = self.operands(term)
                if "CLEAR" in term.operator.template:
                    holes["CLEAR"] = self._clearing(live)
                self._deliver(expression(term.operator.template, **holes), not term.operator.lazy, target, live)
            case _:
                self._deliver(self.lazy(term), self.is_value(term), target, live)

    def _deliver(self, code: ast.expr, is_value: bool, target: _Target, live: Set[Var], number: bool = False) -> None:
        if isinstance(target, Var):
            self._emit("A = B", A=local(target), B=code)
            if not is_value:
                self._force([target], live, {target})
            self.facts.evaluated.add(target)
            if not number:
                self.facts.held.add(target)
            self._assigned.append(self.facts)
        elif target is _Exit.RETURN:
            self._emit("return A", A=code)
        elif is_value:
            self._emit("thunk[1] = value = A; thunk[0] = evaluated; return value", A=code)
        else:
            self._emit("value = A", A=code)
            self._clear(live)
            self._emit("if type(value) is list: return value if mode is True else settle(thunk, value)")
            self._emit("thunk[1] = value; thunk[0] = evaluated; return value")

    def _if(self, term: If, target: _Target, live: Set[Var]) -> None:
        condition = term.condition
        self._force([condition], live, self._needs(term))
        otherwise = self.facts.copy()
        if isinstance(condition, Is) and isinstance(condition.subject, Var):
            excluded, own = self.facts.excluded.get(condition.subject, 0), 1 << condition.tag
            others = (1 << condition.siblings) - 1 - own
            if excluded & own or excluded == others:
                return self._term(term.no if excluded & own else term.yes, target, live)
            self.facts.excluded[condition.subject] = others
            otherwise.excluded[condition.subject] = excluded | own
        test, yes = self.simple(condition), self._nested(term.yes, target, live) or quotes.statements("pass")
        self.facts = otherwise
        no = self._nested(term.no, target, live)
        return self._emit("if A: B\nelse: C", A=test, B=yes, C=no)

    def _or(self, term: Or, target: _Target, live: Set[Var]) -> None:
        """To fall is to run off the end of the first term's statements, with nothing returned or assigned."""
        outer = self._fallen, self._after_fall
        self._fallen, self._after_fall = [], self._needs(term.second)
        if isinstance(target, Var):
            self._emit("A = None", A=local(target))
        self._term(term.first, target, live)
        fallen, (self._fallen, self._after_fall) = self._fallen, outer
        if not fallen:
            return
        self.facts = _merged(fallen)
        if not isinstance(target, Var):
            self._term(term.second, target, live)
        elif second := self._nested(term.second, target, live):
            self._emit("if A is None: B", A=local(target), B=second)

    # Calls

    def _call(self, term: Call, target: _Target, live: Set[Var]) -> None:
        callee = term.function
        if target is _Exit.RETURN and self._function and callee in self._function.bounces:
            return self._bounce(term)
        strict = strict_parameters(callee)
        if any(each and not is_simple(argument) for argument, each in zip(term.arguments, strict, strict=True)):
            # It was scheduled within a cycle, before the callee was.
            return self._term(schedule(term), target, live)
        arguments = self._arguments(term, live)
        if target is _Exit.RETURN and callee is self._function:
            return self._loop(scheduled(callee).parameters, term.arguments, arguments)
        code = expression("A(B, C)", A=self.refer(self.codes.function(callee)), B=arguments, C=self._clearing(live))
        return self._deliver(code, target is _Exit.RETURN or tail_calls.gives_value(callee), target, live)

    def _arguments(self, term: Call, live: Set[Var]) -> list[ast.expr]:
        pairs = list(zip(term.arguments, term.function.strict, strict=True))
        self._force([argument for argument, strict in pairs if strict], live, free(term))
        return [self.simple(argument) if strict else self.lazy(argument) for argument, strict in pairs]

    def _loop(self, parameters: list[Var], terms: list[Term], arguments: list[ast.expr]) -> None:
        self._loops = True
        if changed := [index for index, term in enumerate(terms) if term is not parameters[index]]:
            template = "(A,) = (B,)" if changed[1:] else "A = B"
            new = [arguments[index] for index in changed]
            self._emit(template, A=[local(parameters[index]) for index in changed], B=new if new[1:] else new[0])
        self._clear(set(parameters))
        self._emit("continue")

    def _bounce(self, term: Call | App) -> None:
        self._emit("return A", A=self.suspended_call(term))

    def _application(self, term: App, target: _Target, live: Set[Var]) -> None:
        if target is _Exit.RETURN:
            return self._bounce(term)
        self._force([term.function], live, free(term))
        code = expression(
            "(F[1] if F[0] == N else ADAPTERS[F[0]])(F, A, CLEAR)",
            F=self.lazy(term.function),
            N=quotes.constant(len(term.arguments)),
            ADAPTERS=self.refer(values.adapters(len(term.arguments))),
            A=[self.lazy(argument) for argument in term.arguments],
            CLEAR=self._clearing(live),
        )
        return self._deliver(code, False, target, live)

    # Statements

    def _block(self, term: Block, target: _Target, live: Set[Var]) -> None:
        needed = {*live, *self._needs(term.result)}
        plan = []
        for statement in reversed(term.statements):
            if not isinstance(statement, Let) or statement.variable in needed:
                last_used = mentioned(statement) - needed
                needed |= last_used
                plan.append((statement, last_used))
        for statement, last_used in reversed(plan):
            needed -= last_used
            self._statement(statement, needed)
        self._term(term.result, target, live)

    def _statement(self, statement: Statement, live: Set[Var]) -> None:
        match statement:
            case Eval(term=Var() as subject) if statement.variable not in live:
                self._force([subject], live, {subject})
            case Eval():
                outer, self._assigned = self._assigned, []
                self._term(statement.term, statement.variable, live)
                self.facts, self._assigned = _merged(self._assigned), outer
            case Let():
                self._emit("A = B", A=local(statement.variable), B=self.lazy(statement.term))
                self.facts.held.add(statement.variable)
                if self.is_value(statement.term):
                    self.facts.evaluated.add(statement.variable)
            case Unpack():
                self._unpack(statement, live)
            case Rec():
                for variable, _ in statement.values:
                    self._emit("A = []", A=local(variable))
                    self.facts.held.add(variable)
                for variable, term in statement.values:
                    self._emit("A += B", A=local(variable), B=self.thunk(term))

    def _unpack(self, statement: Unpack, live: Set[Var]) -> None:
        self._force([statement.term], live, free(statement.term))
        subject = self.lazy(statement.term)
        used = {index: field for index, field in enumerate(statement.fields, 1) if field in live}
        if len(used) > 1 and 2 * len(used) >= len(statement.fields):
            self._emit("_, A = B", A=names(statement.fields), B=subject)
            self.facts.held.update(statement.fields)
        else:
            for index, field in used.items():
                self._emit("A = B[C]", A=local(field), B=subject, C=quotes.constant(index))
            self.facts.held.update(used.values())
        self.facts.evaluated.update(field for index, field in used.items() if statement.strict[index - 1])


def _merged(branches: list[Facts]) -> Facts:
    for other in branches[1:]:
        branches[0].merge(other)
    return branches[0]
