"""The client's methods that ask about the graph."""

from __future__ import annotations

from collections.abc import Generator, Iterable, Mapping
from typing import Any, Literal, overload

from twohop import _calls, _watcher
from twohop._errors import InvalidArgumentError
from twohop._ids import Id, check_id, texts
from twohop._requests import (
    Duration,
    Method,
    Mode,
    Neighbourhood,
    Prefixes,
    comparison,
    count,
    milliseconds,
    mode_and_set,
    mode_number,
    number,
    paths,
    recommendation,
    set_number,
)
from twohop._results import (
    BasketRecommendations,
    Common,
    Direction,
    Header,
    Jaccard,
    Matches,
    Neighbours,
    Path,
    Ranking,
    RankingUpdate,
    Reach,
    Recommendations,
    Results,
    Score,
    Similar,
    SimilarTo,
    Size,
    TagCounts,
    TaggedSize,
    Tags,
    Vertices,
)
from twohop._state import Subgraph
from twohop._transport import wire
from twohop._transport.connection import Connection
from twohop._transport.decoding import decode


class Queries:
    """The keywords that choose paths and vertices are the command line's options.

    `through` and `among` take a prefix or a list of them. `within` and `tagged_within` take a text
    such as "30d", a timedelta or seconds. A filter that matches nothing gives a warning.
    """

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._batched = _calls.BatchedQueries(connection)

    def size(
        self,
        vertices: Iterable[Id],
        *,
        mode: Mode = "auto",
        set: Neighbourhood = "b2",
        direction: Direction | None = None,
        max_degree: int | None = None,
        through: Prefixes | None = None,
        within: Duration | None = None,
        among: Prefixes | None = None,
        tagged: str | None = None,
        tagged_within: Duration | None = None,
    ) -> Results[Size]:
        """Counts the vertices in each vertex's neighbourhood.

        With `tagged`, each result is a TaggedSize, which also counts the members with that tag.
        """
        fields = mode_and_set(mode, set) | paths(locals())
        return self._batched.run(
            Size if tagged is None else TaggedSize, {"vertex": texts(vertices)}, **fields
        )

    def jaccard(
        self,
        pairs: Iterable[Any],
        *,
        mode: Mode = "auto",
        set: Neighbourhood = "b2",
        direction: Direction | None = None,
        max_degree: int | None = None,
        through: Prefixes | None = None,
        within: Duration | None = None,
    ) -> Results[Jaccard]:
        """Returns the similarity and the overlap of each pair's neighbourhoods."""
        fields = mode_and_set(mode, set) | paths(locals())
        return self._batched.run(Jaccard, _calls.pair_ids(pairs), **fields)

    def reach(
        self,
        vertices: Iterable[Id],
        *,
        mode: Mode = "auto",
        set: Literal["n1", "b1", "b2", "b3"] = "b2",
        direction: Direction | None = None,
        max_degree: int | None = None,
        through: Prefixes | None = None,
        within: Duration | None = None,
    ) -> Reach:
        """Counts the vertices in the union of these vertices' neighbourhoods."""
        ids = texts(vertices)
        fields = mode_and_set(mode, set) | paths(locals())
        response = _calls.ask(self._connection, "Reach", vertices=ids, **fields)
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
        through: Prefixes | None = None,
        within: Duration | None = None,
        among: Prefixes | None = None,
        tagged: str | None = None,
        tagged_within: Duration | None = None,
        without: str | None = None,
    ) -> Similar:
        """Lists the n vertices most like this one. Candidates default to those two hops away."""
        fields = comparison(n, candidates, max_candidates, min_jaccard) | mode_and_set(mode, set)
        fields |= paths(locals())
        fields["exclude_neighbours"] = bool(exclude_neighbours)
        fields["include_neighbours"] = bool(include_neighbours)
        response = _calls.ask(self._connection, "Similar", vertex=str(check_id(vertex)), **fields)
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
        through: Prefixes | None = None,
        within: Duration | None = None,
        among: Prefixes | None = None,
        tagged: str | None = None,
        tagged_within: Duration | None = None,
        without: str | None = None,
    ) -> Results[SimilarTo]:
        """Does what `similar` does, for each of many vertices."""
        fields = comparison(n, candidates, max_candidates, min_jaccard) | mode_and_set(mode, set)
        fields |= paths(locals())
        fields["exclude_neighbours"] = bool(exclude_neighbours)
        fields["include_neighbours"] = bool(include_neighbours)
        if ids := texts(vertices):
            return self._batched.run(SimilarTo, {"vertex": ids}, **fields)
        return Results(decode(Header, self._connection.call("Stats").header), ())

    def recommend(
        self,
        vertices: Iterable[Id],
        n: int = 10,
        *,
        method: Method = "auto",
        budget: int | None = None,
        exclude: Iterable[Id] | None = None,
        candidates: Iterable[Id] | None = None,
        fill: bool = False,
        direction: Direction | None = None,
        max_degree: int | None = None,
        through: Prefixes | None = None,
        within: Duration | None = None,
        among: Prefixes | None = None,
        tagged: str | None = None,
        tagged_within: Duration | None = None,
        without: str | None = None,
    ) -> Results[Recommendations]:
        """Lists, for each vertex, the n that it is most likely to be joined to next, and why."""
        if isinstance(vertices, Mapping):
            raise InvalidArgumentError(
                "recommend gives each vertex its own list; for weights, call recommend_basket"
            )
        fields = recommendation(locals())
        return self._batched.run(Recommendations, {"vertex": texts(vertices)}, **fields)

    def recommend_basket(
        self,
        items: Iterable[Id] | Mapping[Id, float],
        n: int = 10,
        *,
        method: Method = "auto",
        budget: int | None = None,
        exclude: Iterable[Id] | None = None,
        candidates: Iterable[Id] | None = None,
        fill: bool = False,
        direction: Direction | None = None,
        max_degree: int | None = None,
        through: Prefixes | None = None,
        within: Duration | None = None,
        among: Prefixes | None = None,
        tagged: str | None = None,
        tagged_within: Duration | None = None,
        without: str | None = None,
    ) -> BasketRecommendations:
        """Gives one list, for someone whose neighbours would be these. A dict weighs them."""
        fields = recommendation(locals())
        if not (ids := texts(items)):
            raise InvalidArgumentError(
                "items is empty; for a new user, call recommend with fill=True"
            )
        if isinstance(items, Mapping):
            fields["weights"] = [number("a weight", weight, 1e15) for weight in items.values()]
        response = _calls.ask(self._connection, "Recommend", basket=ids, **fields)
        result, header = response.results[0], decode(Header, response.header)
        unknown = tuple(ids[i] for i in result.unknown)
        return decode(BasketRecommendations, result, header=header, unknown=unknown)

    def neighbours(
        self,
        vertex: Id,
        *,
        set: Neighbourhood = "n1",
        limit: int | None = None,
        direction: Direction | None = None,
        max_degree: int | None = None,
        through: Prefixes | None = None,
        within: Duration | None = None,
        among: Prefixes | None = None,
        tagged: str | None = None,
        tagged_within: Duration | None = None,
        without: str | None = None,
    ) -> Neighbours:
        """Lists a neighbourhood, nearest first: all of it, or the first `limit` members."""
        fields = paths(locals())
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
        through: Prefixes | None = None,
        within: Duration | None = None,
        among: Prefixes | None = None,
        tagged: str | None = None,
        tagged_within: Duration | None = None,
        without: str | None = None,
    ) -> Common:
        """Lists what two neighbourhoods share, rarest first: all of it, or the first `limit`."""
        fields = paths(locals())
        fields |= {"u": str(check_id(u)), "v": str(check_id(v)), "set": set_number(set)}
        return _calls.join_pages(self._connection, Common, count("limit", limit), **fields)

    def vertices(
        self,
        *,
        limit: int | None = None,
        direction: Direction | None = None,
        within: Duration | None = None,
        among: Prefixes | None = None,
        tagged: str | None = None,
        tagged_within: Duration | None = None,
        without: str | None = None,
    ) -> Vertices:
        """Lists the vertices of the graph: all of them, or the first `limit`."""
        fields = paths(locals())
        return _calls.join_pages(self._connection, Vertices, count("limit", limit), **fields)

    def find(
        self,
        text: Id,
        n: int = 10,
        *,
        budget: int | None = None,
        direction: Direction | None = None,
        within: Duration | None = None,
        among: Prefixes | None = None,
        tagged: str | None = None,
        tagged_within: Duration | None = None,
        without: str | None = None,
    ) -> Matches:
        """Lists the n ids that best match a text, in any letter case."""
        fields = paths(locals()) | {"n": count("n", n), "budget": count("budget", budget)}
        response = _calls.ask(self._connection, "Find", text=str(check_id(text)), **fields)
        return decode(Matches, response)

    def path(
        self,
        u: Id,
        v: Id,
        *,
        max_hops: int | None = None,
        direction: Direction | None = None,
        max_degree: int | None = None,
        through: Prefixes | None = None,
        within: Duration | None = None,
    ) -> Path:
        """Finds one shortest path from u to v."""
        fields = paths(locals()) | {"u": str(check_id(u)), "v": str(check_id(v))}
        fields["max_hops"] = count("max_hops", max_hops)
        return decode(Path, _calls.ask(self._connection, "Path", **fields))

    def subgraph(
        self,
        vertices: Iterable[Id],
        *,
        set: Neighbourhood = "b2",
        limit: int | None = None,
        direction: Direction | None = None,
        max_degree: int | None = None,
        through: Prefixes | None = None,
        within: Duration | None = None,
        among: Prefixes | None = None,
        tagged: str | None = None,
        tagged_within: Duration | None = None,
        without: str | None = None,
    ) -> Subgraph:
        """Lists the edges among the members of these neighbourhoods: all, or the first `limit`."""
        fields = paths(locals()) | {"set": set_number(set), "limit": count("limit", limit)}
        return _calls.subgraph(self._connection, texts(vertices), **fields)

    @overload
    def tags(self) -> TagCounts: ...
    @overload
    def tags(self, vertices: Iterable[Id]) -> Tags: ...
    def tags(self, vertices: Iterable[Id] | None = None) -> TagCounts | Tags:
        """Counts the ids that have each tag, or lists the tags of these vertices."""
        if vertices is None:
            return decode(TagCounts, self._connection.call("Tags"))
        return self._batched.tags_of(texts(vertices))

    def score(
        self,
        vertices: Iterable[Id],
        *,
        mode: Mode = "auto",
        direction: Direction | None = None,
        max_degree: int | None = None,
        through: Prefixes | None = None,
        within: Duration | None = None,
    ) -> Results[Score]:
        """Scores each vertex: 1 for each neighbour, and 1/2 for each vertex two hops away."""
        fields = {"mode": mode_number(mode)} | paths(locals())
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
        return decode(Ranking, self._connection.call("Top", **fields, **paths(locals())))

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
        fields |= paths(locals())
        return _watcher.updates(self._connection, wire.message("WatchRequest")(**fields))
