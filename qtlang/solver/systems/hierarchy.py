"""The order that coercions give to type constructors, and Dekker's conditions on it (Definition 1.2.1)."""

import functools
import itertools
from collections.abc import Collection, Iterable, Mapping

from qtlang.types.declared import Coercion
from qtlang.types.printing import Note, listed
from qtlang.types.terms import Con, Symbol

UP, DOWN = 1, 0  # A direction is the position, in `lower <: upper`, of the end that it leads to.
# For each constructor, all those on one side of it, itself included, each with a shortest path of coercions.
_Paths = dict[Symbol, dict[Symbol, tuple[Coercion, ...]]]


class Hierarchy:
    def __init__(self, coercions: tuple[Coercion, ...]) -> None:
        self.coercions = coercions
        self.members = list(dict.fromkeys(end for each in coercions for end in (each.lower, each.upper)))
        self._above: _Paths = {member: self._reach(member) for member in self.members}
        self._below = {
            member: [each for each in self.members if member in self._above[each]] for member in self.members
        }

    def _reach(self, start: Symbol) -> dict[Symbol, tuple[Coercion, ...]]:
        paths: dict[Symbol, tuple[Coercion, ...]] = {start: ()}
        for reached in (queue := [start]):
            for coercion in self.coercions:
                if coercion.lower is reached and coercion.upper not in paths:
                    paths[coercion.upper] = (*paths[reached], coercion)
                    queue.append(coercion.upper)
        return paths

    def above(self, constructor: Symbol) -> Mapping[Symbol, tuple[Coercion, ...]]:
        return self._above.get(constructor) or {constructor: ()}

    def below(self, constructor: Symbol) -> list[Symbol]:
        return self._below.get(constructor) or [constructor]

    def side(self, constructor: Symbol, direction: int) -> Collection[Symbol]:
        return self.above(constructor) if direction == UP else self.below(constructor)

    def join(self, constructors: Iterable[Symbol]) -> Symbol | None:
        common = self._common([self.above(each) for each in constructors])
        return next((each for each in common if all(other in self.above(each) for other in common)), None)

    def meet(self, constructors: Iterable[Symbol]) -> Symbol | None:
        common = self._common([self.below(each) for each in constructors])
        return next((each for each in common if all(each in self.above(other) for other in common)), None)

    def _common(self, sides: list[Iterable[Symbol]]) -> list[Symbol]:
        return [each for each in sides[0] if all(each in side for side in sides[1:])]

    def objection(self) -> Note | None:
        """Why the order is no forest of semilattices."""
        for coercion in reversed(self.coercions):
            if (back := self.above(coercion.upper).get(coercion.lower)) is not None:
                cycle = [coercion.lower, coercion.upper, *(each.upper for each in back)]
                return ("the coercions form a cycle: `{}`", listed([Con(each) for each in cycle], " <: "))
        for component in self._components():
            if note := self._component_objection(list(itertools.combinations(component, 2))):
                return note
        return None

    def _component_objection(self, pairs: list[tuple[Symbol, Symbol]]) -> Note | None:
        no_join = [pair for pair in pairs if self.join(pair) is None]
        no_meet = [pair for pair in pairs if self.meet(pair) is None]
        for failing, side, relation, bound in (
            (no_join, self.above, "supertypes", "join"),
            (no_meet, self.below, "subtypes", "meet"),
        ):
            for first, second in failing:
                if common := self._common([side(first), side(second)]):
                    shown = listed([("`{}`", Con(each)) for each in common])
                    note = "`{}` and `{}` have no {}: none of their common {}, {}, is nearest"
                    return (note, Con(first), Con(second), bound, relation, shown)
        if no_join and no_meet:
            note = (
                "`{}` and `{}` have no join, and `{}` and `{}` no meet\nRelated types must have all joins or all meets."
            )
            return (note, *(Con(each) for each in (*no_join[0], *no_meet[0])))
        return None

    def _components(self) -> list[list[Symbol]]:
        found: list[list[Symbol]] = []
        for member in self.members:
            if not any(member in component for component in found):
                for reached in (component := [member]):
                    component += [
                        each for each in (*self.above(reached), *self.below(reached)) if each not in component
                    ]
                found.append(list(dict.fromkeys(component)))
        return found


hierarchy_of = functools.lru_cache(maxsize=64)(Hierarchy)
