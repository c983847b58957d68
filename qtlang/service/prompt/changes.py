"""Which definitions have a type that the solver changed in a way worth a remark."""

from collections.abc import Iterator

from qtlang.names import Name
from qtlang.service.explain import Explainer
from qtlang.service.modules import Module
from qtlang.service.prompt.answers import Change
from qtlang.service.prompt.state import revision_of
from qtlang.service.units import observe
from qtlang.solver.trace import Trace
from qtlang.types.terms import key, leaves

# The first that applies names the whole change.
_VERBS = {"improve": "improved", "minimise": "minimised", "default": "defaulted"}


def changes(module: Module) -> Iterator[Change]:
    revision = revision_of(module)
    for unit in dict.fromkeys(revision.value_units.values()):
        verbs = {
            each.text: verb
            for each in observe(revision.world, unit).observations or ()
            if each.trace and isinstance(each.meaning, Name)
            if (verb := _verb(each.trace, is_signed=each.text in revision.top.block.signatures))
        }
        for name, explanation in Explainer(module).explanations(unit).items() if verbs else ():
            if name in verbs and explanation.steps:
                yield Change(name, verbs[name], explanation.principal)


def _verb(trace: Trace, is_signed: bool) -> str | None:
    """To meet a signature is no news, short of an improvement. Nor is it that `Num Int` holds."""
    kinds = {step.kind for step in trace.steps}
    if not kinds or (is_signed and "improve" not in kinds):
        return None
    remaining = {key(predicate) for predicate in trace.steps[-1].after.context}
    is_news = any(leaves(predicate) and key(predicate) not in remaining for predicate in trace.principal.context)
    return next((verb for kind, verb in _VERBS.items() if kind in kinds), "simplified" if is_news else None)
