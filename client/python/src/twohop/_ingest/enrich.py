"""Sends any input of `enrich`, a request at a time, and gathers its features in a frame."""

import threading
import time
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any

from twohop._errors import TwohopError, require, warn
from twohop._ingest.batches import TAG
from twohop._ingest.events import Event, Rows
from twohop._ingest.progress import Progress
from twohop._state import Stats
from twohop._transport import wire
from twohop._transport.connection import Backoff, Connection, Replica, is_busy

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
        self._rows: list[Event] = []
        self._responses: list[Any] = []

    def run(self, rows: Rows, events: Iterable[list[Event]]) -> Any:
        """`events` are the rows, with any tags among them."""
        try:
            with Progress(rows.length) as progress:
                for part in events:
                    for batch in self._batches(part):
                        self._send(batch)
                        progress.show(len(self._rows), len(self._rows), rows.length)
            if not self._responses:
                self._send([])
        except TwohopError as error:
            error.answered = self._frame(rows, whole=False) if self._responses else None
            raise
        self._warn()
        return self._frame(rows, whole=True)

    def _batches(self, events: list[Event]) -> Iterator[list[Event]]:
        start = 0
        while start < len(events):
            batch = events[start : start + self._rows_at_once]
            yield batch
            start += len(batch)

    def _send(self, batch: Sequence[Event]) -> None:
        actions, sources, targets, times, _ = zip(*batch, strict=True) if batch else [()] * 5
        edges = {"sources": sources, "targets": targets, "times": times}
        request = wire.message("EnrichRequest")(edges=edges, actions=actions, **self._fields)
        if len(batch) > 1 and request.ByteSize() > self._most_bytes:
            self._send(batch[: len(batch) // 2])
            self._send(batch[len(batch) // 2 :])
            return
        rows = [event for event in batch if event[0] != TAG] if TAG in actions else batch
        start = time.monotonic()
        try:
            response = self._call(request)
        except TwohopError as error:
            if error.code == "ABORTED" and rows:
                where = f"rows {rows[0][-1]} to {rows[-1][-1]}"
                raise TwohopError(f"{where}: {error.message}", error.code) from None
            raise
        factor = 2 if time.monotonic() - start < _SECONDS_OF_REQUEST else 0.5
        self._rows_at_once = max(1, min(int(factor * self._rows_at_once), self._most_rows))
        self._fields["sequence"] = response.header.sequence
        self._rows += rows
        self._responses.append(response)

    def _call(self, request: Any) -> Any:
        def attempt(replica: Replica, timeout: float | None) -> Any:
            try:
                return replica.call("Enrich", request, timeout)
            finally:
                request.resent = True

        backoff = None
        while True:
            try:
                return self._connection.patiently(attempt)
            except TwohopError as error:
                if not request.graph_id or is_busy(error):
                    raise
                backoff = backoff or Backoff(self._connection.retry_for, threading.Event())
                backoff.wait_or_raise(error)

    def _frame(self, rows: Rows, *, whole: bool) -> Any:
        numpy, pandas = (require(package, "enrich()") for package in ("numpy", "pandas"))
        _, sources, targets, times, positions = (
            zip(*self._rows, strict=True) if self._rows else [()] * 5
        )
        columns = {"source": list(sources), "target": list(targets)}
        if rows.timed:
            seconds = numpy.floor(times)
            columns["time"] = seconds if numpy.isnan(seconds).any() else seconds.astype("i8")
        for i, column in enumerate(self._responses[0].columns):
            values = chain.from_iterable(one.columns[i].values for one in self._responses)
            kind = "i8" if column.whole else "f8"
            columns[column.name] = numpy.fromiter(values, kind, len(sources))
        frame = pandas.DataFrame(columns, copy=False)
        length = max(rows.length * whole, positions[-1] + 1 if positions else 0)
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
