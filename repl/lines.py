"""Lines that can be looked at before they are taken."""

import codecs
import io
import os
import select
from collections import deque

from qtlang.syntax.encoding import stream_decoder

# A program that sends one input and awaits the answer must get it, though a continuation line might yet follow.
_PATIENCE_SECONDS = 0.25


class Lines:
    def __init__(self, text: str = "") -> None:
        self.ahead = deque(io.StringIO(text, newline=None))

    def peek(self, index: int, wait: bool = False) -> str | None:
        """Without its line end. None past the last line."""
        while index >= len(self.ahead):
            if not self.fetch(wait):
                return None
        return self.ahead[index].rstrip("\r\n")

    def take(self, count: int) -> str:
        return "\n".join(self.ahead.popleft().rstrip("\r\n") for _ in range(count))

    def fetch(self, wait: bool) -> bool:
        """Whether more has come."""
        return False


class PipedLines(Lines):
    def __init__(self, descriptor: int) -> None:
        super().__init__()
        self._descriptor = descriptor
        self._decoder: codecs.IncrementalDecoder | None = None
        self._line_end = "\n"
        self._unfinished = ""

    def fetch(self, wait: bool) -> bool:
        if not wait and os.name == "posix" and not select.select([self._descriptor], [], [], _PATIENCE_SECONDS)[0]:
            return False
        data = os.read(self._descriptor, 1 << 16)
        *whole, self._unfinished = (self._unfinished + self._decoded(data)).split(self._line_end)
        self.ahead.extend(line + "\n" for line in whole)
        if data or not self._unfinished:
            return bool(data)
        self.ahead.append(self._unfinished)
        self._unfinished = ""
        return True

    def _decoded(self, data: bytes) -> str:
        """The first bytes tell the encoding, and whether lines end in a bare CR."""
        if self._decoder is None:
            self._decoder = stream_decoder(data)
            self._line_end = "\r" if b"\n" not in data and b"\r" in data.rstrip(b"\r\0") else "\n"
        return self._decoder.decode(data, final=not data)


class Remainder(io.TextIOBase):
    """The lines that are not yet taken, as the standard input of a running action."""

    def __init__(self, lines: Lines) -> None:
        self._lines = lines

    def readable(self) -> bool:
        return True

    def readline(self, size: int = -1, /) -> str:  # type: ignore[override]
        if self._lines.peek(0, wait=True) is None:
            return ""
        line = self._lines.ahead.popleft()
        if 0 <= size < len(line):
            self._lines.ahead.appendleft(line[size:])
            return line[:size]
        return line

    def read(self, size: int | None = -1, /) -> str:
        return "".join(iter(self.readline, "")) if size is None or size < 0 else self.readline(size)

    def unread(self, text: str) -> None:
        """Takes back what an action has only looked at."""
        self._lines.ahead.appendleft(text if text.endswith("\n") else text + self.readline())
