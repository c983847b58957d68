"""Overlapping and closed classes, after Shields and Peyton Jones, *Object-Oriented Style Overloading for Haskell*.

Their section 5.3 has four steps: find the candidates, improve by what they agree on, find the best, and use it if it
matches. Here the improvement is to the least common generalisation, and candidates are also tried against the other
predicates; the paper names both refinements and leaves them out.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from qtlang import core
from qtlang.diagnostics import Code
from qtlang.solver.ambiguity import NOWHERE, trial
from qtlang.solver.loop import Store
from qtlang.solver.predicates import Assumptions, Wanted, connected, predicates_of
from qtlang.solver.systems.instances import ClassSystem, loosened, scheme_of
from qtlang.types.declared import Instance
from qtlang.types.generalisation import least_common_generalisation
from qtlang.types.printing import Note, listed
from qtlang.types.relations import OVERLAP
from qtlang.types.schemes import Scheme, fresh_variables
from qtlang.types.terms import (
    TRIAL,
    Predicate,
    Rigid,
    Type,
    Var,
    is_constructed,
    rewrite_in,
    substitute,
    substitute_in,
)
from qtlang.types.unification import match

# After a candidate is supposed, the search supposes this many more before it takes the rest to be satisfiable.
SEARCH_DEPTH = 4
_LISTED = 8  # An error lists this many instances.


@dataclass(frozen=True, slots=True)
class _Candidate:
    instance: Instance | None  # None for a given predicate.
    result: Predicate  # What the predicate would become.


class Overlap(ClassSystem):
    name = OVERLAP

    def _is_closed(self, predicate: Predicate) -> bool:
        declared = self.env.class_of(predicate.symbol)
        return declared is not None and "closed" in declared.modifiers

    def links(self, predicate: Predicate) -> bool:
        return self._is_closed(predicate)

    def simplify(self, store: Store, wanted: Wanted) -> None:
        self._decide(store, wanted, self._candidates(wanted), ())

    def _decide(self, store: Store, wanted: Wanted, candidates: list[_Candidate], dropped: Sequence[Instance]) -> None:
        predicate, before = wanted.predicate, store.changes
        closed = self._is_closed(predicate)
        if not candidates:
            if closed or all(is_constructed(argument) for argument in predicate.arguments):
                store.missing(wanted, self._no_candidate(wanted))
            return
        if closed:
            self._improve(store, wanted, candidates, dropped)
        if store.changes != before or any(candidate.instance is None for candidate in candidates):
            return
        # A rigid variable stands for any type, so an instance that it might select is a rival.
        has_rigid = any(isinstance(leaf, Rigid) for leaf in wanted.free())
        rivals = self._rivals(wanted) if has_rigid else [each.instance for each in candidates if each.instance]
        rivals = [instance for instance in rivals if not any(instance is other for other in dropped)]
        best, found = self._most_specific(rivals), dict[int, Type]()
        if best and match(best.head.arguments, predicate.arguments, found) and self._is_final(wanted, best, rivals):
            why = (", the most specific of {} candidates", len(rivals)) if len(rivals) > 1 else ()
            self.by_instance(store, wanted, best, found, why)
        elif not wanted.free():
            store.fail(wanted, "overlapping-instances", self._no_best(predicate, rivals))

    # Candidates

    def _candidates(self, wanted: Wanted) -> list[_Candidate]:
        unifier, predicate = self.solver.unifier, wanted.predicate
        found = []
        mark = len(unifier.trail)
        for given in wanted.givens:
            if unifier.attempt(predicate, given.predicate):
                found.append(_Candidate(None, _frozen(predicate)))
                unifier.undo(mark)
        for instance in self.env.instances_unifying(predicate):
            if self._refutation(predicate, instance, wanted.assumptions) is None:
                found.append(_Candidate(instance, _frozen(predicate)))
            unifier.undo(mark)
        return found

    def _rivals(self, wanted: Wanted) -> list[Instance]:
        general, unifier = loosened(wanted.predicate), self.solver.unifier
        found, mark = [], len(unifier.trail)
        for instance in self.env.instances_unifying(general):
            if self._refutation(general, instance, None) is None:
                found.append(instance)
            unifier.undo(mark)
        return found

    def _suppose(self, predicate: Predicate, instance: Instance) -> list[Predicate] | None:
        """Unifies the predicate with the instance's head, and gives the context that would then be needed."""
        self.solver.search()
        values = fresh_variables(instance.variables, TRIAL)
        if not self.solver.unifier.attempt(predicate, substitute_in(instance.head, values)):
            return None
        return [substitute_in(premise, values) for premise in self.env.context_of(instance)]

    def _refutation(self, predicate: Predicate, instance: Instance, assumptions: Assumptions | None) -> Note | None:
        """Why the instance is no candidate. The caller undoes the unification."""
        context = self._suppose(predicate, instance)
        if context is None:
            return ("has another type",)
        faults = trial(self.solver, context, assumptions, depth=1).faults if context else []
        return ("needs `{}`, which does not hold", _frozen(faults[0].wanted.predicate)) if faults else None

    def _improve(self, store: Store, wanted: Wanted, candidates: list[_Candidate], dropped: Sequence[Instance]) -> None:
        unifier, since = self.solver.unifier, Var(TRIAL)
        common = least_common_generalisation([candidate.result for candidate in candidates])
        mark = len(unifier.trail)
        if unifier.unify_new(common, wanted.predicate, since):
            unifier.undo(mark)
            return
        shown = listed([self._shown(candidate) for candidate in candidates], " and ")
        reason: Note = (
            "by the only candidate, {}" if len(candidates) == 1 else "by what the candidates {} share",
            shown,
        )
        if dropped:
            losers = listed([("instance {}", scheme_of(self.env, instance)) for instance in dropped], " and ")
            reason = ("{}, as the other predicates rule out {}", reason, losers)
        store.equate(wanted.predicate, common, reason)

    def _shown(self, candidate: _Candidate) -> Note:
        if candidate.instance is None:
            return ("the given {}", candidate.result)
        return ("instance {}", scheme_of(self.env, candidate.instance))

    # The best candidate

    def _most_specific(self, instances: Sequence[Instance]) -> Instance | None:
        best = [one for one in instances if all(other is one or self._within(one, other) for other in instances)]
        return best[0] if len(best) == 1 else None

    def _within(self, specific: Instance, general: Instance) -> bool:
        """Whether `general` applies wherever `specific` does (their section 5.3.3)."""
        return self._subsumes(scheme_of(self.env, general), scheme_of(self.env, specific))

    def _subsumes(self, general: Scheme, specific: Scheme) -> bool:
        rigids = [Rigid(bound.name, bound.kind, 0, "") for bound in specific.variables]
        values, unifier = fresh_variables(general.variables, TRIAL), self.solver.unifier
        mark = len(unifier.trail)
        holds = unifier.attempt(substitute(general.body, values), substitute(specific.body, rigids)) and self._entails(
            [substitute_in(premise, rigids) for premise in specific.context],
            [substitute_in(premise, values) for premise in general.context],
            None,
        )
        unifier.undo(mark)
        return holds

    def _entails(self, context: Sequence[Predicate], goals: Sequence[Predicate], outer: Assumptions | None) -> bool:
        if not goals:
            return True
        assumptions = self.solver.assume([(premise, core.Slot()) for premise in context], NOWHERE, "", outer)
        store = trial(self.solver, goals, assumptions, depth=1)
        return not store.live and not store.faults

    def _is_final(self, wanted: Wanted, best: Instance, rivals: Sequence[Instance]) -> bool:
        """No substitution can make the best candidate's context fail and leave another's standing."""
        unifier = self.solver.unifier
        mark = len(unifier.trail)
        goals = self._suppose(wanted.predicate, best) or []
        final = all(
            self._entails(self._simplified(wanted, rival), goals, wanted.assumptions)
            for rival in rivals
            if rival is not best and goals
        )
        unifier.undo(mark)
        return final

    def _simplified(self, wanted: Wanted, instance: Instance) -> list[Predicate]:
        context = self._suppose(wanted.predicate, instance) or []
        return predicates_of(trial(self.solver, context, wanted.assumptions, depth=1).live)

    # The search over several predicates

    def settle(self, store: Store) -> None:
        """Drops each candidate that would make the other predicates unsatisfiable (their `f4` and `w`)."""
        if store.depth or not store.owned_by(self):
            return
        for members, _ in connected(list(store.live), -1):
            for wanted in members if len(members) > 1 else ():
                if wanted.predicate.symbol.system == self.name and self._is_closed(wanted.predicate):
                    before = store.changes
                    self._narrow(store, wanted, [other.predicate for other in members if other is not wanted])
                    if store.changes != before:
                        return

    def _narrow(self, store: Store, wanted: Wanted, others: list[Predicate]) -> None:
        candidates = self._candidates(wanted)
        if len(candidates) < 2 or any(candidate.instance is None for candidate in candidates):
            return
        instances = [candidate.instance for candidate in candidates if candidate.instance]
        dropped = [each for each in instances if not self._satisfiable(wanted, each, others, SEARCH_DEPTH)]
        if len(dropped) == len(candidates):
            shown = listed([("`instance {}`", scheme_of(self.env, instance)) for instance in instances[:_LISTED]], "\n")
            together = listed([("`{}`", other) for other in others[:_LISTED]])
            note = (
                "`{}` cannot hold together with {}\nEach candidate makes one of those fail:\n{}",
                wanted.predicate,
                together,
                shown,
            )
            store.fail(wanted, "unsatisfiable", note)
        elif dropped:
            kept = [each for each in candidates if not any(each.instance is other for other in dropped)]
            self._decide(store, wanted, kept, dropped)

    def _satisfiable(self, wanted: Wanted, instance: Instance, others: list[Predicate], depth: int) -> bool:
        unifier = self.solver.unifier
        mark = len(unifier.trail)
        context = self._suppose(wanted.predicate, instance)
        store = None if context is None else trial(self.solver, [*context, *others], wanted.assumptions, depth=1)
        holds = store is not None and not store.faults and (not depth or self._rest_satisfiable(store, depth))
        unifier.undo(mark)
        return holds

    def _rest_satisfiable(self, store: Store, depth: int) -> bool:
        wanted = next((each for each in store.owned_by(self) if self._is_closed(each.predicate)), None)
        if wanted is None or self.may_be_given(wanted):
            return True
        others = [other.predicate for other in store.live if other is not wanted]
        instances = self.env.instances_unifying(wanted.predicate)
        return any(self._satisfiable(wanted, instance, others, depth - 1) for instance in instances)

    # Errors

    def explain(self, wanted: Wanted) -> tuple[Code, Note] | None:
        rivals = self._rivals(wanted)
        if len(rivals) < 2 or not any(match(each.head.arguments, wanted.predicate.arguments, {}) for each in rivals):
            return None
        hint = (
            "{}\nIt could be left to the caller, in the signature's context.",
            self._no_best(wanted.predicate, rivals),
        )
        return "overlapping-instances", hint

    def _no_candidate(self, wanted: Wanted) -> Note:
        note: Note = ("no instance for `{}`", wanted.predicate)
        unifier, instances = self.solver.unifier, self.env.instances(wanted.predicate.symbol)
        mark = len(unifier.trail)
        for instance in instances[:_LISTED]:
            why = self._refutation(wanted.predicate, instance, wanted.assumptions)
            unifier.undo(mark)
            note = ("{}\n`instance {}` {}.", note, scheme_of(self.env, instance), why or "")
        return ("{}\nNor does any of {} more fit.", note, len(instances) - _LISTED) if instances[_LISTED:] else note

    def _no_best(self, predicate: Predicate, rivals: Sequence[Instance]) -> Note:
        note: Note = ("`{}` has no single best instance", predicate)
        for instance in rivals[:_LISTED]:
            if not match(instance.head.arguments, predicate.arguments, {}):
                why = "fits only some choices of its variables"
            elif any(other is not instance and self._within(other, instance) for other in rivals):
                why = "fits, but another is more specific"
            else:
                why = "fits, and no other is more specific"
            note = ("{}\n`instance {}` {}.", note, scheme_of(self.env, instance), why)
        return note

    # Declaration checks

    def premise_objection(self, predicate: Predicate) -> Note | None:
        if not self._is_closed(predicate):
            return None
        note = "`{}` is closed, so it may not be a superclass or stand in an instance's context"
        return (note, predicate)

    def objection(self, instance: Instance, context: Sequence[Predicate]) -> Note | None:
        declared = self.env.class_of(instance.head.symbol)
        new = Scheme(instance.variables, tuple(context), instance.head)
        earlier = self.env.instances_unifying(instance.head) if declared and declared.overlaps else ()
        return next(filter(None, (self._repeats(scheme_of(self.env, other), new) for other in earlier)), None)

    def conflict(self, earlier: Instance, later: Instance) -> Note | None:
        """Between modules. Within one, the later instance's context is not a fact yet, and `objection` does this."""
        declared = self.env.class_of(later.head.symbol)
        if declared is None or not declared.overlaps or later.name.module == self.env.module:
            return None
        return self._repeats(scheme_of(self.env, earlier), scheme_of(self.env, later))

    def _repeats(self, earlier: Scheme, later: Scheme) -> Note | None:
        same = self._subsumes(earlier, later) and self._subsumes(later, earlier)
        return ("`instance {}` is declared twice", later) if same else None


def _frozen(predicate: Predicate) -> Predicate:
    """A copy that undoing the unifier leaves as it is."""
    return rewrite_in(predicate, lambda leaf: leaf)
