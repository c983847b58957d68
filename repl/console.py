"""Writes lines to a stream. All that qtlang itself prints passes through here, and so is safe for a terminal."""

import contextlib
import io
import os
import sys
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Literal, TextIO

Style = Literal["strong", "dim", "error", "warning", "marked", "hang"]
Piece = str | tuple[Style, str]
Line = Sequence[Piece]
# Marks the column at which a line goes on, if it is too long for the terminal.
HANG: Piece = ("hang", "")

# Of the terminal's own palette, red and magenta read on both light and dark backgrounds. Yellow does not.
_CODES: dict[Style, str] = {"strong": "1", "dim": "2", "error": "1;31", "warning": "1;35", "marked": "1;36"}
# Controls, lone surrogates, and the separators of lines and paragraphs.
_UNSAFE_CATEGORIES = {"Cc", "Cs", "Zl", "Zp"}
_REORDERING = {"LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI"}


def visible(text: str) -> str:
    """Spells each character that a terminal would obey as Haskell's escape for it."""
    if text.isprintable():
        return text
    return "".join(f"\\x{ord(each):02x}" if _is_unsafe(each) else each for each in text)


def _is_unsafe(character: str) -> bool:
    return unicodedata.category(character) in _UNSAFE_CATEGORIES or unicodedata.bidirectional(character) in _REORDERING


class Console:
    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self.is_terminal = stream.isatty()
        self.has_colour = self.is_terminal and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"

    @property
    def width(self) -> int:
        """Anything but a terminal gets a fixed width, so that its text is the same everywhere."""
        return (os.get_terminal_size(self._stream.fileno()).columns or 80) if self.is_terminal else 120

    def say(self, *pieces: Piece) -> None:
        self.write([pieces])

    def complain(self, message: str) -> None:
        first, *rest = message.replace("\t", "    ").split("\n")
        self.say(("error", "error:"), " ", first)
        self.write([line] for line in rest)

    def start_line(self) -> None:
        """Ends the terminal's line if a program left it unfinished: only then does a row of spaces wrap."""
        if self.is_terminal and os.environ.get("TERM") != "dumb":
            self._stream.write(" " * self.width + "\r\x1b[K")
            self._stream.flush()

    def status(self, text: str) -> None:
        """Shows a passing remark on a terminal's last line. An empty one takes it away."""
        if self.is_terminal and os.environ.get("TERM") != "dumb":
            self._stream.write("\r\x1b[K" + self._painted(("dim", text[: self.width - 1])))
            self._stream.flush()

    def write(self, lines: Iterable[Line]) -> None:
        """Only for a terminal are long lines wrapped, so that a program can read each answer as one."""
        if self.is_terminal:
            from .wrapping import wrapped

            lines = [part for line in lines for part in wrapped(line, self.width)]
        self._stream.writelines("".join(map(self._painted, line)) + "\n" for line in lines)
        self._stream.flush()

    def _painted(self, piece: Piece) -> str:
        if isinstance(piece, str):
            return visible(piece)
        style, text = piece
        return f"\x1b[{_CODES[style]}m{visible(text)}\x1b[0m" if self.has_colour and text else visible(text)


def prepare_streams() -> None:
    """Makes the standard streams UTF-8 under any locale, and lets one that is closed stand for the null device."""
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, open(os.devnull, mode, encoding="utf-8"))  # noqa: SIM115
        elif isinstance(stream, io.TextIOWrapper) and stream.encoding != "utf-8":
            with contextlib.suppress(OSError, ValueError):
                stream.reconfigure(encoding="utf-8")


def abandon_output() -> None:
    """Python flushes at exit, and would complain of a stream that has already failed."""
    with open(os.devnull, "wb") as nowhere:
        for stream in (sys.stdout, sys.stderr):
            os.dup2(nowhere.fileno(), stream.fileno())
