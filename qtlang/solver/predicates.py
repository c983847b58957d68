"""Predicates as the solver meets them: wanted by an expression, or given by a signature."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from qtlang import core
from qtlang.diagnostics import Span
from qtlang.types.printing import Note
from qtlang.types.terms import Key, Leaf, Predicate, Rigid, Var, key


@dataclass(slots=True, eq=False)
class Given:
    predicate: Predicate
    evidence: core.Expression
    source: Predicate  # The predicate of the context that it follows from; often itself.
    span: Span


@dataclass(slots=True, eq=False)
class Assumptions:
    """What holds inside a signature's body: its context and the outer ones', with all their consequences."""

    givens: tuple[Given, ...]
    origin: str  # Such as "the signature of `f`".
    outer: Assumptions | None


@dataclass(slots=True, eq=False)
class Wanted:
    """A predicate that needs evidence.

    It keeps its assumptions when it floats out of a signature, since its slot stays where their evidence is in scope.
    """

    predicate: Predicate
    span: Span
    reason: Note  # What wants it, such as "the use of `==`".
    assumptions: Assumptions | None
    evidence: core.Slot = field(default_factory=core.Slot)
    parent: Wanted | None = None  # The wanted that was simplified to this one.
    depth: int = 0
    excused: bool = False  # It comes from a local binding whose ambiguity has been reported.
    key: Key = ()  # Of the predicate, when the solver last looked at it.

    @property
    def givens(self) -> tuple[Given, ...]:
        return self.assumptions.givens if self.assumptions else ()

    def ancestry(self) -> list[Wanted]:
        """Itself, its parent, and so on up to what the source wanted."""
        chain = [self]
        while parent := chain[-1].parent:
            chain.append(parent)
        return chain

    def free(self) -> list[Var | Rigid]:
        return [part for part in key(self.predicate) if isinstance(part, Var | Rigid)]


def connected(wanteds: Sequence[Wanted], level: int) -> list[tuple[list[Wanted], set[Leaf]]]:
    """Splits the predicates into sets that share no variable deeper than `level`, each with all its variables."""
    mentions = {wanted: wanted.free() for wanted in wanteds}
    users: dict[Leaf, list[Wanted]] = {}
    for wanted, found in mentions.items():
        for leaf in found:
            if isinstance(leaf, Var) and leaf.level > level:
                users.setdefault(leaf, []).append(wanted)
    order = {wanted: at for at, wanted in enumerate(wanteds)}
    parts = []
    for first in wanteds:
        members, leaves, pending = [], set[Leaf](), [first]
        while pending:
            wanted = pending.pop()
            if wanted in mentions:
                members.append(wanted)
                for leaf in mentions.pop(wanted):
                    leaves.add(leaf)
                    pending += users.pop(leaf, ())
        if members:
            parts.append((sorted(members, key=order.__getitem__), leaves))
    return parts


def predicates_of(wanteds: Iterable[Wanted]) -> list[Predicate]:
    return [wanted.predicate for wanted in wanteds]
