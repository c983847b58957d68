"""Programmable improvement: the `improve` declarations that Jones proposes in section 6, and a check that they hold."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from qtlang.solver.ambiguity import TOLERANT, trial
from qtlang.solver.loop import Solver, Store, System
from qtlang.solver.predicates import Given, Wanted
from qtlang.solver.systems.instances import fresh_head, scheme_of
from qtlang.types.declared import Instance, Rule
from qtlang.types.environment import RULES
from qtlang.types.printing import Declaration, Note, listed
from qtlang.types.relations import IMPROVEMENT_RULES
from qtlang.types.schemes import Scheme, fresh_variables
from qtlang.types.terms import (
    TRIAL,
    Leaf,
    Predicate,
    Type,
    Var,
    key,
    leaves,
    renaming,
    rewrite,
    rewrite_in,
    substitute,
    substitute_in,
    tuple_type,
)

# What stands for one of a rule's predicates, with where it comes from.
Partner = tuple[Predicate, Wanted | Given | Instance]


@dataclass(frozen=True, slots=True)
class _Firing:
    left: Type
    right: Type
    partners: list[Partner]


def describe(rule: Rule) -> Note:
    equations: Note = ("{} = {}", *rule.equations[0])
    for equation in rule.equations[1:]:
        equations = ("{}, {} = {}", equations, *equation)
    return ("{}", Declaration(("improve ({}) using {}", listed(rule.predicates), equations)))


def _sides(rule: Rule, values: Sequence[Type]) -> tuple[Type, Type]:
    left, right = (substitute(tuple_type(side), values) for side in zip(*rule.equations, strict=True))
    return left, right


def _same(leaf: Leaf) -> Type:
    return leaf


class Rules(System):
    name = IMPROVEMENT_RULES

    def __init__(self, solver: Solver) -> None:
        super().__init__(solver)
        self._assumed: list[
            Rule
        ] = []  # A rule under test may be used on the contexts of instances, as in an induction.

    def improve(self, store: Store, wanted: Wanted) -> None:
        rules = (*self.env.items(RULES), *self._assumed)
        if not rules:
            return
        at_hand = [predicate for predicate, _ in self.solver.closure(wanted.predicate, wanted.evidence)]
        for predicate in at_hand:
            filed = store.index.setdefault((self.name, predicate.symbol), [])
            if all(source is not wanted or key(other) != key(predicate) for other, source in filed):
                filed.append((predicate, wanted))
        for rule in rules:
            for predicate in at_hand:
                for at, pattern in enumerate(rule.predicates):
                    if pattern.symbol is predicate.symbol and (
                        firing := self._fire(store, wanted, rule, at, predicate)
                    ):
                        self._apply(store, wanted, rule, firing)
                        return

    def _fire(self, store: Store, wanted: Wanted, rule: Rule, at: int, predicate: Predicate) -> _Firing | None:
        """The first way, with this predicate in this position, in which the rule's equations do not hold yet."""
        unifier, since = self.solver.unifier, Var(TRIAL)
        mark, values = len(unifier.trail), fresh_variables(rule.variables, TRIAL)
        goals = [substitute_in(pattern, values) for pattern in rule.predicates]
        left, right = _sides(rule, values)
        found = None
        if unifier.unify_new(goals.pop(at), predicate, since):
            for partners in self._partners(store, wanted, goals, since):
                inner = len(unifier.trail)
                if not unifier.unify_new(left, right, since):
                    shown = [(rewrite_in(other, _same), source) for other, source in partners]
                    shown.insert(at, (predicate, wanted))
                    found = _Firing(rewrite(left, _same), rewrite(right, _same), shown)
                    break
                unifier.undo(inner)
        unifier.undo(mark)
        return found

    def _partners(
        self, store: Store, wanted: Wanted, goals: Sequence[Predicate], since: Var
    ) -> Iterator[list[Partner]]:
        """Each way to make the goals equal to predicates at hand or heads of instances, binding only new variables."""
        if not goals:
            yield []
            return
        goal, unifier = goals[0], self.solver.unifier
        choices: list[Partner] = [(g.predicate, g) for g in wanted.givens if g.predicate.symbol is goal.symbol]
        choices += store.index.get((self.name, goal.symbol), ())
        choices += [(fresh_head(instance), instance) for instance in self.env.instances_unifying(goal)]
        for choice in choices:
            self.solver.search()
            mark = len(unifier.trail)
            if unifier.unify_new(goal, choice[0], since):
                for rest in self._partners(store, wanted, goals[1:], since):
                    yield [choice, *rest]
                unifier.undo(mark)

    def _apply(self, store: Store, wanted: Wanted, rule: Rule, firing: _Firing) -> None:
        shown = [
            ("instance {}", scheme_of(self.env, source)) if isinstance(source, Instance) else ("{}", predicate)
            for predicate, source in firing.partners
        ]
        if not store.equate(
            firing.left, firing.right, ("by the rule `{}`, on {}", describe(rule), listed(shown, " and "))
        ):
            others = (s for _, s in firing.partners if s is not wanted and not isinstance(s, Instance))
            together = listed([("`{}`", each) for each in shown], " and ")
            verb = "cannot hold" if len(shown) == 1 else "cannot hold together"
            note = ("{} {}\nThat would break the rule `{}`.", together, verb, describe(rule))
            store.fail(wanted, "unsatisfiable", note, next(others, None))

    # Declaration checks

    def admit(self, items: Sequence[Any]) -> list[Note | None]:
        return [self._counter_example(rule, None, ()) for rule in items]

    def objection(self, instance: Instance, context: Sequence[Predicate]) -> Note | None:
        relevant = [
            rule for rule in self.env.items(RULES) if any(p.symbol is instance.head.symbol for p in rule.predicates)
        ]
        return next(filter(None, (self._counter_example(rule, instance, context) for rule in relevant)), None)

    def incoherence(self) -> Note | None:
        return next(filter(None, self.admit(self.env.items(RULES))), None)

    def _counter_example(self, rule: Rule, new: Instance | None, context: Sequence[Predicate]) -> Note | None:
        """With a `new` instance, only the ways that use it are tried."""
        unifier = self.solver.unifier
        mark, values = len(unifier.trail), fresh_variables(rule.variables, TRIAL)
        goals = [substitute_in(pattern, values) for pattern in rule.predicates]
        candidate = new and Scheme(new.variables, tuple(context), new.head)
        self._assumed.append(rule)
        try:
            for chosen, premises in self._instantiations(goals, candidate or None):
                if (not candidate or any(each is candidate for each in chosen)) and not self._holds(
                    rule, values, premises
                ):
                    return self._broken(rule, values, goals, chosen)
            return None
        finally:
            self._assumed.pop()
            unifier.undo(mark)

    def _instantiations(
        self, goals: Sequence[Predicate], new: Scheme | None
    ) -> Iterator[tuple[list[Scheme], list[Predicate]]]:
        """Each way to unify the goals with instance heads: the instances, and their contexts under the unifier."""
        if not goals:
            yield [], []
            return
        unifier = self.solver.unifier
        known = [scheme_of(self.env, instance) for instance in self.env.instances_unifying(goals[0])]
        for scheme in [*known, *filter(None, [new])]:
            self.solver.search()
            mark, values = len(unifier.trail), fresh_variables(scheme.variables, TRIAL)
            if unifier.attempt(goals[0], substitute(scheme.body, values)):
                for chosen, premises in self._instantiations(goals[1:], new):
                    yield [scheme, *chosen], [*(substitute_in(p, values) for p in scheme.context), *premises]
                unifier.undo(mark)

    def _holds(self, rule: Rule, values: Sequence[Type], premises: Sequence[Predicate]) -> bool:
        unifier = self.solver.unifier
        mark = len(unifier.trail)
        faults = trial(self.solver, premises, boundary=TOLERANT).faults if premises else []
        since = Var(TRIAL)
        old = set(leaves(*rule.predicates))
        chosen = [
            value if bound in old else Var(TRIAL, bound.kind)
            for bound, value in zip(rule.variables, values, strict=True)
        ]
        holds = any(fault.code == "unsatisfiable" for fault in faults) or unifier.unify_new(
            *_sides(rule, chosen), since
        )
        unifier.undo(mark)
        return holds

    def _broken(self, rule: Rule, values: Sequence[Type], goals: Sequence[Predicate], chosen: Sequence[Scheme]) -> Note:
        copies = renaming(leaves(*goals, *values))
        example = listed([("`{}`", rewrite_in(goal, copies.__getitem__)) for goal in goals], " and ")
        equations = [
            ("`{} = {}`", *(rewrite(substitute(side, values), copies.__getitem__) for side in equation))
            for equation in rule.equations
        ]
        instances = listed([("`instance {}`", scheme) for scheme in chosen], " and ")
        note = "the rule `{}` does not hold\nA counter-example: {}, by {}, would need {}."
        return (note, describe(rule), example, instances, listed(equations, " and "))
