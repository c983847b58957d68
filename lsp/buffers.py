"""What the editor has open, and what a feature is given to answer from."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from lsprotocol import types
from pygls import uris

from qtlang.service import Analysis, Location
from qtlang.service.editing import Edit, Index

from .client import Client


@dataclass(frozen=True, eq=False)
class Buffer:
    """One version of an open text. It never changes, so both threads may hold it."""

    uri: str
    language: str
    version: int
    text: str

    @property
    def path(self) -> str | None:
        """An untitled buffer has none."""
        return uris.to_fs_path(self.uri) or None


@dataclass(frozen=True)
class Places:
    """Converts the service's locations and edits as one client needs them."""

    client: Client
    buffers: Mapping[str, Buffer]  # By the service's path. An editor knows a file best by its own spelling of the URI.

    def range(self, location: Location) -> types.Range:
        return self.client.positions.range(location)

    def uri(self, path: str) -> str:
        return self.buffers[path].uri if path in self.buffers else uris.from_fs_path(path) or path

    def location(self, location: Location) -> types.Location:
        return types.Location(self.uri(location.source.path), self.range(location))

    def text_edits(self, edits: Iterable[Edit]) -> list[types.TextEdit]:
        return [types.TextEdit(self.range(edit.location), edit.text) for edit in edits]

    def workspace_edit(self, edits: Iterable[Edit]) -> types.WorkspaceEdit:
        """With the buffers' versions if the client takes them, so that it cannot apply the edits to a later text."""
        files: dict[str, list[Edit]] = {}
        for edit in edits:
            files.setdefault(edit.location.source.path, []).append(edit)
        if not self.client.versions_edits:
            return types.WorkspaceEdit({self.uri(path): self.text_edits(own) for path, own in files.items()})
        changes = [types.TextDocumentEdit(self._version(path), self.text_edits(own)) for path, own in files.items()]
        return types.WorkspaceEdit(document_changes=changes)

    def _version(self, path: str) -> types.OptionalVersionedTextDocumentIdentifier:
        buffer = self.buffers.get(path)
        return types.OptionalVersionedTextDocumentIdentifier(self.uri(path), buffer.version if buffer else None)


@dataclass(frozen=True)
class View(Places):
    """A checked buffer. It is for the worker's thread alone."""

    buffer: Buffer
    analysis: Analysis

    @property
    def index(self) -> Index:
        return self.analysis.index

    def offset(self, position: types.Position) -> int:
        return self.client.positions.offset(self.analysis.source, position)

    def offsets(self, stretch: types.Range | None) -> tuple[int, int]:
        """None stands for the whole text."""
        return (self.offset(stretch.start), self.offset(stretch.end)) if stretch else (0, len(self.buffer.text))
