"""What the prompt answers with: plain data, for a front to draw."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Literal, NamedTuple

from qtlang.service.answers import Binding, Location, Problem


class Ending(NamedTuple):
    """How a run ended: its exit status, and what went wrong if anything did."""

    status: int
    message: str | None = None
    output_lost: bool = False  # Nobody reads standard output any more.


class Change(NamedTuple):
    """The solver made a definition's type out of another."""

    name: str
    verb: str  # Such as "improved".
    principal: str


class Reply(NamedTuple):
    """The answer to one input. If a problem is an error, the input has changed nothing."""

    problems: tuple[Problem, ...] = ()
    bindings: tuple[Binding, ...] = ()  # What it defines: at once, or if there is a `run`, when that succeeds.
    expression: Binding | None = None  # An expression's type; the name is its text.
    run: Callable[[], Ending] | None = None  # Prints the expression's value, or performs it, if that can be done.
    changes: tuple[Change, ...] = ()

    @property
    def failed(self) -> bool:
        return any(problem.severity == "error" for problem in self.problems)


class Refusal(Exception):
    """A question has no answer, because of these problems."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)


class Marked(NamedTuple):
    """A text, and the stretches of it that deserve attention, in order."""

    text: str
    marks: tuple[tuple[int, int], ...] = ()


class Stage(NamedTuple):
    """One step of the solver, or several routine ones. The marks show what went, and what came."""

    kind: str
    reasons: tuple[Marked, ...]
    type: Marked


class Tree(NamedTuple):
    label: str
    remark: str = ""
    children: tuple[Tree, ...] = ()
    failed: bool = False


class Proof(NamedTuple):
    """Each node of the tree is a predicate, with the reason why it follows from its children."""

    tree: Tree
    improvements: tuple[str, ...]
    verdict: Literal["holds", "stuck", "fails", "undecided"]
    stuck: tuple[str, ...]  # What no system could advance.
    details: tuple[str, ...]  # On why it fails.


class Hierarchy(NamedTuple):
    classes: tuple[Tree, ...]  # Each above its subclasses.
    coercions: tuple[Tree, ...]  # Each constructor above its subtypes.


class Description(NamedTuple):
    """All that is known of one value, type or class."""

    declaration: tuple[str, ...]  # Lines of Haskell.
    home: Location | str  # Where it is defined: a place, or a module of the library.
    instances: tuple[str, ...] = ()


class Candidate(NamedTuple):
    """A way to complete a word."""

    text: str
    replaces: int  # How many characters before the cursor.
    detail: str = ""


class Saved(NamedTuple):
    """The definitions so far, as the text of a file."""

    text: str
    renamed: tuple[tuple[str, str], ...]  # Older definitions that are still in use, with their names in the file.
    differences: tuple[str, ...]  # Each way in which the file does not mean the same.
