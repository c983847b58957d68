"""Lays out code to a width, after Oppen: a group stays on one line if it fits, and otherwise takes all its breaks."""

from __future__ import annotations

import math

from qtlang.service.prompt.answers import Marked

BREAK = "\n"  # A space, or the end of a line.


class Mark(str):
    """Text that deserves attention."""


class Group:
    def __init__(self, *parts: Layout, indent: int = 2, broken: bool = False) -> None:
        """The lines that it adds are indented from the one on which it starts."""
        self.parts, self.indent = parts, indent
        self.width: float = math.inf if broken else sum(len(p) if isinstance(p, str) else p.width for p in parts)


Layout = str | Group


def joined(items: list[Layout], *separator: str) -> list[Layout]:
    return [part for at, item in enumerate(items) for part in (*(separator if at else ()), item)]


def lay_out(layout: Layout, width: int) -> list[Marked]:
    lines: list[Marked] = []
    text, marks = "", list[tuple[int, int]]()
    pending: list[tuple[Layout, int | None]] = [(layout, None)]  # With the indent of its group, if that is broken.
    while pending:
        part, indent = pending.pop()
        if isinstance(part, Group):
            margin = min(len(text) - len(text.lstrip()) + part.indent, width // 2)
            pending += [(each, margin if len(text) + part.width > width else None) for each in reversed(part.parts)]
        elif part == BREAK and indent is not None:
            lines.append(Marked(text, tuple(marks)))
            text, marks = " " * indent, []
        else:
            marks += [(len(text), len(text) + len(part))] if isinstance(part, Mark) else []
            text += " " if part == BREAK else part
    return [*lines, Marked(text, tuple(marks))]
