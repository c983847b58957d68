"""The hint for `f -1`, which subtracts from `f`."""

from qtlang.diagnostics import Span
from qtlang.infer.context import Context
from qtlang.infer.mismatches import TOO_FEW
from qtlang.syntax import tree

_HINT = "This `-` subtracts. A negative argument needs parentheses, as in `f (-1)`."


def advise_on_minus(cx: Context, e: tree.Infix, wanteds: int, diagnostics: int) -> None:
    """Adds to what the check of the chain wanted and reported, from these indices on."""
    for left, operator, right in zip(e.operands, e.operators, e.operands[1:], strict=False):
        if operator.name == "-" and left.end < operator.start and operator.end == right.start:
            for wanted in cx.wanteds[wanteds:]:
                if _same(wanted.span, operator):
                    wanted.advice = {"function": _HINT}
            if any(_same(d.span, left) and d.message.endswith(TOO_FEW) for d in cx.out.diagnostics[diagnostics:][-1:]):
                cx.amend(_HINT)


def _same(first: Span, second: Span) -> bool:
    return (first.start, first.end) == (second.start, second.end)
