"""The calls that take more than one request or response."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any, TypeVar

from twohop._errors import ResourceExhaustedError, UnavailableError
from twohop._requests import split
from twohop._results import Header, Results
from twohop._state import Export, Limits
from twohop._transport import wire
from twohop._transport.connection import Connection, Replica
from twohop._transport.decoding import decode

T = TypeVar("T")


class BatchedQueries:
    """Runs a query on any number of vertices or pairs, in requests that fit the daemon's limits."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._limits: Limits | None = None

    def run(self, kind: type[T], rows: Sequence[tuple[str, ...]], **options: int) -> Results[T]:
        """`kind` is the result's class, such as Size. Its name must be that of the call."""
        limits = self._limits or self._read_limits()
        try:
            return self._run_within(kind, rows, limits, options)
        except ResourceExhaustedError:
            # Another daemon may have taken over, or this one restarted with other flags.
            if (newer := self._read_limits()) == limits:
                raise
        return self._run_within(kind, rows, newer, options)

    def _read_limits(self) -> Limits:
        self._limits = limits = decode(Limits, self._connection.call("Stats").limits)
        return limits

    def _run_within(
        self,
        kind: type[T],
        rows: Sequence[tuple[str, ...]],
        limits: Limits,
        options: dict[str, int],
    ) -> Results[T]:
        method = kind.__name__
        headers, results = [], list[T]()
        for run in split(rows, limits):
            if method == "Jaccard":
                named = [{"u": u, "v": v} for u, v in run]
                response = self._connection.call(method, pairs=named, **options)
            else:
                named = [{"vertex": vertex} for (vertex,) in run]
                response = self._connection.call(method, vertices=chain(*run), **options)
            headers.append(response.header)
            answers = zip(named, response.results, strict=True)
            results += [decode(kind, result, **ids) for ids, result in answers]
        header = Header(min(h.sequence for h in headers), all(h.settled for h in headers))
        return Results(header, tuple(results))


def export(connection: Connection) -> Export:
    """Fails over to another daemon only until the first edges have arrived."""

    def begin(replica: Replica) -> Export:
        call = replica.call("Export", wire.message("ExportRequest")(), connection.timeout)
        with replica.translating_errors():
            first = next(call, None)
        if first is None:
            return Export(decode(Header, connection.call("Stats").header), iter(()))
        return Export(decode(Header, first.header), _edges(replica, call, first))

    return connection.on_any(begin)


def _edges(replica: Replica, call: Any, first: Any) -> Iterator[tuple[str, str]]:
    try:
        with replica.translating_errors():
            for response in chain([first], call):
                yield from zip(response.edges.sources, response.edges.targets, strict=True)
    finally:
        call.cancel()


def healthy(connection: Connection, service: str) -> bool:
    answered = False

    def check(replica: Replica) -> None:
        nonlocal answered
        if not replica.is_serving(service, connection.timeout):
            answered = True
            raise UnavailableError("not serving")

    try:
        connection.on_any(check)
    except UnavailableError:
        if answered:
            return False
        raise
    return True
