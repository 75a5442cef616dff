"""Arrays and pandas frames as parts of a table, and the sample of any such parts."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from typing import Any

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
    # Gives the columns at these positions, up to this row.
    read: Callable[[list[int], int], list[Column]]


def array_part(array: Any, *, has_columns: bool) -> Part:
    # Libraries for learning on graphs keep their edges in two long rows.
    if array.ndim != 2 or (len(array) == 2 < array.shape[1] and not has_columns):
        raise InvalidArgumentError(
            f"expected an array with a row for each edge, not {array.shape}; "
            "pass array.T, or columns="
        )
    columns = array.A if hasattr(array, "A") else array  # A matrix has no columns of one dimension.
    return Part(
        list(range(array.shape[1])),
        len(array),
        lambda wanted, end: [from_array(columns[:end, i]) for i in wanted],
    )


def frame_part(frame: Any) -> Part:
    """A level of the index comes before the columns, if it has a name or holds times."""
    levels = map(frame.index.get_level_values, range(frame.index.nlevels))
    index = [
        level
        for level in levels
        if (level.dtype.kind == "M" if level.name is None else level.name not in frame.columns)
    ]

    def read(wanted: list[int], end: int) -> list[Column]:
        return [
            from_pandas(index[i][:end] if i < len(index) else frame.iloc[:end, i - len(index)])
            for i in wanted
        ]

    return Part([level.name for level in index] + list(frame.columns), len(frame), read)


def pairs_in(frame: Any) -> Iterator[Any]:
    """The rows of a query: those of the frame's only two columns, or of those named as ends."""
    pairs = likely_ends([Name(str(label)) for label in frame.columns])
    if len(pairs) != 1 and frame.shape[1] != 2:
        raise InvalidArgumentError(f"expected 2 columns, found {frame.shape[1]}")
    return zip(*(frame.iloc[:, i].tolist() for i in (pairs or [(0, 1)])[0]), strict=True)


def sample_of(parts: list[Part]) -> Sample:
    """`parts` are the first ones, with more than the sample's rows if the table has more."""
    labels = parts[0].labels
    cells: list[list[str]] = [[] for _ in labels]
    for part in parts:
        wanted = min(part.rows, SAMPLE_ROWS - len(cells[0])) if labels else 0
        columns = part.read(positions_in(part, labels, list(range(len(labels)))), wanted)
        for texts, column in zip(cells, columns, strict=True):
            texts += ["{}" if _is_nested(column) and text else text for text in texts_in(column)]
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


def _is_nested(column: Column) -> bool:
    return any(hasattr(v, "__len__") and not isinstance(v, (str, bytes)) for v in column.values[:5])
