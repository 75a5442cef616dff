"""Reads edges from iterables, NumPy arrays, pandas frames and NetworkX graphs."""

import sys
import warnings
from collections.abc import Hashable, Iterable, Iterator, Sequence, Sized
from dataclasses import dataclass
from itertools import chain
from typing import Any, TypeAlias

from twohop._errors import InvalidArgumentError
from twohop._ids import CheckedId, at_row, check_id, check_pairs, describe, not_an_id
from twohop._ingest.batches import NumberColumns
from twohop._ingest.columns import named_ends
from twohop._ingest.kinds import refuse_shared_ids

# Pairs of ids, an array, a frame or a graph: each of them is iterable.
Edges: TypeAlias = Iterable[Any]
Columns: TypeAlias = Sequence[Hashable]
Prefixes: TypeAlias = Sequence[str]
Pairs: TypeAlias = Iterator[tuple[CheckedId, CheckedId]]

_PAIR = 2
_ROWS_AT_ONCE = 16_384
# From the generator that warns, past write_edges, send and the client's method, to the user's call.
_CALLER = 5


@dataclass(frozen=True)
class Reading:
    """The arguments of `ingest` and `delete` that say how to read the edges."""

    columns: Columns | None
    prefixes: Prefixes | None
    same_ids: bool


def is_a(value: object, module: str, name: str) -> bool:
    """Checks a type without importing its module, which is loaded if such a value exists."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def is_graph(edges: Edges) -> bool:
    return is_a(edges, "networkx", "Graph")


def known_length(edges: Edges) -> int:
    """The number of edges, or 0 if only reading them would tell."""
    if is_graph(edges):
        graph: Any = edges
        return int(graph.number_of_edges())
    try:
        return len(edges) if isinstance(edges, Sized) else 0
    except TypeError:  # An array of no dimensions, which reading refuses with a better message.
        return 0


def read_edges(
    edges: Edges, reading: Reading, *, directed: bool, isolated: bool
) -> NumberColumns | Pairs:
    """Reads any input of `ingest`. The last two arguments are for a graph; see `_read_graph`."""
    prefixes = check_prefixes(reading.prefixes)
    pairs: NumberColumns | Pairs
    if is_graph(edges) and reading.columns is None:
        if prefixes:
            raise InvalidArgumentError("a graph's nodes are distinct already; pass no prefixes")
        pairs = _read_graph(edges, directed=directed, isolated=isolated)
    else:
        check_kinds = prefixes is None and not reading.same_ids
        pairs = _read_pairs(edges, reading.columns, check_kinds=check_kinds)
    if isinstance(pairs, NumberColumns) and not (prefixes and any(prefixes)):
        return pairs
    return _finished(one_by_one(pairs), prefixes)


def checked_pairs(edges: Edges) -> Pairs:
    return one_by_one(_read_pairs(edges, None, check_kinds=False))


def check_prefixes(prefixes: Any) -> Prefixes | None:
    is_pair = isinstance(prefixes, (tuple, list)) and len(prefixes) == _PAIR
    if is_pair and all(isinstance(prefix, str) for prefix in prefixes):
        return tuple(prefixes)
    if prefixes is not None:
        raise InvalidArgumentError(f"expected prefixes=(source, target), not {describe(prefixes)}")
    return None


def _finished(pairs: Pairs, prefixes: Prefixes | None) -> Pairs:
    """Adds the prefixes, and warns of the first id that is padded with spaces."""
    warned = False
    for row, (source, target) in enumerate(pairs):
        if not warned and (
            (type(source) is str and (padded := source) != source.strip())
            or (type(target) is str and (padded := target) != target.strip())
        ):
            warned = True
            warnings.warn(
                f"row {row}: the id {padded!r} is kept with its spaces, so it is another vertex "
                f"than {padded.strip()!r}; `twohop ingest` would trim it",
                stacklevel=_CALLER,
            )
        if not prefixes:
            yield source, target
            continue
        try:
            yield check_id(f"{prefixes[0]}{source}"), check_id(f"{prefixes[1]}{target}")
        except InvalidArgumentError as error:
            raise at_row(row, error) from None


def _read_pairs(
    edges: Edges, columns: Columns | None, *, check_kinds: bool
) -> NumberColumns | Pairs:
    """Reads the pairs of an iterable, an array or a frame."""
    if is_a(edges, "pandas", "DataFrame"):
        sources, targets = _frame_columns(edges, columns)
        if check_kinds:
            refuse_shared_ids(sources, targets)
        return _read_columns(sources.to_numpy(), targets.to_numpy())
    if is_a(edges, "numpy", "ndarray"):
        return _read_columns(*_array_columns(edges, columns))
    if columns is not None:
        raise InvalidArgumentError(
            "columns are for a path, an array, a frame or Arrow data; collect a lazy frame first"
        )
    return check_pairs(edges)


def one_by_one(pairs: NumberColumns | Pairs) -> Pairs:
    if isinstance(pairs, NumberColumns):
        return zip(_values(pairs.sources), _values(pairs.targets), strict=True)
    return pairs


def _read_graph(graph: Any, *, directed: bool, isolated: bool) -> Pairs:
    """`directed` describes the daemon. With `isolated`, nodes with no edge become self-loops."""
    ids = _node_ids(graph)
    both_ways = directed and not graph.is_directed()
    for source, target in graph.edges():
        yield ids[source], ids[target]
        if both_ways and source != target:
            yield ids[target], ids[source]
    if isolated:
        yield from ((ids[node], ids[node]) for node, degree in graph.degree() if degree == 0)


def _node_ids(graph: Any) -> dict[Hashable, CheckedId]:
    ids = {}
    for position, node in enumerate(graph):
        try:
            ids[node] = check_id(node)
        except InvalidArgumentError as error:
            raise InvalidArgumentError(f"node {position}: {error}; relabel the nodes") from None
        if not isinstance(node, str) and (text := str(ids[node])) in graph:
            raise InvalidArgumentError(f"the nodes {text} and '{text}' would be one vertex")
    return ids


def _positions(names: list[Hashable], columns: Columns | None) -> list[int]:
    columns = named_ends(names) if columns is None else columns
    if columns is None:
        if len(names) != _PAIR:
            raise InvalidArgumentError(
                f"expected 2 columns, found {len(names)}; choose with columns=(source, target)"
            )
        return [0, 1]
    if isinstance(columns, str) or len(columns) != _PAIR:
        raise InvalidArgumentError(f"expected columns=(source, target), not {describe(columns)}")
    for name in columns:
        if (found := names.count(name)) != 1:
            raise InvalidArgumentError(f"expected one column {name!r}, found {found} in {names}")
    return [names.index(name) for name in columns]


def _frame_columns(frame: Any, columns: Columns | None) -> list[Any]:
    chosen = [frame.iloc[:, position] for position in _positions(list(frame.columns), columns)]
    for column in chosen:
        _refuse_missing(column.isna().to_numpy(), column.name)
    return chosen


def _array_columns(array: Any, columns: Columns | None) -> list[Any]:
    numpy = sys.modules["numpy"]
    if array.ndim != _PAIR:
        raise InvalidArgumentError(f"expected an array with a row for each edge, not {array.shape}")
    positions = _positions(list(range(array.shape[1])), columns)
    for position in positions:
        if is_a(array, "numpy.ma", "MaskedArray"):
            _refuse_missing(numpy.ma.getmaskarray(array)[:, position], position)
        if array.dtype.kind == "f":
            _refuse_missing(numpy.isnan(array[:, position]), position)
    return [numpy.asarray(array)[:, position] for position in positions]


def _refuse_missing(missing: Any, column: Hashable) -> None:
    # One missing value turns a column of integers into floats, so the error must name that row.
    if missing.any():
        raise at_row(int(missing.argmax()), f"the id in column {column!r} is missing")


def _read_columns(sources: Any, targets: Any) -> NumberColumns | Pairs:
    if len(sources) == 0:
        return iter(())
    for column in (sources, targets):
        # Allows integers, objects and text. tolist() would turn a column of times into integers.
        if column.dtype.kind not in "iuOUT":
            raise at_row(0, not_an_id(column[0]))
    if all(column.dtype.kind in "iu" and column.min() >= 0 for column in (sources, targets)):
        return NumberColumns(sources, targets)
    return check_pairs(zip(_values(sources), _values(targets), strict=True))


def _values(column: Any) -> Iterator[Any]:
    starts = range(0, len(column), _ROWS_AT_ONCE)
    return chain.from_iterable(column[start : start + _ROWS_AT_ONCE].tolist() for start in starts)
