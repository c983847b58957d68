"""The operations of `Qt.Prim`. Most are templates of a Python expression; those of control are terms."""

import functools
import math
import os
from collections.abc import Callable
from types import CodeType

from qtlang.runtime import handles, numbers, procedures, values
from qtlang.runtime.terms import App, Block, Con, Const, Eval, Lam, Operator, Prim, Term, Unpack, Var, fresh

_ELEMENTARY = "exp log sqrt sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh expm1"
_COMPARISONS = {"Eq": "==", "Ne": "!=", "Lt": "<", "Le": "<=", "Gt": ">", "Ge": ">="}
_RING = {"Add": "A + B", "Sub": "A - B", "Mul": "A * B", "Negate": "-A"}
_BITS = {"And": "A & B", "Or": "A | B", "Xor": "A ^ B", "Complement": "~A"}


def tag_of(value: values.Value) -> int:
    return int(value[0] if type(value) is tuple else value)


def without(record: dict[int, values.Value], label: int) -> dict[int, values.Value]:
    return {other: field for other, field in record.items() if other != label}


# What generated code and templates may name. A machine adds `system` and `place`.
HELPERS: dict[str, object] = {
    **{each.__name__: each for each in (type, list, tuple, int, str, len, abs, round, math, os, without)},
    **{name: numbers.elementary(name) for name in _ELEMENTARY.split()},
    **{name: each for module in (values, numbers, procedures) for name, each in vars(module).items() if name[0] != "_"},
    "Handle": handles.Handle,
}


def _arithmetic(template: str, **flags: bool) -> Operator:
    return Operator(template, "nn" if "B" in template else "n", arithmetic=True, **flags)


def _total(template: str, **flags: bool) -> Operator:
    return _arithmetic(template, total=True, **flags)


EQUALS = _total("A == B")
SELECT = Operator("A[B]", "vn", lazy=True)
SPELLS = Operator("spells(A, B)", "vv")
PLACE = Operator("string(place(A))", "v")
FAIL = Operator("fail(place(A.place) + ': ' + A.message)", "v")

_OPERATORS = {
    **{
        kind + name: _total(f"A {symbol} B")
        for kind in ("int", "integer", "double", "float", "char")
        for name, symbol in _COMPARISONS.items()
    },
    **{"int" + name: _total(template, wraps=True) for name, template in _RING.items()},
    **{kind + name: _total(template) for kind in ("integer", "double") for name, template in _RING.items()},
    **{"float" + name: _total(f"single({template})") for name, template in _RING.items()},
    **{kind + name: _total(template) for kind in ("int", "integer") for name, template in _BITS.items()},
    **{"double" + name.title(): _arithmetic(f"{name}(A)") for name in _ELEMENTARY.split()},
    # A product that nothing needs could double in length at each turn of a loop.
    "integerMul": _arithmetic("A * B"),
    "intQuot": _arithmetic("A // B if A >= 0 and B > 0 else bounded(quot(A, B))", divides=True),
    "intRem": _arithmetic("A % B if A >= 0 and B > 0 else rem(A, B)", divides=True),
    "intDiv": _arithmetic("A // B if B != -1 else bounded(-A)", divides=True),
    "intMod": _arithmetic("A % B", divides=True),
    "integerQuot": _arithmetic("A // B if A >= 0 and B > 0 else quot(A, B)", divides=True),
    "integerRem": _arithmetic("A % B if A >= 0 and B > 0 else rem(A, B)", divides=True),
    "integerDiv": _arithmetic("A // B", divides=True),
    "integerMod": _arithmetic("A % B", divides=True),
    "intShiftL": _arithmetic("wrap(A << shift_count(B)) if B < 64 else 0"),
    "intShiftR": _arithmetic("A >> shift_count(B)"),
    "integerShiftL": Operator("A << shift_count(B)", "nn"),
    "integerShiftR": _arithmetic("A >> shift_count(B)"),
    "integerToInt": _total("A", wraps=True),
    "integerGcd": _arithmetic("math.gcd(A, B)"),
    "integerPopCount": _arithmetic("A.bit_count()"),
    "integerBitLength": _arithmetic("A.bit_length()"),
    "intShow": Operator("string(str(A))", "n"),
    "integerShow": Operator("string(str(A))", "n"),
    "integerRead": Operator("int(text(B), A)", "nv"),
    "doubleDivide": _total("A / B if B else divide_by_zero(A, B)"),
    "floatDivide": _total("single(A / B) if B else divide_by_zero(A, B)"),
    "doubleAbs": _total("abs(A)"),
    "floatAbs": _total("abs(A)"),
    "doubleLog1p": _arithmetic("math.log1p(A) if A > -1 else log(1 + A)"),
    "doublePower": _arithmetic("power(A, B)"),
    "intToDouble": _total("A + 0.0"),
    "integerToDouble": _total("ratio_to_double(A, 1)"),
    "integerToFloat": _arithmetic("ratio_to_float(A, 1)"),
    "rationalToDouble": _arithmetic("ratio_to_double(A, B)"),
    "rationalToFloat": _arithmetic("ratio_to_float(A, B)"),
    "doubleToFloat": _total("single(A)"),
    "doubleDecode": Operator("decode(A, 53, 1024)", "n"),
    "floatDecode": Operator("decode(A, 24, 128)", "n"),
    "doubleEncode": _arithmetic("encode(A, B, ratio_to_double)"),
    "floatEncode": _arithmetic("encode(A, B, ratio_to_float)"),
    "doubleDigits": Operator("shortest_digits(A, 53, -1021)", "n"),
    "floatDigits": Operator("shortest_digits(A, 24, -125)", "n"),
    "doubleIsNaN": _total("math.isnan(A)"),
    "doubleIsInfinite": _total("math.isinf(A)"),
    "doubleIsNegativeZero": _total("False if A else math.copysign(1, A) < 0"),
    "doubleTruncate": _arithmetic("whole(A, int)"),
    "doubleFloor": _arithmetic("whole(A, math.floor)"),
    "doubleCeiling": _arithmetic("whole(A, math.ceil)"),
    "doubleRound": _arithmetic("whole(A, round)"),
    "charCategory": _arithmetic("category(A)"),
    "charToUpper": _arithmetic("recase(A, str.upper, str.title)"),
    "charToLower": _arithmetic("recase(A, str.lower)"),
    "charToTitle": _arithmetic("recase(A, str.title)"),
    "tag": Operator("A[0] if type(A) is tuple else +A", "v", arithmetic=True, total=True),
    "error": Operator("fail(text(A))", "_"),
    "vectorFromList": Operator("vector_from_list(A, B, C)", "n__"),
    "vectorFromPairs": Operator("vector_update((B,) * A, C)", "n_v"),
    "vectorUpdate": Operator("vector_update(A, B)", "vv"),
    "vectorAccumulate": Operator("vector_update(B, C, A)", "_vv"),
    "vectorIndex": Operator("A[B]", "vn", lazy=True),
    "vectorLength": Operator("len(A)", "v", arithmetic=True, total=True),
    # A record is a dict that nothing changes, from labels as numbers to lazy fields.
    "recordEmpty": Operator("{}", ""),
    "recordGet": Operator("B[A]", "nv", lazy=True),
    "recordPut": Operator("{**C, A: B}", "n_v"),
    "recordDrop": Operator("without(B, A)", "nv"),
    "recordUnion": Operator("A | B", "vv"),
    "sameIORef": Operator("A is B", "vv"),
    "sameHandle": Operator("A is B", "vv"),
    "handleName": Operator("string(A.name)", "v"),
    **{name: Operator(f"system.{name}", "") for name in ("stdin", "stdout", "stderr")},
}

_HANDLE_METHODS = {
    "hClose": "close",
    "hFlush": "flush",
    "hGetChar": "get_key",
    "hLookAhead": "look_ahead",
    "hGetLine": "get_line",
    "hGetContents": "get_contents",
    "hIsEOF": "at_end",
    "hIsOpen": "is_open",
    "hIsClosed": "is_closed",
    "hIsReadable": "is_readable",
    "hIsWritable": "is_writable",
    "hIsSeekable": "is_seekable",
    "hIsTerminal": "is_terminal",
    "hGetBuffering": "get_buffering",
    "hGetEcho": "get_echo",
    "hGetEncoding": "get_encoding",
    "hTell": "tell",
    "hFileSize": "size",
}

# Each of these gives the box of its result.
_ACTIONS = {
    **{name: Operator(f"A.do('{name}', Handle.{method})", "v") for name, method in _HANDLE_METHODS.items()},
    "hSetBuffering": Operator("A.do('hSetBuffering', Handle.set_buffering, B)", "vn"),
    "hSetEcho": Operator("A.do('hSetEcho', Handle.set_echo, B)", "vn"),
    "hSetFileSize": Operator("A.do('hSetFileSize', Handle.resize, B)", "vn"),
    "hSetEncoding": Operator("A.do('hSetEncoding', Handle.set_encoding, text(B))", "vv"),
    "hSetNewlines": Operator("A.do('hSetNewlineMode', Handle.set_newlines, B, C)", "vnn"),
    "hWaitForInput": Operator("A.do('hWaitForInput', Handle.wait_for_input, B)", "vn"),
    "makeTempFile": Operator("system.make_temporary(text(A), text(B))", "vv"),
    "hSeek": Operator("A.do('hSeek', Handle.seek, B, C)", "vnn"),
    "hPutStr": Operator("A.put(B, CLEAR)", "vv"),
    "openFile": Operator("system.open(text(A), B)", "vn"),
    "throwIO": Operator("throw(Thrown(A, B))", "__"),
    "exit": Operator("throw(Exit(A))", "n"),
    "getArgs": Operator("0, strings(system.arguments)", ""),
    "getProgName": Operator("0, string(system.name)", ""),
    "getEnvironment": Operator("0, linked([(0, string(k), string(v)) for k, v in os.environ.items()])", ""),
    "newIORef": Operator("0, Reference(A)", "_"),
    "readIORef": Operator("0, A.value", "v"),
    "writeIORef": Operator("A.write(B)", "v_"),
}

_IDENTITIES = {"coerce", "fromTag", "intToInteger", "floatToDouble", "charOrd", "charChr"}
_CATCH = Operator("catch(A, B, C, CLEAR)", "___")
_TRACE = Operator("system.stderr.put(string(text(A) + '\\n'), None)", "v")


def _after(action: Term, world: Term, rest: Callable[[Var], Term]) -> Term:
    box, result = fresh(2)
    return Block([Eval(box, App(action, [world]), effect=True), Unpack(box, [result], (False,))], rest(result))


def _first(term: Term, rest: Callable[[Var], Term], effect: bool) -> Term:
    result = Var()
    return Block([Eval(result, term, effect)], rest(result))


_CONTROL: dict[str, Callable[..., Term]] = {
    "seq": lambda a, b: _first(a, lambda _: b, effect=False),
    "trace": lambda line, a: _first(Prim(_TRACE, [line]), lambda _: a, effect=True),
    "returnIO": lambda a, world: Con(0, [a]),
    "bindIO": lambda action, rest, world: _after(action, world, lambda result: App(rest, [result, world])),
    "thenIO": lambda action, rest, world: _first(App(action, [world]), lambda _: App(rest, [world]), effect=True),
    "performIO": lambda action: _after(action, Const(0), lambda result: result),
    "catchIO": lambda a, b, c, world: _first(Prim(_CATCH, [a, b, c]), lambda rest: App(rest, [world]), effect=True),
}


def primitive(name: str) -> Term:
    if name in _IDENTITIES:
        return Lam(parameters := fresh(1), parameters[0])
    if name in _CONTROL:
        return Lam(parameters := fresh(_CONTROL[name].__code__.co_argcount), _CONTROL[name](*parameters))
    operator = _OPERATORS.get(name) or _ACTIONS.get(name)
    if operator is None:
        raise values.Failure(f"there is no primitive called {name!r}")
    operands = fresh(len(operator.operands))
    parameters = operands + fresh(name in _ACTIONS)
    return Lam(parameters, Prim(operator, [*operands])) if parameters else Prim(operator, [])


def fold(operator: Operator, operands: list[Term]) -> Const | None:
    """The result of arithmetic on constants. A failure is left for the run, which may never come to it."""
    constants = [operand.value for operand in operands if isinstance(operand, Const)]
    if not operator.arithmetic or len(constants) < len(operands):
        return None
    try:
        result = eval(_compiled(operator), HELPERS, dict(zip("AB", constants, strict=False)))
    except (ArithmeticError, ValueError, values.Failure):
        return None
    return Const(numbers.wrap(result) if operator.wraps else result)


@functools.cache
def _compiled(operator: Operator) -> CodeType:
    return compile(operator.template, "<primitive>", "eval")
