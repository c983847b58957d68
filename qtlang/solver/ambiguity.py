"""Which variables determine which, by one test that serves every predicate system.

Take two copies of the predicates that share only the known variables, and improve them together. A variable is
determined if its two copies become equal.
"""

from collections.abc import Collection, Sequence

from qtlang.diagnostics import Span
from qtlang.solver.loop import Solver, Store
from qtlang.solver.predicates import Assumptions, Boundary, Wanted
from qtlang.types.declared import CLASSES
from qtlang.types.environment import RULES
from qtlang.types.terms import ERROR, Leaf, Predicate, Type, Var, has_error, key, leaves, renaming, resolve, rewrite_in

NOWHERE = Span(0, 0)
# A predicate with no instance still takes part in improvement.
TOLERANT = Boundary(defers=True)


def trial(
    solver: Solver,
    predicates: Sequence[Predicate],
    assumptions: Assumptions | None = None,
    *,
    span: Span = NOWHERE,
    boundary: Boundary = Boundary(),  # noqa: B008
    depth: int = 0,
) -> Store:
    """Solves predicates that no expression wants, to see what comes of them. It reports nothing, and undoes nothing."""
    faulty = solver.faulty
    store = Store(solver, None, boundary, depth)
    store.add([Wanted(predicate, span, ("the context",), assumptions) for predicate in predicates])
    store.run()
    solver.faulty = faulty
    return store


def may_hold(
    solver: Solver, predicates: Sequence[Predicate], variable: Var, value: Type, assumptions: Assumptions | None = None
) -> bool:
    """Whether the predicates survive a choice for one of their variables. It changes nothing."""
    mark = len(solver.unifier.trail)
    holds = solver.unifier.attempt(variable, value)
    if holds and predicates:
        store = trial(solver, predicates, assumptions, depth=1)
        holds = not store.faults and not any(_is_rigid(wanted) for wanted in store.live)
    solver.unifier.undo(mark)
    return holds


def _is_rigid(wanted: Wanted) -> bool:
    """It is stuck, and no variable of it can change."""
    return wanted.predicate.symbol.placement == "usual" and not any(isinstance(leaf, Var) for leaf in wanted.free())


def _informative(solver: Solver, predicates: Sequence[Predicate]) -> list[Predicate]:
    return [predicate for predicate in predicates if not _is_silent(solver, predicate)]


def _is_silent(solver: Solver, predicate: Predicate) -> bool:
    return predicate.symbol is ERROR.symbol or solver.owner(predicate).coherent or has_error(predicate)


def _is_inert(solver: Solver, predicate: Predicate) -> bool:
    """A plain class of variables, such as `Num a`: nothing can improve it, nor use it to improve another."""
    declared = solver.env.class_of(predicate.symbol)
    if predicate.symbol.system != CLASSES or declared is None or declared.dependent or solver.env.items(RULES):
        return False
    return all(isinstance(resolve(argument), Leaf) for argument in predicate.arguments)


def undetermined(solver: Solver, predicates: Sequence[Predicate], known: Collection[Leaf]) -> list[Leaf]:
    """The variables of the predicates that the known ones do not determine, in order of appearance."""
    mentioned = leaves(*predicates)
    doubtful = [leaf for leaf in mentioned if leaf not in known]
    if not doubtful:
        return []
    predicates = _informative(solver, predicates)
    if all(_is_inert(solver, predicate) for predicate in predicates):
        return doubtful
    first = renaming(mentioned)
    second = first | renaming(doubtful)
    copies = [rewrite_in(predicate, copy.__getitem__) for copy in (first, second) for predicate in predicates]
    trial(solver, copies, boundary=TOLERANT, depth=1)
    return [leaf for leaf in doubtful if key(first[leaf]) != key(second[leaf])]


def ambiguous(solver: Solver, predicates: Sequence[Predicate], known: Collection[Leaf]) -> list[Leaf]:
    """The undetermined variables, less those that a system vouches for."""
    loose = undetermined(solver, predicates, known)
    predicates = _informative(solver, predicates) if loose else []
    linked = [set(leaves(predicate)) for predicate in predicates if solver.owner(predicate).links(predicate)]
    while reached := [leaf for group in linked if not group.issubset(loose) for leaf in group if leaf in loose]:
        known = {*known, *reached}
        loose = undetermined(solver, predicates, known)
    relevant = set(leaves(*predicates))
    return [leaf for leaf in loose if leaf in relevant]


def determined_by(solver: Solver, predicates: Sequence[Predicate], known: Collection[Leaf]) -> list[Leaf]:
    """The variables that the known ones determine, and that would be undetermined without them."""
    predicates = _informative(solver, predicates)
    if all(len(leaves(predicate)) < 2 for predicate in predicates):
        return []
    free = set(undetermined(solver, predicates, known))
    fixed = [leaf for leaf in leaves(*predicates) if leaf not in known and leaf not in free]
    free_alone = set(undetermined(solver, predicates, ())) if fixed else set()
    return [leaf for leaf in fixed if leaf in free_alone]
