"""Whether closed predicates can hold together: the search that Shields and Peyton Jones leave out (5.4 and 5.7).

It supposes a candidate for one predicate, lets the solver draw the consequences, and goes on with each connected part
of what is left. Answers are remembered, so the predicates of an ordinary expression take polynomial time. The problem
is hard in general, and the solver's budget for searches bounds it.
"""

from collections.abc import Hashable, Sequence

from qtlang.solver.ambiguity import trial
from qtlang.solver.predicates import Assumptions, Wanted, connected, predicates_of
from qtlang.solver.systems.candidates import Candidate, Candidates, refuted, up_to_renaming
from qtlang.types.environment import Environment
from qtlang.types.relations import OVERLAP
from qtlang.types.terms import Predicate


def is_closed(env: Environment, predicate: Predicate) -> bool:
    declared = env.class_of(predicate.symbol)
    return declared is not None and "closed" in declared.modifiers


class Satisfiability:
    def __init__(self, candidates: Candidates) -> None:
        self.candidates, self.solver = candidates, candidates.solver
        self._answers: dict[Hashable, bool] = {}

    def choices(self, wanteds: Sequence[Wanted]) -> list[Wanted]:
        """Those whose candidates are all the ways in which they can hold."""
        owned = (wanted for wanted in wanteds if wanted.predicate.symbol.system == OVERLAP)
        return [wanted for wanted in owned if is_closed(self.solver.env, wanted.predicate)]

    def allows(self, members: Sequence[Wanted], wanted: Wanted, candidate: Candidate) -> bool:
        """Whether the other members may hold if this one is the candidate."""
        # Under other givens a predicate may have other candidates. To leave it out only keeps more of ours.
        others = [
            each.predicate for each in members if each is not wanted and _sees(wanted.assumptions, each.assumptions)
        ]
        with self.candidates.supposing(wanted.predicate, candidate) as context:
            if context is None:
                return False
            for _ in others:
                self.solver.search()
            store = trial(self.solver, [*context, *others], wanted.assumptions, depth=1)
            return not refuted(store) and all(self._may_hold(part) for part, _ in connected(list(store.live), -1))

    def _may_hold(self, members: Sequence[Wanted]) -> bool:
        choices = self.choices(members)
        if len(members) < 2 or not choices:
            return True
        question = (up_to_renaming(predicates_of(members)), members[0].assumptions)
        if question not in self._answers:
            # The one that is best known is likely to be next to the last choice, and to fail soonest.
            wanted = min(choices, key=lambda each: len(set(each.free())))
            sources = self.candidates.sources(wanted.predicate, wanted.assumptions)
            self._answers[question] = any(self.allows(members, wanted, source) for source in sources)
        return self._answers[question]


def _sees(inner: Assumptions | None, outer: Assumptions | None) -> bool:
    while inner is not outer and inner is not None:
        inner = inner.outer
    return inner is outer
