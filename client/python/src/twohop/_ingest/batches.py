"""Encodes changes as requests that fit the daemon's limits."""

import math
import struct
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from twohop._ids import CheckedId, byte_length
from twohop._state import Limits
from twohop._transport import wire

INSERT = wire.enum_number("Action", "ACTION_INSERT")
DELETE = wire.enum_number("Action", "ACTION_DELETE")
DELETE_VERTEX = wire.enum_number("Action", "ACTION_DELETE_VERTEX")
TAG = wire.enum_number("Action", "ACTION_TAG")
UNTAG = wire.enum_number("Action", "ACTION_UNTAG")

TARGET_EDGES = 16_384
_TARGET_BYTES = 1 << 20
_FRAMING_BYTES = 7  # The tags and lengths of an edge's ids, and its action.
_NUMBER_BYTES = 20  # A number is sent as up to 20 digits if its column has any text.
_TIME_BYTES = 8
_LARGEST_EDGE_BYTES = 2100
_DELIMITED = 2
_VARINT_MORE = 0x80


@dataclass(frozen=True)
class Batch:
    request: bytes  # An IngestRequest.
    changes: int


@dataclass(frozen=True)
class Changes:
    """NumPy arrays of one length. Ids are non-negative integers, or else Texts."""

    actions: Any
    sources: Any
    targets: Any
    times: Any  # Or None.
    rows: Any  # Where each is in the input.


def _varint(number: int) -> bytes:
    if number < _VARINT_MORE:
        return bytes([number])
    return bytes([number % _VARINT_MORE | _VARINT_MORE]) + _varint(number // _VARINT_MORE)


def _tag(message: str, field: str) -> int:
    return int(wire.message(message).DESCRIPTOR.fields_by_name[field].number << 3 | _DELIMITED)


def _field(message: str, field: str, payload: bytes) -> bytes:
    """The wire form of a message or of packed numbers, which needs no Python object for each."""
    return payload and _varint(_tag(message, field)) + _varint(len(payload)) + payload


def _ids(end: str, column: Any) -> bytes:
    """Takes packed numbers, a list of strings or Texts."""
    if isinstance(column, bytes):
        return _field("EdgeBatch", f"{end}_numbers", column)
    if isinstance(column, list):
        return bytes(wire.message("EdgeBatch")(**{f"{end}s": column}).SerializeToString())
    return bytes(column.as_repeated_field(_tag("EdgeBatch", f"{end}s")))


def _batch(actions: bytes, sources: Any, targets: Any, times: bytes) -> Batch:
    edges = _ids("source", sources) + _ids("target", targets) + _field("EdgeBatch", "times", times)
    request = _field("IngestRequest", "edges", edges)
    if actions.count(INSERT) != len(actions):
        request += _field("IngestRequest", "actions", actions)
    return Batch(request, len(actions))


def _column(ids: tuple[CheckedId, ...]) -> bytes | list[str]:
    try:
        return struct.pack(f"<{len(ids)}Q", *ids)
    except struct.error:
        return list(map(str, ids))


def _times(times: tuple[float | None, ...]) -> bytes:
    if times.count(None) == len(times):
        return b""
    return struct.pack(f"<{len(times)}d", *(math.nan if time is None else time for time in times))


class BatchBuilder:
    """Gathers checked changes for one batch at a time."""

    def __init__(self, limits: Limits) -> None:
        self._max_edges = min(TARGET_EDGES, limits.max_batch_edges)
        self._max_bytes = min(_TARGET_BYTES, limits.max_message_bytes) - _LARGEST_EDGE_BYTES
        self._rows: list[tuple[int, CheckedId, CheckedId, float | None]] = []
        self._bytes = 0

    def add(self, action: int, source: CheckedId, target: CheckedId, time: float | None) -> bool:
        """Returns whether the batch is now full."""
        self._bytes += (
            (byte_length(source) if isinstance(source, str) else _NUMBER_BYTES)
            + (byte_length(target) if isinstance(target, str) else _NUMBER_BYTES)
            + _FRAMING_BYTES
            + _TIME_BYTES  # Any later change may bring the column of times.
        )
        self._rows.append((action, source, target, time))
        return len(self._rows) >= self._max_edges or self._bytes >= self._max_bytes

    def build(self) -> Batch | None:
        if not self._rows:
            return None
        actions, sources, targets, times = zip(*self._rows, strict=True)
        return _batch(bytes(actions), _column(sources), _column(targets), _times(times))

    def clear(self) -> None:
        self._rows = []
        self._bytes = 0

    def split(self, changes: Changes) -> Iterator[Batch]:
        """Cuts the columns into batches of their own."""
        sides = (changes.sources, changes.targets)
        id_bytes = (ids.lengths().max(initial=0) if ids.dtype == object else 8 for ids in sides)
        edge_bytes = int(sum(id_bytes)) + _FRAMING_BYTES + _TIME_BYTES
        step = max(1, min(self._max_edges, self._max_bytes // edge_bytes))
        for start in range(0, len(changes.actions), step):
            rows = slice(start, start + step)
            sources, targets = (
                ids[rows] if ids.dtype == object else ids[rows].astype("<u8").tobytes()
                for ids in sides
            )
            times = b"" if changes.times is None else changes.times[rows].astype("<f8").tobytes()
            yield _batch(changes.actions[rows].tobytes(), sources, targets, times)
