"""Dependency analysis: the smallest groups of declarations that can be checked one after another."""

from collections.abc import Callable, Container, Sequence

from qtlang.scope.bindings import Binding, Function, binders
from qtlang.syntax import tree

Mentions = Callable[[tree.Clause | tree.PatternBinding], set[str]]


def components(edges: Sequence[Sequence[int]]) -> list[list[int]]:
    """Tarjan's strongly connected components, each after those that it reaches, and otherwise in order."""
    low = [0] * len(edges)  # 0 until a vertex is visited, and above every depth once its component is known.
    found: list[list[int]] = []
    for vertex in range(len(edges)):
        if not low[vertex]:
            _visit(vertex, edges, low, [], found)
    return found


def _visit(
    vertex: int, edges: Sequence[Sequence[int]], low: list[int], path: list[int], found: list[list[int]]
) -> None:
    path.append(vertex)
    depth = low[vertex] = len(path)
    for target in edges[vertex]:
        if not low[target]:
            _visit(target, edges, low, path, found)
        if low[target] < low[vertex]:
            low[vertex] = low[target]
    if low[vertex] == depth:
        found.append(sorted(path[depth - 1 :]))
        del path[depth - 1 :]
        for member in found[-1]:
            low[member] = len(edges) + 1


def binding_groups(
    bindings: list[Binding], mentions: Mentions, signed: Container[str] = (), qualifier: str = ""
) -> list[list[Binding]]:
    """A use of a `signed` name is no dependency, as the signature says all that its user needs to know."""
    if len(bindings) < 2:
        return [bindings] if bindings else []
    home = {
        binder.name: at
        for at, binding in enumerate(bindings)
        for binder in binders(binding)
        if binder.name not in signed
    }
    if qualifier:
        home.update([(f"{qualifier}.{name}", at) for name, at in home.items()])
    edges = [
        sorted([home[name] for equation in equations(binding) for name in mentions(equation) if name in home])
        for binding in bindings
    ]
    return [[bindings[at] for at in component] for component in components(edges)]


def is_recursive(group: Sequence[Binding], mentions: Mentions) -> bool:
    first = group[0]
    return len(group) > 1 or any(
        binder.name in mentions(equation) for binder in binders(first) for equation in equations(first)
    )


def equations(binding: Binding) -> Sequence[tree.Clause | tree.PatternBinding]:
    return binding.clauses if isinstance(binding, Function) else (binding,)
