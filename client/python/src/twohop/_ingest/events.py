"""Turns any input of `enrich`, and its tags, into events in the order of their times."""

import math
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice, repeat
from typing import Any

from twohop._errors import InvalidArgumentError
from twohop._ids import is_a
from twohop._ingest.batches import INSERT, TAG, Changes
from twohop._ingest.inputs import known_length, read_rows
from twohop._ingest.options import Options, stop
from twohop._ingest.tags import TagRow
from twohop._state import Settings

# An action, two ids, a time or NaN, and the position of the row in the input.
Event = tuple[int, str, str, float, int]

_PAIRS_AT_ONCE = 16_384


@dataclass
class Rows:
    """`length` is 0 if it is not known. A row that lacks an id has no event."""

    parts: Iterable[list[Event]] = field(repr=False)
    length: int
    timed: bool = False  # It is set by the time that the first part comes.
    index: Any = None


def rows_of_pairs(edges: Any, options: Options, settings: Settings | None) -> Rows:
    directed = settings is not None and settings.directed
    rows = read_rows(edges, options, directed=directed, has_window=True, inserting=True)
    events = (
        (INSERT, str(source), str(target), math.nan if time is None else time, position)
        for position, (source, target, time) in enumerate(rows)
    )
    parts = iter(lambda: list(islice(events, _PAIRS_AT_ONCE)), [])
    timed = options.times is not None and not options.by_arrival
    return Rows(parts, known_length(edges), timed)


def rows_of_tables(tables: Iterable[Any], options: Options) -> Rows:
    from twohop._ingest.tables import read_tables  # noqa: PLC0415  # It needs NumPy.

    def events_of(part: Changes) -> list[Event]:
        rows.timed = part.times is not None
        times = part.times.tolist() if rows.timed else repeat(math.nan)
        ids = (map(str, side.tolist()) for side in (part.sources, part.targets))
        return list(zip(part.actions.tolist(), *ids, times, part.rows.tolist(), strict=False))

    parts, length = read_tables(tables, INSERT, options, has_window=True)
    rows = Rows(map(events_of, parts), length if isinstance(tables, Sequence) else 0)
    if isinstance(tables, Sequence) and len(tables) == 1 and is_a(tables[0], "pandas", "DataFrame"):
        rows.index = tables[0].index
    return rows


def in_order(parts: Iterable[list[Event]], clock: int) -> Iterator[list[Event]]:
    """Stops at a row that is earlier than one before it, or than the graph's event clock."""
    latest: float = clock
    for part in parts:
        for _, _, _, time, position in part:
            if time > latest:
                latest = time
            elif time < latest:
                other = "the graph's clock" if latest == clock else "that of an earlier row"
                raise stop(
                    f"row {position}: its time is before {other}, so it would see later edges; "
                    "sort the rows by time",
                    "allow_unordered=True to go on",
                )
        yield part


def among_tags(
    rows: Rows, parts: Iterable[list[Event]], tags: list[TagRow]
) -> Iterator[list[Event]]:
    """Puts each tag just before the first row that is later, as it would have come live."""
    for vertex, name, time in tags:
        if time is None:
            raise InvalidArgumentError(
                f"the tag {name!r} of {vertex!r} has no time, so earlier rows could see it; give "
                "the time at which it became known"
            )
    events = ((TAG, str(vertex), name, math.floor(time or 0), -1) for vertex, name, time in tags)
    waiting = deque[Event](sorted(events, key=lambda event: event[3]))
    for part in parts:
        if not rows.timed:
            raise InvalidArgumentError("tags= needs each row's time, to tell which tags were known")
        merged = []
        for event in part:
            while waiting and waiting[0][3] + 1 <= event[3]:
                merged.append(waiting.popleft())
            merged.append(event)
        yield merged
    yield list(waiting)
