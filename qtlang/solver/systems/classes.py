"""Haskell's type classes: a predicate is simplified by the one instance that matches it."""

from collections import Counter
from collections.abc import Sequence

from qtlang.diagnostics import Code
from qtlang.solver.loop import Store
from qtlang.solver.predicates import Wanted
from qtlang.solver.systems.instances import ClassSystem, fresh_head, head_is_instance_of, scheme_of
from qtlang.solver.wording import missing_instance
from qtlang.types.declared import CLASSES, Instance
from qtlang.types.printing import Note
from qtlang.types.relations import WITH_INSTANCES
from qtlang.types.schemes import Scheme
from qtlang.types.terms import App, Bound, Predicate, Rigid, Type, is_constructed, key, leaves, renaming, rewrite_in
from qtlang.types.unification import match

Matched = tuple[Instance, dict[int, Type]]


class Classes(ClassSystem):
    name = CLASSES

    def simplify(self, store: Store, wanted: Wanted) -> None:
        predicate = wanted.predicate
        matches = self._best_matches(predicate)
        if not matches and not all(is_constructed(argument) for argument in predicate.arguments):
            return
        if wanted.assumptions and self.may_be_given(wanted):
            return
        rivals = self._rivals(predicate, matches)
        if len(matches) == 1 and not rivals:
            self.by_instance(store, wanted, *matches[0])
        elif not matches and not rivals:
            store.missing(wanted, missing_instance(predicate))
        elif matches and not wanted.free():
            store.fail(wanted, "overlapping-instances", self._overlap(predicate, matches, rivals))

    def _best_matches(self, predicate: Predicate) -> list[Matched]:
        """The instances that match, less those that the overlap pragmas let a more specific one replace."""
        matches = []
        for instance in self.env.instances_matching(predicate):
            found: dict[int, Type] = {}
            if match(instance.head.arguments, predicate.arguments, found):
                matches.append((instance, found))
        if len(matches) < 2:
            return matches
        return [each for each in matches if not any(_replaces(other, each[0]) for other, _ in matches)]

    def _rivals(self, predicate: Predicate, matches: Sequence[Matched]) -> list[Instance]:
        """The instances that do not match now, but would for some choice of the predicate's variables."""
        candidates = self.env.instances_unifying(predicate)
        if len(candidates) == len(matches):
            return []
        # As in GHC, an instance's own variables are constants here, or one that is overlapped could not use itself.
        copies = renaming(leaf for leaf in leaves(predicate) if not (isinstance(leaf, Rigid) and leaf.of_instance))
        general = rewrite_in(predicate, lambda leaf: copies.get(leaf, leaf))
        return [
            instance
            for instance in candidates
            if not match(instance.head.arguments, predicate.arguments, {})
            and self.solver.unifier.unifiable(general, fresh_head(instance))
        ]

    def explain(self, wanted: Wanted) -> tuple[Code, Note] | None:
        if matches := self._best_matches(wanted.predicate):
            rivals = self._rivals(wanted.predicate, matches)
            if rivals or len(matches) > 1:
                return "overlapping-instances", self._overlap(wanted.predicate, matches, rivals)
        return None

    def _overlap(self, predicate: Predicate, matches: Sequence[Matched], rivals: Sequence[Instance]) -> Note:
        note: Note = ("`{}` has no single best instance", predicate)
        for instance, _ in matches:
            note = ("{}\n`instance {}` matches.", note, scheme_of(self.env, instance))
        for instance in rivals:
            note = (
                "{}\n`instance {}` would match for some choice of its variables.",
                note,
                scheme_of(self.env, instance),
            )
        return note

    # Declaration checks. Those of `objection` hold for the instances of every system.

    def objection(self, instance: Instance, context: Sequence[Predicate]) -> Note | None:
        return None if self.env.dialect.has("UndecidableInstances") else _paterson(instance, context)

    def conflict(self, earlier: Instance, later: Instance) -> Note | None:
        declared = self.env.class_of(later.head.symbol)
        if declared is None or declared.overlaps:
            return None
        shown = (Scheme(later.variables, (), later.head), Scheme(earlier.variables, (), earlier.head))
        if head_is_instance_of(earlier, later) and head_is_instance_of(later, earlier):
            return ("`instance {}` is declared twice", shown[0])
        may_overlap = not self.env.dialect.qt or any(i.overlapping or i.overlappable for i in (earlier, later))
        if not may_overlap and self.solver.unifier.unifiable(fresh_head(earlier), fresh_head(later)):
            hint = "An OVERLAPPING pragma would allow it" + (
                "." if later.head.symbol.notation else ", or `class overlap`."
            )
            return ("`instance {}` overlaps `instance {}`\n{}", *shown, hint)
        return None


def _replaces(specific: Instance, general: Instance) -> bool:
    permitted = specific.overlapping or general.overlappable
    return permitted and head_is_instance_of(specific, general) and not head_is_instance_of(general, specific)


def _paterson(instance: Instance, context: Sequence[Predicate]) -> Note | None:
    """Simplification ends if each premise is smaller than the head, whatever its variables stand for.

    Only a predicate that has instances can lead back to one.
    """
    head = Counter(part for part in key(*instance.head.arguments) if part is not App)
    hint = "\nSimplification might not end. UndecidableInstances lifts this rule."
    for premise in context:
        if premise.symbol.system not in WITH_INSTANCES:
            continue
        parts = Counter(part for part in key(*premise.arguments) if part is not App)
        for part in parts - head:
            if isinstance(part, Bound):
                return ("`{}` occurs more often in `{}` than in the head `{}`{}", part, premise, instance.head, hint)
        if parts.total() >= head.total():
            return ("`{}` is no smaller than the head `{}`{}", premise, instance.head, hint)
    return None
