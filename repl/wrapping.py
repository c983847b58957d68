"""Breaks a styled line at its spaces, so that it fits a terminal."""

import re
from collections.abc import Iterator

from .console import HANG, Line, Piece, visible
from .excerpts import columns

_WORD = re.compile(r" +|[^ ]+")


def wrapped(line: Line, width: int) -> Iterator[Line]:
    """The further lines start at the `HANG`, or else a little further in than the first."""
    if sum(map(_size, line)) <= width:
        yield line
        return
    text = "".join(map(_text, line))
    hang = sum(map(_size, line[: line.index(HANG)])) if HANG in line else len(text) - len(text.lstrip()) + 2
    margin = " " * min(hang, width // 2)
    row: list[Piece] = []
    column = 0
    for gap, word in _words(line):
        size = sum(map(_size, word))
        if column > len(margin) and column + sum(map(_size, gap)) + size > width:
            yield row
            row, column, gap = [margin], len(margin), []
        row += [*gap, *word]
        column += sum(map(_size, gap)) + size
    yield row


def _words(line: Line) -> Iterator[tuple[list[Piece], list[Piece]]]:
    """Each with the spaces before it. A word may be in several styles."""
    gap: list[Piece] = []
    word: list[Piece] = []
    for piece in line:
        for part in _WORD.findall(_text(piece)):
            if part[0] == " " and word:
                yield gap, word
                gap, word = [], []
            (gap if part[0] == " " else word).append(part if isinstance(piece, str) else (piece[0], part))
    yield gap, word


def _text(piece: Piece) -> str:
    return piece if isinstance(piece, str) else piece[1]


def _size(piece: Piece) -> int:
    return columns(visible(_text(piece)))
