"""The client: a method for each thing that the service does."""

from __future__ import annotations

from collections.abc import Generator, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, Literal

from twohop import _calls, _watcher
from twohop._errors import DeadlineExceededError, UnavailableError
from twohop._ids import Id, check_id, check_ids, texts
from twohop._ingest.batches import DELETE, DELETE_VERTEX, INSERT
from twohop._ingest.files import Cli, connection_flags
from twohop._ingest.options import Options
from twohop._ingest.sources import Source, send
from twohop._ingest.stream import Stream, writing
from twohop._ingest.unary import delete_few_vertices
from twohop._requests import (
    Method,
    Mode,
    Neighbourhood,
    comparison,
    count,
    method_number,
    milliseconds,
    mode_and_set,
    mode_number,
    number,
    paths,
    set_number,
)
from twohop._results import (
    Common,
    Direction,
    Header,
    Jaccard,
    Neighbours,
    Ranking,
    RankingUpdate,
    Reach,
    Recommendations,
    Results,
    Score,
    Similar,
    SimilarTo,
    Size,
)
from twohop._state import Export, Snapshot, Stats, Totals
from twohop._transport import wire
from twohop._transport.channels import Access, File, parse_addresses, tls_credentials
from twohop._transport.connection import Connection, Replica
from twohop._transport.decoding import decode


class Client:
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
        self._connection = Connection(
            [Replica(one, access) for one in addresses],
            None if timeout is None else milliseconds("timeout", timeout) / 1000,
            number("retry_for", retry_for),
        )
        flags = connection_flags(
            addresses, tls=tls, tls_ca=tls_ca, tls_cert=tls_cert, tls_key=tls_key, insecure=insecure
        )
        self._cli = Cli(flags, self._connection.retry_for, token)
        self._batched = _calls.BatchedQueries(self._connection)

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
        """Removes vertices, with their edges and their ids."""
        if sent := delete_few_vertices(self._connection, vertices):
            return sent.totals
        with writing(self._connection, self.stats()) as writer:
            for vertex in check_ids(vertices):
                writer.write(DELETE_VERTEX, vertex, vertex)
        return writer.sender.totals

    def clear(self) -> Totals:
        """Removes every vertex and edge."""
        response = self._connection.call("Clear")
        return decode(Totals, response.counts, sequence=response.header.sequence)

    @contextmanager
    def stream(self) -> Iterator[Stream]:
        """Opens an ordered stream of changes. Leaving the block waits for acknowledgements."""
        with writing(self._connection, self.stats()) as writer:
            yield Stream(writer)

    def size(
        self,
        vertices: Iterable[Id],
        *,
        mode: Mode = "auto",
        set: Neighbourhood = "b2",
        direction: Direction | None = None,
        max_degree: int | None = None,
    ) -> Results[Size]:
        """Counts the vertices in each vertex's neighbourhood."""
        fields = mode_and_set(mode, set) | paths(direction, max_degree)
        return self._batched.run(Size, {"vertex": texts(vertices)}, **fields)

    def jaccard(
        self,
        pairs: Iterable[Any],
        *,
        mode: Mode = "auto",
        set: Neighbourhood = "b2",
        direction: Direction | None = None,
        max_degree: int | None = None,
    ) -> Results[Jaccard]:
        """Returns the similarity and the overlap of each pair's neighbourhoods."""
        fields = mode_and_set(mode, set) | paths(direction, max_degree)
        return self._batched.run(Jaccard, _calls.pair_ids(pairs), **fields)

    def reach(
        self,
        vertices: Iterable[Id],
        *,
        mode: Mode = "auto",
        set: Literal["n1", "b1", "b2", "b3"] = "b2",
        direction: Direction | None = None,
        max_degree: int | None = None,
    ) -> Reach:
        """Counts the vertices in the union of these vertices' neighbourhoods."""
        ids = texts(vertices)
        fields = mode_and_set(mode, set) | paths(direction, max_degree)
        response = self._connection.call("Reach", vertices=ids, **fields)
        return decode(Reach, response, unknown=tuple(ids[i] for i in response.unknown))

    def similar(
        self,
        vertex: Id,
        n: int = 10,
        *,
        candidates: Iterable[Id] | None = None,
        max_candidates: int | None = None,
        min_jaccard: float = 0,
        exclude_neighbours: bool = False,
        mode: Mode = "auto",
        set: Neighbourhood = "b2",
        include_neighbours: bool = False,
        direction: Direction | None = None,
        max_degree: int | None = None,
        among: str = "",
    ) -> Similar:
        """Lists the n vertices most like this one. Candidates default to those two hops away."""
        fields = comparison(n, candidates, max_candidates, min_jaccard) | mode_and_set(mode, set)
        fields |= paths(direction, max_degree, among)
        fields["exclude_neighbours"] = bool(exclude_neighbours)
        fields["include_neighbours"] = bool(include_neighbours)
        response = self._connection.call("Similar", vertex=str(check_id(vertex)), **fields)
        unknown = tuple(fields["candidates"][i] for i in response.unknown)
        return decode(Similar, response, unknown=unknown)

    def similar_to_each(
        self,
        vertices: Iterable[Id],
        n: int = 10,
        *,
        candidates: Iterable[Id] | None = None,
        max_candidates: int | None = None,
        min_jaccard: float = 0,
        exclude_neighbours: bool = False,
        mode: Mode = "auto",
        set: Neighbourhood = "b2",
        include_neighbours: bool = False,
        direction: Direction | None = None,
        max_degree: int | None = None,
        among: str = "",
    ) -> Results[SimilarTo]:
        """Does what `similar` does, for each of many vertices."""
        fields = comparison(n, candidates, max_candidates, min_jaccard) | mode_and_set(mode, set)
        fields |= paths(direction, max_degree, among)
        fields["exclude_neighbours"] = bool(exclude_neighbours)
        fields["include_neighbours"] = bool(include_neighbours)
        if ids := texts(vertices):
            return self._batched.run(SimilarTo, {"vertex": ids}, **fields)
        return Results(self.stats().header, ())

    def recommend(
        self,
        vertices: Iterable[Id],
        n: int = 10,
        *,
        method: Method = "auto",
        budget: int | None = None,
        direction: Direction | None = None,
        max_degree: int | None = None,
        among: str = "",
    ) -> Results[Recommendations]:
        """Lists, for each vertex, the n that it is most likely to be joined to next, and why."""
        return self._batched.run(
            Recommendations,
            {"vertex": texts(vertices)},
            n=count("n", n) or 10,
            method=method_number(method),
            budget=count("budget", budget),
            **paths(direction, max_degree, among),
        )

    def neighbours(
        self,
        vertex: Id,
        *,
        set: Neighbourhood = "n1",
        limit: int | None = None,
        direction: Direction | None = None,
        max_degree: int | None = None,
        among: str = "",
    ) -> Neighbours:
        """Lists a neighbourhood, nearest first: all of it, or the first `limit` members."""
        fields = paths(direction, max_degree, among)
        fields |= {"vertex": str(check_id(vertex)), "set": set_number(set)}
        return _calls.join_pages(self._connection, Neighbours, count("limit", limit), **fields)

    neighbors = neighbours

    def common(
        self,
        u: Id,
        v: Id,
        *,
        set: Literal["n1", "b1", "b2", "l2"] = "n1",
        limit: int | None = None,
        direction: Direction | None = None,
        max_degree: int | None = None,
        among: str = "",
    ) -> Common:
        """Lists what two neighbourhoods share, rarest first: all of it, or the first `limit`."""
        fields = paths(direction, max_degree, among)
        fields |= {"u": str(check_id(u)), "v": str(check_id(v)), "set": set_number(set)}
        return _calls.join_pages(self._connection, Common, count("limit", limit), **fields)

    def score(
        self,
        vertices: Iterable[Id],
        *,
        mode: Mode = "auto",
        direction: Direction | None = None,
        max_degree: int | None = None,
    ) -> Results[Score]:
        """Scores each vertex: 1 for each neighbour, and 1/2 for each vertex two hops away."""
        fields = {"mode": mode_number(mode)} | paths(direction, max_degree)
        return self._batched.run(Score, {"vertex": texts(vertices)}, **fields)

    def top(
        self,
        h: int | None = None,
        *,
        mode: Mode = "auto",
        full: bool = False,
        direction: Direction | None = None,
    ) -> Ranking:
        """Lists the h most central vertices, ten by default. `full` uses harmonic centrality."""
        fields = {"h": count("h", h), "mode": mode_number(mode), "full": bool(full)}
        return decode(Ranking, self._connection.call("Top", **fields, **paths(direction)))

    def watch(
        self,
        h: int | None = None,
        *,
        mode: Mode = "auto",
        min_interval: float = 1,
        direction: Direction | None = None,
    ) -> Generator[RankingUpdate, None, None]:
        """Yields the ranking now and as it changes, at most once in `min_interval` seconds.

        However slow the caller is, it gets the newest. Closing the generator ends the watch.
        """
        interval = milliseconds("min_interval", min_interval)
        fields = {"h": count("h", h), "mode": mode_number(mode), "min_interval_ms": interval}
        fields |= paths(direction)
        return _watcher.updates(self._connection, wire.message("WatchRequest")(**fields))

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

    def healthy(self, service: str = "") -> bool:
        """Whether a daemon serves reads and writes or, given "twohop.v1.GraphService", reads.

        Raises UnavailableError if none answers.
        """
        return _calls.healthy(self._connection, service)
