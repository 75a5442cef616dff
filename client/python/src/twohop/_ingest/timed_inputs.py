"""Separates the times from an input of `ingest`."""

from collections.abc import Iterable, Iterator, Sequence, Sized
from dataclasses import replace
from itertools import starmap, tee
from typing import Any

from twohop._errors import InvalidArgumentError
from twohop._ids import at_row, describe
from twohop._ingest.columns import named_ends
from twohop._ingest.inputs import Edges, Reading, is_a, is_graph, known_length
from twohop._ingest.times import refuse_dates_as_numbers, seconds_at, seconds_of_column
from twohop._state import Export

_THIRD = 2


def split_times(
    edges: Edges, reading: Reading, times: Any, *, directed: bool
) -> tuple[Edges, Reading, Iterable[float] | None]:
    """Returns the edges, how to read them, and the seconds of each pair that reading will give."""
    if times is None and isinstance(edges, Export) and edges.timed_edges is not None:
        edges, times = edges.timed_edges, _THIRD
    if times is None:
        return edges, reading, None
    if is_graph(edges):
        return edges, reading, _each(_attribute(edges, times, directed=directed))
    if not isinstance(times, (str, int)):
        return edges, reading, _given(edges, times)
    table: Any = edges
    if is_a(table, "pandas", "DataFrame"):
        reading = _without(reading, times, list(table.columns))
        return edges, reading, seconds_of_column(table[times])
    if is_a(table, "numpy", "ndarray") and table.ndim == _THIRD:
        reading = _without(reading, times, list(range(table.shape[1])))
        return edges, reading, seconds_of_column(table[:, times])
    if times != _THIRD:
        raise InvalidArgumentError("for rows of (source, target, time), pass times=2")
    first, second = tee(starmap(_triple, enumerate(edges)))
    return (row[:_THIRD] for row in first), reading, _each(row[_THIRD] for row in second)


def _each(times: Iterable[Any]) -> Iterator[float]:
    return starmap(seconds_at, enumerate(times))


def _given(edges: Edges, times: Any) -> Iterable[float]:
    if not isinstance(times, Iterable):
        raise InvalidArgumentError(
            f"times is a column, or a time for each edge, not {describe(times)}"
        )
    if isinstance(times, Sized) and isinstance(edges, Sized) and len(times) != known_length(edges):
        raise InvalidArgumentError(f"there are {known_length(edges)} edges and {len(times)} times")
    if isinstance(times, Sequence):
        refuse_dates_as_numbers(times)
    seconds: Iterable[float] = seconds_of_column(times) if hasattr(times, "dtype") else _each(times)
    return seconds


def _without(reading: Reading, column: str | int, names: list[Any]) -> Reading:
    """Of three columns, the two that are not the time are the ids."""
    if (found := names.count(column)) != 1:
        raise InvalidArgumentError(f"expected one column {column!r}, found {found} in {names}")
    others = [name for name in names if name != column]
    return (
        replace(reading, columns=named_ends(others) or others)
        if reading.columns is None and len(others) == _THIRD
        else reading
    )


def _triple(row: int, values: Any) -> Any:
    if isinstance(values, (tuple, list)) and len(values) == _THIRD + 1:
        return values
    raise at_row(row, f"expected (source, target, time), not {describe(values)}")


def _attribute(graph: Any, name: Any, *, directed: bool) -> Iterator[Any]:
    """A directed daemon is given each edge of an undirected graph both ways."""
    if not isinstance(name, str):
        raise InvalidArgumentError("for a graph, times is the name of an edge attribute")
    for source, target, time in graph.edges(data=name):
        yield time
        if directed and not graph.is_directed() and source != target:
            yield time
