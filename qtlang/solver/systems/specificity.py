"""Which of several candidates is best, and when it is safe to choose (Shields and Peyton Jones, 5.3.3 and 5.3.4)."""

from collections.abc import Hashable, Sequence

from qtlang import core
from qtlang.solver.ambiguity import NOWHERE
from qtlang.solver.predicates import Assumptions, Wanted, predicates_of
from qtlang.solver.systems.candidates import Candidate, Candidates, up_to_renaming
from qtlang.types.schemes import Scheme, fresh_variables
from qtlang.types.terms import TRIAL, Predicate, Rigid, substitute, substitute_in


class Specificity:
    def __init__(self, candidates: Candidates) -> None:
        self.candidates, self.solver = candidates, candidates.solver
        self._within: dict[tuple[Candidate, Candidate], bool] = {}
        self._assured: dict[Hashable, bool] = {}

    def best(self, wanted: Wanted, rivals: Sequence[Candidate]) -> Candidate | None:
        """The most specific, if it matches and no substitution could change the choice."""
        matching = [one for one in rivals if one.matches(wanted.predicate)]
        least = [one for one in matching if all(other is one or self.within(one, other) for other in rivals)]
        if len(least) != 1:
            return None
        others = [other for other in rivals if other is not least[0]] if wanted.free() else []
        return least[0] if all(self._outlasts(wanted, least[0], other) for other in others) else None

    def within(self, specific: Candidate, general: Candidate) -> bool:
        if (specific, general) not in self._within:
            self._within[specific, general] = self.subsumes(general.scheme, specific.scheme)
        return self._within[specific, general]

    def subsumes(self, general: Scheme, specific: Scheme) -> bool:
        """Whether `general` applies wherever `specific` does, contexts included."""
        rigids = [Rigid(bound.name, bound.kind, 0, "") for bound in specific.variables]
        values, unifier = fresh_variables(general.variables, TRIAL), self.solver.unifier
        context = [substitute_in(premise, rigids) for premise in specific.context]
        goals = [substitute_in(premise, values) for premise in general.context]
        mark = len(unifier.trail)
        fits = unifier.attempt(substitute(general.body, values), substitute(specific.body, rigids))
        holds = fits and self._unproved(context, goals, None) == []
        unifier.undo(mark)
        return holds

    def _outlasts(self, wanted: Wanted, best: Candidate, rival: Candidate) -> bool:
        """No substitution can make the best candidate's context fail and leave the rival's standing."""
        suppose, assumptions = self.candidates.supposing, wanted.assumptions
        with suppose(wanted.predicate, best) as goals, suppose(wanted.predicate, rival) as context:
            if not goals or context is None:
                return True
            question = (len(context), up_to_renaming([*context, *goals]), assumptions)
            if question not in self._assured:
                simplified = predicates_of(self.candidates.solve(context, assumptions).live)
                left = self._unproved(simplified, goals, assumptions)
                self._assured[question] = left is not None and all(map(self._always_holds, left))
            return self._assured[question]

    def _always_holds(self, predicate: Predicate) -> bool:
        """It may have to wait for its best instance, but it is sure to have one."""
        sources = self.candidates.sources(predicate, None)
        return any(source.matches(predicate) and not source.scheme.context for source in sources)

    def _unproved(
        self, context: Sequence[Predicate], goals: Sequence[Predicate], outer: Assumptions | None
    ) -> list[Predicate] | None:
        """What is left of the goals under the context, or None if one fails."""
        if not goals:
            return []
        given = [(premise, core.Slot()) for premise in context]
        store = self.candidates.solve(goals, self.solver.assume(given, NOWHERE, "", outer) if given else outer)
        return None if store.faults else predicates_of(store.live)
