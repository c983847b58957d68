"""Jones's loop: every predicate system simplifies and improves a set of predicates until none has anything to add."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field

from qtlang import core
from qtlang.diagnostics import Code, Diagnostic, Span
from qtlang.solver.predicates import Assumptions, Given, Wanted
from qtlang.solver.trace import StepKind, Trace
from qtlang.types.declared import Instance
from qtlang.types.environment import Environment
from qtlang.types.printing import Note
from qtlang.types.terms import ERROR, Key, Predicate, Symbol, Type, Var, key
from qtlang.types.unification import Unifier

# A chain of simplifications may be this long, as in GHC.
DEPTH_LIMIT = 200
# One run may take this many steps, and this many more for each predicate that it starts with.
BUDGET, BUDGET_PER_PREDICATE = 20_000, 200

Entailed = tuple[Predicate, core.Expression]


class System:
    """A predicate system. It owns the relations whose symbol has its name, and may watch those of others."""

    name = ""

    def __init__(self, solver: Solver) -> None:
        self.solver = solver
        self.env = solver.env

    def consequences(self, predicate: Predicate, evidence: core.Expression) -> Iterable[Entailed]:
        """Entailment: what one of its own predicates gives directly, such as the superclasses."""
        return ()

    def improve(self, store: Store, wanted: Wanted) -> None:
        """Calls `store.equate` for what a predicate, of any system, implies together with those seen before."""

    def simplify(self, store: Store, wanted: Wanted) -> None:
        """Replaces one of its own predicates by simpler ones, or fails it, or leaves it to wait."""

    def settle(self, store: Store) -> None:
        """Works on the set as a whole, once no single predicate has anything to add."""

    def default(self, store: Store, candidates: Sequence[Var]) -> None:
        """Chooses types for some of the variables that nothing determines."""

    def explain(self, wanted: Wanted) -> tuple[Code, Note] | None:
        """Why one of its own predicates is still unsolved at the end, if there is more to say than that it is."""
        return None

    def objection(self, instance: Instance, context: Sequence[Predicate]) -> Note | None:
        """Declaration check: the rule that a new instance breaks, by itself or with those before it."""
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
        self.systems = {system.name: system(self) for system in systems}
        self.improvers = [system for system in self.systems.values() if type(system).improve is not System.improve]

    def closure(self, predicate: Predicate, evidence: core.Expression) -> list[Entailed]:
        """The predicate, then all that follows from it alone."""
        found = [(predicate, evidence)]
        for known, proof in found:
            if known.symbol is not ERROR.symbol:
                found += self.systems[known.symbol.system].consequences(known, proof)
        return found

    def assume(self, context: Iterable[Entailed], span: Span, origin: str, outer: Assumptions | None) -> Assumptions:
        closures = [(source, self.closure(source, evidence)) for source, evidence in context]
        # What the context states outright comes before what only follows from it, and inner before outer.
        givens = [Given(*closure[0], source, span) for source, closure in closures]
        givens += [Given(*entailed, source, span) for source, closure in closures for entailed in closure[1:]]
        return Assumptions((*givens, *(outer.givens if outer else ())), origin, outer)

    def objection(self, instance: Instance, context: Sequence[Predicate]) -> Note | None:
        return next(filter(None, (system.objection(instance, context) for system in self.systems.values())), None)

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


@dataclass(slots=True, eq=False)
class Store:
    """A set of predicates under solution. Each step is one call of `replace`, `equate` or `fail`.

    A predicate that no system can advance waits on its variables, and is looked at again when one is bound.
    """

    solver: Solver
    trace: Trace | None = None
    live: dict[Wanted, None] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    # For systems to find a predicate's partners in: what they have filed under tokens of their own choosing.
    index: dict[Hashable, list[tuple[Predicate, Wanted]]] = field(default_factory=dict)
    changes: int = 0
    _budget: int = BUDGET
    _agenda: list[Wanted] = field(default_factory=list)
    _waiting: dict[Var, list[Wanted]] = field(default_factory=dict)
    _by_key: dict[tuple[Key, Assumptions | None], Wanted] = field(default_factory=dict)

    def add(self, wanteds: Sequence[Wanted]) -> None:
        self._budget += BUDGET_PER_PREDICATE * len(wanteds)
        self._enter(wanteds)

    def run(self) -> None:
        while True:
            while self._agenda:
                wanted = self._agenda.pop()
                if wanted in self.live:
                    self._examine(wanted)
            before = self.changes
            for system in self.solver.systems.values() if self.live else ():
                system.settle(self)
                if self.changes != before:
                    break
            if self.changes == before:
                self._drop_consequences()
                return

    def of(self, relation: Symbol) -> list[Wanted]:
        return [wanted for wanted in self.live if wanted.predicate.symbol is relation]

    def replace(
        self,
        wanted: Wanted,
        premises: Sequence[Predicate],
        conclude: Callable[[list[core.Expression]], core.Expression],
        reason: Note,
    ) -> None:
        """Simplification. `conclude` makes the wanted's evidence from the premises'."""
        simpler = [
            Wanted(
                p, wanted.span, wanted.reason, wanted.assumptions, core.Slot(), wanted, wanted.depth + 1, wanted.excused
            )
            for p in premises
        ]
        self._solved(wanted, conclude([premise.evidence for premise in simpler]))
        self._enter(simpler)
        self._record("simplify", reason)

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
            for variable in bound:
                self._agenda += self._waiting.pop(variable, ())
            if self.trace:
                self.trace.record(kind, frozen, self.live, bound)
        return True

    def fail(self, wanted: Wanted, code: Code, note: Note, other: Wanted | Given | None = None) -> None:
        self.faults.append(Fault(wanted, code, note, other))
        self._solved(wanted, self.solver.failure("this expression has a type error", wanted.span))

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
        wanted.key = key(wanted.predicate)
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
        if not self._is_new(wanted) or self._from_given(wanted) or self._from_ancestor(wanted):
            return
        before = self.changes
        for system in self.solver.improvers:
            system.improve(self, wanted)
            if self.changes != before:
                self._agenda.append(wanted)
                return
        self.solver.systems[wanted.predicate.symbol.system].simplify(self, wanted)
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
