"""What the editing queries answer with: plain data, in offsets that count code points."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from qtlang.service.answers import Location, Problem

Kind = Literal[
    "module",
    "type",
    "class",
    "instance",
    "type variable",
    "constructor",
    "field",
    "method",
    "function",
    "variable",
    "parameter",
    "keyword",
]


@dataclass(frozen=True, slots=True)
class Edit:
    """Edits that come together are all against one text, and do not overlap."""

    location: Location
    text: str


@dataclass(frozen=True, slots=True)
class Action:
    title: str
    edits: tuple[Edit, ...]
    problem: Problem | None = None  # The one that it mends.


@dataclass(frozen=True, slots=True)
class Hint:
    """The inferred type of a binding, with the edits that make it the binding's signature."""

    location: Location  # Of the binding's name.
    place: int  # Where to show it: after the name, or at the end of the line if it would part the name from parameters.
    name: str
    type: str
    edits: tuple[Edit, ...]


@dataclass(frozen=True, slots=True)
class Candidate:
    text: str
    kind: Kind
    type: str = ""
    documentation: Callable[[], str] = str  # Put off, as it may take the reading of another module.


@dataclass(frozen=True, slots=True)
class Completion:
    location: Location  # What a candidate replaces.
    candidates: tuple[Candidate, ...]  # The best first.
    is_complete: bool = True


@dataclass(frozen=True, slots=True)
class Call:
    """The application that the cursor is in."""

    signature: str
    parameters: tuple[tuple[int, int], ...]  # Stretches of the signature.
    active: int  # The argument at the cursor, counted from 0. It may be past the last parameter.
    documentation: str


@dataclass(frozen=True, slots=True)
class Occurrence:
    location: Location
    declares: bool


@dataclass(frozen=True, slots=True)
class Symbol:
    name: str
    kind: Kind
    location: Location  # Of the name,
    extent: Location  # and of all that declares it.
    children: tuple["Symbol", ...] = ()


@dataclass(frozen=True, slots=True)
class Colour:
    """What sort of thing a name stands for."""

    kind: Kind
    declares: bool
    is_library: bool


@dataclass(frozen=True, slots=True)
class Fold:
    """Lines count from 1, and the last is included."""

    first: int
    last: int
    kind: Literal["comment", "imports"] | None = None


class Refused(Exception):
    """A change that would break the program or alter its meaning. The message says why."""
