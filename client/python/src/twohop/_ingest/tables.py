"""Turns the rows of a table of any form into changes, by the table's schema."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path
from typing import Any

import numpy as np

from twohop._errors import InvalidArgumentError, require, warn
from twohop._ids import MAX_ID_BYTES, at_row, check_id, is_a
from twohop._ingest.actions import ActionReader
from twohop._ingest.batches import DELETE, DELETE_VERTEX, INSERT, Changes
from twohop._ingest.columns import (
    Column,
    ids_in,
    seconds_in,
    texts_in,
)
from twohop._ingest.frames import Part, array_part, frame_part, positions_in, sample_of
from twohop._ingest.inputs import each_second
from twohop._ingest.options import Options
from twohop._ingest.sample import SAMPLE_ROWS, Content
from twohop._ingest.schema import SharedIdCheck, find_schema
from twohop._ingest.texts import Texts
from twohop._ingest.times import check_seconds, latest_second

# Few enough for the processor's cache, and for the daemon to start on them soon.
_ROWS_AT_ONCE = 65_536


def read_tables(
    tables: Iterable[Any], action: int, options: Options, *, has_window: bool
) -> tuple[Iterator[Changes], int]:
    """Reads tables that follow one another as one. Also returns the rows that are known of by now.

    A sequence of tables in which any row may cause a stop is read to its end before this returns.
    """
    parts: Iterator[Part] = (p for table in tables for p in _parts_of(table, options) if p.rows)
    known = list(parts) if isinstance(tables, Sequence) else []
    parts = chain(known, parts)
    head: list[Part] = []
    while sum(part.rows for part in head) <= SAMPLE_ROWS and (part := next(parts, None)):
        head.append(part)
    if not head:
        return iter(()), 0
    reader = _Reader(head, action, options, has_window=has_window)
    changes = reader.read(chain(head, parts))
    ready = list(changes if known and reader.every_row_matters else islice(changes, len(head)))
    return chain(ready, changes), sum(part.rows for part in known or head)


def _parts_of(table: Any, options: Options) -> Iterator[Part]:
    if is_a(table, "pandas", "DataFrame"):
        yield frame_part(table)
    elif isinstance(table, np.ndarray):
        yield array_part(table, has_columns=options.columns is not None or options.asks_for_times)
    elif isinstance(table, Path) or hasattr(table, "__arrow_c_stream__"):
        require("pyarrow", "reading Parquet or Arrow")
        from twohop._ingest.arrow import arrow_parts  # noqa: PLC0415

        yield from arrow_parts(table)
    else:
        raise InvalidArgumentError(f"expected another frame or batch, not {type(table).__name__}")


class _Reader:
    def __init__(
        self, head: list[Part], action: int, options: Options, *, has_window: bool
    ) -> None:
        self._deleting = action == DELETE
        if self._deleting and options.action_column is None and not options.delete_on:
            options = replace(options, ignore_actions=True)
        self._options, self._has_window = options, has_window
        self._labels = head[0].labels
        self._sample = sample = sample_of(head)
        reads_times = options.asks_for_times or (has_window and options.times is None)
        self._schema = schema = find_schema(
            sample, options, reads_times=reads_times and not self._deleting
        )
        self._given_times = None
        if not self._deleting and not isinstance(options.times, (str, int, type(None))):
            given = each_second(options.times, options)
            self._given_times = given if hasattr(given, "dtype") else np.fromiter(given, "f8")
        self._actions = {i: ActionReader(sample.names[i], options) for i in schema.actions}
        self._shared_ids = SharedIdCheck(sample, schema, options)
        holds_words = all(sample.content(i) == Content.WORDS for i in schema.ids)
        self.every_row_matters = not holds_words or self._shared_ids.is_needed
        self.every_row_matters |= bool(schema.time or schema.actions) or options.times is not None
        self._rows = self._skipped = 0
        self._notices: dict[str, str] = {}  # The first of each kind.

    def read(self, parts: Iterable[Part]) -> Iterator[Changes]:
        wanted = self._schema.columns()
        for part in parts:
            for columns in part.read(positions_in(part, self._labels, wanted), _ROWS_AT_ONCE):
                for column in columns:
                    column.first_row = self._rows
                rows = len(columns[0].missing)
                yield self._changes(dict(zip(wanted, columns, strict=True)), rows)
                self._rows += rows
        if self._given_times is not None and len(self._given_times) != self._rows:
            raise InvalidArgumentError(f"there are {self._rows} edges and more times")
        if self._skipped == self._rows:
            raise InvalidArgumentError(f"every row lacks an id; {self._notices['id']}")
        for notice in self._notices.values():
            warn(notice)

    def _changes(self, columns: dict[int, Column], rows: int) -> Changes:
        schema = self._schema
        actions = np.full(rows, DELETE if self._deleting and not self._actions else INSERT, "u1")
        for i, reader in self._actions.items():
            # Where the action columns disagree, a deletion wins.
            actions = np.maximum(actions, np.frombuffer(reader.read(texts_in(columns[i])), "u1"))
        if self._actions and not self._deleting and not self._options.delete_on:
            self._notice(
                "action",
                actions != INSERT,
                "rows insert or delete, in order, as their action says; pass ignore_actions=True "
                "to insert them all",
            )
        ids, missing = self._ids(columns, actions == DELETE_VERTEX)
        for i, lacks in zip(schema.ids, missing, strict=True):
            text = f"this is the first row skipped, as its id in {self._sample.label(i)} is missing"
            if lacks[(missing[0] | missing[1]).argmax()]:
                self._notice("id", lacks, text)
        keep = ~(missing[0] | missing[1])
        self._skipped += rows - int(keep.sum())
        times = self._times(columns, keep & (actions == INSERT))
        if self._deleting:
            keep &= actions != INSERT
        chosen = slice(None) if keep.all() else keep
        times = None if times is None else times[chosen]
        positions = np.arange(self._rows, self._rows + rows)[chosen]
        return Changes(actions[chosen], ids[0][chosen], ids[1][chosen], times, positions)

    def _ids(self, columns: dict[int, Column], of_vertex: Any) -> tuple[list[Any], list[Any]]:
        """Returns each side's ids, and which of them are missing."""
        schema = self._schema
        ids, missing = map(list, zip(*(ids_in(columns[i]) for i in schema.ids), strict=True))
        for side in (0, 1) if self._shared_ids.is_needed else ():
            self._shared_ids.add(side, set(ids[side][~(missing[side] | of_vertex)].tolist()))
        if of_vertex.any() and schema.vertex is not None:
            vertices, unnamed = ids_in(columns[schema.vertex])
            ids[0] = _where(of_vertex & ~unnamed, vertices, ids[0])
            missing[0] = missing[0] & ~(of_vertex & ~unnamed)
        for side, prefix in enumerate(schema.prefixes or ()):
            ids[side] = _as_text(ids[side]).each_after(prefix.encode()) if prefix else ids[side]
        if of_vertex.any():
            ids[1] = _where(of_vertex, ids[0], ids[1])
            missing[1] = np.where(of_vertex, missing[0], missing[1])
        for side in ids:
            if isinstance(side, Texts) and side.lengths().max() > MAX_ID_BYTES:
                Column(side, side.lengths() == 0, first_row=self._rows).each(check_id, "")
        return ids, missing

    def _times(self, columns: dict[int, Column], inserts: Any) -> Any:
        if time := self._schema.time:
            column = replace(columns[time.index], missing=columns[time.index].missing | ~inserts)
            clock = None if time.time_of_day is None else columns[time.time_of_day]
            seconds = seconds_in(column, self._options, time.order, clock)
        elif self._given_times is not None:
            seconds = self._given_times[self._rows : self._rows + len(inserts)]
            if len(seconds) < len(inserts):
                raise InvalidArgumentError(
                    f"there are {len(self._given_times)} times and more edges"
                )
        else:
            return None
        if self._has_window:
            for row in np.flatnonzero((seconds < 0) | (seconds > latest_second())):
                with at_row(self._rows + row):
                    check_seconds(float(seconds[row]))
            text = "this is the first row with no time; such a row is dated by the graph's clock"
            self._notice("time", inserts & np.isnan(seconds), text)
        return seconds

    def _notice(self, kind: str, rows: Any, text: str) -> None:
        if rows.any():
            self._notices.setdefault(kind, f"row {self._rows + rows.argmax()}: {text}")


def _as_text(ids: Any) -> Texts:
    return ids if isinstance(ids, Texts) else Texts.of(list(map(str, ids.tolist())))


def _where(rows: Any, chosen: Any, others: Any) -> Texts:
    either = (np.array(_as_text(ids).tolist(), object) for ids in (chosen, others))
    return Texts.of(np.where(rows, *either).tolist())
