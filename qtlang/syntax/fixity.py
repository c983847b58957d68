"""Gives a flat chain of operators its shape, once the scope has said what their fixities are."""

from collections.abc import Callable, Mapping, Sequence
from typing import Generic, NamedTuple, TypeVar

from qtlang.diagnostics import Diagnostic, Rejected, Span
from qtlang.structures import dataclass
from qtlang.syntax import tree

_Operand = TypeVar("_Operand")
_Operator = TypeVar("_Operator", bound=tree.Variable | tree.Constructor)


class Fixity(NamedTuple):
    associativity: str
    precedence: int

    def __str__(self) -> str:
        return f"{self.associativity} {self.precedence}"


DEFAULT_FIXITY = Fixity("infixl", 9)
CONS_FIXITY = Fixity("infixr", 5)
MINUS_FIXITY = Fixity("infixl", 6)


def binds_first(left: Fixity, right: Fixity) -> bool | None:
    """Whether the left of two operators takes the operand between them; None if the fixities do not say."""
    if left.precedence != right.precedence:
        return left.precedence > right.precedence
    if left.associativity != right.associativity or left.associativity == "infix":
        return None
    return left.associativity == "infixl"


@dataclass(slots=True)
class Chain(Generic[_Operand, _Operator]):
    """Operator-precedence parsing with two stacks, so that a long chain costs no depth."""

    fixity: Callable[[str], Fixity]
    combine: Callable[[_Operand, _Operator, _Operand], _Operand]
    negate: Callable[[tree.Minus, _Operand], _Operand] | None = None

    def resolve(
        self, operands: Sequence[_Operand], operators: Sequence[_Operator], minuses: Mapping[int, tree.Minus]
    ) -> _Operand:
        done: list[_Operand] = []
        pending: list[tuple[_Operator | tree.Minus, Fixity]] = []
        for at, operand in enumerate(operands):
            if at:
                operator = (operators[at - 1], self.fixity(operators[at - 1].name))
                while pending and _takes_operand(pending[-1], operator):
                    self._reduce(pending.pop()[0], done)
                pending.append(operator)
            if at in minuses:
                if pending and pending[-1][1].precedence >= MINUS_FIXITY.precedence:
                    raise _clash(pending[-1], (minuses[at], MINUS_FIXITY))
                pending.append((minuses[at], MINUS_FIXITY))
            done.append(operand)
        while pending:
            self._reduce(pending.pop()[0], done)
        return done[0]

    def _reduce(self, operator: _Operator | tree.Minus, done: list[_Operand]) -> None:
        right = done.pop()
        if isinstance(operator, tree.Minus):
            assert self.negate is not None
            done.append(self.negate(operator, right))
        else:
            done.append(self.combine(done.pop(), operator, right))


_Placed = tuple[tree.Variable | tree.Constructor | tree.Minus, Fixity]


def _takes_operand(left: _Placed, right: _Placed) -> bool:
    first = binds_first(left[1], right[1])
    if first is None:
        raise _clash(left, right)
    return first


def _clash(left: _Placed, right: _Placed) -> Rejected:
    first, second = (
        f"{'prefix `-`' if isinstance(operator, tree.Minus) else f'`{operator.name}`'} ({fixity})"
        for operator, fixity in (left, right)
    )
    span = Span(right[0].start, right[0].end)
    return Rejected(Diagnostic("syntax", span, f"{first} and {second} cannot be mixed without parentheses"))
