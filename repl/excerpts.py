"""Draws the lines of source that a location covers, with the location marked beneath them."""

from qtlang.service import Location

from .console import Line, Style, visible

_TAB_STOP = 8
_MOST_LINES = 4
_CUT = "..."


def excerpt(location: Location, style: Style, mark: str, width: int) -> list[Line]:
    source = location.source
    first, start = source.line_and_column(location.start)
    last, end = source.line_and_column(max(location.start, location.end - 1))
    margin = len(str(last)) + 2
    numbers = range(first, last + 1)
    lines: list[Line] = []
    for number in numbers if len(numbers) <= _MOST_LINES else (first, first + 1, None, last):
        if number is None:
            lines.append([("dim", f"{_CUT:>{margin}}")])
            continue
        text = source.line(number)
        left = start - 1 if number == first else len(text) - len(text.lstrip())
        right = end if number == last else len(text.rstrip())
        shown, indent, length = _window(_cells(text), left, right, max(width - margin - 4, 24))
        lines.append([("dim", f"{number:>{margin}} |"), f" {shown}".rstrip()])
        if length or number == first:
            lines.append([("dim", f"{'':>{margin}} |"), " " * (indent + 1), (style, mark * max(length, 1))])
    return lines


def columns(text: str) -> int:
    """How many columns of a terminal some visible text takes."""
    if text.isascii():
        return len(text)
    from wcwidth import wcswidth  # Its tables are slow to load, and most sources never need them.

    return max(wcswidth(text), 0)


def _cells(text: str) -> list[str]:
    """What is drawn for each character."""
    cells, column = [], 0
    for character in text:
        cells.append(" " * (_TAB_STOP - column % _TAB_STOP) if character == "\t" else visible(character))
        column += columns(cells[-1])
    return cells


def _window(cells: list[str], left: int, right: int, room: int) -> tuple[str, int, int]:
    """The part of a line that fits around the marked cells, and the mark's indent and length in it."""
    start, stop = 0, len(cells)
    if _fitting(cells, room) < len(cells):
        room -= 2 * len(_CUT)
        lead = max(room // 3, room - columns("".join(cells[left:])))
        start = max(left - _fitting(cells[:left][::-1], lead), 0)
        stop = start + _fitting(cells[start:], room)
    before = (_CUT if start else "") + "".join(cells[start:left])
    shown = before + "".join(cells[left:stop]) + (_CUT if stop < len(cells) else "")
    return shown, columns(before), columns("".join(cells[left : min(right, stop)]))


def _fitting(cells: list[str], room: int) -> int:
    for count, cell in enumerate(cells):
        room -= columns(cell)
        if room < 0:
            return count
    return len(cells)
