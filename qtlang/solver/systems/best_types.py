"""The steps on `<:` that are no improvement: Dekker's minimising (his section 3.5), and the choice of what is left."""

from collections.abc import Sequence

from qtlang.solver.ambiguity import may_hold
from qtlang.solver.loop import Store
from qtlang.solver.predicates import Wanted, connected
from qtlang.solver.systems.bounds import DOWN, UP, Constant, Domains, Graph, Node, ends, type_of
from qtlang.solver.systems.shapes import spine
from qtlang.solver.systems.variance import Variance, Variances
from qtlang.types.kinds import STAR
from qtlang.types.relations import SUBTYPING
from qtlang.types.terms import Predicate, Type, Var, resolve, tuple_type, variables

# A variable may move to its bound in one direction if it has no occurrence of this polarity.
_BLOCKS = {DOWN: Variance.NEGATIVE, UP: Variance.POSITIVE}
_SIDE = {DOWN: "lower", UP: "upper"}


def _is_waiting(wanted: Wanted) -> bool:
    """For the variance of the variable at the head of both its sides."""
    return wanted.predicate.symbol.system == SUBTYPING and ends(wanted.predicate) is None


def _arguments(wanted: Wanted) -> list[Type]:
    return [argument for side in wanted.predicate.arguments for argument in spine(side)[1]]


def _nearest(bounds: Sequence[Node], direction: int, graph: Graph) -> Node | None:
    """The one bound from which all the others follow."""
    if len(bounds) < 2:
        return bounds[0] if bounds else None
    return next((bound for bound in bounds if graph.reach(bound, direction).keys() >= set(bounds)), None)


def minimise(store: Store, variances: Variances, types: Sequence[Type], level: int) -> None:
    """His rules EQDOWN and EQUP. Without the pragma they apply only to variables that the types do not mention."""
    implicit = store.solver.env.dialect.has("Subtyping")
    polarity: dict[Node, Variance] = {}
    for t in types:
        for leaf, sign in variances.occurrences(t):
            if isinstance(leaf, Var):
                polarity[leaf] = polarity.get(leaf, Variance.NONE) | (sign if implicit else Variance.INVARIANT)
    candidates = [v for v in variables(*(w.predicate for w in store.live)) if v.level > level]
    for direction in (DOWN, UP):
        for variable in candidates:
            if (
                variable.ref is None
                and variable.level > level
                and not polarity.get(variable, Variance.NONE) & _BLOCKS[direction]
            ):
                bounds = _only_bounds(store, variable, direction)
                # With several bounds, the loop drops those that follow from others, and this is tried again.
                if len(bounds) == 1:
                    inherited = polarity.get(variable, Variance.NONE) | polarity.get(bounds[0], Variance.NONE)
                    reason = ("{} can be its {} bound", variable, _SIDE[direction])
                    store.equate(variable, type_of(bounds[0]), reason, "minimise" if implicit else "simplify")
                    if isinstance(survivor := resolve(variable), Var):
                        polarity[survivor] = inherited
                    store.drain()
                    if variable.kind != STAR or store.faults:
                        return  # A constructor has become known, so its arguments have new polarities.


def _only_bounds(store: Store, variable: Var, direction: int) -> list[Node]:
    """Its bounds on one side; none if anything but an atomic `<:` depends on what it is."""
    bounds: dict[Node, None] = {}
    for wanted in store.waiting_on(variable):
        if pair := ends(wanted.predicate):
            if pair[1 - direction] is variable:
                bounds[pair[direction]] = None
        elif not _is_waiting(wanted) or variable in variables(*_arguments(wanted)):
            return []
    return list(bounds)


class Chooser:
    """Fixes the bounded variables that nothing determines. It makes one kind of choice, and the loop then resumes."""

    def __init__(self, store: Store, graph: Graph, candidates: Sequence[Var], level: int) -> None:
        self.store, self.graph, self.level = store, graph, level
        self.waiting = [wanted for wanted in store.live if _is_waiting(wanted)]
        held = set(variables(*(argument for wanted in self.waiting for argument in _arguments(wanted))))
        # Bounds that the environment may yet supply could change the choice.
        for _, found in connected(list(store.live), level):
            if any(isinstance(leaf, Var) and leaf.level <= level for leaf in found):
                held.update(leaf for leaf in found if isinstance(leaf, Var))
        self.loose = {v: None for v in candidates if v not in held and (graph.edges(v, UP) or graph.edges(v, DOWN))}

    def choose(self) -> None:
        before = self.store.changes
        for step in (self._greatest, self._least, self._equal_arguments, self._any):
            step()
            if self.store.changes != before:
                return

    def _others(self, variable: Var) -> list[Wanted]:
        return [wanted for wanted in self.store.waiting_on(variable) if wanted.predicate.symbol.system != SUBTYPING]

    def _satisfies(self, variable: Var, value: Node) -> bool:
        others = self._others(variable)
        predicates: list[Predicate] = [wanted.predicate for wanted in others]
        return not others or may_hold(self.store.solver, predicates, variable, type_of(value), others[0].assumptions)

    def _solutions(self) -> dict[Var, list[Constant]]:
        """If no solution satisfies the classes, they are ignored here, and fail on the one that is chosen."""
        domains = Domains(self.graph)
        unrestricted = dict(domains.of)
        for variable in unrestricted:
            if variable in self.loose and not domains.conflict:
                allowed = [each for each in domains.of[variable] if self._satisfies(variable, each)]
                if allowed and len(allowed) < len(domains.of[variable]):
                    domains.restrict(variable, allowed)
        return unrestricted if domains.conflict else domains.of

    def _greatest(self) -> None:
        self._extremes([variable for variable in self.loose if not self.graph.edges(variable, DOWN)], UP, "greatest")

    def _least(self) -> None:
        self._extremes([variable for variable in self.loose if self.graph.edges(variable, DOWN)], DOWN, "least")

    def _extremes(self, candidates: list[Var], direction: int, word: str) -> None:
        solutions = self._solutions() if candidates else {}
        for variable in candidates:
            value = self._extreme(variable, direction, solutions.get(variable))
            if value is not None and variable.ref is None:
                self.store.equate(variable, type_of(value), ("{} takes its {} solution", variable, word), "default")
                if isinstance(value, Var) or variable.kind != STAR:
                    return

    def _extreme(self, variable: Var, direction: int, solutions: list[Constant] | None) -> Node | None:
        """`UP` gives the greatest solution, which is at its upper bounds, and `DOWN` the least."""
        beyond = self.graph.reach(variable, direction)
        if solutions and all(node in self.loose or not isinstance(node, Var) for node in beyond):
            return self.graph.extreme(solutions, direction)
        # A bound is a variable of the type, so the solution must hold whatever that is: it can only be that bound.
        bounds = [edge.ends[direction] for edge in self.graph.edges(variable, direction)]
        nearest = _nearest(bounds, direction, self.graph)
        return nearest if nearest and self._satisfies(variable, nearest) else None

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
        for members, found in connected(list(self.store.live), self.level):
            free = [leaf for leaf in found if isinstance(leaf, Var)]
            if free and all(leaf in self.loose for leaf in free) and all(ends(w.predicate) for w in members):
                first, *others = variables(*(wanted.predicate for wanted in members))
                solutions = Domains(self.graph).of.get(first)
                if solutions or others:
                    value = type_of(solutions[0]) if solutions else others[0]
                    self.store.equate(first, value, ("any solution for {} will do", first), "default")
                    return
