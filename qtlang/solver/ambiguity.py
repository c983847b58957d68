"""Which variables determine which, by one test that serves every predicate system.

Take two copies of the predicates that share only the known variables, and improve them together. A variable is
determined if its two copies become equal.
"""

from collections.abc import Collection, Sequence

from qtlang.diagnostics import Span
from qtlang.solver.loop import Solver, Store
from qtlang.solver.predicates import Wanted
from qtlang.types.terms import Leaf, Predicate, key, leaves, renaming, rewrite_in

NOWHERE = Span(0, 0)


def trial(solver: Solver, predicates: Sequence[Predicate], span: Span = NOWHERE) -> Store:
    """Solves predicates that no expression wants, to see what comes of them. It reports nothing."""
    faulty = solver.faulty
    store = Store(solver)
    store.add([Wanted(predicate, span, ("the context",), None) for predicate in predicates])
    store.run()
    solver.faulty = faulty
    return store


def undetermined(solver: Solver, predicates: Sequence[Predicate], known: Collection[Leaf]) -> list[Leaf]:
    """The variables of the predicates that the known ones do not determine, in order of appearance."""
    mentioned = leaves(*predicates)
    doubtful = [leaf for leaf in mentioned if leaf not in known]
    if not doubtful:
        return []
    first = renaming(mentioned)
    second = first | renaming(doubtful)
    trial(solver, [rewrite_in(predicate, copy.__getitem__) for copy in (first, second) for predicate in predicates])
    return [leaf for leaf in doubtful if key(first[leaf]) != key(second[leaf])]


def determined_by(solver: Solver, predicates: Sequence[Predicate], known: Collection[Leaf]) -> list[Leaf]:
    """The variables that the known ones determine, and that would be undetermined without them."""
    free = set(undetermined(solver, predicates, known))
    fixed = [leaf for leaf in leaves(*predicates) if leaf not in known and leaf not in free]
    free_alone = set(undetermined(solver, predicates, ())) if fixed else set()
    return [leaf for leaf in fixed if leaf in free_alone]
