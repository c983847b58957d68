"""The steps on `<:` that are no improvement: Dekker's minimising (his section 3.5), and the choice of what is left."""

import functools
import itertools
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence

from qtlang.solver.ambiguity import may_hold, undetermined
from qtlang.solver.generalise import may_resolve
from qtlang.solver.loop import Store, System
from qtlang.solver.predicates import Wanted, connected, predicates_of
from qtlang.solver.systems.bounds import Domain, Graph, Node, ends, type_of
from qtlang.solver.systems.hierarchy import DOWN, UP
from qtlang.solver.systems.shapes import fix, spine
from qtlang.solver.systems.variance import IDENTITY, REFLEXIVITY, Variance, Variances
from qtlang.solver.trace import StepKind
from qtlang.types.kinds import STAR
from qtlang.types.relations import SUBTYPING
from qtlang.types.terms import App, Con, Type, Var, leaves, resolve, rewrite_in, tuple_type, variables

# The polarity of an occurrence that a move in one direction could harm. In `l <: u`, `l` is positive and `u` negative.
_HARMED = {DOWN: Variance.NEGATIVE, UP: Variance.POSITIVE}
_SIDE = {DOWN: "lower", UP: "upper"}
_BEST = {DOWN: "least", UP: "greatest"}


def _is_waiting(wanted: Wanted) -> bool:
    """For the variance of the variable at the head of both its sides."""
    if App not in wanted.key or wanted.predicate.symbol.system != SUBTYPING:
        return False
    lower, upper = wanted.predicate.arguments
    return isinstance(head := spine(lower)[0], Var) and head is spine(upper)[0]


def _arguments(wanted: Wanted) -> list[Type]:
    return [argument for side in wanted.predicate.arguments for argument in spine(side)[1]]


class Minimiser:
    """His rules EQDOWN and EQUP: a variable moves to a bound, if that bound is all that resists the move.

    The bound need not be an atom, so most coercions go before they are taken apart. Without the pragma the rules apply
    only to variables that the types do not mention.
    """

    def __init__(self, store: Store, system: System, variances: Variances, types: Sequence[Type], level: int) -> None:
        self.store, self.system, self.variances, self.level = store, system, variances, level
        self.implicit = store.solver.env.dialect.has("Subtyping")
        # For each variable and direction, how many of its occurrences resist a move.
        self.resistance: dict[Var, list[int]] = defaultdict(lambda: [0, 0])
        self.bounds: list[Wanted] = []
        for t in types:
            self._count(t, Variance.POSITIVE if self.implicit else Variance.INVARIANT)
        for wanted in store.live:
            arguments = wanted.predicate.arguments
            if wanted.predicate.symbol.system == SUBTYPING and not _is_waiting(wanted):
                self.bounds.append(wanted)
                self._count(arguments[DOWN], Variance.POSITIVE)
                self._count(arguments[UP], Variance.NEGATIVE)
            else:
                for argument in _arguments(wanted) if wanted.predicate.symbol.system == SUBTYPING else arguments:
                    self._count(argument, Variance.INVARIANT)

    def _count(self, t: Type, polarity: Variance, times: int = 1) -> None:
        t = resolve(t)
        for leaf, sign in ((t, polarity),) if isinstance(t, Var) else self.variances.occurrences(t, polarity):
            if isinstance(leaf, Var):
                counts = self.resistance[leaf]
                if sign is not Variance.POSITIVE:
                    counts[DOWN] += times
                if sign is not Variance.NEGATIVE:
                    counts[UP] += times

    def run(self) -> None:
        """An application's predicate comes after its arguments'. Outermost first, no large type is ever copied."""
        while self.bounds and not self.store.poisoned:
            wanted = self.bounds.pop()
            lower, upper = (resolve(side) for side in wanted.predicate.arguments)
            if isinstance(lower, Con) and isinstance(upper, Con) and lower.symbol is upper.symbol:
                self._take_apart(wanted)
            elif not (isinstance(upper, Var) and self._move(wanted, upper, DOWN)) and isinstance(lower, Var):
                self._move(wanted, lower, UP)

    def _take_apart(self, wanted: Wanted) -> None:
        """Its parts, which are the newest predicates, have just the occurrences that it had."""
        self.system.simplify(self.store, wanted)
        self.bounds += itertools.takewhile(lambda part: part.parent is wanted, reversed(self.store.live))

    def _move(self, wanted: Wanted, variable: Var, direction: int) -> bool:
        if variable.level <= self.level or self.resistance[variable][direction] != 1:
            return False
        bound = wanted.predicate.arguments[direction]
        others, target = self.resistance[variable][1 - direction], resolve(bound)
        reason = ("{} can be its {} bound", variable, _SIDE[direction])
        kind: StepKind = "minimise" if self.implicit else "simplify"
        if target is variable or not fix(self.store, wanted, variable, bound, reason, kind):
            return False
        self.store.discharge(wanted, IDENTITY, REFLEXIVITY)
        if isinstance(target, Var) and variable.ref is None:  # The unifier kept the older of the two.
            self.resistance[variable] = self.resistance[target]
        # The bound loses this occurrence, and gains each of the variable's others.
        if others != 1:
            self._count(bound, _HARMED[1 - direction], others - 1)
        return True


class Chooser:
    """Fixes the bounded variables that nothing determines. It makes one kind of choice, and the loop then resumes."""

    def __init__(self, store: Store, graph: Graph, candidates: Sequence[Var], level: int) -> None:
        self.store, self.graph, self.level = store, graph, level
        self.waiting = [wanted for wanted in store.live if _is_waiting(wanted)]
        held = set(variables(*(argument for wanted in self.waiting for argument in _arguments(wanted))))
        # Bounds that the environment may yet supply could change the choice.
        is_open = any(isinstance(part, Var) and part.level <= level for wanted in store.live for part in wanted.key)
        for _, found in connected(list(store.live), level) if is_open else ():
            if may_resolve(found, level):
                held.update(leaf for leaf in found if isinstance(leaf, Var))
        self.loose = {v: None for v in candidates if v not in held and (graph.edges(v, UP) or graph.edges(v, DOWN))}

    def choose(self) -> None:
        """A variable that a dependency or a field determines from another gives way to that one."""
        before = self.store.changes
        leaders = [variable for variable in self.loose if not self._follows(variable)]
        for group in (leaders, self.loose) if len(leaders) < len(self.loose) else (leaders,):
            for direction in (UP, DOWN):
                self._fix([v for v in group if bool(self.graph.edges(v, DOWN)) == (direction == DOWN)], direction)
                if self.store.changes != before:
                    return
        self._equal_arguments()
        if self.store.changes == before:
            self._any()

    def _partners(self, variable: Var) -> list[Var]:
        """The loose variables that share a predicate of another system with it."""
        parts = dict.fromkeys(part for wanted in self._others(variable) for part in wanted.key)
        return [part for part in parts if isinstance(part, Var) and part in self.loose and part is not variable]

    def _follows(self, variable: Var) -> bool:
        if not self._partners(variable):
            return False
        predicates = predicates_of(self._others(variable))
        return not undetermined(self.store.solver, predicates, set(leaves(*predicates)) - {variable})

    def _others(self, variable: Var) -> list[Wanted]:
        return [wanted for wanted in self.store.waiting_on(variable) if wanted.predicate.symbol.system != SUBTYPING]

    def _demands(self, variable: Var) -> Hashable:
        """What the other systems ask of a variable, in a form that is the same for another of which they ask it."""
        return frozenset(
            (wanted.assumptions, *(None if part is variable else part for part in wanted.key))
            for wanted in self._others(variable)
        )

    def _holds(self, variable: Var, choices: Mapping[Var, Node]) -> bool:
        """Whether its other predicates survive the choices, which include one for it."""
        others = self._others(variable)
        values: dict[object, Type] = {node: type_of(value) for node, value in choices.items()}
        predicates = [rewrite_in(wanted.predicate, lambda leaf: values.get(leaf, leaf)) for wanted in others]
        return may_hold(self.store.solver, predicates, variable, variable, others[0].assumptions)

    def _satisfies(self, variable: Var, value: Node) -> bool:
        """Whether its other predicates survive the value, with some solution for their other variables."""
        others = self._others(variable)
        if not others or (isinstance(value, Var) and not any(value in wanted.key for wanted in others)):
            return True
        domains = {v: self.graph.domains.of[v] for v in self._partners(variable) if v in self.graph.domains.of}
        question = (SUBTYPING, "satisfies", self._demands(variable), value, *domains.values())
        if question not in self.store.notes:
            self.store.notes[question] = False
            for values in itertools.product(*domains.values()):
                self.store.solver.search()
                if self._holds(variable, dict(zip(domains, values, strict=True)) | {variable: value}):
                    self.store.notes[question] = True
                    break
        return bool(self.store.notes[question])

    @functools.cached_property
    def _solutions(self) -> dict[Var, Domain]:
        """If no solution satisfies the classes, they are ignored here, and fail on the one that is chosen."""
        domains = self.graph.domains
        allowed = {
            variable: tuple(each for each in domain if self._satisfies(variable, each))
            for variable, domain in domains.of.items()
            if variable in self.loose
        }
        narrower = domains.restricted(
            self.graph, {v: domain for v, domain in allowed.items() if domain and domain != domains.of[v]}
        )
        return domains.of if narrower.conflict else narrower.of

    def _fix(self, candidates: list[Var], direction: int) -> None:
        chosen = self._solve(candidates, direction) if candidates else {}
        # Where the best for one variable rules out the best for another, no solution is best.
        if any(v in chosen and self._partners(v) and not self._holds(v, chosen) for v in candidates):
            chosen = self._solve([variable for variable in candidates if not self._partners(variable)], direction)
        # An unknown constructor hides the bounds of its arguments, and those could change the other choices.
        for node in [node for node in chosen if node.kind != STAR] or chosen:
            reason = ("{} takes its {} solution", node, _BEST[direction])
            self.store.equate(node, type_of(chosen[node]), reason, "default")

    def _solve(self, candidates: list[Var], direction: int) -> dict[Var, Node]:
        """`UP` gives the greatest solutions, which are at the upper bounds, and `DOWN` the least.

        Where a bound is a variable of the type, the solution must hold whatever that is. So it is that bound, and
        beside another bound there is none. Variables that have the same bounds and classes still get the same one.
        """
        graph = self.graph
        fixed = [node for node in graph.height if isinstance(node, Var) and node not in self.loose]
        dependent = dict(graph.reach(fixed, 1 - direction))
        chosen: dict[Var, Node] = {}
        twins: dict[Hashable, Var] = {}
        for variable in sorted(candidates, key=graph.height.__getitem__, reverse=direction == UP):
            nearest = (edge.ends[direction] for edge in graph.edges(variable, direction))
            bounds = frozenset(chosen.get(end, end) if isinstance(end, Var) else end for end in nearest)
            value: Node | None
            if variable not in dependent and variable in self._solutions:
                value = graph.extreme(self._solutions[variable], direction)
            elif len(bounds) == 1:
                value = next((bound for bound in bounds if self._satisfies(variable, bound)), None)
            else:
                value = twins.setdefault((bounds, self._demands(variable)), variable) if bounds else None
            if value is not None and value is not variable:
                chosen[variable] = value
        return chosen

    def _equal_arguments(self) -> None:
        """The variance that they wait for will never be known."""
        for wanted in self.waiting:
            (head, ours), (_, theirs) = (spine(side) for side in wanted.predicate.arguments)
            if wanted in self.store.live and isinstance(head, Var) and head.level > self.level:
                reason = ("the variance of {} stays unknown", head)
                if not self.store.equate(tuple_type(ours), tuple_type(theirs), reason, "default"):
                    self.store.fail(
                        wanted, "unsatisfiable", ("`{}` is not a subtype of `{}`", *wanted.predicate.arguments)
                    )
                return

    def _any(self) -> None:
        """Where only `<:` mentions some variables and they touch no other, every solution means the same."""
        for members, found in connected(list(self.store.live), self.level) if self.loose else ():
            free = [leaf for leaf in found if isinstance(leaf, Var)]
            if free and all(leaf in self.loose for leaf in free) and all(ends(w.predicate) for w in members):
                first, *others = variables(*(wanted.predicate for wanted in members))
                solutions = self.graph.domains.of.get(first)
                if solutions or others:
                    value = type_of(solutions[0]) if solutions else others[0]
                    self.store.equate(first, value, ("any solution for {} will do", first), "default")
                    return
