"""The one conversion between the service's offsets and the protocol's positions.

pygls's own is not used: it also ends a line at a form feed or at U+2028.
"""

from dataclasses import dataclass

from lsprotocol import types

from qtlang.service import Location, Source

# Python's codec for each encoding, and the bytes in one of its units.
_UNITS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


@dataclass(frozen=True)
class Positions:
    encoding: str = "utf-16"

    def position(self, source: Source, offset: int) -> types.Position:
        line, column = source.line_and_column(offset)
        return types.Position(line - 1, self.width(source.text[offset - column + 1 : offset]))

    def range(self, location: Location) -> types.Range:
        return types.Range(self.position(location.source, location.start), self.position(location.source, location.end))

    def offset(self, source: Source, position: types.Position) -> int:
        """A position past the end of a line or of the text means that end, and one within a character its start."""
        if position.line >= len(source.line_starts):
            return len(source.text)
        offset, units = source.line_starts[position.line], 0
        for character in source.line(position.line + 1):
            units += self.width(character)
            if units > position.character:
                break
            offset += 1
        return offset

    def width(self, text: str) -> int:
        codec, size = _UNITS[self.encoding]
        return len(text.encode(codec, "surrogatepass")) // size
