"""Sends a few changes in one unary call, which is quicker than opening a stream.

Each function returns None for any other input, and after any failure. The caller then sends it all
by a stream, which alone has the rules for waiting, for limits and for the rows before a bad one.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from twohop._errors import TwohopError
from twohop._ids import texts
from twohop._ingest.batches import INSERT, BatchBuilder, Changes
from twohop._ingest.inputs import read_rows
from twohop._ingest.options import Options
from twohop._state import Limits, Totals
from twohop._transport import wire
from twohop._transport.connection import Connection
from twohop._transport.decoding import decode

_MOST_CHANGES = 1000


class Sent(NamedTuple):
    totals: Totals
    settled: bool = False  # Whether the changes are known to have left nothing to settle.


def send_few_edges(
    connection: Connection, method: str, edges: Any, options: Options, *, settle: bool
) -> Sent | None:
    """`method` is Insert or Delete. Only Insert can settle."""
    if is_short(edges) and not options.flags and not isinstance(options.times, Iterator):
        with suppress(TwohopError):
            rows = read_rows(edges, options, directed=False, has_window=True, inserting=True)
            sources, targets, times = zip(*rows, strict=True)
            batch = {"sources": map(str, sources), "targets": map(str, targets)}
            timed = {"times": times} if method == "Insert" and times[0] is not None else {}
            settling = {"settle": True} if settle else {}
            request = wire.message(f"{method}Request")(edges=batch | timed, **settling)
            return _call(connection, method, len(edges), request)
    return None


def insert_small_table(
    connection: Connection, parts: list[Changes], limits: Limits, *, settle: bool
) -> Sent | None:
    if len(parts) == 1 and (parts[0].actions == INSERT).all():
        batches = list(BatchBuilder(limits).split(parts[0]))
        if len(batches) == 1:
            # With no actions, an IngestRequest has the wire form of an InsertRequest.
            request = wire.message("InsertRequest")(settle=settle)
            request.MergeFromString(batches[0].request)
            with suppress(TwohopError):
                return _call(connection, "Insert", batches[0].changes, request)
    return None


def delete_few_vertices(connection: Connection, vertices: Any) -> Sent | None:
    if is_short(vertices):
        with suppress(TwohopError):
            request = wire.message("DeleteRequest")(vertices=texts(vertices))
            return _call(connection, "Delete", len(vertices), request)
    return None


def is_short(changes: Any) -> bool:
    return isinstance(changes, (list, tuple)) and 0 < len(changes) <= _MOST_CHANGES


def _call(connection: Connection, method: str, changes: int, request: Any) -> Sent | None:
    response = connection.on_any(lambda replica: replica.call(method, request, connection.timeout))
    totals = decode(Totals, response.counts, sequence=response.header.sequence)
    return Sent(totals, response.header.settled) if totals.acknowledged == changes else None
