"""Type classes: superclasses, instances, and functional dependencies as improvement (Jones, section 3.3)."""

from collections import Counter
from collections.abc import Iterable, Sequence

from qtlang import core
from qtlang.diagnostics import Code
from qtlang.solver.ambiguity import undetermined
from qtlang.solver.loop import Entailed, Store, System
from qtlang.solver.predicates import Given, Wanted
from qtlang.solver.wording import missing_instance
from qtlang.types.declared import CLASSES, Class, Dependency, Instance
from qtlang.types.printing import Note
from qtlang.types.schemes import Scheme, fresh_variables
from qtlang.types.terms import (
    TRIAL,
    App,
    Bound,
    Con,
    Predicate,
    Rigid,
    Type,
    Var,
    key,
    leaves,
    renaming,
    resolve,
    rewrite_in,
    substitute,
    substitute_in,
    tuple_type,
)
from qtlang.types.unification import match

Matched = tuple[Instance, dict[int, Type]]


class Classes(System):
    name = CLASSES

    def consequences(self, predicate: Predicate, evidence: core.Expression) -> Iterable[Entailed]:
        declared = self.env.class_of(predicate.symbol)
        return [
            (substitute_in(superclass, predicate.arguments), core.Field(evidence, at, superclass.symbol.name.text))
            for at, superclass in enumerate(declared.superclasses if declared else ())
        ]

    # Simplification

    def simplify(self, store: Store, wanted: Wanted) -> None:
        predicate = wanted.predicate
        matches = self.best_matches(predicate)
        if not matches and not all(isinstance(resolve(argument), Con) for argument in predicate.arguments):
            return
        if any(self.solver.unifier.unifiable(predicate, given.predicate) for given in wanted.givens):
            return  # The signature may yet provide it, and its evidence comes before an instance's.
        rivals = self._rivals(predicate, matches)
        if len(matches) == 1 and not rivals:
            self.by_instance(store, wanted, *matches[0])
        elif not matches and not rivals:
            store.fail(wanted, "no-instance", missing_instance(predicate))
        elif not any(isinstance(part, Var) for part in wanted.key) and matches:
            store.fail(wanted, "overlapping-instances", self._overlap(predicate, matches, rivals))

    def by_instance(self, store: Store, wanted: Wanted, instance: Instance, found: dict[int, Type]) -> None:
        context = self.env.context_of(instance)
        values = _completed(instance, found, wanted)
        store.replace(
            wanted,
            [substitute_in(premise, values) for premise in context],
            lambda evidence: core.apply(core.Global(instance.name), evidence),
            ("by instance {}", Scheme(instance.variables, context, instance.head)),
        )

    def best_matches(self, predicate: Predicate) -> list[Matched]:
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
        copies = renaming(leaves(predicate))
        general = rewrite_in(predicate, copies.__getitem__)
        return [
            instance
            for instance in candidates
            if not match(instance.head.arguments, predicate.arguments, {})
            and self.solver.unifier.unifiable(general, fresh_head(instance))
        ]

    def explain(self, wanted: Wanted) -> tuple[Code, Note] | None:
        if matches := self.best_matches(wanted.predicate):
            rivals = self._rivals(wanted.predicate, matches)
            if rivals or len(matches) > 1:
                return "overlapping-instances", self._overlap(wanted.predicate, matches, rivals)
        return None

    def _overlap(self, predicate: Predicate, matches: Sequence[Matched], rivals: Sequence[Instance]) -> Note:
        note: Note = ("`{}` has no single best instance", predicate)
        for instance, _ in matches:
            note = ("{}\n`instance {}` matches.", note, self.shown(instance))
        for instance in rivals:
            note = ("{}\n`instance {}` would match for some choice of its variables.", note, self.shown(instance))
        return note

    def shown(self, instance: Instance) -> Scheme:
        return Scheme(instance.variables, self.env.context_of(instance), instance.head)

    # Improvement

    def improve(self, store: Store, wanted: Wanted) -> None:
        declared = self.env.class_of(wanted.predicate.symbol)
        if declared is None or not declared.dependent:
            return
        before = store.changes
        for predicate, _ in self.solver.closure(wanted.predicate, wanted.evidence):
            owner = self.env.class_of(predicate.symbol)
            for dependency in owner.dependencies if owner else ():
                assert owner is not None
                self._improve_by(store, wanted, predicate, owner, dependency)
                if store.changes != before:
                    return

    def _improve_by(self, store: Store, wanted: Wanted, predicate: Predicate, owner: Class, by: Dependency) -> None:
        """Predicates that agree on the left of a dependency agree on its right, and so does an instance."""
        left, right = key(*_at(predicate, by.determining)), tuple_type(_at(predicate, by.determined))
        partners: list[tuple[Predicate, Wanted | Given]] = [
            (given.predicate, given)
            for given in wanted.givens
            if given.predicate.symbol is predicate.symbol and key(*_at(given.predicate, by.determining)) == left
        ]
        filed = store.index.setdefault((predicate.symbol, by, left), [(predicate, wanted)])
        rule = _describe(owner, by)
        for partner, source in (*partners, *filed):
            reason = ("by the dependency {}, on {} and {}", rule, partner, predicate)
            if not store.equate(tuple_type(_at(partner, by.determined)), right, reason):
                note = ("`{}` and `{}` cannot both hold\nThey break the dependency {}.", partner, predicate, rule)
                store.fail(wanted, "unsatisfiable", note, source)
                return
        for instance in self.env.instances(predicate.symbol):
            if self._improve_from(store, wanted, predicate, instance, rule, by):
                return

    def _improve_from(
        self, store: Store, wanted: Wanted, predicate: Predicate, instance: Instance, rule: str, by: Dependency
    ) -> bool:
        found: dict[int, Type] = {}
        if not match(_at(instance.head, by.determining), _at(predicate, by.determining), found):
            return False
        ours, theirs = _at(predicate, by.determined), _at(instance.head, by.determined)
        if match(theirs, ours, dict(found)):
            return False  # The equations hold already, and making them again would only make new variables.
        values = _completed(instance, found, wanted)
        shown = self.shown(instance)
        reason = ("by the dependency {}, on {} and instance {}", rule, predicate, shown)
        if not store.equate(tuple_type(ours), substitute(tuple_type(theirs), values), reason):
            note = ("`{}` cannot hold\nWith `instance {}` it breaks the dependency {}.", predicate, shown, rule)
            store.fail(wanted, "unsatisfiable", note)
        return True

    # Declaration checks

    def objection(self, instance: Instance, context: Sequence[Predicate]) -> Note | None:
        declared = self.env.class_of(instance.head.symbol)
        if declared is None:
            return None
        if not self.env.dialect.has("UndecidableInstances") and (note := _paterson(instance, context)):
            return note
        if note := self._coverage(declared, instance, context):
            return note
        env = self.env
        earlier = env.instances(declared.symbol) if declared.dependencies else env.instances_unifying(instance.head)
        return next(filter(None, (self.solver.conflict(other, instance) for other in earlier)), None)

    def _coverage(self, declared: Class, instance: Instance, context: Sequence[Predicate]) -> Note | None:
        liberal = self.env.dialect.has("UndecidableInstances")
        for dependency in declared.dependencies:
            known = set(leaves(*_at(instance.head, dependency.determining)))
            missing = [leaf for leaf in leaves(*_at(instance.head, dependency.determined)) if leaf not in known]
            loose = set(undetermined(self.solver, context, known)) if missing else set()
            by_context = {leaf for leaf in leaves(*context) if leaf not in loose}
            if uncovered := [leaf for leaf in missing if not (liberal and leaf in by_context)]:
                hint = "\nIts context does determine it, which UndecidableInstances accepts."
                return (
                    "`instance {}` breaks the dependency {}: nothing on its left determines `{}`{}",
                    instance.head,
                    _describe(declared, dependency),
                    uncovered[0],
                    hint if by_context.issuperset(missing) else "",
                )
        return None

    def conflict(self, earlier: Instance, later: Instance) -> Note | None:
        declared = self.env.class_of(later.head.symbol)
        if declared is None:
            return None
        first, second = fresh_head(earlier), fresh_head(later)
        shown = (Scheme(later.variables, (), later.head), Scheme(earlier.variables, (), earlier.head))
        if _as_specific(earlier, later) and _as_specific(later, earlier):
            return ("`instance {}` is declared twice", shown[0])
        may_overlap = not self.env.dialect.qt or any(i.overlapping or i.overlappable for i in (earlier, later))
        if not may_overlap and self.solver.unifier.unifiable(first, second):
            return ("`instance {}` overlaps `instance {}`\nAn OVERLAPPING pragma would allow it.", *shown)
        for dependency in declared.dependencies:
            if not self._consistent(first, second, dependency):
                rule = _describe(declared, dependency)
                return ("`instance {}` and `instance {}` break the dependency {}", *shown, rule)
        return None

    def _consistent(self, first: Predicate, second: Predicate, by: Dependency) -> bool:
        """Where the left sides unify, the right sides are equal. Variables that are not covered may be chosen."""
        unifier = self.solver.unifier
        mark = len(unifier.trail)
        if not unifier.attempt(tuple_type(_at(first, by.determining)), tuple_type(_at(second, by.determining))):
            return True
        fixed = {leaf: Rigid("", leaf.kind, 0, "") for leaf in leaves(*_at(first, by.determining))}
        ours, theirs = (rewrite_in(head, lambda leaf: fixed.get(leaf, leaf)) for head in (first, second))
        agree = unifier.unifiable(tuple_type(_at(ours, by.determined)), tuple_type(_at(theirs, by.determined)))
        unifier.undo(mark)
        return agree


def fresh_head(instance: Instance) -> Predicate:
    return substitute_in(instance.head, fresh_variables(instance.variables, TRIAL))


def _at(predicate: Predicate, positions: Sequence[int]) -> list[Type]:
    return [predicate.arguments[position] for position in positions]


def _completed(instance: Instance, found: dict[int, Type], wanted: Wanted) -> list[Type]:
    """Values for all of an instance's variables: new ones where matching gave none, as deep as the predicate's."""
    if len(found) == len(instance.variables):
        return [found[at] for at in range(len(found))]
    level = max((leaf.level for leaf in wanted.free()), default=TRIAL)
    return [found.get(at, fresh) for at, fresh in enumerate(fresh_variables(instance.variables, level))]


def _as_specific(instance: Instance, other: Instance) -> bool:
    return match(other.head.arguments, fresh_head(instance).arguments, {})


def _replaces(specific: Instance, general: Instance) -> bool:
    permitted = specific.overlapping or general.overlappable
    return permitted and _as_specific(specific, general) and not _as_specific(general, specific)


def _describe(declared: Class, dependency: Dependency) -> str:
    left, right = (
        [declared.parameters[at].name for at in side] for side in (dependency.determining, dependency.determined)
    )
    return f"`{' '.join([*left, '->', *right])}` of {declared.symbol.name.text}"


def _paterson(instance: Instance, context: Sequence[Predicate]) -> Note | None:
    """Simplification ends if each premise is smaller than the head, whatever its variables stand for."""
    head = Counter(part for part in key(*instance.head.arguments) if part is not App)
    hint = "\nSimplification might not end. UndecidableInstances lifts this rule."
    for premise in context:
        parts = Counter(part for part in key(*premise.arguments) if part is not App)
        for part in parts - head:
            if isinstance(part, Bound):
                return ("`{}` occurs more often in `{}` than in the head `{}`{}", part, premise, instance.head, hint)
        if parts.total() >= head.total():
            return ("`{}` is no smaller than the head `{}`{}", premise, instance.head, hint)
    return None
