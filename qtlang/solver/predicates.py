"""Predicates as the solver meets them: wanted by an expression, or given by a signature."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import field

from qtlang import core
from qtlang.diagnostics import Span
from qtlang.structures import dataclass
from qtlang.types.printing import Note
from qtlang.types.schemes import fresh_variables
from qtlang.types.terms import TRIAL, Bound, Key, Leaf, Predicate, Rigid, Type, Var, key, substitute_in

_NO_ADVICE: Mapping[str, str] = {}


@dataclass(slots=True, eq=False)
class Given:
    predicate: Predicate
    evidence: core.Expression
    source: Predicate  # The predicate of the context that it follows from; often itself.
    span: Span


@dataclass(slots=True, eq=False)
class Supply:
    """What meets a predicate that is never inherited: a local instance, or part of a signature's context."""

    variables: tuple[Bound, ...]
    context: tuple[Predicate, ...]
    head: Predicate
    evidence: core.Expression

    def fresh_head(self) -> Predicate:
        return substitute_in(self.head, fresh_variables(self.variables, TRIAL))


@dataclass(frozen=True, slots=True)
class Boundary:
    """What the predicates of one run are about to leave."""

    supplies: Sequence[Supply] = ()
    outermost: bool = False  # Nothing is further out, so the module's instances are the last resort.
    defers: bool = False  # A predicate that has no instance may stay in a type.


@dataclass(slots=True, eq=False)
class Assumptions:
    """What holds inside a signature's body: its context and the outer ones', with all their consequences."""

    givens: tuple[Given, ...]
    origin: str  # Such as "the signature of `f`".
    outer: Assumptions | None
    supplies: Sequence[Supply] = ()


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
    excused: bool = False  # It comes from a local binding whose type has had its warning.
    recursive: bool = False  # It comes from the use of a binding in its own body, under its signature.
    deferred: bool = False  # It has no instance yet.
    advice: Mapping[str, str] = field(
        default_factory=lambda: _NO_ADVICE
    )  # A hint for each way of failing that has a likely cause here.
    carrier: tuple[Span, Type] | None = None  # An expression, with its type, on which an annotation could settle it.
    why: Note = ("",)  # For a coercion: why its supertype is expected there.
    key: Key = ()  # Of the predicate, when the solver last looked at it,
    stamp: object = None  # and when that was.

    def premise(self, predicate: Predicate) -> Wanted:
        """A predicate that this one is simplified to."""
        depth, slot = self.depth + 1, core.Slot()
        return Wanted(predicate, self.span, self.reason, self.assumptions, slot, self, depth, self.excused)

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
