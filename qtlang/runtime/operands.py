"""Terms that are single Python expressions: arithmetic on evaluated variables, and whatever is only allocated."""

from __future__ import annotations

import ast
from typing import Protocol

from qtlang.runtime import quotes
from qtlang.runtime.quotes import expression
from qtlang.runtime.terms import (
    App,
    Atom,
    Block,
    Call,
    Con,
    Const,
    Definition,
    Function,
    Is,
    Lam,
    Prim,
    Ref,
    Term,
    Unpack,
    Var,
    free,
    in_order,
)
from qtlang.runtime.values import Code, Value
from qtlang.structures import dataclass

# Python compares integers of one 30-bit digit much faster than longer ones.
_WRAP = "n if -0x3FFFFFFF < (n := A) < 0x3FFFFFFF else wrap(n)"
_WRAP_RISING = "n if (n := A) < 0x3FFFFFFF else wrap(n)"
_WRAP_FALLING = "n if (n := A) > -0x3FFFFFFF else wrap(n)"
_SPECULATED_CHECKS = 3


@dataclass(slots=True)
class Facts:
    """What is known of the variables at one point of the code."""

    evaluated: set[Var]
    held: set[Var]  # These may keep data alive: they are neither numbers nor cleared.
    excluded: dict[Var, int]  # One bit for each constructor that a variable is known not to have.

    def copy(self) -> Facts:
        return Facts(set(self.evaluated), set(self.held), dict(self.excluded))

    def about(self, variables: frozenset[Var]) -> Facts:
        return Facts(self.evaluated & variables, self.held & variables, {})

    def merge(self, other: Facts) -> None:
        self.evaluated &= other.evaluated
        self.held |= other.held
        self.excluded = {each: tags & other.excluded.get(each, 0) for each, tags in self.excluded.items()}


class Codes(Protocol):
    """Gives the code and the globals that generated code refers to."""

    def function(self, function: Function) -> Code: ...

    def closure(self, term: Lam, captured: list[Var], facts: Facts) -> Code: ...

    def thunk(self, term: Term, captured: list[Var], facts: Facts) -> Code: ...

    def suspended_call(self, function: Function | None, count: int) -> Code: ...

    def value(self, definition: Definition) -> Value: ...


def local(variable: Var) -> str:
    return f"v{variable.number}"


def names(variables: list[Var]) -> list[str]:
    return [local(variable) for variable in variables]


class Operands:
    def __init__(self, codes: Codes, facts: Facts) -> None:
        self.codes = codes
        self.facts = facts
        self.globals: dict[str, object] = {}
        self._names: dict[int, str] = {}

    def refer(self, value: object) -> ast.expr:
        if isinstance(value, int | float):
            return quotes.constant(value)
        name = self._names.setdefault(id(value), f"g{len(self._names)}")
        self.globals[name] = value
        return quotes.name(name)

    def simple(self, term: Term) -> ast.expr:
        """The value of a simple term, whose `strict_variables` are evaluated."""
        if isinstance(term, Is):
            return expression(term.template, A=self.simple(term.subject), B=quotes.constant(term.tag))
        if not isinstance(term, Prim):
            return self.lazy(term)
        if term.operator.wraps:
            return expression(_wrapping(term), A=self._unwrapped(term))
        return expression(term.operator.template, **self.operands(term))

    def _unwrapped(self, term: Term) -> ast.expr:
        """Cutting to 64 bits commutes with adding and multiplying, so a nest of those is cut once."""
        if isinstance(term, Prim) and term.operator.wraps:
            return expression(
                term.operator.template, **dict(zip("AB", map(self._unwrapped, term.arguments), strict=False))
            )
        return self.simple(term)

    def operands(self, term: Prim) -> dict[str, ast.expr]:
        return {
            hole: self.lazy(operand) if kind == "_" else self.simple(operand)
            for hole, operand, kind in zip("ABC", term.arguments, term.operator.operands, strict=False)
        }

    def lazy(self, term: Term) -> ast.expr:
        """The value of any term, or a thunk for it."""
        match term:
            case Var():
                return quotes.name(local(term))
            case Const():
                return self.refer(term.value)
            case Ref():
                return self.refer(self.codes.value(term.definition))
            case Con():
                return expression("(A,)", A=[quotes.constant(term.tag), *map(self.lazy, term.fields)])
            case Lam():
                return self._closure(term)
            case Prim() if _is_total(term):
                return self._speculated(term)
            case Block(statements=[Unpack(term=Var() as whole, fields=fields)], result=Var() as part):
                # Selecting from a value needs no thunk, which would also keep the other fields alive.
                if whole in self.facts.evaluated and part in fields:
                    return expression("A[B]", A=local(whole), B=quotes.constant(fields.index(part) + 1))
        return self.thunk(term)

    def is_value(self, term: Term) -> bool:
        """Whether `lazy` gives no thunk."""
        if isinstance(term, Ref):
            return not isinstance(self.codes.value(term.definition), list)
        return isinstance(term, Con | Lam) or (_is_total(term) and free(term) <= self.facts.evaluated)

    def _closure(self, term: Lam) -> ast.expr:
        captured = in_order(free(term))
        arity, code = len(term.parameters), self.codes.closure(term, captured, self.facts.about(free(term)))
        if not captured:
            return self.refer((arity, code))
        return expression("(A,)", A=[quotes.constant(arity), self.refer(code), *names(captured)])

    def _speculated(self, term: Term) -> ast.expr:
        """Cheap arithmetic costs less than its thunk, so it is done at once if its variables turn out evaluated."""
        unknown = in_order(free(term) - self.facts.evaluated)
        if not unknown:
            return self.simple(term)
        thunk = self.thunk(term)
        if len(unknown) > _SPECULATED_CHECKS:
            return thunk
        checks = [expression("type(A) is list", A=local(each)) for each in unknown]
        check = expression("A or B", A=checks[:-1], B=checks[-1]) if checks[1:] else checks[0]
        return expression("A if B else C", A=thunk, B=check, C=self.simple(term))

    def thunk(self, term: Term) -> ast.expr:
        if isinstance(term, Call | App) and all(isinstance(each, Atom) for each in _call_parts(term)):
            return self.suspended_call(term)
        captured = in_order(free(term))
        code = self.codes.thunk(term, captured, self.facts.about(free(term)))
        return expression("[A, B]", A=self.refer(code), B=names(captured) or quotes.constant(None))

    def suspended_call(self, term: Call | App) -> ast.expr:
        """A thunk that holds the arguments of a call. All such thunks of one function share their code."""
        parts = [self.lazy(each) for each in _call_parts(term)]
        code = self.codes.suspended_call(term.function if isinstance(term, Call) else None, len(parts))
        return expression("[A, B]", A=self.refer(code), B=parts or quotes.constant(None))


def strict_variables(term: Term, is_number: bool = False) -> list[tuple[Var, bool]]:
    """The variables that must be evaluated before a simple term or a primitive, and whether each is a number."""
    match term:
        case Var():
            return [(term, is_number)]
        case Is():
            return strict_variables(term.subject)
        case Prim():
            operands = zip(term.arguments, term.operator.operands, strict=True)
            return [found for each, kind in operands if kind != "_" for found in strict_variables(each, kind == "n")]
    return []


def _call_parts(term: Call | App) -> list[Term]:
    return term.arguments if isinstance(term, Call) else [term.function, *term.arguments]


def _is_total(term: Term) -> bool:
    if not isinstance(term, Prim):
        return isinstance(term, Var | Const)
    operator, last = term.operator, term.arguments[-1:]
    if not (operator.total or (operator.divides and isinstance(last[0], Const) and last[0].value > 0)):
        return False
    if operator.repeats_operands:
        return all(isinstance(each, Var | Const) for each in term.arguments)
    return all(map(_is_total, term.arguments))


def _wrapping(term: Prim) -> str:
    """Adding a constant can overflow in one direction only."""
    match term.operator.template, term.arguments:
        case ("A + B" | "A - B") as template, [Var(), Const(value=step)]:
            return _WRAP_RISING if (step >= 0) == (template == "A + B") else _WRAP_FALLING
    return _WRAP
