"""Sends any input of `enrich`, a request at a time, and gathers its features in a frame."""

import time
from collections.abc import Iterable
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from twohop._calls import call_enrich
from twohop._errors import TwohopError, warn
from twohop._ingest.batches import TAG
from twohop._ingest.events import Events, Rows
from twohop._ingest.progress import Progress
from twohop._state import Stats
from twohop._transport import wire
from twohop._transport.connection import Connection

# Other changes wait for a request, and a lost connection costs its features, so it is kept short.
_SECONDS_OF_REQUEST = 0.1
_MOST_ROWS = 16_384
_MOST_BYTES = 896 << 10


class Enricher:
    """`fields` are the features and the mode. Without `stats`, all rows go in one request."""

    def __init__(self, connection: Connection, stats: Stats | None, fields: dict[str, Any]) -> None:
        self._connection = connection
        self._fields = fields
        self._most_rows = self._rows_at_once = _MOST_ROWS
        self._most_bytes = _MOST_BYTES
        if stats is not None:
            self._fields |= {"graph_id": stats.graph_id, "sequence": stats.header.sequence}
            limits = stats.limits
            self._most_rows = min(
                _MOST_ROWS, limits.max_batch_edges, limits.max_query_vertices // 2
            )
            self._most_bytes = min(_MOST_BYTES, limits.max_message_bytes)
            self._rows_at_once = min(64, self._most_rows)
        self._answered: list[Events] = []  # The rows of each response.
        self._responses: list[Any] = []

    def run(self, rows: Rows, events: Iterable[Events]) -> Any:
        """`events` are the rows, with any tags among them."""
        try:
            with Progress(rows.length) as progress:
                for part in events:
                    self._send_in_turn(part, progress, rows.length)
            if not self._responses:
                self._send(Events.of(TAG, [], [], 0, 0))
        except TwohopError as error:
            error.answered = self._frame(rows, whole=False) if self._responses else None
            raise
        self._warn()
        return self._frame(rows, whole=True)

    def _send_in_turn(self, events: Events, progress: Progress, total: int) -> None:
        start = 0
        while start < len(events.actions):
            batch = events.at(slice(start, start + self._rows_at_once))
            self._send(batch)
            start += len(batch.actions)
            if (done := int(batch.positions.max()) + 1) > 0:
                progress.show(done, done, total)

    def _send(self, batch: Events) -> None:
        actions, sources, targets, times = (column.tolist() for column in batch[:-1])
        edges = {"sources": sources, "targets": targets, "times": times}
        request = wire.message("EnrichRequest")(edges=edges, actions=actions, **self._fields)
        if len(actions) > 1 and request.ByteSize() > self._most_bytes:
            self._send(batch.at(slice(len(actions) // 2)))
            self._send(batch.at(slice(len(actions) // 2, None)))
            return
        rows = batch.at(batch.actions != TAG) if TAG in actions else batch
        start = time.monotonic()
        try:
            response = call_enrich(self._connection, request)
        except TwohopError as error:
            if error.code == "ABORTED" and len(rows.positions) > 0:
                where = f"rows {rows.positions[0]} to {rows.positions[-1]}"
                raise TwohopError(f"{where}: {error.message}", error.code) from None
            raise
        factor = 2 if time.monotonic() - start < _SECONDS_OF_REQUEST else 0.5
        self._rows_at_once = max(1, min(int(factor * self._rows_at_once), self._most_rows))
        self._fields["sequence"] = response.header.sequence
        self._answered.append(rows)
        self._responses.append(response)

    def _frame(self, rows: Rows, *, whole: bool) -> Any:
        _, sources, targets, times, positions = map(
            np.concatenate, zip(*self._answered, strict=True)
        )
        columns = {"source": sources, "target": targets}
        if rows.timed:
            columns["time"] = np.floor(times) if np.isnan(times).any() else times.astype("i8")
        for i, column in enumerate(self._responses[0].columns):
            values = chain.from_iterable(one.columns[i].values for one in self._responses)
            kind = "i8" if column.whole else "f8"
            columns[column.name] = np.fromiter(values, kind, len(sources))
        frame = pd.DataFrame(columns, copy=False)
        length = max(rows.length * whole, positions[-1] + 1 if len(positions) else 0)
        if length > len(frame):
            frame = frame.set_axis(positions).reindex(range(length))
        if rows.index is not None:
            frame.index = rows.index[:length]
        frame.attrs["estimated_rows"] = sum(one.estimated_rows for one in self._responses)
        return frame

    def _warn(self) -> None:
        inserted, duplicates, late = (
            sum(getattr(one.counts, name) for one in self._responses)
            for name in ("inserted", "duplicates", "late")
        )
        for notice in self._responses[-1].header.notices:
            warn(notice)
        if not inserted and duplicates > 1 and self._fields.get("graph_id"):
            warn("every edge was in the graph already, so each row's features include that row")
        if late:
            warn(
                f"{late} rows were too old for the window; to replay history, start the daemon "
                "with --clock event on an empty graph"
            )
