"""Arrays and pandas frames as parts of a table, and the sample of any such parts."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from twohop._errors import InvalidArgumentError
from twohop._ids import PADDING
from twohop._ingest.columns import Column, from_array, from_pandas, texts_in
from twohop._ingest.names import Name, likely_ends
from twohop._ingest.sample import SAMPLE_ROWS, Sample


@dataclass(frozen=True)
class Part:
    """Some rows of a table. The label of an index with no name is None."""

    labels: list[Hashable]
    rows: int
    # Yields the columns at these positions, at most this many rows at a time.
    read: Callable[[list[int], int], Iterator[list[Column]]]


def slices(rows: int, step: int) -> Iterator[slice]:
    return (slice(start, start + step) for start in range(0, rows, step))


def array_part(array: Any, *, has_columns: bool) -> Part:
    # Libraries for learning on graphs keep their edges in two long rows.
    if array.ndim != 2 or (len(array) == 2 < array.shape[1] and not has_columns):
        raise InvalidArgumentError(
            f"expected an array with a row for each edge, not {array.shape}; "
            "pass array.T, or columns="
        )
    columns = array.A if hasattr(array, "A") else array  # A matrix has no columns of one dimension.

    def read(wanted: list[int], step: int) -> Iterator[list[Column]]:
        return ([from_array(columns[rows, i]) for i in wanted] for rows in slices(len(array), step))

    return Part(list(range(array.shape[1])), len(array), read)


def frame_part(frame: Any) -> Part:
    """A level of the index comes before the columns, if it has a name or holds times."""
    levels = map(frame.index.get_level_values, range(frame.index.nlevels))
    index = [
        level
        for level in levels
        if (level.dtype.kind == "M" if level.name is None else level.name not in frame.columns)
    ]

    def read(wanted: list[int], step: int) -> Iterator[list[Column]]:
        columns = [index[i] if i < len(index) else frame.iloc[:, i - len(index)] for i in wanted]
        for rows in slices(len(frame), step):
            yield [from_pandas(getattr(column, "iloc", column)[rows]) for column in columns]

    return Part([level.name for level in index] + list(frame.columns), len(frame), read)


def pair_columns(frame: Any) -> list[Any]:
    """The pairs of a query are in a frame's only two columns, or in those named as the ends."""
    pairs = likely_ends([Name(str(label)) for label in frame.columns])
    if len(pairs) != 1 and frame.shape[1] != 2:
        raise InvalidArgumentError(f"expected 2 columns, found {frame.shape[1]}")
    return [frame.iloc[:, i] for i in (pairs or [(0, 1)])[0]]


def sample_of(parts: list[Part]) -> Sample:
    """`parts` are the first ones, with more than the sample's rows if the table has more."""
    labels = parts[0].labels
    cells: list[list[str]] = [[] for _ in labels]
    for part in parts if labels else []:
        for columns in part.read(positions_in(part, labels, list(range(len(labels)))), SAMPLE_ROWS):
            for texts, column in zip(cells, columns, strict=True):
                texts.extend(_cells_of(column)[: SAMPLE_ROWS - len(texts)])
            if len(cells[0]) == SAMPLE_ROWS:
                break
    names = ["" if label is None else str(label).strip(PADDING) for label in labels]
    # Labels such as 0, 1 and 2 are what a table gets for having no header.
    if all(name.isdigit() for name in names if name):
        names = [""] * len(names)
    labels = ["index" if label is None else label for label in labels]
    return Sample(labels, names, cells, sum(part.rows for part in parts) <= SAMPLE_ROWS)


def positions_in(part: Part, labels: list[Hashable], wanted: list[int]) -> list[int]:
    """Where a later part has the first one's columns, since it may have them in another order."""
    if part.labels == labels:
        return wanted
    for i in wanted:
        if part.labels.count(labels[i]) != 1:
            raise InvalidArgumentError(
                f"the table starts with {labels}, and then has {part.labels}"
            )
    return [part.labels.index(labels[i]) for i in wanted]


def _cells_of(column: Column) -> list[str]:
    """A list or a mapping stands as it does for a file of JSON."""
    is_nested = any(isinstance(v, (list, dict, np.ndarray)) for v in column.values.tolist())
    return ["{}" if is_nested and text else text for text in texts_in(column)]
