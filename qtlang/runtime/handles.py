"""A file or a standard stream, with the states of a Haskell handle."""

import codecs
import contextlib
import errno
import io
import os
import stat
import sys
from collections.abc import Callable
from typing import Any, TextIO

from qtlang.runtime.io_errors import Kind, SystemFailure, attempt
from qtlang.runtime.values import DONE, Thunk, Value, evaluated, string

UNBUFFERED, BY_LINE, BY_BLOCK = -2, -1, 0
_CHUNK = 4096


class Handle:
    def __init__(self, name: str, stream: TextIO, *, reads: bool, writes: bool, appends: bool = False) -> None:
        self.name, self.stream = name, stream
        self.reads, self.writes, self.appends = reads, writes, appends
        self.state = "open"
        self.lost = False  # Whoever read it has gone.
        self.buffering = BY_BLOCK
        self.identity: tuple[int, int] | None = None  # That of a regular file, by which it is locked.
        self.after: Handle | None = None  # Flushed before this one is used, so that a prompt shows in time.
        self._ahead = ""  # Read from the stream, but not yet by the program.
        self._pending: list[int] = []
        self._newline = "\n"

    def do(self, operation: str, method: Callable[..., Any], *arguments: Any) -> Value:
        return 0, attempt(operation, self.name, method, self, *arguments) or 0

    def _require(self, allowed: bool = True, otherwise: str = "") -> None:
        if self.state != "open" or not allowed:
            raise SystemFailure(
                Kind.ILLEGAL_OPERATION, f"handle is {otherwise if self.state == 'open' else self.state}"
            )
        if self.after:
            with contextlib.suppress(OSError, ValueError):
                self.after.drain(flush=True)

    # Reading

    def at_end(self) -> bool:
        self._require(self.reads, "not open for reading")
        self._ahead = self._ahead or self.stream.read(1)
        return not self._ahead

    def wait_for_input(self, milliseconds: int) -> bool:
        """Python's buffer may hold text that the system no longer has, so first read without blocking."""
        import select

        self._require(self.reads, "not open for reading")
        if not self._ahead and milliseconds >= 0 and isinstance(self.stream, io.TextIOWrapper):
            descriptor = self.stream.fileno()
            os.set_blocking(descriptor, False)
            try:
                with contextlib.suppress(BlockingIOError):
                    self._ahead = self.stream.read(1)
            finally:
                os.set_blocking(descriptor, True)
            if not self._ahead and not select.select([descriptor], [], [], milliseconds / 1000)[0]:
                return False
        return self.look_ahead() >= 0

    def look_ahead(self) -> int:
        if self.at_end():
            raise SystemFailure(Kind.END_OF_FILE)
        return ord(self._ahead)

    def get_char(self) -> int:
        character, self._ahead = self.look_ahead(), ""
        return character

    def get_key(self) -> int:
        """An unbuffered terminal gives a character without waiting for Enter. Lines can still be edited afterwards."""
        if self.buffering != UNBUFFERED or not self._terminal_flag("ICANON", None):
            return self.get_char()
        self._terminal_flag("ICANON", False)
        try:
            return self.get_char()
        finally:
            self._terminal_flag("ICANON", True)

    def get_line(self) -> Value:
        first = chr(self.get_char())
        return 0 if first == "\n" else string(first + self.stream.readline().removesuffix("\n"))

    def get_contents(self) -> Thunk:
        self._require(self.reads, "not open for reading")
        self.state = "semi-closed"
        return [self._read_on, None]

    def _read_on(self, thunk: Thunk, mode: int) -> Value:
        chunk = attempt("hGetContents", self.name, self._chunk)
        value = string(chunk, [self._read_on, None]) if chunk else 0
        thunk[:] = evaluated, value
        return value

    def _chunk(self) -> str:
        if self.state == "closed":
            raise SystemFailure(Kind.ILLEGAL_OPERATION, "delayed read on closed handle")
        if self.after:
            self.after.drain(flush=True)
        chunk, self._ahead = self._ahead or self.stream.readline(_CHUNK), ""
        if not chunk:
            self.close()
        return chunk

    # Writing

    def put(self, cells: Value, _: object) -> Value:
        """Writes a string as it is produced, and keeps no part of it that is written."""
        attempt("hPutStr", self.name, self._start_writing)
        pending, unbuffered, by_line = self._pending, self.buffering == UNBUFFERED, self.buffering == BY_LINE
        try:
            while True:
                if type(cells) is list:
                    if unbuffered and pending and cells[0] is not evaluated:
                        attempt("hPutStr", self.name, self.drain, True)
                    cells = cells[0](cells, 1)
                if not cells:
                    return DONE
                _, character, cells = cells
                if type(character) is list:
                    character = character[0](character, 1)
                pending.append(character)
                if (character == 10 and by_line) or len(pending) > _CHUNK:
                    attempt("hPutStr", self.name, self.drain, True)
        finally:
            if pending:
                attempt("hPutStr", self.name, self.drain, unbuffered or self.reads)

    def _start_writing(self) -> None:
        self._require(self.writes, "not open for writing")
        self._drop_read_ahead()

    def _drop_read_ahead(self) -> None:
        """While Python holds text that it has decoded, it writes in the wrong place and refuses new settings."""
        if self.reads and self.stream.seekable():
            self.seek(1, 0)

    def drain(self, flush: bool) -> None:
        if self._pending:
            text = "".join(map(chr, self._pending)).replace("\n", self._newline)
            self._pending.clear()
            self._send(self.stream.write, text)
        if flush:
            self._send(self.stream.flush)

    def _send(self, operation: Callable[..., object], *arguments: str) -> None:
        try:
            operation(*arguments)
        except BrokenPipeError:
            self.lost = True
            raise

    def hand_back(self) -> None:
        """What was only looked at in a script belongs to the script's next input."""
        if self._ahead and (unread := getattr(self.stream, "unread", None)):
            unread(self._ahead)
            self._ahead = ""

    def flush(self) -> None:
        self._require(self.writes, "not open for writing")
        self.drain(flush=True)

    def close(self) -> None:
        """The standard streams stay open underneath, for the REPL."""
        was_open, self.state = self.state != "closed", "closed"
        if was_open and self.stream not in (sys.stdin, sys.stdout, sys.stderr):
            self.stream.close()
        elif was_open and self.writes:
            self.drain(flush=True)

    # Properties and positions

    def is_open(self) -> bool:
        return self.state == "open"

    def is_closed(self) -> bool:
        return self.state == "closed"

    def is_readable(self) -> bool:
        self._require()
        return self.reads

    def is_writable(self) -> bool:
        self._require()
        return self.writes

    def is_seekable(self) -> bool:
        self._require()
        return self.stream.seekable() and not self.appends

    def is_terminal(self) -> bool:
        self._require()
        return self.stream.isatty()

    def get_buffering(self) -> int:
        self._require()
        return self.buffering

    def set_buffering(self, buffering: int) -> None:
        self._require()
        self.buffering = buffering
        if self.reads:
            self._terminal_flag("ICANON", buffering != UNBUFFERED)

    def get_encoding(self) -> Value:
        self._require()
        return string(self.stream.encoding or "utf-8")

    def set_encoding(self, encoding: str) -> None:
        self._require()
        if isinstance(self.stream, io.TextIOWrapper) and codecs.lookup(encoding) != codecs.lookup(self.stream.encoding):
            self._drop_read_ahead()
            self.stream.reconfigure(encoding=encoding)

    def set_newlines(self, reads_crlf: Value, writes_crlf: Value) -> None:
        self._require()
        self._newline = "\r\n" if writes_crlf else "\n"
        if self.reads and isinstance(self.stream, io.TextIOWrapper):
            self._drop_read_ahead()
            self.stream.reconfigure(newline=None if reads_crlf else "\n")

    def get_echo(self) -> bool:
        return self._terminal_flag("ECHO", None)

    def set_echo(self, echo: Value) -> None:
        self._terminal_flag("ECHO", bool(echo))

    def _terminal_flag(self, name: str, wanted: bool | None) -> bool:
        if not self.is_terminal() or sys.platform == "win32":
            return False
        import termios

        flag, settings = getattr(termios, name), termios.tcgetattr(self.stream)
        if wanted is not None:
            _terminal_settings.setdefault(self.stream, termios.tcgetattr(self.stream))
            settings[3] = settings[3] | flag if wanted else settings[3] & ~flag
            if not settings[3] & termios.ICANON:
                settings[6][termios.VMIN], settings[6][termios.VTIME] = 1, 0
            termios.tcsetattr(self.stream, termios.TCSANOW, settings)
        return bool(settings[3] & flag)

    def tell(self) -> int:
        self._require(self.stream.seekable(), "not seekable")
        # Above its low 64 bits, the position of a text stream holds the state of the decoder.
        return self.stream.tell() % 2**64 - len(self._ahead.encode(self.stream.encoding or "utf-8"))

    def seek(self, origin: int, offset: int) -> None:
        self._require(self.is_seekable(), "not seekable")
        position = offset + (0 if origin == 0 else self.tell() if origin == 1 else self.size())
        if position < 0:
            raise SystemFailure(Kind.INVALID_ARGUMENT, os.strerror(errno.EINVAL))
        self.stream.seek(position)
        self._ahead = ""

    def size(self) -> int:
        self._require()
        self.stream.flush()
        status = os.fstat(self.stream.fileno())
        if not stat.S_ISREG(status.st_mode):
            raise SystemFailure(Kind.INAPPROPRIATE_TYPE, "not a regular file")
        return status.st_size

    def resize(self, size: int) -> None:
        self._require(self.writes, "not open for writing")
        self.stream.truncate(size)


_terminal_settings: dict[TextIO, Any] = {}  # As they were before the program changed them.


def restore_terminals() -> None:
    while _terminal_settings:
        import termios

        stream, settings = _terminal_settings.popitem()
        with contextlib.suppress(termios.error, ValueError):
            termios.tcsetattr(stream, termios.TCSANOW, settings)
