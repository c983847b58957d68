"""The atomic `<:` predicates as a graph, and the constructors that each of its variables can still be."""

import copy
import functools
from collections.abc import Callable, Collection, Iterable, Iterator

from qtlang import core
from qtlang.scope.groups import components
from qtlang.solver.predicates import Assumptions, Given, Wanted
from qtlang.solver.systems.hierarchy import DOWN, UP, Hierarchy
from qtlang.structures import dataclass
from qtlang.types.relations import SUBTYPING
from qtlang.types.terms import Con, Predicate, Rigid, Symbol, Type, Var, resolve

Constant = Symbol | Rigid
Node = Var | Constant
Domain = tuple[Constant, ...]


def type_of(node: Node) -> Type:
    return Con(node) if isinstance(node, Symbol) else node


def ends(predicate: Predicate) -> tuple[Node, Node] | None:
    """None unless it is an atomic `<:` predicate."""
    if predicate.symbol.system != SUBTYPING:
        return None
    lower, upper = resolve(predicate.arguments[0]), resolve(predicate.arguments[1])
    if isinstance(lower, Var) and isinstance(upper, Var):
        return lower, upper
    low, high = _node(lower), _node(upper)
    return (low, high) if low and high else None


def _node(t: Type) -> Node | None:
    if isinstance(t, Con):
        return None if t.arguments else t.symbol
    return t if isinstance(t, Var | Rigid) else None


def related(assumptions: Assumptions | None) -> Collection[Node]:
    """The constants that given predicates put beside others."""
    return [end for given in assumptions.givens for end in ends(given.predicate) or ()] if assumptions else ()


@dataclass(slots=True, eq=False)
class Edge:
    ends: tuple[Node, Node]
    evidence: core.Expression
    wanted: Wanted | None = None


class Graph:
    """Edges from the declared coercions and the givens, which always hold, and from wanted predicates."""

    def __init__(self, hierarchy: Hierarchy, givens: Iterable[Given], wanteds: Iterable[Wanted] = ()) -> None:
        self._edges: tuple[dict[Node, dict[Edge, None]], ...] = ({}, {})
        self._constants: tuple[dict[Domain, Domain], ...] = ({}, {})
        self.is_settled = False  # Whether the solver has found nothing to do with it.
        for coercion in hierarchy.coercions:
            self._add(Edge((coercion.lower, coercion.upper), core.Global(coercion.name)))
        for given in givens:
            if pair := ends(given.predicate):
                self._add(Edge(pair, given.evidence))
        self.wanted = [Edge(pair, wanted.evidence, wanted) for wanted in wanteds if (pair := ends(wanted.predicate))]
        for edge in self.wanted:
            self._add(edge)

    def _add(self, edge: Edge) -> None:
        self._edges[UP].setdefault(edge.ends[DOWN], {})[edge] = None
        self._edges[DOWN].setdefault(edge.ends[UP], {})[edge] = None

    def remove(self, edge: Edge) -> None:
        for direction in (UP, DOWN):
            del self._edges[direction][edge.ends[1 - direction]][edge]

    def edges(self, node: Node, direction: int) -> Collection[Edge]:
        return self._edges[direction].get(node, ())

    @functools.cached_property
    def cycles(self) -> list[list[Node]]:
        """The strongly connected components, from the bottom up."""
        nodes = list(dict.fromkeys([*self._edges[UP], *self._edges[DOWN]]))
        index = {node: at for at, node in enumerate(nodes)}
        below = [[index[edge.ends[DOWN]] for edge in self.edges(node, DOWN)] for node in nodes]
        return [[nodes[at] for at in component] for component in components(below)]

    @functools.cached_property
    def height(self) -> dict[Node, int]:
        """No edge leads from a greater height to a smaller."""
        return {node: at for at, component in enumerate(self.cycles) for node in component}

    def reach(
        self, starts: Iterable[Node], direction: int, usable: Callable[[Edge], bool] | None = None
    ) -> Iterator[tuple[Node, Edge | None]]:
        """Each node that can be reached, nearest first, with the last edge of a shortest way to it."""
        found: dict[Node, Edge | None] = dict.fromkeys(starts)
        yield from found.items()
        for node in (queue := list(found)):
            for edge in self.edges(node, direction):
                if (end := edge.ends[direction]) not in found and (usable is None or usable(edge)):
                    found[end] = edge
                    queue.append(end)
                    yield end, edge

    def path(self, lower: Node, upper: Node, usable: Callable[[Edge], bool] | None = None) -> list[Edge] | None:
        """The search starts at the end that has fewer edges."""
        direction = UP if len(self.edges(lower, UP)) <= len(self.edges(upper, DOWN)) else DOWN
        start, goal = (lower, upper) if direction == UP else (upper, lower)
        found = {}
        for node, last in self.reach([start], direction, usable):
            found[node] = last
            if node is goal:
                path = []
                while edge := found[node]:
                    path.append(edge)
                    node = edge.ends[1 - direction]
                return path[::-1] if direction == UP else path
        return None

    def detour(self, edge: Edge) -> list[Edge] | None:
        """Another way between its ends."""
        low, high = (self.height[end] for end in edge.ends)

        def is_between(other: Edge) -> bool:
            return other is not edge and low <= self.height[other.ends[DOWN]] and self.height[other.ends[UP]] <= high

        return self.path(*edge.ends, is_between)

    def constants(self, starts: Domain, direction: int) -> Domain:
        """The constants on one side of any of these, themselves included, by what always holds."""
        if starts not in self._constants[direction]:
            reached = self.reach(starts, direction, lambda edge: edge.wanted is None)
            self._constants[direction][starts] = tuple(node for node, _ in reached if not isinstance(node, Var))
        return self._constants[direction][starts]

    def extreme(self, domain: Domain, direction: int) -> Constant | None:
        """The greatest, for `UP`, or the least."""
        return next((each for each in domain if set(domain) <= set(self.constants((each,), 1 - direction))), None)

    @functools.cached_property
    def domains(self) -> "Domains":
        return Domains(self)


class Domains:
    """Arc consistency. It decides satisfiability, since the order has all joins or all meets.

    A variable has no domain until something links it to a constant.
    """

    def __init__(self, graph: Graph) -> None:
        self.of: dict[Var, Domain] = {}
        self.blame: dict[Var, Edge] = {}  # The edge at a constant from which its domain last shrank.
        self.conflict: tuple[Edge, Edge] | None = None
        self._propagate(
            graph, list({end: None for edge in graph.wanted for end in edge.ends if not isinstance(end, Var)})
        )

    def restricted(self, graph: Graph, allowed: dict[Var, Domain]) -> "Domains":
        narrower = copy.copy(self)
        narrower.of, narrower.blame = self.of | allowed, dict(self.blame)
        narrower._propagate(graph, list(allowed))
        return narrower

    def _propagate(self, graph: Graph, changed: list[Node]) -> None:
        for source in changed:
            for direction in (UP, DOWN):
                for edge in graph.edges(source, direction):
                    if isinstance(target := edge.ends[direction], Var):
                        known, cause = (
                            (self.of[source], self.blame[source]) if isinstance(source, Var) else ((source,), edge)
                        )
                        if self._narrow(target, graph.constants(known, direction), cause):
                            changed.append(target)
                        if self.conflict:
                            return

    def _narrow(self, variable: Var, allowed: Domain, cause: Edge) -> bool:
        before = self.of.get(variable)
        after = allowed if before is None or before == allowed else tuple(each for each in before if each in allowed)
        if not after:
            self.conflict = (self.blame[variable], cause)
        elif after != before:
            self.of[variable], self.blame[variable] = after, cause
        return after != before
