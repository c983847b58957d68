"""An expression or a statement at the prompt: its type, the action that performs it, and the names that it binds."""

import contextlib
from collections.abc import Iterator

from qtlang import core, names
from qtlang.diagnostics import Span
from qtlang.infer import terms
from qtlang.infer.context import NO_REASON, Context
from qtlang.infer.patterns import bind_patterns
from qtlang.infer.signed import UnderSignature, check_instance_of
from qtlang.infer.values import check_main, check_values
from qtlang.scope.bindings import Function
from qtlang.syntax import tree
from qtlang.types.environment import SCHEMES
from qtlang.types.kinds import STAR
from qtlang.types.schemes import ERROR_SCHEME, Scheme, monomorphic
from qtlang.types.terms import IO, UNIT, Con, Type, key, rewrite, symbol

IT = "it"
# No program can write these names. `RESULT` has no definition: it is what `ACTION` returned when it was run.
VALUE, ACTION, RESULT = "the expression", "the action", "the result"
_RETURN = names.BIND._replace(text="return")


def check_expression(cx: Context, expression: tree.Expression) -> None:
    """Defines `VALUE` as the expression, and `it` as that until a plan says otherwise."""
    start, end = expression.start, expression.end
    right = tree.RightHandSide(start, end, [tree.Guarded(start, end, [], expression)], [])
    clause = tree.Clause(start, end, tree.Ident(start, start, VALUE), [], right)
    cx.solver.interactive = True
    check_values(cx, [Function(start, start, VALUE, [clause])], (), damaged=False)
    _define(cx, IT, cx.out.types[VALUE], core.Global(cx.own(VALUE)))


def check_statement(cx: Context, statement: tree.Generator) -> None:
    """`pattern <- action`. `ACTION` returns the pattern's variables in a box."""
    with cx.definition("the statement"), _closed(cx, statement):
        t = cx.fresh()
        source = cx.check(statement.source, Con(IO, (t,)), ("At the prompt, `<-` takes an `IO` action.",))
        patterns = bind_patterns(cx, [statement.pattern], [t], ("That is the type of the action's result.",))
        bound, monad = dict(cx.locals), _monad(cx, statement)
    box = core.Apply(core.Global(_RETURN), [monad, terms.tuple_of([variable.value for variable in bound.values()])])
    failure = cx.solver.failure("the result does not match the pattern", statement.pattern)
    rest = terms.clauses([(patterns, core.Branch([], box))], failure)
    cx.out.definitions[cx.own(ACTION)] = core.Apply(core.Global(names.BIND), [monad, source, rest])
    for at, (name, variable) in enumerate(bound.items()):
        assert not isinstance(variable.type, Scheme)
        value = terms.component(core.Global(cx.own(RESULT)), at, len(bound), failure)
        _define(cx, name, _fixed(variable.type), value)


def check_entry(cx: Context, main: names.Name, span: Span, home: core.Place | None) -> None:
    """A choice that the type of `main` leaves open fails at `home`, where `main` is defined."""
    with UnderSignature(cx, monomorphic(UNIT), "`main`", span):
        cx.out.definitions[cx.own(ACTION)] = check_main(cx, main, span)
        slots = [wanted.evidence for wanted in cx.wanteds]
    for slot in slots:
        if home and isinstance(slot.content, core.Fail):
            slot.content = core.Fail(slot.content.message, home)


# The plans for an expression. One applies if it reports nothing, and then it defines `ACTION`.


def perform_and_print(cx: Context, span: Span) -> None:
    with _closed(cx, span):
        t = cx.fresh()
        action, monad, printer = _value(cx, Con(IO, (t,)), span), _monad(cx, span), _printer(cx, t, span)
    if key(t) != key(UNIT):
        result = core.Local("result")
        steps = [core.Apply(printer, [result]), core.Apply(core.Global(_RETURN), [monad, result])]
        rest = core.Lambda([result], core.Apply(core.Global(names.THEN), [monad, *steps]))
        action = core.Apply(core.Global(names.BIND), [monad, action, rest])
    _performs(cx, action, t)


def perform(cx: Context, span: Span) -> None:
    with _closed(cx, span):
        t = cx.fresh()
        action = _value(cx, Con(IO, (t,)), span)
    _performs(cx, action, t)


def print_value(cx: Context, span: Span) -> None:
    with _closed(cx, span):
        t = cx.fresh()
        value = _value(cx, t, span)
        cx.out.definitions[cx.own(ACTION)] = core.Apply(_printer(cx, t, span), [value])


# In the order in which GHCi tries them.
PLANS = (perform_and_print, perform, print_value)


def instantiate(cx: Context, span: Span) -> None:
    """Finds what the value lacks for any use."""
    with _closed(cx, span):
        _value(cx, cx.fresh(), span)


@contextlib.contextmanager
def _closed(cx: Context, span: Span) -> Iterator[None]:
    """What is to be run can take no evidence: all that the block wants is solved, or defaulted, as it ends."""
    cx.solver.interactive = True
    with UnderSignature(cx, monomorphic(UNIT), "the expression", span):
        yield


def _performs(cx: Context, action: core.Expression, t: Type) -> None:
    cx.out.definitions[cx.own(ACTION)] = action
    _define(cx, IT, _fixed(t), core.tuple_constructor(0) if key(t) == key(UNIT) else core.Global(cx.own(RESULT)))


def _define(cx: Context, text: str, scheme: Scheme, value: core.Expression) -> None:
    cx.env.define(SCHEMES, cx.own(text), scheme)
    cx.out.types[text], cx.out.definitions[cx.own(text)] = scheme, value


def _fixed(t: Type) -> Scheme:
    """A result is never polymorphic, or `r <- newIORef []` would hold lists of every type."""
    anything = names.Name(names.BUILT_IN, "Any")
    return monomorphic(rewrite(t, lambda leaf: UNIT if leaf.kind == STAR else Con(symbol(anything, leaf.kind))))


def _value(cx: Context, expected: Type, span: Span) -> core.Expression:
    name = cx.own(VALUE)
    scheme = cx.env.get(SCHEMES, name) or ERROR_SCHEME
    return check_instance_of(cx, scheme, core.Global(name), expected, span, IT, NO_REASON)


def _monad(cx: Context, span: Span) -> core.Expression:
    return cx.want_class(names.MONAD, Con(IO), span, ("running it",), (STAR, STAR))


def _printer(cx: Context, t: Type, span: Span) -> core.Expression:
    return core.Apply(core.Global(names.PRINT), [cx.want_class(names.SHOW, t, span, ("printing it",))])
