"""Shows the progress of long checks in the editor. Runs on the event loop."""

import itertools
import os
from dataclasses import dataclass
from urllib.parse import unquote

from lsprotocol import types
from pygls.lsp.server import LanguageServer


@dataclass
class _Bar:
    token: str
    has_begun: bool = False  # A token may be used only once the client has accepted it.


class Progress:
    def __init__(self, server: LanguageServer, is_shown: bool) -> None:
        self._server, self._is_shown = server, is_shown
        self._bars: dict[str, _Bar] = {}
        self._serials = itertools.count(1)

    def report(self, uri: str, done: int | None) -> None:
        """`done` counts units of work, and is None once the check is over."""
        bar = self._bars.get(uri)
        if done is None:
            if self._bars.pop(uri, None) and bar and bar.has_begun:
                self._send(bar, types.WorkDoneProgressEnd())
        elif bar is None and self._is_shown:
            self._create(uri, _Bar(f"check-{next(self._serials)}"))
        elif bar and bar.has_begun:
            self._send(bar, types.WorkDoneProgressReport(message=f"{done:,} declarations"))

    def _create(self, uri: str, bar: _Bar) -> None:
        def begin(_: object) -> None:
            bar.has_begun = True
            self._send(bar, types.WorkDoneProgressBegin(f"Checking {os.path.basename(unquote(uri))}"))
            if self._bars.get(uri) is not bar:
                self._send(bar, types.WorkDoneProgressEnd())

        self._bars[uri] = bar
        self._server.window_work_done_progress_create(types.WorkDoneProgressCreateParams(bar.token), begin)

    def _send(self, bar: _Bar, value: object) -> None:
        self._server.progress(types.ProgressParams(bar.token, value))
