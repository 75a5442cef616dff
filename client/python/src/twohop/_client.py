"""The client: a method for each thing that the service does."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from twohop import _calls
from twohop._errors import DeadlineExceededError, UnavailableError
from twohop._ids import Id, check_id, check_ids
from twohop._ingest.batches import DELETE, DELETE_VERTEX, INSERT, TAG, UNTAG
from twohop._ingest.features import Wanted, enrich, enrich_one
from twohop._ingest.files import Cli, connection_flags
from twohop._ingest.options import Options
from twohop._ingest.sources import Source, send
from twohop._ingest.stream import Stream, writing
from twohop._ingest.tags import send_tags
from twohop._ingest.unary import delete_few_vertices
from twohop._queries import Queries
from twohop._requests import Mode, milliseconds, number
from twohop._results import Header, Tags
from twohop._state import Export, Snapshot, Stats, Totals, Tuning
from twohop._transport.channels import Access, File, parse_addresses, tls_credentials
from twohop._transport.connection import Connection, Replica
from twohop._transport.decoding import decode


class Client(Queries):
    """A connection to twohopd, made at the first call. Thread-safe.

    `address` is HOST:PORT or unix:/PATH, or several of one graph, in a list or between commas.
    TLS is on if `tls` is set or a PEM file is given. Beyond loopback a `token` needs TLS, unless
    `insecure` is set. `timeout` is the seconds that a request may take, except in changes and
    watches: those go on trying to reach a daemon that they have lost for `retry_for` seconds.
    """

    def __init__(
        self,
        address: str | Iterable[str] = "127.0.0.1:50051",
        *,
        tls: bool = False,
        tls_ca: File | None = None,
        tls_cert: File | None = None,
        tls_key: File | None = None,
        token: str | None = None,
        insecure: bool = False,
        timeout: float | None = None,
        retry_for: float = 60,
    ) -> None:
        access = Access(tls_credentials(tls, tls_ca, tls_cert, tls_key), token, insecure)
        addresses = parse_addresses(address)
        connection = Connection(
            [Replica(one, access) for one in addresses],
            None if timeout is None else milliseconds("timeout", timeout) / 1000,
            number("retry_for", retry_for),
        )
        super().__init__(connection)
        flags = connection_flags(
            addresses, tls=tls, tls_ca=tls_ca, tls_cert=tls_cert, tls_key=tls_key, insecure=insecure
        )
        self._cli = Cli(flags, self._connection.retry_for, token)

    def close(self) -> None:
        """Ends the connection, and any stream or watch on it."""
        self._connection.close()

    def __enter__(self) -> Client:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def ingest(
        self,
        edges: Source,
        *,
        columns: Sequence[Hashable] | None = None,
        prefixes: Sequence[str] | None = None,
        same_ids: bool = False,
        action_column: Hashable = None,
        delete_on: str | Sequence[str] | None = None,
        ignore_actions: bool = False,
        times: object = None,
        time_format: str | None = None,
        time_unit: str | None = None,
        time_zone: str | None = None,
        encoding: str | None = None,
        flags: str = "",
        incremental: bool = False,
        settle: bool = True,
    ) -> Totals:
        """Inserts edges, waits for the acknowledgements, and settles unless told not to.

        `edges` is the path of a file, pairs of ids, a graph, or a table: an array, a frame, Arrow
        data, or an iterable of frames or record batches.
        `columns`, `prefixes`, `same_ids`, `action_column`, `delete_on`, `ignore_actions`,
        `time_format`, `time_unit`, `time_zone` and `encoding` are the options of `twohop ingest`,
        with columns by name or by position from 0. `flags` are its others, written as in a shell.
        `times` says when each edge was seen, for a daemon with a window: a column, an edge
        attribute of a graph, a time for each edge, or "none" for its arrival.
        Unless `incremental`, a large input of known length may be loaded in bulk.
        """
        options = Options.among(locals())
        sent = send(
            edges, INSERT, options, self._connection, self._cli, bulk=not incremental, settle=settle
        )
        if settle and not sent.settled:
            # The edges are safe by now, and a daemon settles by itself when it is idle or restarts.
            with suppress(DeadlineExceededError, UnavailableError):
                self.settle()
        return sent.totals

    def enrich(
        self,
        edges: Source,
        *,
        features: str | Iterable[str] | None = None,
        tags: Mapping[str, Any] | None = None,
        mode: Mode = "auto",
        allow_unordered: bool = False,
        columns: Sequence[Hashable] | None = None,
        prefixes: Sequence[str] | None = None,
        same_ids: bool = False,
        action_column: Hashable = None,
        delete_on: str | Sequence[str] | None = None,
        ignore_actions: bool = False,
        times: object = None,
        time_format: str | None = None,
        time_unit: str | None = None,
        time_zone: str | None = None,
        encoding: str | None = None,
        flags: str = "",
    ) -> Any:
        """Inserts edges, given as to `ingest`, and returns their features as of just before each.

        The result is a pandas frame with a row for each of the input's, and a frame's own index.
        `features` are the names that `twohop enrich` takes. `tags` has, for each tag's name, ids
        with the times at which they became known, in any form that `tag` takes.
        Times that go backwards are an error, unless `allow_unordered`.
        """
        options = Options.among(locals())
        wanted = Wanted(features, tags, mode, allow_unordered)
        return enrich(edges, wanted, options, self._connection, self._cli)

    def enrich_one(
        self,
        source: Id,
        target: Id,
        time: object = None,
        *,
        features: str | Iterable[str] | None = None,
        mode: Mode = "auto",
    ) -> dict[str, float]:
        """The same for one live event. It returns a dict, which is quicker to make than a frame."""
        wanted = Wanted(features, None, mode, allow_unordered=True)
        return enrich_one((source, target), time, wanted, self._connection)

    def delete(
        self,
        edges: Source,
        *,
        columns: Sequence[Hashable] | None = None,
        prefixes: Sequence[str] | None = None,
        same_ids: bool = False,
        action_column: Hashable = None,
        delete_on: str | Sequence[str] | None = None,
        ignore_actions: bool = False,
        times: object = None,
        time_format: str | None = None,
        time_unit: str | None = None,
        time_zone: str | None = None,
        encoding: str | None = None,
        flags: str = "",
    ) -> Totals:
        """Removes edges, given as to `ingest`. Their ends stay.

        With `action_column` or `delete_on`, it removes only those of the rows that say so.
        """
        options = Options.among(locals())
        return send(edges, DELETE, options, self._connection, self._cli).totals

    def delete_vertices(self, vertices: Iterable[Id]) -> Totals:
        """Removes vertices, with their edges, their ids and their tags."""
        if sent := delete_few_vertices(self._connection, vertices):
            return sent.totals
        with writing(self._connection, self.stats()) as writer:
            for vertex in check_ids(vertices):
                writer.write(DELETE_VERTEX, vertex, vertex)
        return writer.sender.totals

    def tag(
        self,
        name: str | None,
        vertices: Any,
        *,
        time: object = None,
        time_format: str | None = None,
        time_unit: str | None = None,
        time_zone: str | None = None,
        flags: str = "",
    ) -> Totals:
        """Gives ids a tag. One that has it already keeps the earlier time.

        `vertices` is ids, pairs of an id and a time, a dict of times, a frame of ids and perhaps
        times, or the path of such a file. `time` is when the tag became known, for all that have
        none or for each in a list. By default it is the graph's clock.
        `name` may be None for the result of `export_tags`, or a table with a column "tag".
        """
        spelling: dict[str, Any] = {"time_format": time_format, "time_unit": time_unit}
        options = Options(times=time, time_zone=time_zone, flags=flags, **spelling)
        return send_tags(TAG, name, vertices, options, self._connection, self._cli)

    def untag(self, name: str | None, vertices: Any) -> Totals:
        """Takes a tag away from ids, given as to `tag`."""
        return send_tags(UNTAG, name, vertices, Options(), self._connection, self._cli)

    def clear(self) -> Totals:
        """Removes every vertex, edge and tag."""
        response = self._connection.call("Clear")
        return decode(Totals, response.counts, sequence=response.header.sequence)

    @contextmanager
    def stream(self) -> Iterator[Stream]:
        """Opens an ordered stream of changes. Leaving the block waits for acknowledgements."""
        with writing(self._connection, self.stats()) as writer:
            yield Stream(writer)

    def tune(self, for_: str | None = None, *, apply: bool = False, reset: bool = False) -> Tuning:
        """Fits `recommend` on the graph's own edges, for the vertices whose ids start with `for_`.

        With `apply`, a fit that is clearly better is stored. `reset` goes back to the defaults.
        """
        prefix = str(check_id(for_)) if for_ else ""
        response = self._connection.call(
            "Tune", prefix=prefix, apply=bool(apply), reset=bool(reset)
        )
        return decode(Tuning, response)

    def stats(self) -> Stats:
        """Returns the graph's size, and the daemon's settings and limits."""
        return decode(Stats, self._connection.call("Stats"))

    def settle(self) -> Header:
        """Does the lazy updates and repairs that acknowledged changes have left pending."""
        return decode(Header, self._connection.call("Settle").header)

    def snapshot(self) -> Snapshot:
        """Writes a snapshot to the daemon's data directory."""
        return decode(Snapshot, self._connection.call("Snapshot"))

    def export(self) -> Export:
        """Returns every edge, as pairs from which `ingest` rebuilds the graph."""
        return _calls.export(self._connection)

    def export_tags(self) -> Tags:
        """Returns every tag of every id. `tag(None, ...)` takes them back."""
        return _calls.export_tags(self._connection)

    def healthy(self, service: str = "") -> bool:
        """Whether a daemon serves reads and writes or, given "twohop.v1.GraphService", reads.

        Raises UnavailableError if none answers.
        """
        return _calls.healthy(self._connection, service)
