"""What the editor has open, and what a feature is given to answer from."""

from collections.abc import Mapping
from dataclasses import dataclass

from lsprotocol import types
from pygls import uris

from qtlang.service import Analysis, Location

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
class View:
    """A checked buffer, with the conversions that its client needs. It is for the worker's thread alone."""

    buffer: Buffer
    analysis: Analysis
    client: Client
    open_uris: Mapping[str, str]  # By path. An editor knows a file best by its own spelling of the URI.

    def offset(self, position: types.Position) -> int:
        return self.client.positions.offset(self.analysis.source, position)

    def range(self, location: Location) -> types.Range:
        return self.client.positions.range(location)

    def location(self, location: Location) -> types.Location:
        path = location.source.path
        if path == self.analysis.source.path:
            return types.Location(self.buffer.uri, self.range(location))
        return types.Location(self.open_uris.get(path) or uris.from_fs_path(path) or path, self.range(location))
