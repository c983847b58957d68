"""What becomes of the wanted predicates at a binding that has no signature."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import field

from qtlang.solver.ambiguity import NOWHERE, ambiguous, determined_by, undetermined
from qtlang.solver.loop import Solver, Store
from qtlang.solver.predicates import Boundary, Wanted, connected, predicates_of
from qtlang.solver.trace import Trace
from qtlang.solver.wording import fail_unsolved, report_ambiguity, report_deferred, report_faults
from qtlang.structures import dataclass
from qtlang.types.schemes import Scheme, fresh_variables
from qtlang.types.terms import Leaf, Predicate, Rigid, Type, Var, key, leaves, substitute_in, variables

_Test = Callable[[Solver, Sequence[Predicate], Collection[Leaf]], list[Leaf]]


@dataclass(slots=True)
class Generalisation:
    context: list[Wanted] = field(default_factory=list)  # The binding takes the evidence for these as parameters,
    floating: list[Wanted] = field(default_factory=list)  # and leaves these to what is around it.
    warned: bool = False  # Of an ambiguity or a deferred instance, which its uses need not repeat.


def is_inner(leaf: Leaf, level: int) -> bool:
    return isinstance(leaf, Var) and leaf.level > level


def is_outer(leaf: Leaf, level: int) -> bool:
    """Whether it is a variable of the environment."""
    return isinstance(leaf, Var | Rigid) and leaf.level <= level


def may_resolve(found: Iterable[Leaf], level: int) -> bool:
    """Whether predicates over these variables may yet be solved by what the environment's turn out to be."""
    return any(isinstance(leaf, Var) and leaf.level <= level for leaf in found)


def lower(found: Iterable[Leaf], level: int) -> None:
    """Hands variables to the environment, so that they are not generalised here."""
    for leaf in found:
        if isinstance(leaf, Var) and leaf.level > level:
            leaf.level = level


def _placement(wanted: Wanted) -> str:
    placement = wanted.predicate.symbol.placement
    return "always" if wanted.deferred and placement == "usual" else placement


def solve(
    solver: Solver,
    wanteds: Sequence[Wanted],
    boundary: Boundary,
    trace: Trace | None,
    binding: tuple[Sequence[Type], int] | None = None,
) -> Store:
    """Given a binding's types and level, it minimises first, which spares the loop most implicit coercions."""
    store = Store(solver, trace, boundary)
    store.add(wanteds)
    if trace:
        trace.begin(store.live)
    if binding and solver.env.dialect.has("Subtyping"):
        _minimise(store, *binding)
    store.run()
    report_faults(store)
    return store


def choose(store: Store, types: Sequence[Type], level: int) -> None:
    while store.live and make_choice(store, types, level):
        store.run()
        report_faults(store)


def make_choice(store: Store, types: Sequence[Type], level: int) -> bool:
    """A step that is no improvement: minimising, or else defaulting. The loop must resume after it."""
    return _minimise(store, types, level) or _default(store, types, level)


def _minimise(store: Store, types: Sequence[Type], level: int) -> bool:
    before = store.changes
    for system in store.solver.systems.values():
        system.minimise(store, types, level)
    return store.changes != before


def _default(store: Store, types: Sequence[Type], level: int) -> bool:
    before, candidates = store.changes, _inner(undetermined, store, types, level)
    for system in store.solver.systems.values():
        if store.changes == before:
            system.default(store, candidates, level)
    return store.changes != before


def ambiguous_variables(store: Store, types: Sequence[Type], level: int) -> set[Var]:
    return set(_inner(ambiguous, store, types, level))


def _inner(test: _Test, store: Store, types: Sequence[Type], level: int) -> list[Var]:
    """Applies a test to the predicates' inner variables, taking those of the types and the environment as known."""
    predicates = predicates_of(store.live)
    mentioned = leaves(*predicates)
    known = {*leaves(*types), *(leaf for leaf in mentioned if not is_inner(leaf, level))}
    if known.issuperset(mentioned):
        return []
    return [leaf for leaf in test(store.solver, predicates, known) if isinstance(leaf, Var)]


def generalise(
    solver: Solver, wanteds: Sequence[Wanted], types: Sequence[Type], level: int, restricted: bool, trace: Trace | None
) -> Generalisation:
    """Afterwards the variables that are deeper than `level` are those to quantify."""
    result = Generalisation()
    inner: list[Wanted] = []
    for wanted in wanteds:
        # What mentions only the environment is solved further out, once, where more is known.
        concerns_us = level == 0 or _placement(wanted) == "always" or any(is_inner(v, level) for v in wanted.free())
        (inner if concerns_us else result.floating).append(wanted)
    if not inner and not trace:
        return result
    boundary = Boundary(defers=solver.env.dialect.has("DeferInstances") and not restricted)
    store = solve(solver, inner, boundary, trace, (types, level))
    _keep_ungeneralised(store, level)
    choose(store, types, level)
    if level and _leave_choices(store, types, level):
        _keep_ungeneralised(store, level)
    _fail_unplaceable(store, level, restricted)
    _divide(store, types, level, restricted, result)
    return result


def conditions(solver: Solver, scheme: Scheme, level: int) -> list[Predicate]:
    """An instance of the part of a local context that a coercion or a closed predicate ties to the environment.

    In `f v = let w = insert 'a' (upcast v) in True`, `w` has `(Collect Char c, a <: c) => c`. Whether that can hold
    depends on `a`, though no predicate on `a` alone says so.
    """
    values = fresh_variables(scheme.variables, level + 1)
    context = [substitute_in(each, values) for each in scheme.context if each.symbol.placement == "usual"]
    tied = []
    for members, found in connected([Wanted(each, NOWHERE, ("the context",), None) for each in context], level):
        ties = [p for p in predicates_of(members) if solver.owner(p).coherent or solver.owner(p).links(p)]
        if any(is_outer(leaf, level) for leaf in leaves(*ties)):
            lower(found, level)
            tied += predicates_of(members)
    return tied


def _keep_ungeneralised(store: Store, level: int) -> None:
    """A variable that the environment determines has one value for all uses of the binding."""
    for wanted in store.live if level else ():
        if _placement(wanted) == "never":
            lower(wanted.free(), level)
    if not any(isinstance(part, Var | Rigid) and part.level <= level for wanted in store.live for part in wanted.key):
        return
    for members, found in connected([wanted for wanted in store.live if _placement(wanted) != "always"], level):
        outer = {leaf for leaf in found if is_outer(leaf, level)}
        if outer and outer != found:
            lower(determined_by(store.solver, predicates_of(members), outer), level)


def _leave_choices(store: Store, types: Sequence[Type], level: int) -> bool:
    """A choice that waits for the environment's bounds is made out there, once. True if there is one.

    In `f y = let v = first y in v`, `v` has `(a <: c, Collect e c) => e`, which would be ambiguous if generalised.
    """
    coercions = [wanted for wanted in store.live if store.solver.owner(wanted.predicate).coherent]
    parts = [found for _, found in connected(coercions, level) if may_resolve(found, level)]
    loose = set(_inner(undetermined, store, types, level)) if parts else set()
    waiting = [found for found in parts if loose and all(leaf in loose or not is_inner(leaf, level) for leaf in found)]
    for found in waiting:
        lower(found, level)
    return bool(waiting)


def _fail_unplaceable(store: Store, level: int, restricted: bool) -> None:
    for wanted in list(store.live) if not restricted else ():
        free = wanted.free()
        # If an inner signature could not meet it, no context out here can.
        escaped = any(isinstance(leaf, Rigid) and leaf.level > level for leaf in free)
        is_ours = any(is_inner(leaf, level) for leaf in free)
        if (escaped and (is_ours or _placement(wanted) == "always")) or (is_ours and _placement(wanted) == "never"):
            fail_unsolved(store, wanted)
    report_faults(store)


def _divide(store: Store, types: Sequence[Type], level: int, restricted: bool, result: Generalisation) -> None:
    loose = ambiguous_variables(store, types, level)
    in_types = {variable for variable in variables(*types) if variable.level > level}
    shapes: set[object] = set()
    for members, found in connected(list(store.live), level):
        ours = not in_types.isdisjoint(found) or any(_placement(wanted) == "always" for wanted in members)
        waits = may_resolve(found, level) or not any(is_inner(leaf, level) for leaf in found)
        if restricted if ours else waits:
            lower(found, level)
            result.floating += members
        elif restricted:
            abandon(store, members, loose)
        else:
            if stuck := [wanted for wanted in members if not loose.isdisjoint(wanted.free())]:
                _ambiguous(store.solver, stuck, loose)
            deferred = [wanted for wanted in members if wanted.deferred]
            report_deferred(store.solver, deferred)
            result.warned |= bool(stuck or deferred)
            # A second copy of an ambiguous set adds nothing, and a chain of uses would double them at each link.
            shape = _shape(members) if stuck == members and not ours else None
            result.context += members if shape is None or shape not in shapes else []
            shapes.add(shape)
    result.context = _distinct(result.context)


def _shape(wanteds: Sequence[Wanted]) -> object:
    """Equal for predicates that differ only in their unification variables."""
    number = {variable: at for at, variable in enumerate(variables(*predicates_of(wanteds)))}
    return tuple(number[part] if isinstance(part, Var) else part for part in key(*predicates_of(wanteds)))


def _ambiguous(solver: Solver, stuck: Sequence[Wanted], loose: set[Var], hint: str = "") -> None:
    """Nothing is guessed: the evidence is an error, unless the binding goes on to take it as a parameter."""
    headline = report_ambiguity(solver, stuck, [v for v in variables(*predicates_of(stuck)) if v in loose], hint)
    for wanted in stuck:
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
    is_open = any(not loose.isdisjoint(wanted.free()) for wanted in members)
    stuck = [wanted for wanted in members if is_open and not _hopeless(solver, wanted)]
    if not is_open and any(_placement(wanted) == "always" for wanted in members):
        # Binding the parameter that is missing might well solve the others.
        solver.reported.update(key(wanted.predicate) for wanted in members if _placement(wanted) == "usual")
    for wanted in members:
        if wanted not in stuck:
            fail_unsolved(store, wanted)
    report_faults(store)
    if stuck:
        _ambiguous(solver, stuck, loose, hint)


def _hopeless(solver: Solver, wanted: Wanted) -> bool:
    if _placement(wanted) != "usual":
        return True
    if solver.owner(wanted.predicate).coherent or not any(isinstance(leaf, Rigid) for leaf in wanted.free()):
        return False
    return not any(solver.unifier.unifiable(wanted.predicate, given.predicate) for given in wanted.givens)
