"""What becomes of the wanted predicates at a binding that has no signature."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from qtlang.solver.ambiguity import determined_by, undetermined
from qtlang.solver.loop import Solver, Store
from qtlang.solver.predicates import Wanted, connected, predicates_of
from qtlang.solver.trace import Trace
from qtlang.solver.wording import fail_unsolved, report_ambiguity, report_faults
from qtlang.types.terms import Leaf, Rigid, Type, Var, key, leaves, variables


@dataclass(slots=True)
class Generalisation:
    context: list[Wanted] = field(default_factory=list)  # The binding takes the evidence for these as parameters,
    floating: list[Wanted] = field(default_factory=list)  # and leaves these to what is around it.
    ambiguous: bool = False


def is_inner(leaf: Leaf, level: int) -> bool:
    return isinstance(leaf, Var) and leaf.level > level


def is_outer(leaf: Leaf, level: int) -> bool:
    """Whether it is a variable of the environment."""
    return isinstance(leaf, Var | Rigid) and leaf.level <= level


def lower(found: Iterable[Leaf], level: int) -> None:
    """Hands variables to the environment, so that they are not generalised here."""
    for leaf in found:
        if isinstance(leaf, Var) and leaf.level > level:
            leaf.level = level


def solve(solver: Solver, wanteds: Sequence[Wanted], trace: Trace | None) -> Store:
    store = Store(solver, trace)
    store.add(wanteds)
    if trace:
        trace.begin(store.live)
    store.run()
    return store


def default(store: Store, candidates: Callable[[], list[Var]]) -> None:
    """Lets each system in turn choose types, and resumes the loop after every choice."""
    while store.live and (open_variables := candidates()):
        before = store.changes
        for system in store.solver.systems.values():
            system.default(store, open_variables)
            if store.changes != before:
                break
        if store.changes == before:
            return
        store.run()


def loose_variables(store: Store, types: Sequence[Type], level: int) -> list[Var]:
    """The inner variables of the predicates that neither the types nor the environment determine."""
    predicates = predicates_of(store.live)
    known = {*leaves(*types), *(leaf for leaf in leaves(*predicates) if not is_inner(leaf, level))}
    return [leaf for leaf in undetermined(store.solver, predicates, known) if isinstance(leaf, Var)]


def generalise(
    solver: Solver, wanteds: Sequence[Wanted], types: Sequence[Type], level: int, restricted: bool, trace: Trace | None
) -> Generalisation:
    """Afterwards the variables that are deeper than `level` are those to quantify."""
    result = Generalisation()
    inner: list[Wanted] = []
    for wanted in wanteds:
        # What mentions only the environment is solved further out, once, where more is known.
        concerns_us = level == 0 or any(is_inner(leaf, level) for leaf in wanted.free())
        (inner if concerns_us else result.floating).append(wanted)
    if not inner and not trace:
        return result
    store = solve(solver, inner, trace)
    report_faults(store)
    _keep_determined(store, level)
    default(store, lambda: loose_variables(store, types, level))
    _divide(store, types, level, restricted, result)
    report_faults(store)
    return result


def _keep_determined(store: Store, level: int) -> None:
    """A variable that the environment determines has one value for all uses of the binding."""
    for members, found in connected(list(store.live), level):
        outer = {leaf for leaf in found if is_outer(leaf, level)}
        if outer and outer != found:
            lower(determined_by(store.solver, predicates_of(members), outer), level)


def _divide(store: Store, types: Sequence[Type], level: int, restricted: bool, result: Generalisation) -> None:
    for wanted in list(store.live):
        free = wanted.free()
        escaped = any(isinstance(leaf, Rigid) and leaf.level > level for leaf in free)
        if escaped and not restricted and any(is_inner(leaf, level) for leaf in free):
            fail_unsolved(store, wanted)  # An inner signature could not meet it, and no context out here can.
    report_faults(store)
    loose = set(loose_variables(store, types, level))
    in_types = {variable for variable in variables(*types) if variable.level > level}
    for members, found in connected(list(store.live), level):
        has_inner = any(is_inner(leaf, level) for leaf in found)
        may_resolve = any(isinstance(leaf, Var) and leaf.level <= level for leaf in found)
        reachable = not in_types.isdisjoint(found)
        if not has_inner or (restricted if reachable else may_resolve):
            lower(found, level)
            result.floating += members
            continue
        if not loose.isdisjoint(found):
            _ambiguous(store.solver, members, loose)
            result.ambiguous = True
        if restricted:
            for wanted in members if loose.isdisjoint(found) else ():
                fail_unsolved(store, wanted)
        else:
            result.context += members
    result.context = _distinct(result.context)


def _ambiguous(solver: Solver, members: Sequence[Wanted], loose: set[Var]) -> None:
    """Nothing is guessed: the evidence is an error, unless the binding goes on to take it as a parameter."""
    stuck = [wanted for wanted in members if not loose.isdisjoint(wanted.free())]
    headline = report_ambiguity(solver, stuck, [v for v in variables(*predicates_of(stuck)) if v in loose])
    for wanted in members:
        wanted.evidence.content = solver.failure(headline, wanted.span)


def _distinct(context: list[Wanted]) -> list[Wanted]:
    """Equal predicates from under different signatures are one predicate of the context."""
    first: dict[object, Wanted] = {}
    for wanted in context:
        if (known := first.setdefault(key(wanted.predicate), wanted)) is not wanted:
            wanted.evidence.content = known.evidence
    return list(first.values())


def abandon(store: Store, members: Sequence[Wanted], loose: set[Var], hint: str = "") -> None:
    """Reports connected predicates that nothing can solve any more: as an ambiguity if a choice of type might."""
    solver = store.solver
    hopeless = [wanted for wanted in members if _hopeless(solver, wanted, loose)]
    for wanted in hopeless:
        fail_unsolved(store, wanted)
    report_faults(store)
    if stuck := [wanted for wanted in members if wanted not in hopeless]:
        headline = report_ambiguity(solver, stuck, [v for v in variables(*predicates_of(stuck)) if v in loose], hint)
        for wanted in stuck:
            wanted.evidence.content = solver.failure(headline, wanted.span)


def _hopeless(solver: Solver, wanted: Wanted, loose: set[Var]) -> bool:
    free = wanted.free()
    if loose.isdisjoint(free):
        return True
    candidates = [given.predicate for given in wanted.givens]
    return any(isinstance(leaf, Rigid) for leaf in free) and not any(
        solver.unifier.unifiable(wanted.predicate, candidate) for candidate in candidates
    )
