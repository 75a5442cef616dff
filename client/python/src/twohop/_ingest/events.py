"""Turns any input of `enrich`, and its tags, into events in the order of their times."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count, islice
from typing import Any, NamedTuple

import numpy as np

from twohop._errors import InvalidArgumentError
from twohop._ids import is_a
from twohop._ingest.batches import INSERT, TAG, Changes
from twohop._ingest.inputs import known_length, read_rows
from twohop._ingest.options import Options, stop
from twohop._ingest.tables import read_tables
from twohop._ingest.tags import TagRow

_PAIRS_AT_ONCE = 16_384


class Events(NamedTuple):
    """Arrays of one length. Ids are strings, and a time may be NaN."""

    actions: Any
    sources: Any
    targets: Any
    times: Any
    positions: Any  # Where each row is in the input.

    @staticmethod
    def of(action: Any, sources: Any, targets: Any, times: Any, positions: Any) -> "Events":
        """One value of `action`, `times` or `positions` stands for all."""
        ids = [np.array(list(map(str, side)), object) for side in (sources, targets)]
        rows = len(ids[0])
        numbers = (np.full(rows, times, "f8"), np.full(rows, positions, "i8"))
        return Events(np.full(rows, action, "u1"), ids[0], ids[1], *numbers)

    def at(self, rows: Any) -> "Events":
        return Events._make(column[rows] for column in self)


@dataclass
class Rows:
    """`length` is 0 if it is not known. A row that lacks an id has no event."""

    parts: Iterable[Events]
    length: int
    timed: bool = False  # It is set by the time that the first part comes.
    index: Any = None


def rows_of_pairs(edges: Any, options: Options, *, directed: bool) -> Rows:
    rows = read_rows(edges, options, directed=directed, has_window=True, inserting=True)

    def parts() -> Iterator[Events]:
        for start in count(0, _PAIRS_AT_ONCE):
            if not (part := list(islice(rows, _PAIRS_AT_ONCE))):
                return
            sources, targets, times = zip(*part, strict=True)
            positions = np.arange(start, start + len(part))
            yield Events.of(INSERT, sources, targets, np.array(times, "f8"), positions)

    return Rows(parts(), known_length(edges), options.times is not None and not options.by_arrival)


def rows_of_tables(tables: Iterable[Any], options: Options) -> Rows:
    def events_of(part: Changes) -> Events:
        rows.timed = part.times is not None
        times = part.times if rows.timed else math.nan
        return Events.of(
            part.actions, part.sources.tolist(), part.targets.tolist(), times, part.rows
        )

    parts, length = read_tables(tables, INSERT, options, has_window=True)
    rows = Rows(map(events_of, parts), length if isinstance(tables, Sequence) else 0)
    if isinstance(tables, Sequence) and len(tables) == 1 and is_a(tables[0], "pandas", "DataFrame"):
        rows.index = tables[0].index
    return rows


def _latest_times(before: float, part: Events) -> Any:
    """The latest time before the part, and then that after each of its rows."""
    return np.fmax.accumulate(np.concatenate([[before], part.times]))


def in_order(parts: Iterable[Events], clock: int) -> Iterator[Events]:
    """Stops at a row that is earlier than one before it, or than the graph's event clock."""
    latest = np.array([clock])
    for part in parts:
        latest = _latest_times(latest[-1], part)
        if (is_early := part.times < latest[:-1]).any():
            row = is_early.argmax()
            other, cure = (
                ("the graph's clock", "start a backfill on an empty graph")
                if latest[row] == clock
                else ("that of an earlier row", "sort the rows by time")
            )
            raise stop(
                f"row {part.positions[row]}: its time is before {other}, so it would see later "
                f"edges; {cure}",
                "allow_unordered=True only if rows may see the future",
            )
        yield part


def among_tags(rows: Rows, parts: Iterable[Events], tags: list[TagRow]) -> Iterator[Events]:
    """Puts each tag just before the first row that is later, as it would have come live."""
    ids, names, times = zip(*tags, strict=True)
    if None in times:
        row = times.index(None)
        raise InvalidArgumentError(
            f"the tag {names[row]!r} of {ids[row]!r} has no time, so earlier rows could see it; "
            "give the time at which it became known"
        )
    waiting = Events.of(TAG, ids, names, np.floor(times), -1)
    waiting = waiting.at(waiting.times.argsort(kind="stable"))
    for part in parts:
        if not rows.timed:
            raise InvalidArgumentError("tags= needs each row's time, to tell which tags were known")
        seconds = np.floor(_latest_times(0, part))
        due = waiting.times.searchsorted(seconds[-1])
        places = seconds[1:].searchsorted(waiting.times[:due], "right")
        columns = zip(part, waiting, strict=True)
        yield Events._make(np.insert(own, places, tagged[:due]) for own, tagged in columns)
        waiting = waiting.at(slice(due, None))
    yield waiting
