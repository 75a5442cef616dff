"""Many strings in one buffer, as Arrow keeps them, so that NumPy can work on them all at once."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import repeat
from typing import Any

import numpy as np

from twohop._ids import PADDING

# Whether a string that starts, or ends, with each byte may be padded.
_MAY_START, _MAY_END = (
    np.isin(np.arange(256), [space.encode()[end] for space in PADDING]) for end in (0, -1)
)
_NOT_UTF8 = 0xFF


@dataclass(frozen=True)
class Texts:
    """String i is the UTF-8 in `data` from `offsets[i]` up to `offsets[i + 1]`."""

    data: Any
    offsets: Any

    dtype = np.dtype(object)

    @staticmethod
    def of(strings: list[str]) -> Texts:
        """Raises TypeError if one is no string, and UnicodeEncodeError if one is not UTF-8."""
        joined = "\0".join(strings).encode() + b"\0"
        data = np.frombuffer(joined, "u1")
        ends = np.flatnonzero(data == 0)
        if len(ends) == len(strings):
            return Texts(data[data != 0], np.append(0, ends - np.arange(len(ends))))
        lengths = list(map(len, map(str.encode, strings)))
        return Texts(np.frombuffer("".join(strings).encode(), "u1"), np.cumsum([0, *lengths]))

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, rows: Any) -> Texts:
        """Takes a slice, or an array with a truth value for each string."""
        if isinstance(rows, slice):
            start, stop, _ = rows.indices(len(self))
            return Texts(self.data, self.offsets[start : stop + 1])
        lengths = self.lengths()
        return Texts(self._bytes()[np.repeat(rows, lengths)], np.append(0, lengths[rows].cumsum()))

    def lengths(self) -> Any:
        return np.diff(self.offsets)

    def tolist(self) -> list[str]:
        marked = self.each_after([_NOT_UTF8]).data.tobytes().decode(errors="surrogateescape")
        return str.split(marked, chr(0xDC00 + _NOT_UTF8))[1:]

    def stripped(self) -> Texts:
        filled = self.lengths() > 0
        firsts, lasts = (
            self.data[self.offsets[:-1][filled]],
            self.data[self.offsets[1:][filled] - 1],
        )
        if not _MAY_START[firsts].any() and not _MAY_END[lasts].any():
            return self
        return Texts.of(list(map(str.strip, self.tolist(), repeat(PADDING))))

    def each_after(self, start: Any) -> Texts:
        """Puts bytes before each string. Each is the same for all, or is an array."""
        offsets = self.offsets - self.offsets[0] + len(start) * np.arange(len(self.offsets))
        data, is_text = np.empty(offsets[-1], "u1"), np.ones(offsets[-1], bool)
        for i, byte in enumerate(start):
            places = offsets[:-1] + i
            data[places], is_text[places] = byte, False
        data[is_text] = self._bytes()
        return Texts(data, offsets)

    def as_repeated_field(self, tag: int) -> bytes:
        """Protobuf's wire form, for strings of under 16,384 bytes. A varint may be padded."""
        lengths = self.lengths()
        varint = [lengths] if lengths.max() < 1 << 7 else [lengths & 0x7F | 0x80, lengths >> 7]
        return bytes(self.each_after([tag, *varint]).data)

    def _bytes(self) -> Any:
        return self.data[self.offsets[0] : self.offsets[-1]]
