"""An ordered stream of changes, gathered into batches."""

import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from twohop._errors import TwohopError
from twohop._ids import CheckedId, Id, check_id, check_tag
from twohop._ingest.batches import DELETE, DELETE_VERTEX, INSERT, TAG, UNTAG, BatchBuilder, Changes
from twohop._ingest.sender import OnTotals, Sender
from twohop._ingest.times import Time, check_seconds, seconds_of
from twohop._state import Stats, Totals
from twohop._transport.connection import Connection

# The longest that a change waits for its batch to fill.
_LINGER_SECONDS = 0.05


class Writer:
    """Takes checked changes. Thread-safe."""

    def __init__(self, sender: Sender, stats: Stats) -> None:
        self.sender = sender
        self.has_window = stats.settings.window_seconds > 0
        self._lock = threading.Lock()  # Guards the builder, and keeps batches in order.
        self._builder = BatchBuilder(stats.limits)
        self._full = False
        threading.Thread(target=self._send_lingering, name="twohop-linger", daemon=True).start()

    def write(
        self, action: int, source: CheckedId, target: CheckedId, time: float | None = None
    ) -> None:
        with self._lock:
            self.sender.raise_if_stopped()
            if self._full:
                self._send_gathered()
            self._full = self._builder.add(action, source, target, time)

    def write_columns(self, parts: Iterable[Changes]) -> None:
        for changes in parts:
            for batch in self._builder.split(changes):
                self.sender.send(batch)

    def flush(self) -> None:
        with self._lock:
            self._send_gathered()
        self.sender.drain()

    def _send_gathered(self) -> None:
        # Cleared only once it is sent, so that an interrupt of the wait loses nothing.
        if batch := self._builder.build():
            self.sender.send(batch)
            self._builder.clear()
            self._full = False

    def _send_lingering(self) -> None:
        try:
            while not self.sender.stopped.wait(_LINGER_SECONDS):
                with self._lock:
                    self._send_gathered()
        except Exception as error:
            self.sender.stop(error)


@contextmanager
def writing(
    connection: Connection, stats: Stats, backlog: int = 0, on_totals: OnTotals | None = None
) -> Iterator[Writer]:
    """Leaving the block waits for every acknowledgement, except on an interrupt or an exit."""
    sender = Sender(connection, backlog, on_totals)
    try:
        writer = Writer(sender, stats)
        try:
            yield writer
        except Exception:
            if not sender.stopped.is_set():
                writer.flush()
            raise
        writer.flush()
    finally:
        sender.stop(TwohopError("the stream is closed", "FAILED_PRECONDITION"))


class Stream:
    """Changes that the daemon applies in the order of the calls. `Client.stream` makes one.

    A call waits while the daemon is behind. A bad id or time fails only the call that gave it.
    Once the stream has failed, every call raises that failure.
    """

    def __init__(self, writer: Writer) -> None:
        self._writer = writer

    def add(self, source: Id, target: Id, time: Time = None) -> None:
        """`time` is when the edge was seen, for a window. By default it is the graph's clock."""
        seconds = None if time is None else seconds_of(time)
        if seconds is not None and self._writer.has_window:
            check_seconds(seconds)
        self._writer.write(INSERT, check_id(source), check_id(target), seconds)

    def delete(self, source: Id, target: Id) -> None:
        """Removes an edge. Its ends stay."""
        self._writer.write(DELETE, check_id(source), check_id(target))

    def delete_vertex(self, vertex: Id) -> None:
        """Removes a vertex, with its edges, its id and its tags."""
        checked = check_id(vertex)
        self._writer.write(DELETE_VERTEX, checked, checked)

    def tag(self, name: str, vertex: Id, time: Time = None) -> None:
        """`time` is when the tag became known. By default it is the graph's clock."""
        seconds = None if time is None else check_seconds(seconds_of(time))
        self._writer.write(TAG, check_id(vertex), check_tag(name), seconds)

    def untag(self, name: str, vertex: Id) -> None:
        self._writer.write(UNTAG, check_id(vertex), check_tag(name))

    def flush(self) -> None:
        """Waits until every change so far is acknowledged, and so visible to queries."""
        self._writer.flush()

    @property
    def totals(self) -> Totals:
        """What has been acknowledged so far. It can be read after the end, or a failure."""
        return self._writer.sender.totals
