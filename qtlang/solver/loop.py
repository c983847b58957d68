"""Jones's loop: every predicate system simplifies and improves a set of predicates until none has anything to add."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import field
from typing import Any

from qtlang import core
from qtlang.diagnostics import Code, Diagnostic, Span
from qtlang.solver.predicates import Assumptions, Boundary, Given, Supply, Wanted
from qtlang.solver.trace import StepKind, Trace
from qtlang.structures import dataclass
from qtlang.types.declared import Instance
from qtlang.types.environment import Environment
from qtlang.types.printing import Note
from qtlang.types.terms import ERROR, Key, Predicate, Type, Var, key, variables
from qtlang.types.unification import Unifier

# A chain of simplifications may be this long, as in GHC.
DEPTH_LIMIT = 200
# One run may take this many steps, and this many more for each predicate that it starts with.
BUDGET, BUDGET_PER_PREDICATE = 20_000, 200

# The searches for one top-level binding may try this many unifications.
SEARCH_BUDGET = 100_000

Entailed = tuple[Predicate, core.Expression]


class OverBudget(Exception):
    """A search passed `SEARCH_BUDGET`. It costs the declaration at hand."""


class System:
    """A predicate system. It owns the relations whose symbol has its name, and may watch those of others."""

    name = ""
    # Whether a variable that only its predicates mention is harmless, as every choice for it means the same.
    coherent = False
    # Whether its predicates are of no interest to the other systems, which are then spared the sight of them.
    private = False

    def __init__(self, solver: Solver) -> None:
        self.solver = solver
        self.env = solver.env

    def consequences(self, predicate: Predicate, evidence: core.Expression) -> Iterable[Entailed]:
        """Entailment: what one of its own predicates gives directly, such as the superclasses."""
        return ()

    def improve(self, store: Store, wanted: Wanted) -> None:
        """Sees each predicate, of any system, before its owner does, and equates what it implies with the others."""

    def simplify(self, store: Store, wanted: Wanted) -> None:
        """Replaces one of its own predicates by simpler ones, or fails it, or leaves it to wait."""

    def settle(self, store: Store) -> None:
        """Works on the set as a whole, once no single predicate has anything to add."""

    def minimise(self, store: Store, types: Sequence[Type], level: int) -> None:
        """Substitutes for variables deeper than `level`, where that keeps the types as useful as they were."""

    def default(self, store: Store, candidates: Sequence[Var], level: int) -> None:
        """Chooses types for some of the variables, deeper than `level`, that nothing determines."""

    def links(self, predicate: Predicate) -> bool:
        """Whether, in the test for ambiguity, any variable of the predicate counts as determining the others."""
        return False

    def is_normal(self, predicate: Predicate) -> bool:
        """Whether the predicate is of use as a given as it stands, or must be simplified first."""
        return True

    def is_equality(self, predicate: Predicate, assumptions: Assumptions | None) -> bool:
        """Whether one of its own predicates says no more than that its two arguments are equal."""
        return False

    def conclude(self) -> None:
        """Called when a top-level definition is done, and all its types are as known as they will be."""

    def explain(self, wanted: Wanted) -> tuple[Code, Note] | None:
        """Why one of its own predicates is still unsolved at the end, if there is more to say than that it is."""
        return None

    def objection(self, instance: Instance, context: Sequence[Predicate]) -> Note | None:
        """Declaration check: the rule that a new instance breaks, by itself or with those before it."""
        return None

    def premise_objection(self, predicate: Predicate) -> Note | None:
        """Declaration check: why one of its own predicates may not be a superclass or in an instance's context."""
        return None

    def admit(self, items: Sequence[Any]) -> list[Note | None]:
        """Declaration check for the system's own declarations: for each, why it is left out, if it is."""
        raise NotImplementedError

    def incoherence(self) -> Note | None:
        """Declaration check: what is wrong with the declarations of several modules, taken together."""
        return None

    def conflict(self, earlier: Instance, later: Instance) -> Note | None:
        """Declaration check: why two instances of one class cannot stand together."""
        return None


class Solver:
    """The systems, and what they share while one unit of a module is checked."""

    def __init__(self, env: Environment, systems: Sequence[type[System]], diagnostics: list[Diagnostic]) -> None:
        self.env = env
        self.diagnostics = diagnostics
        self.unifier = Unifier()
        self.interactive = False  # An expression at the prompt defaults as in GHCi, and must not be ambiguous.
        self.faulty = False  # Whether the binding at hand has an error, after which an ambiguity is no news.
        self.reported: set[Hashable] = set()
        self.supplied: list[Wanted] = []  # What local instances have met in the binding at hand.
        self.fixers: dict[Var, Wanted] = {}  # The coercion that gave a variable its value, for an error to point at.
        self.ambiguity: int | None = None  # Among the diagnostics, that of the binding at hand.
        self.searched = 0  # Steps of search spent on the binding at hand, in all its trials.
        self.systems = {system.name: system(self) for system in systems}
        self.improvers = [system for system in self.systems.values() if type(system).improve is not System.improve]

    def closure(self, predicate: Predicate, evidence: core.Expression) -> list[Entailed]:
        """The predicate, then all that follows from it alone."""
        found = [(predicate, evidence)]
        for known, proof in found:
            if known.symbol is not ERROR.symbol:
                found += self.owner(known).consequences(known, proof)
        return found

    def owner(self, predicate: Predicate) -> System:
        return self.systems[predicate.symbol.system]

    def search(self) -> None:
        """Accounts for one step of a search."""
        self.searched += 1
        if self.searched > SEARCH_BUDGET:
            raise OverBudget

    def premise_objection(self, predicate: Predicate) -> Note | None:
        return None if predicate.symbol is ERROR.symbol else self.owner(predicate).premise_objection(predicate)

    def incoherence(self) -> Note | None:
        return next(filter(None, (system.incoherence() for system in self.systems.values())), None)

    def close(self) -> None:
        """The systems and the solver refer to one another. Parted, they are freed with no help from the collector."""
        self.systems.clear()
        self.improvers.clear()

    def conclude(self) -> None:
        for system in self.systems.values():
            system.conclude()

    def assume(self, context: Iterable[Entailed], span: Span, origin: str, outer: Assumptions | None) -> Assumptions:
        closures = [(source, self.closure(source, evidence)) for source, evidence in context]
        # What the context states outright comes before what only follows from it, and inner before outer.
        givens = [Given(*closure[0], source, span) for source, closure in closures]
        givens += [Given(*entailed, source, span) for source, closure in closures for entailed in closure[1:]]
        # What is never inherited is met only as it leaves this signature, and not by the bindings inside.
        inherited = [given for given in givens if given.predicate.symbol.placement != "always"]
        supplies = [Supply((), (), g.predicate, g.evidence) for g in givens if g.predicate.symbol.placement == "always"]
        return Assumptions((*inherited, *(outer.givens if outer else ())), origin, outer, supplies)

    def objection(self, instance: Instance, context: Sequence[Predicate], earlier: Sequence[Instance]) -> Note | None:
        notes = itertools.chain(
            map(self.premise_objection, context),
            (self.conflict(other, instance) for other in earlier),
            (system.objection(instance, context) for system in self.systems.values()),
        )
        return next(filter(None, notes), None)

    def conflict(self, earlier: Instance, later: Instance) -> Note | None:
        return next(filter(None, (system.conflict(earlier, later) for system in self.systems.values())), None)

    def failure(self, message: str, span: Span) -> core.Fail:
        return core.Fail(message, core.Place(self.env.module, span.start))


@dataclass(slots=True)
class Fault:
    """Why a predicate failed. It becomes a diagnostic only in a run that is no trial."""

    wanted: Wanted
    code: Code
    note: Note
    other: Wanted | Given | None = None
    lacking: Span | None = None  # The signature whose context should have the predicate.


@dataclass(slots=True, eq=False)
class Store:
    """A set of predicates under solution. Each step is one call of `replace`, `equate` or `fail`.

    A predicate that no system can advance waits on its variables, and is looked at again when one is bound.
    """

    solver: Solver
    trace: Trace | None = None
    boundary: Boundary = field(default_factory=Boundary)
    depth: int = 0  # How many searches this run is a trial of.
    live: dict[Wanted, None] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    # For systems to find a predicate's partners in: what they have filed under tokens of their own choosing.
    index: dict[Hashable, list[tuple[Predicate, Wanted]]] = field(default_factory=dict)
    notes: dict[Hashable, Any] = field(default_factory=dict)  # Whatever else a system remembers for one run.
    poisoned: list[Var] = field(default_factory=list)
    changes: int = 0
    _stamp: object = field(default_factory=object)  # New at each improvement: until the next, a predicate's key stands.
    _budget: int = BUDGET
    _agenda: list[Wanted] = field(default_factory=list)
    _waiting: dict[Var, list[Wanted]] = field(default_factory=dict)
    _by_key: dict[tuple[Key, Assumptions | None], Wanted] = field(default_factory=dict)

    def add(self, wanteds: Sequence[Wanted]) -> None:
        self._budget += BUDGET_PER_PREDICATE * len(wanteds)
        self._enter(wanteds)

    def run(self) -> None:
        while True:
            self.drain()
            if self.poisoned:
                return  # To go on would only find echoes. Reporting the fault resumes the run.
            before = self.changes
            for system in self.solver.systems.values() if self.live else ():
                system.settle(self)
                if self.changes != before:
                    break
            if self.changes == before:
                self._drop_consequences()
                return

    def drain(self) -> None:
        """Looks at each predicate that is new or has been woken."""
        while self._agenda and not self.poisoned:
            wanted = self._agenda.pop()
            if wanted in self.live:
                self._examine(wanted)

    def implied(self, wanted: Wanted) -> list[Predicate]:
        """The predicate, and its consequences if a dependency or a field may be among them."""
        predicate = wanted.predicate
        declared = self.solver.env.class_of(predicate.symbol)
        if declared is None or not declared.dependent:
            return [predicate]
        return [entailed for entailed, _ in self.solver.closure(predicate, wanted.evidence)]

    def owned_by(self, system: System) -> list[Wanted]:
        return [wanted for wanted in self.live if wanted.predicate.symbol.system == system.name]

    def waiting_on(self, variable: Var) -> list[Wanted]:
        """The predicates that mention the variable. Exact after `drain`."""
        found = self._waiting[variable] = [w for w in dict.fromkeys(self._waiting.get(variable, ())) if w in self.live]
        return found

    def missing(self, wanted: Wanted, note: Note) -> None:
        """No instance can match. Where that is deferred, the predicate stays."""
        if not self.boundary.defers:
            self.fail(wanted, "no-instance", note)
        else:
            wanted.deferred = True

    def replace(
        self,
        wanted: Wanted,
        premises: Sequence[Predicate],
        conclude: Callable[[list[core.Expression]], core.Expression],
        reason: Note,
        kind: StepKind = "simplify",
    ) -> None:
        """Simplification. `conclude` makes the wanted's evidence from the premises'."""
        simpler = [wanted.premise(predicate) for predicate in premises]
        self._solved(wanted, conclude([premise.evidence for premise in simpler]))
        self._enter(simpler)
        self._record(kind, reason)

    def discharge(self, wanted: Wanted, evidence: core.Expression, reason: Note, kind: StepKind = "simplify") -> None:
        self._solved(wanted, evidence)
        self._record(kind, reason)

    def equate(self, left: Type, right: Type, reason: Note, kind: StepKind = "improve") -> bool:
        """Improvement. False if the types do not unify, and then nothing has changed."""
        unifier = self.solver.unifier
        mark = len(unifier.trail)
        frozen = self.trace.freeze(reason) if self.trace else reason
        if not unifier.attempt(left, right):
            return False
        if bound := unifier.bound_since(mark):
            self.changes += 1
            self._stamp = object()
            for variable in bound:
                self._agenda += self._waiting.pop(variable, ())
            if self.trace:
                self.trace.record(kind, frozen, self.live, bound)
        return True

    def fail(self, wanted: Wanted, code: Code, note: Note, other: Wanted | Given | None = None) -> None:
        self.faults.append(Fault(wanted, code, note, other))
        self._solved(wanted, self.solver.failure("this expression has a type error", wanted.span))
        self._record("simplify", ("{} is reported as an error, and dropped", wanted.predicate))

    def poison(self, predicate: Predicate) -> None:
        """Asks that the variables of a failed predicate get the error type, once its fault has been put into words."""
        self.poisoned += variables(predicate)

    def _solved(self, wanted: Wanted, evidence: core.Expression) -> None:
        wanted.evidence.content = evidence
        del self.live[wanted]
        self.changes += 1

    def _record(self, kind: StepKind, reason: Note) -> None:
        if self.trace:
            self.trace.record(kind, self.trace.freeze(reason), self.live)

    def _enter(self, wanteds: Sequence[Wanted]) -> None:
        fresh = []
        for wanted in wanteds:
            self.live[wanted] = None
            if self._is_new(wanted):
                fresh.append(wanted)
        self._agenda += reversed(fresh)

    def _is_new(self, wanted: Wanted) -> bool:
        """The predicates are a set: a repeated one shares the evidence of the first."""
        wanted.key, wanted.stamp = key(wanted.predicate), self._stamp
        first = self._by_key.get((wanted.key, wanted.assumptions))
        if ERROR.symbol in wanted.key:
            self.solver.faulty = True
            self._solved(wanted, self.solver.failure("this expression depends on an error", wanted.span))
        elif first is not None and first is not wanted and first in self.live:
            first.excused &= wanted.excused
            self._solved(wanted, first.evidence)
        else:
            self._by_key[wanted.key, wanted.assumptions] = wanted
        return wanted in self.live

    def _examine(self, wanted: Wanted) -> None:
        self._budget -= 1
        if self._budget < 0 or wanted.depth > DEPTH_LIMIT:
            self._give_up(wanted)
            return
        if wanted.stamp != self._stamp and not self._is_new(wanted):
            return
        if self._from_given(wanted) or self._from_ancestor(wanted):
            return
        before, owner = self.changes, self.solver.owner(wanted.predicate)
        for system in () if owner.private else self.solver.improvers:
            system.improve(self, wanted)
            if self.changes != before:
                self._agenda.append(wanted)
                return
        owner.simplify(self, wanted)
        if self.changes != before:
            self._agenda.append(wanted)
            return
        for part in wanted.key:
            if isinstance(part, Var):
                self._waiting.setdefault(part, []).append(wanted)

    def _from_given(self, wanted: Wanted) -> bool:
        for given in wanted.givens:
            if given.predicate.symbol is wanted.predicate.symbol and key(given.predicate) == wanted.key:
                if self.trace:
                    self.trace.meet(given.source)
                self.discharge(
                    wanted, given.evidence, ("{} from the given {}", wanted.predicate, given.source), "given"
                )
                return True
        return False

    def _from_ancestor(self, wanted: Wanted) -> bool:
        """A predicate that is needed for its own proof has recursive evidence, as `Show (Fix Maybe)` does."""
        ancestor = wanted.parent
        while ancestor is not None and ancestor.key != wanted.key:
            ancestor = ancestor.parent
        if ancestor is None or ancestor.evidence.content is None:
            return False
        itself = core.Local("evidence")
        ancestor.evidence.content = core.Let(core.Bindings([(itself, ancestor.evidence.content)], True), itself)
        self.discharge(wanted, itself, ("{} is already being proved", wanted.predicate))
        return True

    def _give_up(self, wanted: Wanted) -> None:
        """Fails the whole family of the predicate, and past the budget all that are left, with one fault."""
        root = wanted.ancestry()[-1]
        limit = f"a chain of {DEPTH_LIMIT} simplifications" if self._budget >= 0 else "its budget of steps"
        self.fail(wanted, "limit", ("the solver gave up on `{}` after {}", root.predicate, limit))
        for other in list(self.live):
            if self._budget < 0 or other.ancestry()[-1] is root:
                self._solved(other, self.solver.failure("the solver gave up on this expression", other.span))

    def _drop_consequences(self) -> None:
        """Drops `Eq a` beside `Ord a`. It comes last, so that no predicate is dropped for one that later goes."""
        if len(self.live) < 2:
            return
        for wanted in list(self.live):
            if wanted not in self.live:
                continue
            for predicate, evidence in self.solver.closure(wanted.predicate, wanted.evidence)[1:]:
                weaker = self._by_key.get((key(predicate), wanted.assumptions))
                if weaker is not None and weaker in self.live and weaker is not wanted:
                    self.discharge(weaker, evidence, ("{} follows from {}", predicate, wanted.predicate))
