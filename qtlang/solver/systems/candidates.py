"""The candidates for a predicate of an `overlap` or `closed` class (Shields and Peyton Jones, section 5.3.1)."""

import contextlib
from collections.abc import Hashable, Iterator, Sequence

from qtlang.names import Name
from qtlang.solver.ambiguity import trial
from qtlang.solver.loop import DEPTH_LIMIT, Solver, Store
from qtlang.solver.predicates import Assumptions
from qtlang.solver.systems.instances import scheme_of
from qtlang.structures import dataclass
from qtlang.types.declared import Instance
from qtlang.types.printing import Note
from qtlang.types.schemes import Scheme, fresh_variables
from qtlang.types.terms import TRIAL, Predicate, Type, Var, key, rewrite, rewrite_in, substitute, substitute_in
from qtlang.types.unification import match


class Endless(Exception):
    """To test one context needs a test of another, and so on."""


@dataclass(frozen=True, slots=True, eq=False)
class Candidate:
    scheme: Scheme
    instance: Instance | None  # None for a given predicate.

    @property
    def note(self) -> Note:
        return ("instance {}", self.scheme) if self.instance else ("the given {}", self.scheme.body)

    def matches(self, predicate: Predicate) -> bool:
        return match([self.scheme.body], [predicate], {})


def up_to_renaming(predicates: Sequence[Predicate]) -> Hashable:
    """Equal for two lists that differ only in their unification variables, and so have the same answers."""
    numbers: dict[Var, int] = {}
    return tuple(numbers.setdefault(part, len(numbers)) if isinstance(part, Var) else part for part in key(*predicates))


def refuted(store: Store) -> Predicate | None:
    """A predicate of the trial that cannot hold. One that has too many instances does hold."""
    faults = (fault for fault in store.faults if fault.code in ("no-instance", "unsatisfiable"))
    return next((rewrite_in(fault.wanted.predicate, lambda leaf: leaf) for fault in faults), None)


class Candidates:
    def __init__(self, solver: Solver) -> None:
        self.solver, self.env = solver, solver.env
        self.nesting = 0  # How many trials of contexts are under way.
        self._known: dict[Name, Candidate] = {}
        self._may_hold: dict[Hashable, bool] = {}

    def candidate(self, instance: Instance) -> Candidate:
        if instance.name not in self._known:
            self._known[instance.name] = Candidate(scheme_of(self.env, instance), instance)
        return self._known[instance.name]

    def sources(self, predicate: Predicate, assumptions: Assumptions | None) -> list[Candidate]:
        """At least the givens and the instances that unify with the predicate."""
        givens = {key(given.predicate): given.predicate for given in assumptions.givens} if assumptions else {}
        assumed = [Candidate(Scheme((), (), each), None) for each in givens.values() if each.symbol is predicate.symbol]
        return assumed + [self.candidate(instance) for instance in self.env.instances_unifying(predicate)]

    @contextlib.contextmanager
    def supposing(self, predicate: Predicate, candidate: Candidate) -> Iterator[list[Predicate] | None]:
        """Within the block the predicate is the candidate's head. Gives the context, or None if they do not unify."""
        self.solver.search()
        unifier, scheme = self.solver.unifier, candidate.scheme
        mark, values = len(unifier.trail), fresh_variables(scheme.variables, TRIAL)
        fits = unifier.attempt(predicate, substitute(scheme.body, values))
        try:
            yield [substitute_in(premise, values) for premise in scheme.context] if fits else None
        finally:
            unifier.undo(mark)

    def solve(self, predicates: Sequence[Predicate], assumptions: Assumptions | None) -> Store:
        """A trial of an instance's context, which may need candidates in its turn."""
        if self.nesting > DEPTH_LIMIT:
            raise Endless
        self.nesting += 1
        try:
            store = trial(self.solver, predicates, assumptions, depth=1)
        finally:
            self.nesting -= 1
        if any(fault.code == "limit" for fault in store.faults):
            raise Endless
        return store

    def of(self, predicate: Predicate, assumptions: Assumptions | None, watched: Type) -> dict[Candidate, Type]:
        """Those that unify with the predicate and whose context may then hold, and what each makes of `watched`."""
        found = {}
        for candidate in self.sources(predicate, assumptions):
            # `C a => C [a]` unifies with `C b` for ever. So inside a trial only a match is followed: it gets smaller.
            follow = not self.nesting or candidate.matches(predicate)
            with self.supposing(predicate, candidate) as context:
                if context is not None and (not context or not follow or self._test(context, assumptions)):
                    found[candidate] = rewrite(watched, lambda leaf: leaf)
        return found

    def _test(self, context: Sequence[Predicate], assumptions: Assumptions | None) -> bool:
        """Inside a trial an old answer will do. Outside, what the context improves is needed too."""
        question = (up_to_renaming(context), assumptions)
        if not self.nesting or question not in self._may_hold:
            self._may_hold[question] = True  # A proof may use itself.
            try:
                holds = refuted(self.solve(context, assumptions)) is None
            finally:
                del self._may_hold[question]
            self._may_hold[question] = holds
        return self._may_hold[question]

    def misfit(self, predicate: Predicate, candidate: Candidate, assumptions: Assumptions | None) -> Note:
        """Why it is no candidate."""
        with self.supposing(predicate, candidate) as context:
            if context is None:
                return ("has another type",)
            return ("needs `{}`, which does not hold", refuted(self.solve(context, assumptions)) or context[0])
