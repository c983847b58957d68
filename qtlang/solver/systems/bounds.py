"""The atomic `<:` predicates as a graph, and the constructors that each of its variables can still be."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from qtlang import core
from qtlang.solver.predicates import Given, Wanted
from qtlang.solver.systems.hierarchy import Hierarchy
from qtlang.types.relations import SUBTYPING
from qtlang.types.terms import Con, Predicate, Rigid, Symbol, Type, Var, resolve

Constant = Symbol | Rigid
Node = Var | Constant
UP, DOWN = 1, 0  # A direction is the position, in `lower <: upper`, of the end that it leads to.


def node_of(t: Type) -> Node | None:
    t = resolve(t)
    if isinstance(t, Con):
        return None if t.arguments else t.symbol
    return t if isinstance(t, Var | Rigid) else None


def type_of(node: Node) -> Type:
    return Con(node) if isinstance(node, Symbol) else node


def ends(predicate: Predicate) -> tuple[Node, Node] | None:
    """None unless it is an atomic `<:` predicate."""
    if predicate.symbol.system != SUBTYPING:
        return None
    lower, upper = node_of(predicate.arguments[0]), node_of(predicate.arguments[1])
    return (lower, upper) if lower and upper else None


@dataclass(frozen=True, slots=True, eq=False)
class Edge:
    ends: tuple[Node, Node]
    evidence: core.Expression
    wanted: Wanted | None = None


class Graph:
    """Edges from the declared coercions and the givens, which always hold, and from wanted predicates."""

    def __init__(self, hierarchy: Hierarchy, givens: Iterable[Given], wanteds: Iterable[Wanted] = ()) -> None:
        self._edges: tuple[dict[Node, list[Edge]], ...] = ({}, {})
        self._constants: tuple[dict[Node, list[Constant]], ...] = ({}, {})
        for coercion in hierarchy.coercions:
            self._add(Edge((coercion.lower, coercion.upper), core.Global(coercion.name)))
        for given in givens:
            if pair := ends(given.predicate):
                self._add(Edge(pair, given.evidence))
        self.wanted = [Edge(pair, wanted.evidence, wanted) for wanted in wanteds if (pair := ends(wanted.predicate))]
        for edge in self.wanted:
            self._add(edge)

    def _add(self, edge: Edge) -> None:
        for direction in (UP, DOWN):
            self._edges[direction].setdefault(edge.ends[1 - direction], []).append(edge)

    def remove(self, edge: Edge) -> None:
        for direction in (UP, DOWN):
            self._edges[direction][edge.ends[1 - direction]].remove(edge)

    def edges(self, node: Node, direction: int) -> list[Edge]:
        return self._edges[direction].get(node, [])

    def reach(
        self, start: Node, direction: int, usable: Callable[[Edge], bool] | None = None
    ) -> dict[Node, Edge | None]:
        """Each node that can be reached, with the last edge of a shortest way to it."""
        found: dict[Node, Edge | None] = {start: None}
        for node in (queue := [start]):
            for edge in self.edges(node, direction):
                if (end := edge.ends[direction]) not in found and (usable is None or usable(edge)):
                    found[end] = edge
                    queue.append(end)
        return found

    def path(self, lower: Node, upper: Node, usable: Callable[[Edge], bool] | None = None) -> list[Edge] | None:
        found = self.reach(lower, UP, usable)
        if upper not in found:
            return None
        path = []
        while edge := found[upper]:
            path.append(edge)
            upper = edge.ends[DOWN]
        return path[::-1]

    def constants(self, constant: Constant, direction: int) -> list[Constant]:
        """The constants on one side of a constant, itself included, by what always holds."""
        if constant not in self._constants[direction]:
            reached = self.reach(constant, direction, lambda edge: edge.wanted is None)
            self._constants[direction][constant] = [node for node in reached if not isinstance(node, Var)]
        return self._constants[direction][constant]

    def extreme(self, constants: list[Constant], direction: int) -> Constant | None:
        """The greatest, for `UP`, or the least."""
        return next((c for c in constants if set(constants) <= set(self.constants(c, 1 - direction))), None)


class Domains:
    """Arc consistency. It decides satisfiability, since the order has all joins or all meets.

    A variable has no domain until something links it to a constant.
    """

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self.of: dict[Var, list[Constant]] = {}
        self.blame: dict[Var, Edge] = {}  # The edge at a constant from which its domain last shrank.
        self.conflict: tuple[Edge, Edge] | None = None
        self._propagate([edge for edge in graph.wanted if not all(isinstance(end, Var) for end in edge.ends)])

    def restrict(self, variable: Var, allowed: list[Constant]) -> None:
        self.of[variable] = allowed
        self._propagate(list(self._around(variable)))

    def _around(self, variable: Var) -> Iterator[Edge]:
        return (edge for direction in (UP, DOWN) for edge in self._graph.edges(variable, direction))

    def _propagate(self, pending: list[Edge]) -> None:
        for edge in pending:
            for direction in (UP, DOWN):
                source, target = edge.ends[1 - direction], edge.ends[direction]
                known = self.of.get(source) if isinstance(source, Var) else [source]
                if known is None or not isinstance(target, Var):
                    continue
                allowed = dict.fromkeys(
                    each for constant in known for each in self._graph.constants(constant, direction)
                )
                before = self.of.get(target)
                after = list(allowed) if before is None else [each for each in before if each in allowed]
                cause = self.blame[source] if isinstance(source, Var) else edge
                if not after:
                    self.conflict = (self.blame[target], cause)
                    return
                if before is None or len(after) < len(before):
                    self.of[target], self.blame[target] = after, cause
                    pending += self._around(target)
