"""Conversion between positions, which survive edits elsewhere, and offsets into one version of a text."""

from bisect import bisect_right
from functools import cached_property

from qtlang.structures import dataclass

SERIAL_SHIFT = 32
_WITHIN = (1 << SERIAL_SHIFT) - 1


@dataclass(frozen=True)
class Places:
    """Where each piece of a text starts, in order. Serial 0 is the text itself, so a plain offset is a position too."""

    serials: tuple[int, ...] = ()
    starts: tuple[int, ...] = ()

    def offset(self, position: int) -> int:
        serial = position >> SERIAL_SHIFT
        return self._start_of[serial] + (position & _WITHIN) if serial else position

    def position(self, offset: int) -> int:
        index = bisect_right(self.starts, offset) - 1
        return offset if index < 0 else (self.serials[index] << SERIAL_SHIFT) + offset - self.starts[index]

    @cached_property
    def _start_of(self) -> dict[int, int]:
        return dict(zip(self.serials, self.starts, strict=True))
