"""Reads edges one by one, from iterables of pairs and from NetworkX graphs."""

from collections.abc import Hashable, Iterable, Iterator, Sequence, Sized
from itertools import tee, zip_longest
from typing import Any

from twohop._errors import InvalidArgumentError, warn
from twohop._ids import CheckedId, check_id, check_pairs, describe, each_row, is_a
from twohop._ingest.options import Options
from twohop._ingest.times import check_seconds, refuse_dates_as_numbers, seconds_of
from twohop._state import Export

Row = tuple[CheckedId, CheckedId, float | None]


def known_length(edges: Any) -> int:
    """The number of edges, or 0 if only reading them would tell."""
    if is_a(edges, "networkx", "Graph"):
        return int(edges.number_of_edges())
    return len(edges) if isinstance(edges, Sized) else 0


def read_rows(
    edges: Any, options: Options, *, directed: bool, has_window: bool, inserting: bool
) -> Iterator[Row]:
    for name in ("columns", "action_column", "delete_on", "time_format"):
        if getattr(options, name) is not None:
            raise InvalidArgumentError(
                f"{name}= is for a file or a table; collect a lazy frame first"
            )
    times = None if options.by_arrival else options.times
    if options.times is None and isinstance(edges, Export) and edges.timed_edges is not None:
        edges, times = edges.timed_edges, 2
    if is_a(edges, "networkx", "Graph"):
        if options.prefixes:
            raise InvalidArgumentError("a graph's nodes are distinct already; pass no prefixes")
        if times is not None and not isinstance(times, str):
            raise InvalidArgumentError("for a graph, times is the name of an edge attribute")
        edges = _graph_rows(edges, times, directed=directed, inserting=inserting)
        times = None if times is None else 2
    if isinstance(times, (str, int)):
        if times != 2:
            raise InvalidArgumentError("for rows of (source, target, time), pass times=2")
        first, second = tee(each_row(_triple, edges))
        edges, times = (row[:2] for row in first), (row[2] for row in second)
    elif isinstance(times, Sized) and isinstance(edges, Sized) and len(times) != len(edges):
        raise InvalidArgumentError(f"there are {len(edges)} edges and {len(times)} times")

    pairs = _warning_of_spaces(check_pairs(edges))
    if prefixes := options.prefixes:
        pairs = check_pairs((f"{prefixes[0]}{u}", f"{prefixes[1]}{v}") for u, v in pairs)
    if times is None:
        return ((source, target, None) for source, target in pairs)
    seconds = each_second(times, options)
    return _timed(pairs, each_row(check_seconds, seconds) if has_window else seconds)


def each_second(times: Any, options: Options) -> Any:
    if not isinstance(times, Iterable):
        raise InvalidArgumentError(
            f"times is a column, or a time for each edge, not {describe(times)}"
        )
    if hasattr(times, "dtype"):
        from twohop._ingest.columns import given_seconds  # noqa: PLC0415  # It needs NumPy.

        return given_seconds(times, options)
    if isinstance(times, Sequence) and not options.time_unit:
        refuse_dates_as_numbers(times)
    return each_row(lambda time: seconds_of(time, options), times)


def _timed(pairs: Iterator[tuple[CheckedId, CheckedId]], seconds: Iterable[float]) -> Iterator[Row]:
    for pair, time in zip_longest(pairs, seconds):
        if pair is None or time is None:
            raise InvalidArgumentError("there are more or fewer times than edges")
        yield pair[0], pair[1], time


def _triple(values: Any) -> Any:
    if isinstance(values, (tuple, list)) and len(values[2:]) == 1:
        return values
    raise InvalidArgumentError(f"expected (source, target, time), not {describe(values)}")


def _warning_of_spaces(pairs: Iterator[Any]) -> Iterator[Any]:
    for row, pair in enumerate(pairs):
        yield pair
        for vertex in pair:
            if type(vertex) is str and vertex != vertex.strip():
                warn(
                    f"row {row}: the id {vertex!r} is kept with its spaces, so it is another "
                    f"vertex than {vertex.strip()!r}; a file or a table would lose them"
                )
                yield from pairs
                return


def _graph_rows(graph: Any, time: str | None, *, directed: bool, inserting: bool) -> Iterator[Any]:
    """`directed` describes the daemon. `time` is the attribute that follows each pair, if any."""
    ids: dict[Hashable, CheckedId] = {}
    for position, node in enumerate(graph):
        try:
            ids[node] = check_id(node)
        except InvalidArgumentError as error:
            raise InvalidArgumentError(f"node {position}: {error}; relabel the nodes") from None
        if not isinstance(node, str) and (text := str(ids[node])) in graph:
            raise InvalidArgumentError(f"the nodes {text} and '{text}' would be one vertex")
    for source, target, *rest in graph.edges(data=time or False):
        yield ids[source], ids[target], *rest
        if directed and not graph.is_directed() and source != target:
            yield ids[target], ids[source], *rest
    # A node with no edge becomes a self-loop. It has no time, and so is in no window.
    if inserting and time is None:
        yield from ((ids[node], ids[node]) for node, degree in graph.degree() if degree == 0)
