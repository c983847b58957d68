"""Literals, in expressions and in patterns."""

from fractions import Fraction

from qtlang import core, names
from qtlang.infer.context import Context
from qtlang.infer.outcome import Observation
from qtlang.scope.names import Scope
from qtlang.syntax import tree
from qtlang.types.printing import Note
from qtlang.types.terms import CHAR, DOUBLE, INT, STRING, Con, Type, symbol

_WORD = 1 << 64
NAT = Con(symbol(names.NAT))


def has_naturals(cx: Context) -> bool:
    return cx.env.ask(Scope.imports, names.NAT.module)


def _constant(cx: Context, literal: tree.Literal) -> tuple[Type, core.Literal] | None:
    """The type and value of a literal that is not overloaded."""
    value = literal.value
    if isinstance(value, str):
        if literal.kind == "string":
            return STRING, core.Literal("String", value)
        return CHAR, core.Literal("Char", value)
    if literal.kind == "integer" and 0 <= value < _WORD // 2 and has_naturals(cx):
        return NAT, core.Literal("Int", value)
    if not cx.dialect.has("MonoLiterals"):
        return None
    if literal.kind == "integer":
        return INT, core.Literal("Int", (int(value) + _WORD // 2) % _WORD - _WORD // 2)
    try:
        return DOUBLE, core.Literal("Double", float(value))
    except OverflowError:
        return DOUBLE, core.Literal("Double", float("inf" if value > 0 else "-inf"))


def _overloaded(cx: Context, literal: tree.Literal, t: Type) -> core.Expression:
    value = literal.value
    assert not isinstance(value, str)
    reason = ("the number",)
    if literal.kind == "integer":
        evidence = cx.want_class(names.NUM, t, literal, reason)
        number = core.Apply(core.Global(names.FROM_INTEGER), [evidence, core.Literal("Integer", abs(int(value)))])
    else:
        evidence = cx.want_class(names.FRACTIONAL, t, literal, reason)
        number = core.Apply(
            core.Global(names.FROM_RATIONAL), [evidence, core.Literal("Rational", abs(Fraction(value)))]
        )
    if value >= 0:
        return number
    return core.Apply(core.Global(names.NEGATE), [cx.want_class(names.NUM, t, literal, reason), number])


def check_literal(cx: Context, literal: tree.Literal, expected: Type, why: Note) -> core.Expression:
    if cx.out.observations is not None:
        cx.observe(Observation(literal, "", expected))
    if constant := _constant(cx, literal):
        cx.expect(expected, constant[0], literal, why)
        return constant[1]
    return _overloaded(cx, literal, expected)


def literal_pattern(cx: Context, literal: tree.Literal, expected: Type, why: Note) -> core.Pattern:
    """A number is compared with the value, so under `Subtyping` it may be of any type below the value's."""
    number = (cx.check if isinstance(literal.value, str) else cx.coerce)(literal, expected, why)
    if isinstance(number, core.Literal):
        return number
    subject = core.Local("x")
    equality = cx.want_class(names.EQ, expected, literal, ("the number in a pattern",))
    test = core.Lambda([subject], core.Apply(core.Global(names.EQUALS), [equality, subject, number]))
    return core.View(test, core.Destructure(core.TRUE, []), core.Literal("Rational", literal.value))
