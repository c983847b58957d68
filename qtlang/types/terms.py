"""Types and predicates, which share one representation: a predicate is a relation applied to types."""

from __future__ import annotations

import functools
import itertools
import sys
from collections.abc import Callable, Iterable, Sequence
from typing import Literal

from qtlang import names
from qtlang.diagnostics import Span
from qtlang.names import BUILT_IN, Name
from qtlang.structures import dataclass
from qtlang.types.kinds import STAR, Kind, kind_from

# A type written out in full may have this many parts. Sharing lets a short program build an exponential one.
SIZE_LIMIT = 100_000
# The level of a variable that is made only to try a unification, and so may be bound to anything.
TRIAL = sys.maxsize


class TooLarge(Exception):
    """A type passed `SIZE_LIMIT`."""


# Whether a binding takes a predicate into its type: if it is about the binding's own variables, always, or never.
Placement = Literal["usual", "always", "never"]
# The notation of the predicate of an overloaded name, `name :: type`.
NAMED = "::"


@dataclass(frozen=True, slots=True, eq=False)
class Symbol:
    """A type constructor, a synonym or a relation. Symbols are interned by `symbol`, and compare by identity."""

    name: Name
    kind: Kind
    system: str  # For a relation: the name of the predicate system that owns it,
    notation: str  # `NAMED` or a format for its arguments, if it is not written as a class is,
    placement: Placement  # and where its predicates go.
    labels: tuple[str, ...] | None  # For an anonymous record.

    def __reduce__(self) -> tuple[object, ...]:
        return symbol, (self.name, self.kind, self.system, self.notation, self.placement, self.labels)


_intern = functools.cache(Symbol)


def symbol(
    name: Name,
    kind: Kind = STAR,
    system: str = "",
    notation: str = "",
    placement: Placement = "usual",
    labels: tuple[str, ...] | None = None,
) -> Symbol:
    return _intern(name, kind, system, notation, placement, labels)


_serials = itertools.count()


class Var:
    """A unification variable.

    Its level is the depth of the outermost binding whose environment mentions it, so a binding generalises exactly
    the variables that are deeper than itself. Level 0 belongs to the module.
    """

    __slots__ = ("kind", "level", "name", "ref", "serial")

    def __init__(self, level: int, kind: Kind = STAR, name: str = "") -> None:
        self.ref: Type | None = None
        self.level = level
        self.kind = kind
        self.name = name
        self.serial = next(_serials)

    def renew(self) -> None:
        """Makes it the youngest variable."""
        self.serial = next(_serials)


@dataclass(slots=True, eq=False)
class Rigid:
    """A variable of a signature, while the body is checked against it. It equals only itself."""

    name: str
    kind: Kind
    level: int
    origin: str  # What binds it, such as "the signature of `f`",
    site: Span | None = None  # and where.
    of_instance: bool = False  # It stands in the head of the instance that is being checked.


@dataclass(slots=True, unsafe_hash=True)
class Bound:
    """A quantified variable. The name is a preference, and is empty when there is none."""

    index: int
    name: str
    kind: Kind


@dataclass(slots=True)
class Con:
    """A symbol applied to some or all of its arguments."""

    symbol: Symbol
    arguments: tuple[Type, ...] = ()


@dataclass(slots=True)
class App:
    """A variable applied to arguments, or an open record. Once the variable is known, `resolve` reads it as a `Con`."""

    function: Type
    argument: Type


@dataclass(slots=True)
class Alias:
    """A synonym, kept for printing. Every argument occurs in the expansion, so only printing need look at them."""

    symbol: Symbol
    arguments: tuple[Type, ...]
    expansion: Type


Type = Var | Rigid | Bound | Con | App | Alias
Leaf = Var | Rigid | Bound
Predicate = Con
Key = tuple[object, ...]

ARROW = symbol(Name(BUILT_IN, "->"), kind_from([STAR, STAR]))
LIST = symbol(Name(BUILT_IN, "[]"), kind_from([STAR]))
IO = symbol(names.IO, kind_from([STAR]))
# The type of whatever has an error. It agrees with every type, so that one mistake gives one message.
ERROR = Con(symbol(Name(BUILT_IN, "_")))
BOOL = Con(symbol(names.BOOL))
CHAR = Con(symbol(names.CHAR))
DOUBLE = Con(symbol(names.DOUBLE))
INT = Con(symbol(names.INT))
INTEGER = Con(symbol(names.INTEGER))
STRING = Alias(symbol(names.STRING), (), Con(LIST, (CHAR,)))


@functools.cache
def tuple_symbol(size: int) -> Symbol:
    return symbol(Name(BUILT_IN, f"({',' * (size - 1)})"), kind_from([STAR] * size))


UNIT = Con(tuple_symbol(0))


def function(parameters: Sequence[Type], result: Type) -> Type:
    for parameter in reversed(parameters):
        result = Con(ARROW, (parameter, result))
    return result


def list_type(element: Type) -> Con:
    return Con(LIST, (element,))


def tuple_type(components: Sequence[Type]) -> Con:
    return Con(tuple_symbol(len(components)), tuple(components))


def record_head(fields: Sequence[tuple[str, Type]], extension: bool) -> Con:
    """A closed record, or an extension that is yet to be applied to the rest."""
    fields = sorted(fields, key=lambda field: field[0])
    labels = tuple(label for label, _ in fields)
    name = Name(BUILT_IN, f"{{{','.join(labels)}{'|' * extension}}}")
    return Con(symbol(name, kind_from([STAR] * (len(labels) + extension)), labels=labels), tuple(t for _, t in fields))


def applied(head: Type, argument: Type) -> Type:
    head = resolve(head)
    if not isinstance(head, Con):
        return App(head, argument)
    if head.symbol.labels is not None:
        return _extended(head, resolve(argument))
    return head if head.symbol is ERROR.symbol else Con(head.symbol, (*head.arguments, argument))


def _extended(extension: Con, rest: Type) -> Type:
    inner = rest.function if isinstance(rest, App) else rest
    if not isinstance(inner, Con) or inner.symbol.labels is None:
        return rest if is_error(rest) else App(extension, rest)
    fields = [
        field for part in (extension, inner) for field in zip(part.symbol.labels or (), part.arguments, strict=True)
    ]
    if isinstance(rest, App):
        return App(record_head(fields, extension=True), rest.argument)
    return record_head(fields, extension=False)


def is_constructed(t: Type) -> bool:
    """Whether the type is headed by a constructor, as an open record is too."""
    t = resolve(t)
    return isinstance(t, Con) or (isinstance(t, App) and isinstance(t.function, Con))


def resolve(t: Type) -> Type:
    """What the type is at its top: never a bound `Var`, an `Alias`, or an `App` whose head is known."""
    while True:
        if isinstance(t, Con):
            return t
        if isinstance(t, Var):
            if t.ref is None:
                return t
            t = t.ref
        elif isinstance(t, Alias):
            t = t.expansion
        elif isinstance(t, App):
            return applied(t.function, t.argument)
        else:
            return t


def is_error(t: Type) -> bool:
    t = resolve(t)
    return isinstance(t, Con) and t.symbol is ERROR.symbol


def key(*types: Type) -> Key:
    """The symbols and variables of the types in prefix order: equal exactly when the types are equal, as of now."""
    found: list[object] = []
    pending = list(reversed(types))
    while pending:
        t = resolve(pending.pop())
        if isinstance(t, Con):
            found.append(t.symbol)
            pending += t.arguments[::-1]
            if len(found) > SIZE_LIMIT:
                raise TooLarge
        elif isinstance(t, App):
            found.append(App)
            pending += (t.argument, t.function)
        else:
            found.append(t)
    return tuple(found)


def measured(t: Type) -> Type:
    """Raises `TooLarge` now, so that whoever uses the type later need not expect it."""
    key(t)
    return t


def variables(*types: Type) -> list[Var]:
    """The unification variables, in order of first appearance."""
    return [part for part in dict.fromkeys(key(*types)) if isinstance(part, Var)]


def leaves(*types: Type) -> list[Leaf]:
    """The variables of every sort, in order of first appearance."""
    return [part for part in dict.fromkeys(key(*types)) if isinstance(part, Leaf)]


def has_error(*types: Type) -> bool:
    return ERROR.symbol in key(*types)


def substitute(t: Type, values: Sequence[Type]) -> Type:
    """Replaces each `Bound` by the value at its index."""
    if isinstance(t, Bound):
        return values[t.index]
    if isinstance(t, Con):
        return Con(t.symbol, tuple([substitute(a, values) for a in t.arguments])) if t.arguments else t
    if isinstance(t, App):
        return applied(substitute(t.function, values), substitute(t.argument, values))
    if isinstance(t, Alias) and t.arguments:
        return Alias(t.symbol, tuple(substitute(a, values) for a in t.arguments), substitute(t.expansion, values))
    return t


def substitute_in(predicate: Predicate, values: Sequence[Type]) -> Predicate:
    return Con(predicate.symbol, tuple([substitute(a, values) for a in predicate.arguments]))


def rewrite(t: Type, replace: Callable[[Leaf], Type]) -> Type:
    """A copy with each variable replaced, which later bindings of the originals leave as it is."""
    while isinstance(t, Var) and t.ref is not None:
        t = t.ref
    if isinstance(t, Con):
        return rewrite_in(t, replace) if t.arguments else t
    if isinstance(t, App):
        return applied(rewrite(t.function, replace), rewrite(t.argument, replace))
    if isinstance(t, Alias):
        return Alias(t.symbol, tuple(rewrite(a, replace) for a in t.arguments), rewrite(t.expansion, replace))
    return replace(t)


def rewrite_in(predicate: Predicate, replace: Callable[[Leaf], Type]) -> Predicate:
    return Con(predicate.symbol, tuple([rewrite(a, replace) for a in predicate.arguments]))


def without_synonyms(t: Type) -> Type:
    t = resolve(t)
    if isinstance(t, Con):
        return Con(t.symbol, tuple(without_synonyms(argument) for argument in t.arguments))
    return App(without_synonyms(t.function), without_synonyms(t.argument)) if isinstance(t, App) else t


def renaming(originals: Iterable[Leaf]) -> dict[Leaf, Type]:
    """A trial variable for each of the originals."""
    return {leaf: Var(TRIAL, leaf.kind, leaf.name) for leaf in originals}


def kind_of(t: Type) -> Kind | None:
    """None for the error type, which has every kind."""
    t = resolve(t)
    if isinstance(t, Leaf):
        return t.kind
    kind, count = (t.symbol.kind, len(t.arguments)) if not isinstance(t, App) else (kind_of(t.function), 1)
    for _ in range(count):
        kind = kind[1] if isinstance(kind, tuple) else None
    return None if is_error(t) else kind
