"""Keeps batches in flight, and sends the unacknowledged ones again after a lost connection."""

import threading
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from twohop._errors import DataLossError, DeadlineExceededError, TwohopError, UnavailableError
from twohop._ingest.batches import Batch
from twohop._state import Totals
from twohop._transport import wire
from twohop._transport.connection import Backoff, Connection, Replica, is_worth_retrying
from twohop._transport.decoding import decode

OnTotals = Callable[[Totals], None]

# Enough batches in flight for the daemon to sync some while it applies others.
_WINDOW = 16
_PROBE_SECONDS = 5


@dataclass
class _Attempt:
    """One gRPC stream, on which the first `written` unacknowledged batches have gone."""

    written: int = 0
    ended: bool = False


class Sender:
    """Thread-safe. Once it has failed or stopped, `send` and `drain` raise."""

    def __init__(self, connection: Connection, backlog: int, on_totals: OnTotals | None) -> None:
        self.totals = Totals()
        self._on_totals = on_totals
        self.stopped = threading.Event()
        self._connection = connection
        self._metadata = (("twohop-backlog-edges", str(backlog)),) if backlog else ()
        self._graph_id = 0
        self._changed = threading.Condition()  # Guards what follows, and changes of `totals`.
        self._unacknowledged: deque[Batch] = deque()
        self._call: Any = None
        self._failure: Exception | None = None
        threading.Thread(target=self._run, name="twohop-send", daemon=True).start()

    def send(self, batch: Batch) -> None:
        """Waits while the daemon is behind."""
        with self._changed:
            self._changed.wait_for(lambda: len(self._unacknowledged) < _WINDOW or self._failure)
            self.raise_if_stopped()
            self._unacknowledged.append(batch)
            self._changed.notify_all()

    def drain(self) -> None:
        with self._changed:
            self._changed.wait_for(lambda: not self._unacknowledged or self._failure)
            self.raise_if_stopped()

    def raise_if_stopped(self) -> None:
        if self._failure is not None:
            raise self._failure

    def stop(self, failure: Exception) -> None:
        """Abandons what has not been acknowledged. The first failure is the one that is kept."""
        with self._changed:
            self._failure = self._failure or failure
            self.stopped.set()
            if self._call is not None and self._unacknowledged:
                self._call.cancel()
            self._changed.notify_all()

    def _run(self) -> None:
        try:
            while self._await_work():
                self._deliver()
        except Exception as error:
            self.stop(error)

    def _await_work(self) -> bool:
        with self._changed:
            self._changed.wait_for(lambda: self._unacknowledged or self._failure)
            return self._failure is None

    def _deliver(self) -> None:
        """Returns when a stream that has made progress is lost, or the sender stops."""
        before = self.totals
        backoff = Backoff(self._connection.retry_for, self.stopped)
        while self.totals is before and not self.stopped.is_set():
            try:
                self._exchange(self._connection.on_any(self._check_nothing_lost))
            except TwohopError as error:
                if self.totals is before or not is_worth_retrying(error):
                    backoff.wait_or_raise(error)

    def _check_nothing_lost(self, replica: Replica) -> Replica:
        try:
            stats = replica.call("Stats", wire.message("StatsRequest")(), _PROBE_SECONDS)
        except DeadlineExceededError as error:
            raise UnavailableError(f"twohopd does not answer: {error}") from None
        same_graph = stats.graph_id == self._graph_id
        self._graph_id = stats.graph_id
        # A Kafka replica may be behind another's acknowledgements, but the topic still holds them.
        may_trail = bool(stats.settings.kafka_topic)
        done = self.totals.sequence
        if done == 0 or (same_graph and (may_trail or stats.header.sequence >= done)):
            return replica
        raise DataLossError(
            f"the daemon came back without the {self.totals.acknowledged} changes that it had "
            "acknowledged; send them all again"
        )

    def _exchange(self, replica: Replica) -> None:
        attempt = _Attempt()
        call = replica.call("Ingest", self._requests(attempt), metadata=self._metadata)
        with self._changed:
            self._call = call
        try:
            with replica.translating_errors():
                for response in call:
                    self._acknowledge(attempt, response)
        except UnavailableError:
            self._connection.move_on_from(replica)
            raise
        finally:
            call.cancel()
            with self._changed:
                attempt.ended = True
                self._changed.notify_all()
        if self._unacknowledged:
            raise TwohopError("the daemon ended the stream before its last batch", "INTERNAL")

    def _requests(self, attempt: _Attempt) -> Iterator[object]:
        """gRPC reads these on a thread of its own."""
        while True:
            with self._changed:
                while not attempt.ended and self._failure is None:
                    if attempt.written < len(self._unacknowledged):
                        break
                    self._changed.wait()
                else:
                    return
                batch = self._unacknowledged[attempt.written]
                attempt.written += 1
            yield batch.request

    def _acknowledge(self, attempt: _Attempt, response: Any) -> None:
        counts = decode(Totals, response.counts, sequence=response.header.sequence)
        with self._changed:
            sent = self._unacknowledged[0].changes if attempt.written else 0
            if not sent or counts.acknowledged != sent:
                raise TwohopError(
                    f"the daemon acknowledged {counts.acknowledged} changes of a batch of {sent}",
                    "INTERNAL",
                )
            self._unacknowledged.popleft()
            attempt.written -= 1
            sums = {name: getattr(self.totals, name) + n for name, n in vars(counts).items()}
            self.totals = Totals(**sums | {"sequence": counts.sequence})
            if self._on_totals is not None:
                self._on_totals(self.totals)
            self._changed.notify_all()
