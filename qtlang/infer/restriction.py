"""The module's last pass, over the variables that the monomorphism restriction left open.

Each unit was checked with its own copies of those variables, so that it depends on no other use of them. Here the
copies are unified and defaulted. All that is undone afterwards, as the units' outcomes are kept for the next revision.
"""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import replace

from qtlang.diagnostics import Diagnostic
from qtlang.infer.context import Context
from qtlang.infer.outcome import Demand, Outcome
from qtlang.solver.generalise import abandon, ambiguous_variables, choose
from qtlang.solver.loop import Store
from qtlang.solver.predicates import Boundary, connected, predicates_of
from qtlang.solver.trace import Trace
from qtlang.solver.wording import report_faults
from qtlang.types.schemes import OpenVariable, Scheme, fresh_variables, quantify
from qtlang.types.terms import TRIAL, Type, Var, resolve, substitute, substitute_in, variables

_OUTSIDE = -1  # A level from which even the module's variables are inner.


@contextlib.contextmanager
def solved(cx: Context, outcomes: Sequence[Outcome], trace: Trace | None = None) -> Iterator[dict[OpenVariable, Type]]:
    """Within the block, the open variables and all the outcomes' types have their final values."""
    try:
        store = Store(cx.solver, trace, Boundary(outermost=True))
        cx.solver.faulty |= any(outcome.faulty for outcome in outcomes)
        residue = [wanted for outcome in outcomes for wanted in outcome.residue]
        demands = [demand for outcome in outcomes for demand in outcome.demands]
        # Age decides which of two variables stays, and must not tell which unit was checked most recently.
        for variable in variables(*(demand.type for demand in demands), *predicates_of(residue)):
            variable.renew()
        copies = [replace(wanted) for wanted in residue]
        for wanted, copy in zip(residue, copies, strict=True) if trace else ():
            assert trace is not None
            trace.follow(wanted, copy)
        store.add(copies)
        opens = _unify_copies(cx, store, demands)
        _finish(store, opens)
        yield opens
    finally:
        cx.unifier.undo(0)


def _unify_copies(cx: Context, store: Store, demands: Sequence[Demand]) -> dict[OpenVariable, Type]:
    opens: dict[OpenVariable, Type] = {}
    fixers: dict[OpenVariable, Demand] = {}
    for demand in sorted(demands, key=lambda demand: bool(demand.user)):
        known = opens.setdefault(demand.variable, demand.type)
        name = demand.variable[0].text
        reason = ("by the use of `{}` in {}, under the monomorphism restriction", name, demand.user)
        if not store.equate(known, demand.type, reason):
            cx.add(_disagreement(cx, demand, known, fixers.get(demand.variable)))
        elif demand.user and not isinstance(resolve(known), Var):
            fixers.setdefault(demand.variable, demand)
    return opens


def _disagreement(cx: Context, demand: Demand, known: Type, fixer: Demand | None) -> Diagnostic:
    name = demand.variable[0].text
    note = (
        "this use of `{0}` needs `{1}`, but {2} needs `{3}`\n"
        "By the monomorphism restriction `{0}` has one type for all its uses. A signature would let it have more.",
        name,
        demand.type,
        f"the use in {fixer.user}" if fixer else "another use",
        known,
    )
    related = ((fixer.span, "the other use"),) if fixer else ()
    return Diagnostic("type-mismatch", demand.span, cx.say(note), related=related)


def _finish(store: Store, opens: dict[OpenVariable, Type]) -> None:
    store.run()
    report_faults(store)
    choose(store, [], _OUTSIDE)
    loose = ambiguous_variables(store, [], _OUTSIDE)
    owners = {v: name.text for (name, _), t in reversed(opens.items()) for v in variables(t)} if store.live else {}
    for members, found in connected(list(store.live), _OUTSIDE):
        owner = next((name for variable, name in owners.items() if variable in found), None)
        hint = f"The monomorphism restriction keeps `{owner}` from being overloaded. Give it a signature."
        store.solver.ambiguity = None  # These belong to different definitions.
        abandon(store, members, loose, hint if owner else "")


def closed(scheme: Scheme, opens: dict[OpenVariable, Type]) -> Scheme:
    """The scheme with the final values of its open variables. Those that nothing constrains are quantified."""
    if not scheme.opens:
        return scheme
    own = fresh_variables(scheme.variables[: -len(scheme.opens)], TRIAL)
    values = [*own, *(opens.get(variable) or Var(TRIAL) for variable in scheme.opens)]
    context, body = [substitute_in(p, values) for p in scheme.context], substitute(scheme.body, values)
    return quantify(variables(body, *context), context, body)
