"""What the service answers with: plain data, in offsets that count code points."""

import bisect
import functools
import re

from qtlang.structures import dataclass

_LINE_END = re.compile(r"\r\n?|\n")


@dataclass(frozen=True)
class Source:
    """One version of a text. Lines end at LF, CRLF or CR, and nowhere else."""

    path: str  # As it was given, or as the import search found it.
    text: str

    @functools.cached_property
    def line_starts(self) -> list[int]:
        return [0, *(end.end() for end in _LINE_END.finditer(self.text))]

    def line_and_column(self, offset: int) -> tuple[int, int]:
        """Both count from 1."""
        line = bisect.bisect_right(self.line_starts, offset)
        return line, offset - self.line_starts[line - 1] + 1

    def line(self, number: int) -> str:
        """Without its line end."""
        starts = self.line_starts
        return self.text[starts[number - 1] : starts[number] if number < len(starts) else None].rstrip("\r\n")


@dataclass(frozen=True, slots=True)
class Location:
    source: Source
    start: int
    end: int  # Exclusive.


@dataclass(frozen=True, slots=True)
class Problem:
    """The message's first line stands alone. Pieces of Haskell in it are between backquotes."""

    severity: str
    code: str
    message: str
    location: Location
    related: tuple[tuple[Location, str], ...] = ()
    via: Location | None = None  # For a problem in an imported module, the import that leads to it.


@dataclass(frozen=True, slots=True)
class Step:
    kind: str
    reason: str
    type: str  # After the step.
    quoted: str = ""  # The reason with all its Haskell between backquotes, for a front that sets code apart.


@dataclass(frozen=True, slots=True)
class Origin:
    """Where a predicate of a principal type arose."""

    predicate: str
    reason: str
    location: Location


@dataclass(frozen=True, slots=True)
class Explanation:
    """With no steps, the principal type is the final one."""

    principal: str
    steps: tuple[Step, ...]
    origins: tuple[Origin, ...]


@dataclass(frozen=True, slots=True)
class Binding:
    name: str  # An operator has no parentheses.
    type: str  # `_` stands for a part that an error leaves unknown.
    location: Location
    explanation: Explanation | None = None


@dataclass(frozen=True, slots=True)
class Choice:
    """A predicate that a use wants, and the instances that meet it, the outermost first."""

    predicate: str
    instances: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Hover:
    location: Location
    name: str  # Empty for a literal.
    type: str  # For a type or a class, its kind. Empty for a module.
    here: str | None = None  # At a use, the type at this use, where that differs.
    explanation: Explanation | None = None  # Of the binding, at its definition, its signature and its uses.
    choices: tuple[Choice, ...] = ()
    declaration: str = ""  # The source of a type or a class, or the fixity of an operator.
    module: str = ""  # Where an imported name comes from.
    documentation: str = ""


class Cancelled(Exception):
    """A check was abandoned at the caller's wish. The work that it finished is kept."""
