"""The inputs of earlier REPLs, kept in the user's state folder."""

import contextlib
import os
from collections import deque
from collections.abc import Iterable

from platformdirs import user_state_path
from prompt_toolkit.history import FileHistory


class History(FileHistory):
    """What the file cannot take stays in memory, and is written with the next input."""

    def __init__(self) -> None:
        self._path = user_state_path("qtlang") / "history"
        self._unwritten: deque[bytes] = deque()
        super().__init__(self._path)

    def load_history_strings(self) -> Iterable[str]:
        try:
            return super().load_history_strings()
        except OSError:
            return ()

    def store_string(self, string: str) -> None:
        entry = "\n#\n" + "".join(f"+{line}\n" for line in string.split("\n"))
        self._unwritten.append(entry.encode(errors="replace"))
        with contextlib.suppress(OSError):
            self._path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._append()

    def _append(self) -> None:
        """One write an entry, so that two REPLs cannot interleave. Its first line ends any entry that was cut off."""
        with open(self._path, "ab", buffering=0, opener=lambda path, flags: os.open(path, flags, 0o600)) as file:
            while self._unwritten and file.write(self._unwritten[0]) == len(self._unwritten[0]):
                self._unwritten.popleft()
