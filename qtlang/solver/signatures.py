"""What becomes of a signature's context, and of the predicates that the body under it wants."""

from collections.abc import Sequence

from qtlang.diagnostics import Span
from qtlang.solver.ambiguity import trial, undetermined
from qtlang.solver.generalise import abandon, default, is_inner, loose_variables, lower, solve
from qtlang.solver.loop import Solver, Store
from qtlang.solver.predicates import Assumptions, Wanted, connected
from qtlang.solver.trace import Trace
from qtlang.solver.wording import report_ambiguous_signature, report_faults
from qtlang.types.schemes import Scheme, quantify
from qtlang.types.terms import (
    TRIAL,
    Bound,
    Leaf,
    Predicate,
    Rigid,
    Type,
    Var,
    key,
    leaves,
    renaming,
    resolve,
    rewrite,
    rewrite_in,
    tuple_type,
    variables,
)

# How many unifications the search for a signature's hidden variables may try.
SEARCH_LIMIT = 2_000


def improved(solver: Solver, scheme: Scheme, span: Span) -> Scheme:
    """The scheme under the substitution that improves its context. The context is not simplified."""
    if not scheme.context:
        return scheme
    copies: dict[Leaf, Type] = {bound: Var(TRIAL, bound.kind, bound.name) for bound in scheme.variables}
    outer = [leaf for leaf in leaves(*scheme.context) if leaf not in copies]
    # The environment's variables take part as constants: a signature never binds them.
    frozen: dict[Leaf, Type] = {leaf: Rigid(leaf.name, leaf.kind, 0, "") for leaf in outer if isinstance(leaf, Var)}
    thawed = {rigid: leaf for leaf, rigid in frozen.items() if isinstance(rigid, Rigid)}

    def copy(leaf: Leaf) -> Type:
        return copies.get(leaf) or frozen.get(leaf) or leaf

    store = trial(solver, [rewrite_in(predicate, copy) for predicate in scheme.context], span)
    store.faults = [fault for fault in store.faults if fault.code != "no-instance"]  # Givens need no instance.
    report_faults(store)
    if all(resolve(variable) is variable for variable in copies.values()):
        return scheme

    def result(leaf: Leaf) -> Type:
        return rewrite(copy(leaf), lambda inner: thawed.get(inner, inner) if isinstance(inner, Rigid) else inner)

    context = list({key(p): p for p in (rewrite_in(predicate, result) for predicate in scheme.context)}.values())
    body, scoped = rewrite(scheme.body, result), [rewrite(t, result) for _, t in scheme.scoped]
    quantified = [variable for variable in variables(body, *context, *scoped) if variable.level == TRIAL]
    whole = quantify(quantified, context, body)
    names = [(name, quantify(quantified, (), t).body) for (name, _), t in zip(scheme.scoped, scoped, strict=True)]
    return Scheme(whole.variables, whole.context, whole.body, (), tuple(names))


def check_unambiguous(solver: Solver, scheme: Scheme, span: Span) -> bool:
    if not scheme.context:
        return True
    known = {*leaves(scheme.body), *(leaf for leaf in leaves(*scheme.context) if not isinstance(leaf, Bound))}
    if loose := undetermined(solver, scheme.context, known):
        report_ambiguous_signature(solver, scheme, loose, span)
    return not loose


def meet_signature(
    solver: Solver, wanteds: Sequence[Wanted], inside: Assumptions | None, body: Type, level: int, trace: Trace | None
) -> list[Wanted]:
    """Solves what a body wants. Returns what must wait for the environment, whose variables are at `level` or above."""
    store = solve(solver, wanteds, trace)
    report_faults(store)
    if not store.live:
        return []
    _bind_hidden(store, body, level)
    default(store, lambda: loose_variables(store, [], level))
    report_faults(store)
    floating = []
    loose = set(loose_variables(store, [], level))
    for members, found in connected(list(store.live), level):
        is_ours = any(isinstance(leaf, Var | Rigid) and leaf.level > level for leaf in found)
        if is_ours and not any(isinstance(leaf, Var) and leaf.level <= level for leaf in found):
            abandon(store, members, loose)
        else:
            lower(found, level)
            floating += members
    for wanted in floating:
        if inside is not None and wanted.assumptions is inside and not _may_need(solver, wanted, inside):
            wanted.assumptions = inside.outer
    return floating


def _may_need(solver: Solver, wanted: Wanted, inside: Assumptions) -> bool:
    own = inside.givens[: len(inside.givens) - len(inside.outer.givens if inside.outer else ())]
    return any(solver.unifier.unifiable(wanted.predicate, given.predicate) for given in own)


def _bind_hidden(store: Store, body: Type, level: int) -> None:
    """An inferred type must be accepted as a signature, even if its context has variables that its body lacks.

    Unification cannot find those, so search for a way to make the stuck predicates equal to given ones. Only givens
    with a hidden variable are tried: a visible one would override the choice that defaulting makes.
    """
    visible = set(leaves(body))
    for members, found in connected(list(store.live), level):
        givens = [
            given.predicate
            for given in members[0].givens
            if any(isinstance(v, Rigid) and v.level > level and v not in visible for v in leaves(given.source))
        ]
        if givens and any(is_inner(leaf, level) for leaf in found):
            goals = [wanted.predicate for wanted in members]
            copies = renaming(leaf for leaf in found if isinstance(leaf, Var))
            chosen = _search(store.solver, [_copied(goal, copies) for goal in goals], givens, [SEARCH_LIMIT])
            if chosen:
                store.equate(tuple_type(goals), tuple_type(chosen), ("to meet the signature's context",), "given")
    store.run()


def _copied(predicate: Predicate, copies: dict[Leaf, Type]) -> Predicate:
    return rewrite_in(predicate, lambda leaf: copies.get(leaf, leaf))


def _search(
    solver: Solver, goals: Sequence[Predicate], givens: Sequence[Predicate], budget: list[int]
) -> list[Predicate] | None:
    """A given for each goal, such that all the pairs unify at once."""
    if not goals:
        return []
    for given in givens:
        budget[0] -= 1
        mark = len(solver.unifier.trail)
        if budget[0] > 0 and solver.unifier.attempt(goals[0], given):
            if (rest := _search(solver, goals[1:], givens, budget)) is not None:
                return [given, *rest]
            solver.unifier.undo(mark)
    return None
