"""Subtyping as a predicate system (Jones, section 3.2), over the hierarchies of Dekker's thesis.

Each predicate is first matched in shape and taken apart until both sides are atoms. The atoms then form a graph, on
which the steps of `settle` are Dekker's standardisation, less the rules that assume a closed hierarchy.
"""

import functools
import operator
from collections.abc import Sequence
from typing import Any

from qtlang import core
from qtlang.scope.groups import components
from qtlang.solver.loop import Solver, Store, System
from qtlang.solver.predicates import Assumptions, Wanted
from qtlang.solver.systems.best_types import Chooser, minimise
from qtlang.solver.systems.bounds import DOWN, UP, Domains, Edge, Graph, Node, ends, type_of
from qtlang.solver.systems.hierarchy import Hierarchy, hierarchy_of
from qtlang.solver.systems.shapes import Shapes
from qtlang.solver.systems.variance import IDENTITY, Variance, Variances, compose
from qtlang.types.declared import Coercion, Instance
from qtlang.types.environment import COERCIONS
from qtlang.types.kinds import show_kind
from qtlang.types.printing import Note, listed
from qtlang.types.relations import SUBTYPING, subtype
from qtlang.types.terms import Con, Predicate, Symbol, Type, Var, key, resolve


class Subtyping(System):
    name = SUBTYPING
    coherent = True

    def __init__(self, solver: Solver) -> None:
        super().__init__(solver)
        self._taken_apart: list[Wanted] = []

    @functools.cached_property
    def hierarchy(self) -> Hierarchy:
        return hierarchy_of(self.env.items(COERCIONS))

    @functools.cached_property
    def variances(self) -> Variances:
        return Variances(self.env)

    def is_normal(self, predicate: Predicate) -> bool:
        pair = ends(predicate)
        return pair is not None and pair[0] is not pair[1] and not all(isinstance(end, Symbol) for end in pair)

    def is_equality(self, predicate: Predicate) -> bool:
        lower, upper = (resolve(argument) for argument in predicate.arguments)
        if isinstance(lower, Con) and not lower.arguments and len(self.hierarchy.above(lower.symbol)) == 1:
            return True
        return isinstance(upper, Con) and not upper.arguments and len(self.hierarchy.below(upper.symbol)) == 1

    def simplify(self, store: Store, wanted: Wanted) -> None:
        lower, upper = wanted.predicate.arguments
        shapes, pair = Shapes(store, wanted, self.hierarchy, self.variances), ends(wanted.predicate)
        if pair[0] is pair[1] if pair else key(lower) == key(upper):
            store.discharge(wanted, IDENTITY, ("every type is a subtype of itself",))
        elif pair is None:
            self._taken_apart.append(wanted)
            shapes.take_apart()
        elif isinstance(pair[0], Var) and isinstance(pair[1], Var):
            shapes.link(pair[0], pair[1])
        elif not isinstance(pair[0], Var) and not isinstance(pair[1], Var):
            self._between_constants(store, wanted, shapes, *pair)

    def _between_constants(self, store: Store, wanted: Wanted, shapes: Shapes, lower: Node, upper: Node) -> None:
        graph = Graph(self.hierarchy, wanted.givens)
        if path := graph.path(lower, upper):
            is_declared = all(isinstance(edge.evidence, core.Global) for edge in path)
            reason = ("by the coercion {}" if is_declared else "by {}", _chain(path))
            store.discharge(wanted, _along(path), reason, "simplify" if is_declared else "given")
        elif isinstance(lower, Symbol) and isinstance(upper, Symbol):
            shapes.refuse()

    def conclude(self) -> None:
        """A coercion between types that turned out equal would copy a whole structure to change nothing."""
        for wanted in self._taken_apart:
            if key(wanted.predicate.arguments[0]) == key(wanted.predicate.arguments[1]):
                wanted.evidence.content = IDENTITY
        self._taken_apart.clear()

    # The graph

    def settle(self, store: Store) -> None:
        wanteds = store.owned_by(self)
        if not wanteds:
            return
        before, graph = store.changes, self.graph(wanteds)
        for step in (self._collapse, self._fix, self._combine):
            step(store, graph)
            if store.changes != before:
                return
        scopes: dict[Assumptions | None, list[Wanted]] = {}
        for wanted in wanteds:
            scopes.setdefault(wanted.assumptions, []).append(wanted)
        for members in scopes.values():  # Evidence may be built only from what is in scope where it is used.
            self._reduce(store, graph if len(scopes) == 1 else self.graph(members))

    def graph(self, wanteds: Sequence[Wanted]) -> Graph:
        scopes = {wanted.assumptions: wanted.givens for wanted in wanteds}
        return Graph(self.hierarchy, {given: None for givens in scopes.values() for given in givens}, wanteds)

    def _collapse(self, store: Store, graph: Graph) -> None:
        """A cycle through a constant leaves its variables one solution, so only those of variables are sought here."""
        edges = [edge.ends for edge in graph.wanted if all(isinstance(end, Var) for end in edge.ends)]
        nodes = list(dict.fromkeys(end for pair in edges for end in pair))
        index = {node: at for at, node in enumerate(nodes)}
        successors: list[list[int]] = [[] for _ in nodes]
        for lower, upper in edges:
            successors[index[lower]].append(index[upper])
        for first, *others in components(successors):
            for other in others:
                cycle = ("{} and {} are subtypes of each other", type_of(nodes[first]), type_of(nodes[other]))
                store.equate(type_of(nodes[first]), type_of(nodes[other]), cycle)

    def _fix(self, store: Store, graph: Graph) -> None:
        domains = Domains(graph)
        if domains.conflict:
            self._conflict(store, *domains.conflict)
            return
        for variable, (only, *others) in domains.of.items():
            if not others and store.equate(variable, type_of(only), ("its bounds leave {} one solution", variable)):
                store.notes[self.name, "fixed", variable] = domains.blame[variable].wanted

    def _conflict(self, store: Store, *edges: Edge) -> None:
        wanteds = sorted((edge.wanted for edge in edges if edge.wanted), key=lambda wanted: wanted.span.start)
        bounds = [(type_of(e.ends[at]), at) for e in edges for at in (DOWN, UP) if not isinstance(e.ends[at], Var)]
        (one, side), (other, other_side) = sorted(bounds, key=lambda bound: bound[1])[:2]
        if side != other_side:
            note: Note = ("`{}` is not a subtype of `{}`", one, other)
        else:
            note = ("`{}` and `{}` have no common {}", one, other, "supertype" if side == DOWN else "subtype")
        Shapes(store, wanteds[-1], self.hierarchy, self.variances).fail("unsatisfiable", note, wanteds[0])

    def _combine(self, store: Store, graph: Graph) -> None:
        """Two constructors above a variable are as good as their meet, and two below as their join."""
        for edge in graph.wanted:
            for direction, best, word in ((UP, self.hierarchy.meet, "meet"), (DOWN, self.hierarchy.join, "join")):
                variable, bound = edge.ends[1 - direction], edge.ends[direction]
                if not isinstance(variable, Var) or not isinstance(bound, Symbol) or not edge.wanted:
                    continue
                if len(graph.edges(variable, direction)) < 2:
                    continue
                bounds = [node for node in graph.reach(variable, direction) if isinstance(node, Symbol)]
                if (combined := best(bounds)) and combined not in bounds:
                    self._tighten(store, edge.wanted, direction, bound, combined, word)
                    return

    def _tighten(self, store: Store, wanted: Wanted, direction: int, bound: Symbol, to: Symbol, word: str) -> None:
        sides = list(wanted.predicate.arguments)
        sides[direction] = Con(to)
        path = self.hierarchy.above(to)[bound] if direction == UP else self.hierarchy.above(bound)[to]
        declared: list[core.Expression] = [core.Global(coercion.name) for coercion in path]
        store.replace(
            wanted,
            [subtype(sides[0], sides[1], to.kind)],
            lambda evidence: compose(evidence + declared if direction == UP else declared + evidence),
            ("{} is the {} of the bounds of {}", Con(to), word, sides[1 - direction]),
            "improve",
        )

    def _reduce(self, store: Store, graph: Graph) -> None:
        for edge in reversed(graph.wanted):
            lower, upper = edge.ends
            if not edge.wanted or len(graph.edges(lower, UP)) < 2 or len(graph.edges(upper, DOWN)) < 2:
                continue
            if path := graph.path(lower, upper, functools.partial(operator.is_not, edge)):
                graph.remove(edge)
                store.discharge(edge.wanted, _along(path), ("{} follows from {}", edge.wanted.predicate, _chain(path)))

    def minimise(self, store: Store, types: Sequence[Type], level: int) -> None:
        if store.owned_by(self):
            minimise(store, self.variances, types, level)

    def default(self, store: Store, candidates: Sequence[Var], level: int) -> None:
        if wanteds := store.owned_by(self):
            Chooser(store, self.graph(wanteds), candidates, level).choose()

    # Declaration checks

    def admit(self, items: Sequence[Any]) -> list[Note | None]:
        """A module's coercions are checked together, as a lattice may be none until its last edge is there."""
        known = self.env.items(COERCIONS)
        verdicts = [self._coercion_objection(each, (*known, *items[:at])) for at, each in enumerate(items)]
        sound = [each for each, verdict in zip(items, verdicts, strict=True) if verdict is None]
        if hierarchy_of((*known, *sound)).objection() is None:
            return verdicts
        for at, coercion in enumerate(items):
            verdicts[at] = verdicts[at] or hierarchy_of((*known, coercion)).objection()
            known = known if verdicts[at] else (*known, coercion)
        return verdicts

    def _coercion_objection(self, coercion: Coercion, earlier: Sequence[Coercion]) -> Note | None:
        lower, upper = coercion.lower, coercion.upper
        if lower.kind != upper.kind:
            note = "`{}` has kind `{}`, but `{}` has kind `{}`"
            return (note, Con(lower), show_kind(lower.kind), Con(upper), show_kind(upper.kind))
        if any((each.lower, each.upper) == (lower, upper) for each in earlier):
            return ("`coercion {} <: {}` is declared twice", Con(lower), Con(upper))
        for at, (ours, theirs) in enumerate(zip(self.variances.of(lower), self.variances.of(upper), strict=True), 1):
            if ours not in (theirs, Variance.INVARIANT):
                note = "parameter {} of `{}` is {}, but that of `{}` is {}"
                return (note, at, Con(lower), _WORDS[ours], Con(upper), _WORDS[theirs])
        return None

    def incoherence(self) -> Note | None:
        coercions = self.env.items(COERCIONS)
        repeats = (self._coercion_objection(each, coercions[:at]) for at, each in enumerate(coercions))
        return next(filter(None, repeats), None) or self.hierarchy.objection()

    def objection(self, instance: Instance, context: Sequence[Predicate]) -> Note | None:
        return ("`<:` has no instances: declare a `coercion`",) if instance.head.symbol.system == self.name else None


_WORDS = {Variance.POSITIVE: "covariant", Variance.NEGATIVE: "contravariant", Variance.INVARIANT: "invariant"}


def _along(path: Sequence[Edge]) -> core.Expression:
    return compose([edge.evidence for edge in path])


def _chain(path: Sequence[Edge]) -> Note:
    return listed([type_of(path[0].ends[DOWN]), *(type_of(edge.ends[UP]) for edge in path)], " <: ")
