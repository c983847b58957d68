"""Overlapping and closed classes, after Shields and Peyton Jones, *Object-Oriented Style Overloading for Haskell*.

Their section 5.3 has four steps: find the candidates, improve by what they agree on, find the best, and use it if it
matches. Here the improvement is to the least common generalisation, and candidates are also tried against the other
predicates; the paper names both refinements and leaves them out.
"""

import contextlib
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence

from qtlang.diagnostics import Code
from qtlang.solver.loop import DEPTH_LIMIT, Solver, Store
from qtlang.solver.predicates import Wanted, connected
from qtlang.solver.systems.candidates import Candidate, Candidates, Endless, up_to_renaming
from qtlang.solver.systems.instances import ClassSystem, loosened, scheme_of
from qtlang.solver.systems.satisfiability import Satisfiability, is_closed
from qtlang.solver.systems.specificity import Specificity
from qtlang.types.declared import Instance
from qtlang.types.generalisation import least_common_generalisation
from qtlang.types.printing import Note, listed
from qtlang.types.relations import OVERLAP
from qtlang.types.schemes import Scheme
from qtlang.types.terms import TRIAL, UNIT, Predicate, Rigid, Type, Var, is_constructed, tuple_type, variables
from qtlang.types.unification import match

_LISTED = 12  # An error lists this many instances.


class Overlap(ClassSystem):
    name = OVERLAP

    def __init__(self, solver: Solver) -> None:
        super().__init__(solver)
        self._candidates = Candidates(solver)
        self._specificity = Specificity(self._candidates)
        self._search = Satisfiability(self._candidates)
        self._undecided: set[Hashable] = set()  # Closed predicates that must wait. A search meets each many times.

    def links(self, predicate: Predicate) -> bool:
        return is_closed(self.env, predicate)

    def simplify(self, store: Store, wanted: Wanted) -> None:
        question, before = (up_to_renaming([wanted.predicate]), wanted.assumptions), store.changes
        if store.depth and question in self._undecided:
            return
        with self._bounded(store, wanted):
            if candidates := self._candidates_of(wanted):
                self._decide(store, wanted, candidates, ())
                if store.changes == before and is_closed(self.env, wanted.predicate):
                    self._undecided.add(question)
            elif is_closed(self.env, wanted.predicate) or all(map(is_constructed, wanted.predicate.arguments)):
                store.missing(wanted, () if store.depth else self._no_candidate(wanted))

    def settle(self, store: Store) -> None:
        """Drops each candidate that would make the other predicates unsatisfiable (their `f4` and `w`)."""
        if store.depth or not store.owned_by(self):
            return
        for members, _ in connected(list(store.live), -1):
            for wanted in self._search.choices(members) if len(members) > 1 else ():
                before = store.changes
                with self._bounded(store, wanted):
                    self._narrow(store, wanted, members)
                if store.changes != before:
                    return

    @contextlib.contextmanager
    def _bounded(self, store: Store, wanted: Wanted) -> Iterator[None]:
        """Fails the predicate if the contexts of its candidates lead on for ever."""
        mark = len(self.solver.unifier.trail)
        try:
            yield
        except Endless:
            if self._candidates.nesting:
                raise
            self.solver.unifier.undo(mark)
            note = "the solver gave up on `{}` after a chain of {} simplifications"
            store.fail(wanted, "limit", (note, wanted.predicate, DEPTH_LIMIT))

    def _candidates_of(self, wanted: Wanted) -> dict[Candidate, Type]:
        return self._candidates.of(wanted.predicate, wanted.assumptions, _unknowns(wanted))

    def _rivals(self, wanted: Wanted) -> list[Candidate]:
        """A rigid variable stands for any type, so an instance that it might select is a rival."""
        return list(self._candidates.of(loosened(wanted.predicate), None, UNIT))

    def _narrow(self, store: Store, wanted: Wanted, members: Sequence[Wanted]) -> None:
        candidates = self._candidates_of(wanted)
        dropped = [each for each in candidates if not self._search.allows(members, wanted, each)]
        if dropped and len(dropped) == len(candidates):
            others = [("`{}`", other.predicate) for other in members if other is not wanted]
            together = listed([*others[:_LISTED], *([("more",)] if others[_LISTED:] else [])], " and ")
            headline = ("`{}` cannot hold together with {}", wanted.predicate, together)
            verdicts = [(each, ("would make that impossible",)) for each in dropped]
            store.fail(wanted, "unsatisfiable", _itemised(headline, verdicts))
        elif dropped:
            self._decide(store, wanted, {each: t for each, t in candidates.items() if each not in dropped}, dropped)

    def _decide(
        self, store: Store, wanted: Wanted, candidates: Mapping[Candidate, Type], dropped: Sequence[Candidate]
    ) -> None:
        ruled_out = (", as the other predicates rule out {}", _together(dropped)) if dropped else ""
        if is_closed(self.env, wanted.predicate) and self._improve(store, wanted, candidates, ruled_out):
            return
        if any(candidate.instance is None for candidate in candidates):
            return  # The signature's evidence comes before an instance's.
        is_rigid = any(isinstance(leaf, Rigid) for leaf in wanted.free())
        rivals = [each for each in (self._rivals(wanted) if is_rigid else candidates) if each not in dropped]
        best, found = self._specificity.best(wanted, rivals), dict[int, Type]()
        if best and best.instance and match([best.instance.head], [wanted.predicate], found):
            beaten = [each for each in rivals if each is not best]
            why = (", which is more specific than {}", _together(beaten)) if beaten else ""
            self.by_instance(store, wanted, best.instance, found, ("{}{}", why, ruled_out))
        elif not wanted.free():
            store.fail(wanted, "overlapping-instances", self._no_best(wanted.predicate, rivals))

    def _improve(self, store: Store, wanted: Wanted, candidates: Mapping[Candidate, Type], aside: Note | str) -> bool:
        unifier, since, unknowns = self.solver.unifier, Var(TRIAL), _unknowns(wanted)
        common, mark = least_common_generalisation(list(candidates.values())), len(unifier.trail)
        if unifier.unify_new(common, unknowns, since):
            unifier.undo(mark)
            return False
        reason = "by the only candidate, {}{}" if len(candidates) == 1 else "by what the candidates share ({}){}"
        return store.equate(unknowns, common, (reason, _together(candidates), aside))

    # Errors

    def explain(self, wanted: Wanted) -> tuple[Code, Note] | None:
        with contextlib.suppress(Endless):
            rivals = self._rivals(wanted)
            if len(rivals) > 1 and any(each.matches(wanted.predicate) for each in rivals):
                hint = "{}\nIt could be left to the caller, in the signature's context."
                is_rigid = any(isinstance(leaf, Rigid) for leaf in wanted.free())
                return "overlapping-instances", (hint if is_rigid else "{}", self._no_best(wanted.predicate, rivals))
        return None

    def _no_candidate(self, wanted: Wanted) -> Note:
        predicate, assumptions = wanted.predicate, wanted.assumptions
        instances = [self._candidates.candidate(instance) for instance in self.env.instances(predicate.symbol)]
        verdicts = [(each, self._candidates.misfit(predicate, each, assumptions)) for each in instances]
        # Those that came nearest are listed first: only their verdict names a predicate.
        note = _itemised(("no instance for `{}`", predicate), sorted(verdicts, key=lambda verdict: -len(verdict[1])))
        rigid = next((leaf for leaf in wanted.free() if isinstance(leaf, Rigid)), None)
        return ("{}\nIt could be added to the context of {}.", note, rigid.origin) if rigid else note

    def _no_best(self, predicate: Predicate, rivals: Sequence[Candidate]) -> Note:
        def verdict(rival: Candidate) -> Note:
            if not rival.matches(predicate):
                return ("fits only some choices of its variables",)
            if any(other is not rival and self._specificity.within(other, rival) for other in rivals):
                return ("fits, but another is more specific",)
            return ("fits, and no other is more specific",)

        return _itemised(("`{}` has no single best instance", predicate), [(each, verdict(each)) for each in rivals])

    # Declaration checks

    def premise_objection(self, predicate: Predicate) -> Note | None:
        note = "`{}` is closed, so it may not be a superclass or stand in an instance's context"
        return (note, predicate) if is_closed(self.env, predicate) else None

    def objection(self, instance: Instance, context: Sequence[Predicate]) -> Note | None:
        declared = self.env.class_of(instance.head.symbol)
        if declared is None or not declared.overlaps or instance.head.symbol.placement == "always":
            return None
        new = Scheme(instance.variables, tuple(context), instance.head)
        earlier = (scheme_of(self.env, other) for other in self.env.instances_unifying(instance.head))
        return next(filter(None, (self._repeats(other, new) for other in earlier)), None)

    def conflict(self, earlier: Instance, later: Instance) -> Note | None:
        """Within a module the later instance's context is not a fact yet, and `objection` does this.

        The instances of a local class are told apart by their heads alone, and only from those that stand beside them.
        """
        declared = self.env.class_of(later.head.symbol)
        if declared is None or not declared.overlaps:
            return None
        if later.head.symbol.placement == "always":
            return self._repeats(Scheme(earlier.variables, (), earlier.head), Scheme(later.variables, (), later.head))
        if later.name.module == self.env.module:
            return None
        return self._repeats(scheme_of(self.env, earlier), scheme_of(self.env, later))

    def _repeats(self, earlier: Scheme, later: Scheme) -> Note | None:
        with contextlib.suppress(Endless):
            if self._specificity.subsumes(earlier, later) and self._specificity.subsumes(later, earlier):
                return ("`instance {}` is declared twice", later)
        return None


def _unknowns(wanted: Wanted) -> Type:
    return tuple_type(variables(wanted.predicate))


def _together(candidates: Iterable[Candidate]) -> Note:
    return listed([candidate.note for candidate in candidates], " and ")


def _itemised(headline: Note, verdicts: Sequence[tuple[Candidate, Note]]) -> Note:
    lines: list[Note] = [("`{}` {}.", candidate.note, verdict) for candidate, verdict in verdicts[:_LISTED]]
    rest: list[Note] = [("There are {} more.", len(verdicts) - _LISTED)] if verdicts[_LISTED:] else []
    return listed([headline, *lines, *rest], "\n")
