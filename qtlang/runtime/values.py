"""How values lie in Python's heap.

| Value                        | Object                                                                   |
|------------------------------|--------------------------------------------------------------------------|
| a number, a character        | `int` or `float`                                                         |
| a constructor with no fields | its tag, an `int` (or a `bool`, for Bool)                                |
| one with fields              | the tuple `(tag, *fields)`                                               |
| a function                   | the tuple `(arity, code, *captured)`; `code(function, *arguments, None)` |
| an action                    | a function of one ignored argument, which gives the box `(0, result)`    |
| a thunk                      | the list `[code, *captured]`, of two items at least; nothing else is one |

Tuples and lists are what Python builds fastest, and it frees a long chain of them without recursion.

Code may return a thunk in place of a value. That is how a tail call leaves the stack. All code takes a last argument
that it ignores: there the caller clears its variables, `f(xs, xs := None)`, so that `f` alone holds the list.

Nothing here may evaluate from within a generator or a call made by C: only plain calls use no C stack.
"""

import functools
import operator
from collections.abc import Callable, Iterable, Reversible
from typing import Any, NoReturn

Value = Any
Thunk = list[Any]
Code = Callable[..., Value]

DONE = (0, 0)  # The box of an action that gives the unit.


class Failure(Exception):
    """A run-time error, which no handler catches. Its argument is the message."""


def fail(message: str) -> NoReturn:
    raise Failure(message)


# `thunk[0](thunk, 1)` gives a thunk's value. An evaluated thunk is `[evaluated, value, ...]`, so the same call serves
# it. With True for 1 the call is a step: code that ends in another thunk returns that, and leaves it to `settle`.
evaluated = operator.getitem


def black_hole(thunk: Thunk, mode: int) -> Value:
    raise Failure("a value depends on itself: <<loop>>")


def settle(thunk: Thunk, following: Thunk) -> Value:
    """Finishes a thunk whose value is that of another. Each link of such a chain becomes an alias of the first."""
    while True:
        thunk[1] = following
        value = following[0](following, True)
        if type(value) is not list:
            thunk[0] = evaluated
            thunk[1] = value
            return value
        following[0] = alias
        following[1] = thunk
        following = value


def alias(thunk: Thunk, mode: int) -> Value:
    other = thunk[1]
    value = other[0](other, 1)
    thunk[0] = evaluated
    thunk[1] = value
    return value


class Journal:
    """What the thunks under evaluation held, so that they can be put back when a run is cut short."""

    def __init__(self) -> None:
        self._entries: list[tuple[Thunk, Thunk]] = []

    def record(self, thunk: Thunk) -> None:
        entries = self._entries
        while entries and entries[-1][0][0] is not black_hole:
            entries.pop()
        entries.append((thunk, thunk[:]))

    def restore(self) -> None:
        while self._entries:
            thunk, saved = self._entries[-1]
            if thunk[0] is black_hole:
                # Once `settle` has made aliases of it, a thunk can only go on from the link that it had reached.
                thunk[:] = [_resume, thunk[1], self] if type(thunk[1]) is list else saved
            self._entries.pop()


def _resume(thunk: Thunk, mode: int) -> Value:
    _, following, journal = thunk
    journal.record(thunk)
    thunk[0] = black_hole
    return following if mode is True else settle(thunk, following)


def force(value: Value) -> Value:
    return value[0](value, 1) if type(value) is list else value


def call(function: Value, argument: Value) -> Value:
    """Applies a function, and evaluates the result."""
    function = force(function)
    code = function[1] if function[0] == 1 else adapters(1)[function[0]]
    return force(code(function, argument, (function := (argument := None))))


class _Adapters(dict[int, Code]):
    """By the arity of a function, the code that applies it to another number of arguments."""

    def __init__(self, given: int) -> None:
        self._given = given

    def __missing__(self, arity: int) -> Code:
        names = [f"a{index}" for index in range(max(arity, self._given))]
        first, rest = names[: min(arity, self._given)], names[min(arity, self._given) :]
        source = (_TOO_FEW if self._given < arity else _TOO_MANY).format(
            first=", ".join(first),
            rest=", ".join(rest),
            count=len(rest),
            clear_first=", ".join(f"{name} := None" for name in first),
            clear_rest=", ".join(f"{name} := None" for name in rest),
        )
        scope: dict[str, Any] = {"others": adapters(len(rest))}
        exec(source, scope)
        code: Code = scope["adapter"]
        self[arity] = code
        return code


adapters = functools.cache(_Adapters)

_TOO_FEW = """
def adapter(f, {first}, _):
    return ({count}, partial, f, {first})
def partial(p, {rest}, _):
    _, _, f, {first} = p
    return f[1](f, {first}, {rest}, (p := None, f := None, {clear_first}, {clear_rest}))
"""

_TOO_MANY = """
def adapter(f, {first}, {rest}, _):
    f = f[1](f, {first}, (f := None, {clear_first}))
    if type(f) is list:
        f = f[0](f, 1)
    return (f[1] if f[0] == {count} else others[f[0]])(f, {rest}, (f := None, {clear_rest}))
"""


def linked(items: Reversible[Value], tail: Value = 0) -> Value:
    for item in reversed(items):
        tail = (1, item, tail)
    return tail


def string(text: str, tail: Value = 0) -> Value:
    return linked(list(map(ord, text)), tail)


def strings(texts: Iterable[str]) -> Value:
    return linked([string(text) for text in texts])


def elements(cells: Value, limit: int = -1) -> list[Value]:
    """The elements of a list, unevaluated: all of them, or the first `limit`."""
    found: list[Value] = []
    while len(found) != limit:
        if type(cells) is list:
            cells = cells[0](cells, 1)
        if not cells:
            break
        _, element, cells = cells
        found.append(element)
    return found


def text(cells: Value) -> str:
    return "".join([chr(force(character)) for character in elements(cells)])


def spells(cells: Value, expected: str) -> bool:
    """Matches a string against a literal, and evaluates no more of it than that takes."""
    for character in expected:
        cells = force(cells)
        if not cells or force(cells[1]) != ord(character):
            return False
        cells = cells[2]
    return not force(cells)
