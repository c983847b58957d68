"""The inputs of earlier REPLs, kept in the user's state folder."""

import contextlib
import os
from collections.abc import Iterable

from platformdirs import user_state_path
from prompt_toolkit.history import FileHistory


class History(FileHistory):
    """Where the file cannot be used, the history lasts as long as the REPL."""

    def __init__(self) -> None:
        self._path = user_state_path("qtlang") / "history"
        super().__init__(self._path)

    def load_history_strings(self) -> Iterable[str]:
        try:
            return super().load_history_strings()
        except OSError:
            return ()

    def store_string(self, string: str) -> None:
        """One appending write, so that two REPLs cannot interleave. Its first line ends any entry that was cut off."""
        entry = "\n#\n" + "".join(f"+{line}\n" for line in string.split("\n"))
        with contextlib.suppress(OSError):
            self._path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            with open(self._path, "ab", buffering=0, opener=lambda path, flags: os.open(path, flags, 0o600)) as file:
                file.write(entry.encode(errors="replace"))
