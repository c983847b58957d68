"""Programmable improvement: the `improve` declarations that Jones proposes in section 6."""

from collections.abc import Iterator, Sequence
from typing import Any

from qtlang.solver.loop import Solver, Store, System
from qtlang.solver.predicates import Given, Wanted
from qtlang.solver.systems.instances import scheme_of
from qtlang.solver.systems.rule_validity import counter_example, describe, sides
from qtlang.structures import dataclass
from qtlang.types.declared import Instance, Rule
from qtlang.types.environment import RULES
from qtlang.types.printing import Note, listed
from qtlang.types.relations import IMPROVEMENT_RULES
from qtlang.types.schemes import Scheme, fresh_variables
from qtlang.types.terms import TRIAL, Predicate, Symbol, Type, Var, key, rewrite, substitute, substitute_in, variables


@dataclass(frozen=True, slots=True)
class _Partner:
    """What stands for one of a rule's predicates: one at hand, or the head of an instance."""

    scheme: Scheme
    source: Wanted | Given | None  # None for an instance.

    @property
    def note(self) -> Note:
        return ("{}", self.scheme.body) if self.source else ("instance {}", self.scheme)


def _at_hand(predicate: Predicate, source: Wanted | Given) -> _Partner:
    return _Partner(Scheme((), (), predicate), source)


@dataclass(frozen=True, slots=True)
class _Firing:
    rule: Rule
    partners: list[_Partner]
    left: Type
    right: Type


class Rules(System):
    name = IMPROVEMENT_RULES

    def __init__(self, solver: Solver) -> None:
        super().__init__(solver)
        self._assumed: Rule | None = None  # A rule under test holds of the contexts of instances, as in an induction.
        self._watched: dict[Symbol, bool] = {}

    def _rules(self, relation: Symbol) -> tuple[Rule, ...]:
        declared = self.env.items(RULES, relation)
        return (*declared, self._assumed) if self._assumed else declared

    def _is_watched(self, relation: Symbol) -> bool:
        """Whether a rule mentions it or a class above it. A binding depends on no other rules than these."""
        if relation not in self._watched:
            declared = self.env.class_of(relation)
            self._watched[relation] = declared is not None and (
                bool(self.env.items(RULES, relation)) or any(self._is_watched(p.symbol) for p in declared.superclasses)
            )
        return self._watched[relation]

    def improve(self, store: Store, wanted: Wanted) -> None:
        if not (self._is_watched(wanted.predicate.symbol) or self._assumed):
            return
        at_hand = [predicate for predicate, _ in self.solver.closure(wanted.predicate, wanted.evidence)]
        if (self.name, wanted) not in store.notes:
            store.notes[self.name, wanted] = True
            for predicate in at_hand:
                store.index.setdefault((self.name, predicate.symbol), []).append((predicate, wanted))
        for predicate in at_hand:
            for rule in self._rules(predicate.symbol):
                for at in (at for at, pattern in enumerate(rule.predicates) if pattern.symbol is predicate.symbol):
                    if firing := self._fire(store, wanted, rule, at, predicate):
                        self._apply(store, wanted, firing)
                        return

    def _fire(self, store: Store, wanted: Wanted, rule: Rule, at: int, predicate: Predicate) -> _Firing | None:
        """The first way, with this predicate in this position, in which the rule's equations do not hold yet."""
        unifier, since = self.solver.unifier, Var(TRIAL)
        mark, values = len(unifier.trail), fresh_variables(rule.variables, TRIAL)
        goals = [substitute_in(pattern, values) for pattern in rule.predicates]
        left, right = sides(rule, values)
        found = None
        if unifier.unify_new(goals.pop(at), predicate, since):
            for partners in self._partners(store, wanted, goals, since):
                inner = len(unifier.trail)
                if not unifier.unify_new(left, right, since):
                    partners.insert(at, _at_hand(predicate, wanted))
                    found = _Firing(rule, partners, *(rewrite(side, lambda leaf: leaf) for side in (left, right)))
                    break
                unifier.undo(inner)
        unifier.undo(mark)
        return found

    def _partners(
        self, store: Store, wanted: Wanted, goals: Sequence[Predicate], since: Var
    ) -> Iterator[list[_Partner]]:
        """Each way to make the goals equal to predicates at hand or heads of instances, binding only new variables."""
        if not goals:
            yield []
            return
        unifier = self.solver.unifier
        for partner in self._choices(store, wanted, goals[0], since):
            self.solver.search()
            mark, scheme = len(unifier.trail), partner.scheme
            head = substitute(scheme.body, fresh_variables(scheme.variables, TRIAL))
            if unifier.unify_new(goals[0], head, since):
                for rest in self._partners(store, wanted, goals[1:], since):
                    yield [partner, *rest]
                unifier.undo(mark)

    def _choices(self, store: Store, wanted: Wanted, goal: Predicate, since: Var) -> list[_Partner]:
        known: list[tuple[Predicate, Wanted | Given]] = [(given.predicate, given) for given in wanted.givens]
        known += store.index.get((self.name, goal.symbol), ())
        # A predicate at hand cannot change, so it must mention already each old variable that the goal does.
        needed = {goal.symbol, *(variable for variable in variables(goal) if variable.serial < since.serial)}
        choices = [_at_hand(predicate, source) for predicate, source in known if needed.issubset(key(predicate))]
        supplies = (supply for supply in store.boundary.supplies if supply.head.symbol is goal.symbol)
        choices += [_Partner(Scheme(supply.variables, supply.context, supply.head), None) for supply in supplies]
        return choices + [_Partner(scheme_of(self.env, each), None) for each in self.env.instances_unifying(goal)]

    def _apply(self, store: Store, wanted: Wanted, firing: _Firing) -> None:
        rule, shown = describe(firing.rule), [partner.note for partner in firing.partners]
        if not store.equate(firing.left, firing.right, ("by the rule `{}`, on {}", rule, listed(shown, " and "))):
            others = (each.source for each in firing.partners if each.source and each.source is not wanted)
            together = listed([("`{}`", each) for each in shown], " and ")
            verb = "cannot hold" if len(shown) == 1 else "cannot hold together"
            note = ("{} {}\nThat would break the rule `{}`.", together, verb, rule)
            store.fail(wanted, "unsatisfiable", note, next(others, None))

    # Declaration checks

    def admit(self, items: Sequence[Any]) -> list[Note | None]:
        return [self._counter_example(rule, None) for rule in items]

    def objection(self, instance: Instance, context: Sequence[Predicate]) -> Note | None:
        new = Scheme(instance.variables, tuple(context), instance.head)
        notes = (self._counter_example(rule, new) for rule in self.env.items(RULES, instance.head.symbol))
        return next(filter(None, notes), None)

    def incoherence(self) -> Note | None:
        return next(filter(None, self.admit(self.env.items(RULES))), None)

    def _counter_example(self, rule: Rule, new: Scheme | None) -> Note | None:
        self._assumed = rule
        try:
            return counter_example(self.solver, rule, new)
        finally:
            self._assumed = None
