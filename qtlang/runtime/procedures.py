"""The primitives that are too long to stand in a template, other than those of numbers and handles."""

import unicodedata
from collections.abc import Callable
from typing import NoReturn

from qtlang.runtime.io_errors import SystemFailure
from qtlang.runtime.values import DONE, Value, call, elements, force, string

_CATEGORIES = "Lu Ll Lt Lm Lo Mn Mc Me Nd Nl No Pc Pd Ps Pe Pi Pf Po Sm Sc Sk So Zs Zl Zp Cc Cf Cs Co Cn"


class Thrown(Exception):
    """The library's IOError, and the unevaluated message for when nothing catches it."""

    def __init__(self, message: Value, error: Value) -> None:
        self.message, self.error = message, error


class Exit(Exception):
    def __init__(self, status: int) -> None:
        self.status = status


class Reference:
    __slots__ = ("value",)

    def __init__(self, value: Value) -> None:
        self.value = value

    def write(self, value: Value) -> Value:
        self.value = value
        return DONE


def throw(exception: Exception) -> NoReturn:
    raise exception


def catch(action: Value, on_thrown: Value, on_failure: Value, _: object) -> Value:
    """What is left to do, as an action. So a handler is a tail call, and a loop that retries needs no stack."""
    try:
        return 1, _give, call((action, action := None)[0], 0)
    except Thrown as thrown:
        handler, arguments = on_thrown, [thrown.error]
    except SystemFailure as failure:
        texts = string(failure.operation), string(failure.description), (1, string(failure.path))
        handler, arguments = on_failure, [int(failure.kind), *texts]
    for argument in arguments:
        handler = call(handler, argument)
    return handler


def _give(action: Value, world: Value, _: object) -> Value:
    return action[2]


def category(character: int) -> int:
    return _CATEGORIES.index(unicodedata.category(chr(character))) // 3


def recase(character: int, *conversions: Callable[[str], str]) -> int:
    """Haskell maps one character to one, so `ß` has no upper case."""
    for convert in conversions:
        if len(converted := convert(chr(character))) == 1:
            return ord(converted)
    return ord("i") if chr(character) == "İ" else character


def vector_from_list(size: int, missing: Value, cells: Value) -> Value:
    found = elements(cells, max(size, 0))
    return (*found, *[missing] * (size - len(found)))


def vector_update(vector: Value, pairs: Value, combine: Value = None) -> Value:
    row = list(vector)
    for pair in elements(pairs):
        _, index, element = force(pair)
        index = force(index)
        row[index] = element if combine is None else call(call(combine, row[index]), element)
    return tuple(row)
