"""Subtyping as a predicate system (Jones, section 3.2), over the hierarchies of Dekker's thesis.

Each predicate is first matched in shape and taken apart until both sides are atoms. The atoms then form a graph, on
which the steps of `settle` are Dekker's standardisation, less the rules that assume a closed hierarchy.
"""

import functools
from collections.abc import Collection, Sequence
from typing import Any

from qtlang import core
from qtlang.solver.loop import Solver, Store, System
from qtlang.solver.predicates import Assumptions, Wanted
from qtlang.solver.systems.best_types import Chooser, Minimiser
from qtlang.solver.systems.bounds import Edge, Graph, Node, ends, related, type_of
from qtlang.solver.systems.hierarchy import DOWN, UP, Hierarchy, hierarchy_of
from qtlang.solver.systems.shapes import Shapes, fix
from qtlang.solver.systems.variance import IDENTITY, REFLEXIVITY, Variance, Variances, compose
from qtlang.types.declared import Coercion, Instance
from qtlang.types.environment import COERCIONS
from qtlang.types.kinds import show_kind
from qtlang.types.printing import Note, listed
from qtlang.types.relations import SUBTYPING, subtype
from qtlang.types.terms import App, Con, Predicate, Rigid, Symbol, Type, Var, key, resolve


class Subtyping(System):
    name = SUBTYPING
    coherent = private = True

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

    def is_equality(self, predicate: Predicate, assumptions: Assumptions | None) -> bool:
        lower, upper = predicate.arguments
        given = related(assumptions)
        return self._is_last(lower, UP, given) or self._is_last(upper, DOWN, given)

    def _is_last(self, t: Type, direction: int, given: Collection[Node]) -> bool:
        """Whether no other type lies on that side of it. Givens may put one beside whatever they mention."""
        if not isinstance(t := resolve(t), Con):
            return isinstance(t, Rigid) and t not in given
        if len(self.hierarchy.side(t.symbol, direction)) > 1 or t.symbol in given:
            return False
        for argument, variance in zip(t.arguments, self.variances.of(t.symbol) if t.arguments else (), strict=False):
            side = direction if variance is Variance.POSITIVE else 1 - direction
            if variance is not Variance.INVARIANT and not self._is_last(argument, side, given):
                return False
        return True

    def simplify(self, store: Store, wanted: Wanted) -> None:
        lower, upper = wanted.predicate.arguments
        pair = ends(wanted.predicate)
        if pair[0] is pair[1] if pair else _same(*wanted.predicate.arguments):
            store.discharge(wanted, IDENTITY, REFLEXIVITY)
        elif self._has_one_solution(wanted):
            fix(store, wanted, lower, upper, ("{} has one solution", wanted.predicate))
        elif pair is None:
            self._taken_apart.append(wanted)
            Shapes(store, wanted, self.hierarchy, self.variances).take_apart()
        elif not isinstance(pair[0], Var) and not isinstance(pair[1], Var):
            self._between_constants(store, wanted, *pair)

    def _has_one_solution(self, wanted: Wanted) -> bool:
        """Its variable then takes the other side whole, which keeps a synonym such as `String`."""
        lower, upper = (isinstance(resolve(side), Var) for side in wanted.predicate.arguments)
        return lower != upper and self.is_equality(wanted.predicate, wanted.assumptions)

    def _between_constants(self, store: Store, wanted: Wanted, lower: Node, upper: Node) -> None:
        graph = Graph(self.hierarchy, wanted.givens)
        if path := graph.path(lower, upper):
            is_declared = all(isinstance(edge.evidence, core.Global) for edge in path)
            reason = ("by the coercion {}" if is_declared else "by {}", _chain(path))
            store.discharge(wanted, _along(path), reason, "simplify" if is_declared else "given")
        elif isinstance(lower, Symbol) and isinstance(upper, Symbol):
            Shapes(store, wanted, self.hierarchy, self.variances).refuse()

    def conclude(self) -> None:
        """A coercion between types that turned out equal would copy a whole structure to change nothing."""
        for wanted in self._taken_apart:
            if _same(*wanted.predicate.arguments):
                wanted.evidence.content = IDENTITY
        self._taken_apart.clear()
        self.solver.fixers.clear()

    # The graph

    def settle(self, store: Store) -> None:
        wanteds = store.owned_by(self)
        if not wanteds:
            return
        before, graph = store.changes, self.graph(store, wanteds)
        if graph.is_settled:
            return
        for step in (self._collapse, self._fix, self._combine):
            step(store, graph)
            if store.changes != before:
                return
        scopes: dict[Assumptions | None, list[Wanted]] = {}
        for wanted in wanteds:
            scopes.setdefault(wanted.assumptions, []).append(wanted)
        for members in scopes.values():  # Evidence may be built only from what is in scope where it is used.
            self._reduce(store, graph if len(scopes) == 1 else Graph(self.hierarchy, members[0].givens, members))
        graph.is_settled = store.changes == before

    def graph(self, store: Store, wanteds: Sequence[Wanted]) -> Graph:
        """It is built again only when these predicates have changed."""
        state = [(wanted, wanted.key) for wanted in wanteds]
        if store.notes.get((self.name, "state")) != state:
            scopes = {wanted.assumptions: wanted.givens for wanted in wanteds}
            givens = {given: None for givens in scopes.values() for given in givens}
            store.notes[self.name, "state"] = state
            store.notes[self.name, "graph"] = Graph(self.hierarchy, givens, wanteds)
        graph: Graph = store.notes[self.name, "graph"]
        return graph

    def _collapse(self, store: Store, graph: Graph) -> None:
        """A cycle through a constant leaves its variables one solution, so only those of variables are sought here."""
        if not any(isinstance(e.ends[UP], Var) and graph.edges(e.ends[UP], UP) for e in graph.wanted):
            return
        for first, *others in (each for each in graph.cycles if len(each) > 1):
            for other in others if all(isinstance(node, Var) for node in (first, *others)) else ():
                cycle = ("{} and {} are subtypes of each other", type_of(first), type_of(other))
                store.equate(type_of(first), type_of(other), cycle)

    def _fix(self, store: Store, graph: Graph) -> None:
        domains = graph.domains
        if domains.conflict:
            self._conflict(store, *domains.conflict)
            return
        for variable, (only, *others) in domains.of.items():
            if not others:
                reason = ("its bounds leave {} one solution", variable)
                fix(store, domains.blame[variable].wanted, variable, type_of(only), reason)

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
        for direction, best, word in ((UP, self.hierarchy.meet, "meet"), (DOWN, self.hierarchy.join, "join")):
            direct = {edge: bound for edge in graph.wanted if isinstance(bound := edge.ends[direction], Symbol)}
            if len(constructors := dict.fromkeys(direct.values())) < 2:
                continue
            bounded = {each: dict(graph.reach([each], 1 - direction)) for each in constructors}
            for edge, bound in direct.items():
                bounds = [each for each in constructors if edge.ends[1 - direction] in bounded[each]]
                is_variable = isinstance(edge.ends[1 - direction], Var)
                if edge.wanted and is_variable and (combined := best(bounds)) and combined not in bounds:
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
        """The longest edges go first, while the short ones that they follow from are still there."""
        doubtful = [
            edge
            for edge in reversed(graph.wanted)
            if len(graph.edges(edge.ends[DOWN], UP)) > 1 and len(graph.edges(edge.ends[UP], DOWN)) > 1
        ]
        for edge in sorted(doubtful, key=lambda edge: graph.height[edge.ends[DOWN]] - graph.height[edge.ends[UP]]):
            if edge.wanted and (path := graph.detour(edge)):
                graph.remove(edge)
                store.discharge(edge.wanted, _along(path), ("{} follows from {}", edge.wanted.predicate, _chain(path)))

    def minimise(self, store: Store, types: Sequence[Type], level: int) -> None:
        if store.owned_by(self):
            Minimiser(store, self, self.variances, types, level).run()

    def default(self, store: Store, candidates: Sequence[Var], level: int) -> None:
        if (candidates or any(App in wanted.key for wanted in store.live)) and (wanteds := store.owned_by(self)):
            Chooser(store, self.graph(store, wanteds), candidates, level).choose()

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


def _same(one: Type, other: Type) -> bool:
    """Unlike a comparison of keys, it stops at the first difference."""
    one, other = resolve(one), resolve(other)
    if one is not other and isinstance(one, Con) and isinstance(other, Con):
        for ours, theirs in zip(one.arguments, other.arguments, strict=False):
            if not _same(ours, theirs):
                return False
        return one.symbol is other.symbol
    return one is other or (isinstance(one, App) and isinstance(other, App) and key(one) == key(other))


def _along(path: Sequence[Edge]) -> core.Expression:
    return compose([edge.evidence for edge in path])


def _chain(path: Sequence[Edge]) -> Note:
    return listed([type_of(path[0].ends[DOWN]), *(type_of(edge.ends[UP]) for edge in path)], " <: ")
