"""The calls that take more than one request or response."""

import threading
from collections.abc import Iterator
from itertools import chain, repeat
from operator import attrgetter
from typing import Any, TypeVar

from twohop._errors import ResourceExhaustedError, TwohopError, UnavailableError, warn
from twohop._ids import MAX_ID_BYTES, byte_length, check_pairs, is_a, texts
from twohop._results import (
    Header,
    Member,
    Recommendations,
    Results,
    SimilarTo,
    TaggedSize,
    Tags,
    VertexTag,
)
from twohop._state import Export, Limits, Subgraph
from twohop._transport import wire
from twohop._transport.connection import Backoff, Connection, Replica, is_busy
from twohop._transport.decoding import decode, decode_all, results_in

T = TypeVar("T")

# The calls whose names are not those of their results' classes.
_METHODS: dict[type, str] = {Recommendations: "Recommend", SimilarTo: "Similar", TaggedSize: "Size"}
_ID_FRAMING_BYTES = 5  # An id's tag and length, and half of its pair's.


def ask(connection: Connection, method: str, /, **fields: Any) -> Any:
    """Makes one query, and warns of each part of its filter that has matched nothing."""
    response = connection.call(method, **fields)
    for notice in response.header.notices if "filter" in fields else ():
        warn(notice)
    return response


def call_enrich(connection: Connection, request: Any) -> Any:
    """Marks any further try as resent. With a graph_id, it waits for a daemon that went away."""

    def attempt(replica: Replica, timeout: float | None) -> Any:
        try:
            return replica.call("Enrich", request, timeout)
        finally:
            request.resent = True

    backoff = None
    while True:
        try:
            return connection.patiently(attempt)
        except TwohopError as error:
            if not request.graph_id or is_busy(error):
                raise
            backoff = backoff or Backoff(connection.retry_for, threading.Event())
            backoff.wait_or_raise(error)


def pair_ids(pairs: Any) -> dict[str, list[str]]:
    """The columns of the pairs in a frame, an array or any other iterable."""
    if is_a(pairs, "pandas", "DataFrame"):
        from twohop._ingest.frames import pair_columns  # noqa: PLC0415  # It needs NumPy.

        us, vs = pair_columns(pairs)
    elif is_a(pairs, "numpy", "ndarray") and pairs.shape[1:] == (2,):
        us, vs = pairs.T
    else:
        us, vs = list(zip(*check_pairs(pairs), strict=True)) or ((), ())
    return {"u": texts(us), "v": texts(vs)}


class BatchedQueries:
    """Runs a query on any number of vertices or pairs, in requests that fit the daemon's limits."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._limits: Limits | None = None

    def run(self, kind: type[T], ids: dict[str, list[str]], **options: Any) -> Results[T]:
        """`kind` is the result's class, such as Size. It determines the call.

        `ids` has a column for each field of the result that repeats what was asked.
        """
        limits = self._limits or self._read_limits()
        try:
            return self._run_within(kind, ids, limits, options)
        except ResourceExhaustedError:
            # Another daemon may have taken over, or this one restarted with other flags.
            if (newer := self._read_limits()) == limits:
                raise
        return self._run_within(kind, ids, newer, options)

    def tags_of(self, ids: list[str]) -> Tags:
        limits = self._limits or self._read_limits()
        fitting = limits.max_message_bytes // (MAX_ID_BYTES + _ID_FRAMING_BYTES)
        most = min(limits.max_query_vertices, fitting)
        parts = (ids[start : start + most] for start in range(0, max(len(ids), 1), most))
        return _tags_in([self._connection.call("Tags", vertices=part) for part in parts])

    def _read_limits(self) -> Limits:
        self._limits = limits = decode(Limits, self._connection.call("Stats").limits)
        return limits

    def _run_within(
        self, kind: type[T], ids: dict[str, list[str]], limits: Limits, options: dict[str, Any]
    ) -> Results[T]:
        responses = list(self._ask(_METHODS.get(kind, kind.__name__), ids, limits, options))
        given: dict[str, Any] = dict(ids)
        if kind is SimilarTo and (candidates := options.get("candidates")):
            positions = map(attrgetter("unknown"), results_in(responses))
            unknown = map(map, repeat(candidates.__getitem__), positions)
            given["unknown"] = list(map(tuple, unknown))
        headers = [response.header for response in responses]
        header = Header(min(h.sequence for h in headers), all(h.settled for h in headers))
        return Results._of(header, kind, responses, **given)

    def _ask(
        self, method: str, ids: dict[str, list[str]], limits: Limits, options: dict[str, Any]
    ) -> Iterator[Any]:
        """Yields each response. A request too large for a message or for the memory is halved."""
        # A vertex counts against the limit once for each of its results, or of its comparisons.
        compared = len(options.get("candidates", ())) if method == "Similar" else 0
        weight = max(options.get("n", 1), compared, 1)
        most = max(1, limits.max_query_vertices // weight // len(ids))
        done, total = 0, max(map(len, ids.values()))
        room = limits.max_message_bytes
        if total > 1:  # A lone row goes whatever its size, and measuring would slow it down.
            room -= wire.message(f"{method}Request")(**options).ByteSize()
        while True:
            part = [column[done : done + most] for column in ids.values()]
            rows = len(part[0])
            size = sum(byte_length("".join(each)) + _ID_FRAMING_BYTES * rows for each in part)
            if size > room and rows > 1:
                most = rows // 2
                continue
            if method == "Jaccard":
                items: Any = {"pairs": map(dict, map(zip, repeat(ids), zip(*part, strict=True)))}
            else:
                items = {"vertices": part[0]}
            try:
                response = ask(self._connection, method, **items, **options)
            except ResourceExhaustedError as error:
                most = rows // 2
                if not most or is_busy(error) or "--max-memory" not in error.message:
                    raise
                continue
            if len(response.results) != rows:
                raise TwohopError(f"the daemon did not answer for all {rows} rows", "INTERNAL")
            yield response
            if (done := done + rows) == total:
                return


def join_pages(connection: Connection, kind: type[T], limit: int, **fields: Any) -> T:
    """Reads a list of members to its end, or up to `limit` members if that is not 0."""
    members: list[Member] = []
    header, token = None, ""
    while True:
        size = limit - len(members) if limit else 0
        page = ask(connection, kind.__name__, page_size=size, page_token=token, **fields)
        header = header or decode(Header, page.header)
        members += decode_all(Member, list(page.members))
        token = page.next_page_token
        if not token or 0 < limit <= len(members):
            return decode(kind, page, header=header, members=tuple(members))


def subgraph(connection: Connection, ids: list[str], **fields: Any) -> Subgraph:
    response = ask(connection, "Subgraph", vertices=ids, **fields)
    edges = response.edges
    timed = zip(edges.sources, edges.targets, map(int, edges.times), strict=True)
    return Subgraph(
        decode(Header, response.header),
        tuple(zip(edges.sources, edges.targets, strict=True)),
        tuple(timed) if edges.times else None,
        response.truncated,
        tuple(ids[i] for i in response.unknown),
    )


def export_tags(connection: Connection) -> Tags:
    def read(replica: Replica, timeout: float | None) -> Tags:
        with replica.translating_errors():
            request = wire.message("ExportRequest")(tags=True)
            return _tags_in(list(replica.call("Export", request, timeout)))

    return connection.patiently(read)


def _tags_in(responses: list[Any]) -> Tags:
    tags = list(chain.from_iterable(response.tags for response in responses))
    return Tags(decode(Header, responses[0].header), decode_all(VertexTag, tags))


def export(connection: Connection) -> Export:
    """Fails over to another daemon only until the first edges have arrived."""

    def begin(replica: Replica, timeout: float | None) -> Export:
        call = replica.call("Export", wire.message("ExportRequest")(), timeout)
        with replica.translating_errors():
            # An empty graph gives an empty page, which does not show whether it has times.
            first = next((page for page in call if page.edges.sources), None)
        if first is None:
            stats = connection.call("Stats")
            timed = iter(()) if stats.settings.window_seconds else None
            return Export(decode(Header, stats.header), iter(()), timed)
        batches = _batches(replica, call, first)
        pairs = chain.from_iterable(zip(one.sources, one.targets, strict=True) for one in batches)
        triples = chain.from_iterable(
            zip(one.sources, one.targets, map(int, one.times), strict=True) for one in batches
        )
        return Export(decode(Header, first.header), pairs, triples if first.edges.times else None)

    return connection.patiently(begin)


def _batches(replica: Replica, call: Any, first: Any) -> Iterator[Any]:
    try:
        with replica.translating_errors():
            for response in chain([first], call):
                yield response.edges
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
