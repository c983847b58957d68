"""An expression at the prompt: its type, and the action that shows its value."""

from collections.abc import Callable

from qtlang import core, names
from qtlang.diagnostics import Span
from qtlang.infer.context import NO_REASON, Context
from qtlang.infer.signed import UnderSignature, check_instance_of
from qtlang.infer.values import check_values
from qtlang.scope.bindings import Function
from qtlang.syntax import tree
from qtlang.types.environment import SCHEMES
from qtlang.types.kinds import STAR
from qtlang.types.schemes import ERROR_SCHEME, monomorphic
from qtlang.types.terms import IO, UNIT, Con, Type, key

# No program can write these names.
VALUE, ACTION = "the expression", "the action"


def check_expression(cx: Context, expression: tree.Expression) -> None:
    """Defines `VALUE` as the expression."""
    start, end = expression.start, expression.end
    right = tree.RightHandSide(start, end, [tree.Guarded(start, end, [], expression)], [])
    clause = tree.Clause(start, end, tree.Ident(start, start, VALUE), [], right)
    cx.solver.interactive = True
    check_values(cx, [Function(start, start, VALUE, [clause])], (), damaged=False)


def _plan(build: Callable[[Context, Span], core.Expression]) -> Callable[[Context, Span], None]:
    """A way to run the value. It applies if it reports no error, and then it defines `ACTION`."""

    def attempt(cx: Context, span: Span) -> None:
        cx.solver.interactive = True
        with UnderSignature(cx, monomorphic(UNIT), "the expression", span):
            cx.out.definitions[cx.own(ACTION)] = build(cx, span)

    return attempt


def _value(cx: Context, expected: Type, span: Span) -> core.Expression:
    name = cx.own(VALUE)
    scheme = cx.env.get(SCHEMES, name) or ERROR_SCHEME
    return check_instance_of(cx, scheme, core.Global(name), expected, span, "it", NO_REASON)


def _printer(cx: Context, t: Type, span: Span) -> core.Expression:
    return core.Apply(core.Global(names.PRINT), [cx.want_class(names.SHOW, t, span, ("printing it",))])


def perform_and_print(cx: Context, span: Span) -> None:
    result = cx.fresh()
    result.level += 1  # It belongs to the plan, and is defaulted there.
    action = core.Slot()

    def build(cx: Context, span: Span) -> core.Expression:
        action.content = _value(cx, Con(IO, (result,)), span)
        monad = cx.want_class(names.MONAD, Con(IO), span, ("running it",), (STAR, STAR))
        return core.Apply(core.Global(names.BIND), [monad, action, _printer(cx, result, span)])

    _plan(build)(cx, span)
    if key(result) == key(UNIT):
        cx.out.definitions[cx.own(ACTION)] = action


@_plan
def perform(cx: Context, span: Span) -> core.Expression:
    return _value(cx, Con(IO, (cx.fresh(),)), span)


@_plan
def print_value(cx: Context, span: Span) -> core.Expression:
    t = cx.fresh()
    value = _value(cx, t, span)
    return core.Apply(_printer(cx, t, span), [value])


@_plan
def instantiate(cx: Context, span: Span) -> core.Expression:
    """Runs nothing, but finds what the value lacks for any use."""
    return _value(cx, cx.fresh(), span)


# In the order in which GHCi tries them.
PLANS = (perform_and_print, perform, print_value)
