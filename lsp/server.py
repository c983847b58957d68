"""Joins the two threads. The event loop has the connection and the latest buffers, and the worker has the service."""

import json
import logging
import os
from collections.abc import Callable, Sequence
from importlib.metadata import version
from typing import Any, TypeVar

from lsprotocol import types
from pygls import uris
from pygls.lsp.server import LanguageServer

from qtlang.service.editing import Outline, Project

from .buffers import Buffer, Places, View
from .client import Client
from .progress import Progress
from .protocol import Protocol
from .settings import Settings
from .worker import Worker
from .workspace import News, Workspace

T = TypeVar("T")

log = logging.getLogger(__name__)


class Server(LanguageServer):
    protocol: Protocol

    def __init__(self) -> None:
        super().__init__("qtlang", version("qtlang"), types.TextDocumentSyncKind.Full, protocol_cls=Protocol)
        self.buffers: dict[str, Buffer] = {}
        self._settings = Settings()

    def begin(self, capabilities: types.ClientCapabilities) -> None:
        self.client = Client.of(capabilities, self.workspace.position_encoding or types.PositionEncodingKind.Utf16)
        progress = Progress(self, self.client.shows_progress)
        news = News(
            lambda *details: self._worker.reply(self._publish, *details),
            lambda *details: self._worker.reply(progress.report, *details),
            lambda: self._worker.reply(self._refresh),
        )
        self._checked = Workspace(self.client, news)
        self._worker = Worker(self._checked.check_next)
        self._worker.start()

    async def ask(self, uri: str, question: Callable[[View], T]) -> T | None:
        """Puts a question about an open buffer, as every earlier message has left it, on the worker's thread."""
        if (buffer := self.buffers.get(uri)) is None:
            return None
        return await self._worker.ask(lambda stop: question(self._checked.view(buffer, stop)), buffer)

    async def ask_unchecked(self, uri: str, question: Callable[[Outline], T]) -> T | None:
        """The same for a question that does not have to wait for a check."""
        if (buffer := self.buffers.get(uri)) is None:
            return None
        return await self._worker.ask(lambda _: question(self._checked.outline(buffer)))

    async def search(self, question: Callable[[Project, Places], T]) -> T:
        """A question about all the files of the workspace."""
        return await self._worker.ask(lambda stop: question(self._checked.project(stop), self._checked.places()))

    async def read(self, text: Callable[[], str]) -> str:
        return await self._worker.ask(lambda _: text())

    def open(self, buffer: Buffer) -> None:
        self.buffers[buffer.uri] = buffer
        self._worker.tell(lambda: self._checked.open(buffer))

    def edit(self, buffer: Buffer) -> None:
        self.buffers[buffer.uri] = buffer
        self._worker.tell(lambda: self._checked.edit(buffer))

    def close(self, uri: str) -> None:
        self.buffers.pop(uri, None)
        self.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, []))
        self._worker.tell(lambda: self._checked.close(uri))

    def disk_changed(self, changed: Sequence[str]) -> None:
        self._worker.tell(lambda: self._checked.disk_changed(_paths(changed)))

    def configure(self, section: object = None) -> None:
        try:
            self._settings = self._settings.updated(section)
        except ValueError as error:
            self.window_show_message(types.ShowMessageParams(types.MessageType.Warning, f"qtlang: {error}"))
        roots = _paths([each.uri for each in self.workspace.folders.values()] or [self.workspace.root_uri or ""])
        settings = self._settings
        folders = settings.folders_under(roots or [os.curdir])
        self._worker.tell(lambda: self._checked.configure(roots, folders, settings.all_warnings))

    def report_server_error(self, error: Exception, source: Any) -> None:
        """To the log, where pygls would put a message in the user's way."""
        if isinstance(error, json.JSONDecodeError | UnicodeDecodeError):
            self.protocol.refuse(None, types.ErrorCodes.ParseError, f"the message is not JSON: {error}")
        log.error("a message could not be handled: %s", error)

    def _refresh(self) -> None:
        """An editor asks for hints and colours again after an edit, but cannot know that an import has changed."""
        for request in () if self.protocol.is_shut_down else self.client.refreshes:
            self.protocol.send_request(request, None)

    def _publish(self, buffer: Buffer, diagnostics: list[types.Diagnostic]) -> None:
        # Edits arrive on this thread, so none can come between the test and the message.
        if self.buffers.get(buffer.uri) is buffer and not self.protocol.is_shut_down:
            self.text_document_publish_diagnostics(
                types.PublishDiagnosticsParams(buffer.uri, diagnostics, buffer.version)
            )


def _paths(addresses: Sequence[str]) -> list[str]:
    return [path for uri in addresses if (path := uris.to_fs_path(uri))]
