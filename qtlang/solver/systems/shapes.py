"""Related types have the same shape, so a `<:` predicate between structured types comes apart into atomic ones."""

from collections.abc import Sequence

from qtlang.diagnostics import Code
from qtlang.solver.loop import Store
from qtlang.solver.predicates import Wanted
from qtlang.solver.systems.bounds import related
from qtlang.solver.systems.hierarchy import DOWN, UP, Hierarchy
from qtlang.solver.systems.variance import Variance, Variances, compose, lift_record
from qtlang.structures import dataclass
from qtlang.types.kinds import STAR, Kind, kind_from
from qtlang.types.printing import Note
from qtlang.types.records import Row, record_type, row_of
from qtlang.types.relations import SUBTYPING, subtype
from qtlang.types.terms import (
    TRIAL,
    App,
    Con,
    Rigid,
    Type,
    Var,
    applied,
    key,
    kind_of,
    resolve,
    tuple_type,
    variables,
)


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


@dataclass(slots=True)
class Shapes:
    """The steps on one predicate."""

    store: Store
    wanted: Wanted
    hierarchy: Hierarchy
    variances: Variances

    def take_apart(self) -> None:
        sides = self.wanted.predicate.arguments
        rows = [row_of(side) for side in sides]
        for direction in (DOWN, UP):
            if (row := rows[1 - direction]) and isinstance(variable := resolve(sides[direction]), Var):
                self._expand(variable, _skeleton(row), sides[1 - direction])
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
        elif isinstance(upper, Con):
            self._arguments(upper, ours, theirs)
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
        self._expand(variable, _apply(head, missing), tuple_type([model, *arguments[: len(missing)]]))

    def _is_alone(self, head: Type, direction: int) -> bool:
        """Whether it is a constructor with no other on that side, by a coercion or by a given predicate."""
        if not isinstance(head, Con) or len(self.hierarchy.side(head.symbol, direction)) > 1:
            return False
        return head.symbol not in related(self.wanted.assumptions)

    def _expand(self, variable: Var, shape: Type, model: Type) -> None:
        """The occurs check is on shapes: `a <: b, b <: [a]` has no solution, though neither predicate has a cycle."""
        if any(self._shape_of(each) is self._shape_of(variable) for each in variables(model)):
            self.fail("infinite-type", ("`{}` would need an infinite type", self.wanted.predicate))
        else:
            self.store.notes[SUBTYPING, "fixed", variable] = self.wanted
            self._equate(variable, shape, ("the two sides of {} have one shape", self.wanted.predicate))

    def link(self, one: Var, other: Var) -> None:
        if (first := self._shape_of(one)) is not (second := self._shape_of(other)):
            self.store.notes[SUBTYPING, "shape", first] = second

    def _shape_of(self, variable: Var) -> Var:
        """The representative of the variables that atomic predicates connect."""
        notes, path = self.store.notes, []
        while (parent := notes.get((SUBTYPING, "shape", variable))) is not None:
            path.append(variable)
            variable = parent
        for each in path:
            notes[SUBTYPING, "shape", each] = variable
        return variable

    def _change_head(self, lower: Type, upper: Type, arguments: list[Type]) -> None:
        """`f ts <: g us` is `f <: g`, and then `g ts <: g us`, which waits until the variance of `g` is known."""
        if isinstance(lower, Con) and isinstance(upper, Con) and upper.symbol not in self.hierarchy.above(lower.symbol):
            self.refuse()
            return
        predicate = self.wanted.predicate
        for variable, model, direction in ((upper, lower, UP), (lower, upper, DOWN)):
            if isinstance(variable, Var) and self._is_alone(model, direction):
                self._expand(variable, model, model)
                return
        rest = Con(predicate.symbol, (_apply(upper, arguments), predicate.arguments[UP]))
        reason = ("{} relates the constructors, and then their arguments", predicate)
        self.store.replace(self.wanted, [subtype(lower, upper, _kind(upper)), rest], compose, reason)

    def _arguments(self, head: Con, ours: list[Type], theirs: list[Type]) -> None:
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
            if lower.rest and upper.rest and self._same_shape(lower.rest, upper.rest):
                self.refuse()
            elif self._equate(sides[DOWN], _skeleton(upper), reason := ("related records have the same labels",)):
                self._equate(sides[UP], _skeleton(lower), reason)
            return
        premises = [subtype(ours, theirs) for ours, theirs in zip(lower.parts, upper.parts, strict=True)]
        self.store.replace(self.wanted, premises, lambda evidence: lift_record(lower, evidence), ("field by field",))

    def _same_shape(self, one: Type, other: Type) -> bool:
        one, other = resolve(one), resolve(other)
        return isinstance(one, Var) and isinstance(other, Var) and self._shape_of(one) is self._shape_of(other)

    def _equate(self, left: Type, right: Type, reason: Note) -> bool:
        if self.store.equate(left, right, reason):
            return True
        self.refuse()
        return False

    def refuse(self) -> None:
        """If an earlier bound fixed one side, that is the other place to show."""
        written = [t for wanted in self.wanted.ancestry() for t in wanted.predicate.arguments]
        fixers = []
        for t in written:
            while isinstance(t, Var) and t.ref is not None:
                fixers.append(self.store.notes.get((SUBTYPING, "fixed", t)))
                t = t.ref
        family = self.wanted.ancestry()[-1]
        other = next((each for each in fixers if each and each.ancestry()[-1] is not family), None)
        self.fail("unsatisfiable", ("`{}` is not a subtype of `{}`", *self.wanted.predicate.arguments), other)

    def fail(self, code: Code, note: Note, other: Wanted | None = None) -> None:
        """The variables around it get the error type, or each of their other bounds would fail in its turn."""
        self.store.fail(self.wanted, code, note, None if other is self.wanted else other)
        self.store.poison(self.wanted.predicate)


def _skeleton(row: Row) -> Type:
    return record_type([(label, Var(TRIAL)) for label in row.labels], Var(TRIAL) if row.rest else None)
