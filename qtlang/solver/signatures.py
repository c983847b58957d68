"""What becomes of a signature's context, and of the predicates that the body under it wants."""

from collections.abc import Sequence
from dataclasses import replace

from qtlang.diagnostics import Span
from qtlang.solver.ambiguity import TOLERANT, ambiguous, trial
from qtlang.solver.generalise import (
    abandon,
    ambiguous_variables,
    choose,
    is_inner,
    lower,
    make_choice,
    may_resolve,
    solve,
)
from qtlang.solver.loop import Solver, Store
from qtlang.solver.predicates import Assumptions, Boundary, Supply, Wanted, connected, predicates_of
from qtlang.solver.trace import Trace
from qtlang.solver.wording import report_ambiguous_signature, report_faults
from qtlang.structures import dataclass
from qtlang.types.schemes import ERROR_SCHEME, Scheme, quantify
from qtlang.types.terms import (
    TRIAL,
    Bound,
    Leaf,
    Predicate,
    Rigid,
    Type,
    Var,
    has_error,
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
    """The scheme under the substitution that improves its context. Only what is useless as a given is simplified."""
    if not scheme.context or has_error(*scheme.context):
        return scheme
    copies: dict[Leaf, Type] = {bound: Var(TRIAL, bound.kind, bound.name) for bound in scheme.variables}
    # The environment's variables take part as constants: a signature never binds them.
    frozen: dict[Leaf, Type] = {v: Rigid(v.name, v.kind, 0, "") for v in variables(*scheme.context)}
    thawed: dict[Leaf, Type] = {rigid: leaf for leaf, rigid in frozen.items() if isinstance(rigid, Rigid)}

    def copy(leaf: Leaf) -> Type:
        return copies.get(leaf) or frozen.get(leaf) or leaf

    def thaw(leaf: Leaf) -> Type:
        return thawed.get(leaf, leaf)

    written = [rewrite_in(predicate, copy) for predicate in scheme.context]
    store = trial(solver, written, span=span, boundary=TOLERANT)  # Givens need no instance.
    if store.faults:
        report_faults(store)
        return ERROR_SCHEME
    context = [predicate for predicate in written if solver.owner(predicate).is_normal(predicate)]
    if len(context) == len(written) and all(resolve(variable) is variable for variable in copies.values()):
        return scheme
    context += [w.predicate for w in store.live if not any(w.ancestry()[-1].predicate is kept for kept in context)]
    context = list({key(predicate): rewrite_in(predicate, thaw) for predicate in context}.values())
    body, *scoped = [rewrite(rewrite(t, copy), thaw) for t in (scheme.body, *(t for _, t in scheme.scoped))]
    quantified = [variable for variable in variables(body, *context, *scoped) if variable.level == TRIAL]
    names = [(name, quantify(quantified, (), t).body) for (name, _), t in zip(scheme.scoped, scoped, strict=True)]
    return replace(quantify(quantified, context, body), scoped=tuple(names))


def check_unambiguous(solver: Solver, scheme: Scheme, span: Span) -> bool:
    if not scheme.context:
        return True
    known = {*leaves(scheme.body), *(leaf for leaf in leaves(*scheme.context) if not isinstance(leaf, Bound))}
    if loose := ambiguous(solver, scheme.context, known):
        report_ambiguous_signature(solver, scheme, loose, span)
    return not loose


def meet_signature(
    solver: Solver, wanteds: Sequence[Wanted], inside: Assumptions | None, body: Type, level: int, trace: Trace | None
) -> list[Wanted]:
    """Solves what a body wants. Returns what must wait for the environment, whose variables are at `level` or above."""
    boundary = Boundary(inside.supplies if inside else (), outermost=level == 0)
    store = solve(solver, wanteds, boundary, trace, ([], level))
    if not store.live:
        return []
    _bind_hidden(store, inside, body, level)
    if inside:
        _bind_visible(store, inside, level)
    choose(store, [], level)
    floating = []
    loose = ambiguous_variables(store, [], level)
    for members, found in connected(list(store.live), level):
        has_rigid = any(isinstance(leaf, Rigid) and leaf.level > level for leaf in found)
        awaits_supply = level > 0 and not has_rigid and any(w.predicate.symbol.placement == "always" for w in members)
        is_ours = has_rigid or any(is_inner(leaf, level) for leaf in found)
        if (is_ours or level == 0) and not awaits_supply and not may_resolve(found, level):
            abandon(store, members, loose)
            continue
        floating += members
        # With a rigid variable they stay under the signature: `Show (f a)` needs its `Show a` once `f` is known.
        if not has_rigid:
            lower(found, level)
            for wanted in members:
                if inside is not None and wanted.assumptions is inside and not _may_need(solver, wanted, inside):
                    wanted.assumptions = inside.outer
    return floating


def meet_supplies(solver: Solver, wanteds: Sequence[Wanted], supplies: Sequence[Supply]) -> list[Wanted]:
    """Solves what the scope of local instances wants of them, and returns the rest."""
    if not any(wanted.predicate.symbol.placement == "always" for wanted in wanteds):
        return list(wanteds)
    store = solve(solver, wanteds, Boundary(supplies, defers=solver.env.dialect.has("DeferInstances")), None)
    for wanted in list(store.live):
        for supply in supplies:
            if solver.unifier.unifiable(_generalised(wanted.predicate), supply.fresh_head()):
                note = (
                    "`{}` may or may not be the local `instance {}`\nSay which type is meant, with an annotation.",
                    wanted.predicate,
                    Scheme(supply.variables, supply.context, supply.head),
                )
                store.fail(wanted, "overlapping-instances", note)
                break
    report_faults(store)
    solver.supplied += [w for w in wanteds if w.predicate.symbol.placement == "always" and _is_met(w, store)]
    return list(store.live)


def _is_met(wanted: Wanted, store: Store) -> bool:
    return not any(key(other.predicate) == key(wanted.predicate) for other in store.live)


def _generalised(predicate: Predicate) -> Predicate:
    return _copied(predicate, renaming(leaves(predicate)))


def _may_need(solver: Solver, wanted: Wanted, inside: Assumptions) -> bool:
    own = inside.givens[: len(inside.givens) - len(inside.outer.givens if inside.outer else ())]
    return any(solver.unifier.unifiable(wanted.predicate, given.predicate) for given in own)


def _bind_hidden(store: Store, inside: Assumptions | None, body: Type, level: int) -> None:
    """An inferred type must be accepted as a signature, even if its context has variables that its body lacks.

    Unification cannot find those, so search for a way to make the stuck predicates equal to given ones. Only givens
    with a hidden variable are tried: a visible one would override the choice that defaulting makes.
    """
    visible = set(leaves(body))
    sources = [(given.predicate, given.source) for given in inside.givens] if inside else []
    sources += [(supply.head, supply.head) for supply in store.boundary.supplies]
    givens = [
        predicate
        for predicate, source in sources
        if any(isinstance(leaf, Rigid) and leaf.level > level and leaf not in visible for leaf in leaves(source))
    ]
    _bind(store, connected(list(store.live), level) if givens else [], givens, level)


def _bind_visible(store: Store, inside: Assumptions, level: int) -> None:
    """Where defaulting would not do, the search may also take the givens whose variables the type shows."""
    parts = [
        (members, found)
        for members, found in connected(list(store.live), level)
        if not may_resolve(found, level) and _defeats_defaulting(store.solver, members, level)
    ]
    _bind(store, parts, [given.predicate for given in inside.givens], level)


def _defeats_defaulting(solver: Solver, members: Sequence[Wanted], level: int) -> bool:
    """The least solution of a coercion may fail where a given one holds. An ambiguity is no reason to guess, unless it
    is that of `f []` in the body of `f`, which with no signature is at the caller's type.
    """
    recursive = solver.env.dialect.qt and any(wanted.ancestry()[-1].recursive for wanted in members)
    if not recursive and not any(solver.owner(wanted.predicate).coherent for wanted in members):
        return False
    copies = renaming(variables(*predicates_of(members)))
    store = trial(solver, [_copied(wanted.predicate, copies) for wanted in members], members[0].assumptions)
    while store.live and not store.faults and make_choice(store, [], level):
        store.run()
    return bool(store.faults) or any(recursive or not variables(wanted.predicate) for wanted in store.live)


def _bind(
    store: Store, parts: Sequence[tuple[list[Wanted], set[Leaf]]], givens: Sequence[Predicate], level: int
) -> None:
    for members, found in parts:
        if any(is_inner(leaf, level) for leaf in found):
            # What no given provides, or follows by transitivity, is for its own system to solve afterwards.
            provided = {given.symbol for given in givens if not store.solver.owner(given).coherent}
            goals = [w.predicate for w in members if w.predicate.symbol in provided]
            copies = renaming(leaf for leaf in found if isinstance(leaf, Var))
            others = [_copied(w.predicate, copies) for w in members if w.predicate.symbol not in provided]
            search = _Search(store.solver, givens, others, members[0].assumptions)
            if chosen := search.run([_copied(goal, copies) for goal in goals]):
                store.equate(tuple_type(goals), tuple_type(chosen), ("to meet the signature's context",), "given")
    store.run()
    report_faults(store)


def _copied(predicate: Predicate, copies: dict[Leaf, Type]) -> Predicate:
    return rewrite_in(predicate, lambda leaf: copies.get(leaf, leaf))


@dataclass(slots=True)
class _Search:
    solver: Solver
    givens: Sequence[Predicate]
    others: Sequence[Predicate]  # These must not fail under the choice.
    assumptions: Assumptions | None
    budget: int = SEARCH_LIMIT

    def run(self, goals: Sequence[Predicate]) -> list[Predicate] | None:
        """A given for each goal, such that all the pairs unify at once."""
        unifier = self.solver.unifier
        others = trial(self.solver, self.others, self.assumptions)
        if others.faults or any(not variables(wanted.predicate) for wanted in others.live):
            return None
        if not goals:
            return []
        for given in self.givens:
            self.budget -= given.symbol is goals[0].symbol
            mark = len(unifier.trail)
            if self.budget > 0 and unifier.attempt(goals[0], given):
                if (rest := self.run(goals[1:])) is not None:
                    return [given, *rest]
                unifier.undo(mark)
        return None
