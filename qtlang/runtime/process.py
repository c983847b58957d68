"""What a program sees of its process: its arguments, its standard handles, and the files that it opens."""

import contextlib
import io
import os
import stat
import sys
import weakref
from collections.abc import Sequence
from typing import Any, TextIO

from qtlang.runtime.handles import BY_LINE, UNBUFFERED, Handle, restore_terminals
from qtlang.runtime.io_errors import Kind, SystemFailure, attempt
from qtlang.runtime.values import Value, string


class System:
    def __init__(self, interactive: bool) -> None:
        self._interactive = interactive  # Then, as in GHCi, a terminal's input starts unbuffered too.
        self.name = ""
        self.arguments: Sequence[str] = ()
        self.stdin = Handle("<stdin>", io.StringIO(), reads=True, writes=False)
        self.stdout = Handle("<stdout>", io.StringIO(), reads=False, writes=True)
        self.stderr = Handle("<stderr>", io.StringIO(), reads=False, writes=True)
        self.stdin.after = self.stderr.after = self.stdout
        self._files: weakref.WeakSet[Handle] = weakref.WeakSet()

    def start(self) -> None:
        """Attaches the standard handles. Output goes out by lines even to a pipe, so that a reader sees it in time."""
        for handle, stream in ((self.stdin, sys.stdin), (self.stdout, sys.stdout), (self.stderr, sys.stderr)):
            if isinstance(stream, io.TextIOWrapper) and stream.encoding.lower() != "utf-8":
                with contextlib.suppress(OSError, ValueError):
                    stream.reconfigure(encoding="utf-8")
            if stream is not None and handle.stream is not stream:
                handle.stream = stream
                immediate = handle is self.stderr or ((handle is self.stdout or self._interactive) and stream.isatty())
                handle.buffering = UNBUFFERED if immediate else BY_LINE
            handle.state = "closed" if stream is None else "open"

    def finish(self) -> None:
        self.stdin.hand_back()
        restore_terminals()
        for handle in (*self._files, self.stderr, self.stdout):
            if handle.writes and handle.is_open():
                try:
                    handle.do("hFlush", Handle.flush)
                except SystemFailure:
                    _abandon(handle.stream)
                    raise

    def open(self, path: str, mode: int) -> Value:
        return 0, attempt("openFile", path, self._open, path, mode)

    def make_temporary(self, folder: str, template: str) -> Value:
        import tempfile

        stem, suffix = os.path.splitext(template)
        descriptor, path = attempt("openTempFile", folder, tempfile.mkstemp, suffix, stem, folder or os.curdir)
        os.close(descriptor)
        return 0, string(os.path.join(folder, os.path.basename(path)))

    def _open(self, path: str, mode: int) -> Handle:
        flags = (os.O_RDONLY, os.O_WRONLY, os.O_WRONLY | os.O_APPEND, os.O_RDWR)[mode] | (os.O_CREAT if mode else 0)

        def opener(path: str, _: int) -> int:
            """Does not truncate, since the file may turn out to be locked."""
            return os.open(path, flags, 0o666)

        stream: Any = open(path, ("r", "w", "a", "r+")[mode], encoding="utf-8", newline="\n", opener=opener)  # noqa: SIM115
        handle = Handle(path, stream, reads=mode in (0, 3), writes=mode > 0, appends=mode == 2)
        status = os.fstat(stream.fileno())
        if stat.S_ISREG(status.st_mode):
            handle.identity = status.st_dev, status.st_ino
            for other in self._files:
                if other.identity == handle.identity and not other.is_closed() and (other.writes or handle.writes):
                    stream.close()
                    raise SystemFailure(Kind.RESOURCE_BUSY, "file is locked")
            if mode == 1:
                stream.truncate(0)
        self._files.add(handle)
        return handle


def _abandon(stream: TextIO) -> None:
    """Sends what cannot be written to nowhere. Otherwise Python would try again at exit, and print a traceback."""
    with contextlib.suppress(OSError, ValueError), open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())
