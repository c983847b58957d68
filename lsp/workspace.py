"""Keeps the service in step with the editor, and knows which buffers wait for a check. Runs on the worker's thread."""

import logging
import os
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import PurePath

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from qtlang.service import SUFFIXES, Cancelled, Document, Service
from qtlang.service.editing import Outline, Project

from . import diagnostics
from .buffers import Buffer, Places, View
from .client import Client
from .worker import Interrupt

_LANGUAGE_SUFFIXES = {"haskell": ".hs", "lhaskell": ".lhs", "literate haskell": ".lhs"}
# A check reports its progress once it has taken this many seconds, and again after each as many more.
LONG_CHECK = 0.3

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class News:
    """What the workspace has to tell the editor."""

    diagnostics: Callable[[Buffer, list[types.Diagnostic]], None]
    progress: Callable[[str, int | None], None]  # For a URI, the units of work that are done; None at the end.
    changed_from_outside: Callable[[], None]


@dataclass(eq=False)
class _Entry:
    buffer: Buffer
    document: Document
    # The real paths of what it imports. None after an error, as an import that failed leaves no path.
    imports: frozenset[str] | None = None
    published: list[types.Diagnostic] | None = None  # For this version of the buffer.
    is_deleted: bool = False  # On disk, since its last edit.
    module: object = None  # As this version of the buffer was last checked.
    report_due: float | None = None  # While a check of it is unfinished, when to report its progress.


class Workspace:
    def __init__(self, client: Client, news: News) -> None:
        self._client, self._news = client, news
        self._search: Sequence[str] = ()
        self._service = Service()
        self._entries: dict[str, _Entry] = {}
        self._stale: list[_Entry] = []  # The most urgent first.

    def open(self, buffer: Buffer) -> None:
        self.close(buffer.uri)
        self._entries[buffer.uri] = _Entry(buffer, self._document(buffer))
        self.edit(buffer)
        self._mark_all()  # A new file may take the place of any import.

    def edit(self, buffer: Buffer) -> None:
        entry = self._entries[buffer.uri]
        entry.buffer, entry.published, entry.module, entry.is_deleted = buffer, None, None, False
        entry.document.edit(buffer.text)
        path = buffer.path and os.path.realpath(buffer.path)
        importers = [each for each in self._entries.values() if path and (each.imports is None or path in each.imports)]
        self._stale = list(dict.fromkeys([entry, *self._stale, *importers]))

    def close(self, uri: str) -> None:
        if entry := self._entries.pop(uri, None):
            entry.document.close()
            self._unmark(entry)
            self._mark_all()

    def disk_changed(self, paths: Sequence[str]) -> None:
        """The paths are of files or folders that were written, created or deleted."""
        for entry in self._entries.values():
            own = entry.buffer.path
            if own and (entry.is_deleted or any(PurePath(own).is_relative_to(path) for path in paths)):
                entry.is_deleted = not os.path.exists(own)
        self._mark_all()

    def configure(self, roots: Sequence[str], folders: Sequence[str], all_warnings: bool) -> None:
        if list(folders) != list(self._search):
            self._search, self._service = folders, Service(folders)
            for entry in self._entries.values():
                entry.document = self._document(entry.buffer)
                entry.document.edit(entry.buffer.text)
        self._service.project.roots, self._service.all_warnings = roots, all_warnings
        self._mark_all()

    def view(self, buffer: Buffer, interrupt: Interrupt) -> View:
        """Its diagnostics are brought up to date on the way."""
        self.project(interrupt)
        return self._check(self._entry(buffer), interrupt)

    def outline(self, buffer: Buffer) -> Outline:
        return self._entry(buffer).document.outline()

    def project(self, interrupt: Interrupt) -> Project:
        def pause() -> None:
            if interrupt():
                raise Cancelled

        self._service.project.pause = pause
        return self._service.project

    def places(self) -> Places:
        buffers = [entry.buffer for entry in self._entries.values()]
        return Places(self._client, {each.path or each.uri: each for each in buffers})

    def _entry(self, buffer: Buffer) -> _Entry:
        entry = self._entries.get(buffer.uri)
        if entry is None or entry.buffer is not buffer:
            raise JsonRpcException("the text has changed since the request", types.LSPErrorCodes.ContentModified)
        entry.document.edit(buffer.text)  # Through a link, another buffer may stand for the same file.
        return entry

    def check_next(self, interrupt: Interrupt) -> bool:
        """Checks one stale buffer, and says whether there was any."""
        if not self._stale:
            return False
        entry = self._entry(self._stale[0].buffer)
        try:
            self._check(entry, interrupt)
        except Cancelled:
            raise
        except Exception as error:
            log.exception("a bug in qtlang, while checking %s", entry.buffer.uri)
            entry.imports = None
            self._report(entry, [diagnostics.of_bug(error)])
        return True

    def _check(self, entry: _Entry, interrupt: Interrupt) -> View:
        entry.report_due = entry.report_due or time.monotonic() + LONG_CHECK

        def progress(done: int) -> None:
            if entry.report_due and time.monotonic() >= entry.report_due:
                entry.report_due = time.monotonic() + LONG_CHECK
                self._news.progress(entry.buffer.uri, done)

        analysis = entry.document.check(interrupt, progress)
        if entry.module not in (None, analysis.module):
            self._news.changed_from_outside()
        entry.module = analysis.module
        entry.imports = None if analysis.failed else frozenset(map(os.path.realpath, analysis.imported_paths))
        places = self.places()
        view = View(self._client, {**places.buffers, analysis.source.path: entry.buffer}, entry.buffer, analysis)
        self._report(entry, diagnostics.of(view))
        return view

    def _report(self, entry: _Entry, found: list[types.Diagnostic]) -> None:
        self._unmark(entry)
        shown = [] if entry.is_deleted else found
        if shown != entry.published:
            entry.published = shown
            self._news.diagnostics(entry.buffer, shown)

    def _document(self, buffer: Buffer) -> Document:
        suffix = PurePath(buffer.path or buffer.uri).suffix
        if suffix not in SUFFIXES:
            suffix = _LANGUAGE_SUFFIXES.get(buffer.language, ".qt")
        if buffer.path:
            return self._service.document(buffer.path, suffix)
        return self._service.untitled(buffer.uri, suffix)

    def _mark_all(self) -> None:
        """This costs little, as the service checks nothing again that has not changed."""
        self._stale = list(dict.fromkeys([*self._stale, *self._entries.values()]))

    def _unmark(self, entry: _Entry) -> None:
        entry.report_due = None
        self._news.progress(entry.buffer.uri, None)
        self._stale = [each for each in self._stale if each is not entry]
