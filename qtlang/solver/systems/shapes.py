"""Related types have the same shape, so a `<:` predicate between structured types comes apart into atomic ones."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from qtlang.diagnostics import Code
from qtlang.solver.loop import Store
from qtlang.solver.predicates import Wanted
from qtlang.solver.systems.bounds import related
from qtlang.solver.systems.hierarchy import DOWN, UP, Hierarchy
from qtlang.solver.systems.variance import Variance, Variances, compose, lift_record
from qtlang.solver.trace import StepKind
from qtlang.structures import dataclass
from qtlang.types.kinds import STAR, Kind, kind_from
from qtlang.types.printing import Note
from qtlang.types.records import Row, record_type, row_of
from qtlang.types.relations import SUBTYPING, subtype
from qtlang.types.terms import (
    TRIAL,
    UNIT,
    App,
    Con,
    Rigid,
    Type,
    Var,
    applied,
    key,
    kind_of,
    leaves,
    renaming,
    resolve,
    rewrite_in,
    tuple_type,
)
from qtlang.types.unification import Cause, Mismatch, Unifier, split

# Types are seldom this deep, so each time that expansion has gone this much further it may be going on for ever.
_SUSPECT_DEPTH = 8


def spine(t: Type) -> tuple[Type, list[Type]]:
    t = resolve(t)
    if isinstance(t, Con):
        return Con(t.symbol), list(t.arguments)
    if isinstance(t, App):
        head, arguments = spine(t.function)
        return head, [*arguments, t.argument]
    return t, []


def _apply(head: Type, arguments: Sequence[Type]) -> Type:
    for argument in arguments:
        head = applied(head, argument)
    return head


def _kind(t: Type) -> Kind:
    return kind_of(t) or STAR


def fix(store: Store, cause: Wanted | None, left: Type, right: Type, reason: Note, kind: StepKind = "improve") -> bool:
    """Equates the types, and remembers which predicate did it, as a later error has to show both places."""
    unifier = store.solver.unifier
    mark = len(unifier.trail)
    if not store.equate(left, right, reason, kind):
        return False
    if cause:
        store.solver.fixers.update(dict.fromkeys(unifier.bound_since(mark), cause))
    return True


def _fixed_variables(types: Sequence[Type]) -> Iterator[Var]:
    """Those through which the types got their constructors, outermost first."""
    for t in (pending := list(types)):
        if isinstance(t, Var) and t.ref is not None:
            if not isinstance(t.ref, Var):
                yield t
            pending.append(t.ref)
        elif isinstance(t, Con):
            pending += t.arguments


@dataclass(slots=True)
class Shapes:
    """The steps on one predicate."""

    store: Store
    wanted: Wanted
    hierarchy: Hierarchy
    variances: Variances

    def take_apart(self) -> None:
        sides = self.wanted.predicate.arguments
        lower, upper = resolve(sides[DOWN]), resolve(sides[UP])
        if isinstance(lower, Con) and isinstance(upper, Con) and lower.symbol is upper.symbol and not row_of(upper):
            self._arguments(Con(upper.symbol), lower.arguments, upper.arguments)
            return
        rows = [row_of(side) for side in sides]
        for direction in (DOWN, UP):
            if (row := rows[1 - direction]) and isinstance(variable := resolve(sides[direction]), Var):
                self._expand(variable, _skeleton(row))
                return
        if rows[0] and rows[1]:
            self._records(rows[0], rows[1])
        elif rows[0] or rows[1]:
            self.refuse()
        else:
            self._applications(spine(sides[0]), spine(sides[1]))

    def _applications(self, *spines: tuple[Type, list[Type]]) -> None:
        (lower, ours), (upper, theirs) = spines
        if len(ours) != len(theirs):
            self._lengthen(DOWN if len(ours) < len(theirs) else UP, spines)
        elif _kind(lower) != _kind(upper):
            self.refuse()
        elif key(lower) != key(upper):
            self._change_head(lower, upper, ours)
        elif isinstance(upper, Rigid):
            self._equate(tuple_type(ours), tuple_type(theirs), ("the variance of {} is not known", upper))

    def _lengthen(self, direction: int, spines: Sequence[tuple[Type, list[Type]]]) -> None:
        """The head of the shorter side becomes an application. It takes the other's head if no other would do."""
        (variable, own), (model, arguments) = spines[direction], spines[1 - direction]
        if not isinstance(variable, Var):
            self.refuse()
            return
        missing = [Var(TRIAL, _kind(argument)) for argument in arguments[: len(arguments) - len(own)]]
        if kind_from([each.kind for each in missing], variable.kind) != _kind(model):
            self.refuse()
            return
        head = model if self._is_alone(model, direction) else Var(TRIAL, _kind(model), "f")
        self._expand(variable, _apply(head, missing))

    def _is_alone(self, head: Type, direction: int) -> bool:
        """Whether it is a constructor with no other on that side, by a coercion or by a given predicate."""
        if not isinstance(head, Con) or len(self.hierarchy.side(head.symbol, direction)) > 1:
            return False
        return head.symbol not in related(self.wanted.assumptions)

    def _expand(self, variable: Var, shape: Type) -> None:
        """Expansion must end. That is checked before the first, and again where improvement may have undone it."""
        notes = self.store.notes
        if (SUBTYPING, "finite") not in notes or self.wanted.depth >= _SUSPECT_DEPTH * notes[SUBTYPING, "finite"]:
            if endless := next((w for w, cause in self._clashes().items() if cause == "infinite"), None):
                note = ("`{}` would need an infinite type", endless.predicate)
                replace(self, wanted=endless).fail("infinite-type", note)
                return
            notes[SUBTYPING, "finite"] = self.wanted.depth // _SUSPECT_DEPTH + 1
        self._equate(variable, shape, ("the two sides of {} have one shape", self.wanted.predicate))

    def _clashes(self) -> dict[Wanted, Cause]:
        """Unifies the shapes of all the predicates, this one last. `a <: b, b <: [a]` fails the occurs check there."""
        unifier, copies, clashes = Unifier(), defaultdict[Var, Var](lambda: Var(TRIAL)), {}
        others = [w for w in self.store.live if w.predicate.symbol.system == SUBTYPING and w is not self.wanted]
        for wanted in (*others, self.wanted):
            try:
                unifier.unify(*(_shape(side, copies) for side in wanted.predicate.arguments))
            except Mismatch as mismatch:
                clashes[wanted] = mismatch.cause
        return clashes

    def _change_head(self, lower: Type, upper: Type, arguments: list[Type]) -> None:
        """`f ts <: g us` is `f <: g`, and then `g ts <: g us`, which waits until the variance of `g` is known."""
        if isinstance(lower, Con) and isinstance(upper, Con) and upper.symbol not in self.hierarchy.above(lower.symbol):
            self.refuse()
            return
        predicate = self.wanted.predicate
        for variable, model, direction in ((upper, lower, UP), (lower, upper, DOWN)):
            if isinstance(variable, Var) and self._is_alone(model, direction):
                self._equate(variable, model, ("{} has one solution", subtype(lower, upper, _kind(model))))
                return
        rest = Con(predicate.symbol, (_apply(upper, arguments), predicate.arguments[UP]))
        reason = ("{} relates the constructors, and then their arguments", predicate)
        self.store.replace(self.wanted, [subtype(lower, upper, _kind(upper)), rest], compose, reason)

    def _arguments(self, head: Con, ours: Sequence[Type], theirs: Sequence[Type]) -> None:
        variances = self.variances.of(head.symbol)
        is_whole = len(ours) == len(variances)
        premises = []
        for one, other, variance in zip(ours, theirs, variances, strict=False):
            if variance is Variance.INVARIANT or not is_whole:
                if not self._equate(one, other, ("{} is invariant in {}", head, one)):
                    return
            else:
                premises.append(subtype(one, other) if variance is Variance.POSITIVE else subtype(other, one))
        reason = ("by the variance of {}", head)
        self.store.replace(self.wanted, premises, lambda evidence: self.variances.lift(head.symbol, evidence), reason)

    def _records(self, lower: Row, upper: Row) -> None:
        if lower.labels != upper.labels or (lower.rest is None) != (upper.rest is None):
            sides = self.wanted.predicate.arguments
            if lower.rest and upper.rest and self.wanted in self._clashes():
                self.refuse()
            elif self._equate(sides[DOWN], _skeleton(upper), reason := ("related records have the same labels",)):
                self._equate(sides[UP], _skeleton(lower), reason)
            return
        premises = [subtype(ours, theirs) for ours, theirs in zip(lower.parts, upper.parts, strict=True)]
        self.store.replace(self.wanted, premises, lambda evidence: lift_record(lower, evidence), ("field by field",))

    def _equate(self, left: Type, right: Type, reason: Note) -> bool:
        if fix(self.store, self.wanted, left, right, reason):
            return True
        self.refuse()
        return False

    def refuse(self) -> None:
        """If an earlier bound fixed one side, that is the other place to show."""
        note = ("`{}` is not a subtype of `{}`", *self.wanted.predicate.arguments)
        self.fail("unsatisfiable", note, next(self._earlier_bounds(), None))

    def _earlier_bounds(self) -> Iterator[Wanted]:
        """The predicates from other places that gave either side its constructor, as they were before they did."""
        heads = {key(side)[0] for side in self.wanted.predicate.arguments}
        for variable in _fixed_variables([t for wanted in self.wanted.ancestry() for t in wanted.predicate.arguments]):
            cause = self.store.solver.fixers.get(variable)
            if cause and cause.span is not self.wanted.span and not heads.isdisjoint(key(variable)):
                root, value = cause.ancestry()[-1], variable.ref
                variable.ref = None
                before = rewrite_in(root.predicate, renaming(leaves(root.predicate)).__getitem__)
                variable.ref = value
                yield replace(root, predicate=before)

    def fail(self, code: Code, note: Note, other: Wanted | None = None) -> None:
        """The variables around it get the error type, or each of their other bounds would fail in its turn."""
        self.store.fail(self.wanted, code, note, None if other is self.wanted else other)
        self.store.poison(self.wanted.predicate)


def _shape(t: Type, copies: dict[Var, Var]) -> Type:
    """The type with every constant made `()`, and every application a pair."""
    t = resolve(t)
    if isinstance(t, Var):
        return copies[t]
    if row := row_of(t):
        fields = [(label, _shape(field, copies)) for label, field in row.fields]
        rest = resolve(row.rest) if row.rest else None
        return record_type(fields, copies[rest] if isinstance(rest, Var) else rest)
    parts = split(t)
    return tuple_type([_shape(parts.function, copies), _shape(parts.argument, copies)]) if parts else UNIT


def _skeleton(row: Row) -> Type:
    return record_type([(label, Var(TRIAL)) for label in row.labels], Var(TRIAL) if row.rest else None)
