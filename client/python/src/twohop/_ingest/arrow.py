"""Parquet and Arrow files, and any source of Arrow data, as parts of a table."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np
import pyarrow as pa
import pyarrow.dataset
import pyarrow.parquet

from twohop._errors import InvalidArgumentError
from twohop._ingest.columns import Column
from twohop._ingest.files import ARROW_FILE, PARQUET, start_of
from twohop._ingest.frames import Part, slices
from twohop._ingest.texts import Texts

# These keep rows that have been deleted in their Parquet files, and list the live ones elsewhere.
_TABLE_FORMATS = {
    "_delta_log": "a Delta Lake",
    "metadata/*.metadata.json": "an Iceberg",
    ".hoodie": "a Hudi",
}
_HIVE_NULL = "__HIVE_DEFAULT_PARTITION__"
_UUID_BYTES = 16
# Where the digits stand in the 36 characters of a UUID.
_UUID_DIGITS = [i for i in range(36) if i not in (8, 13, 18, 23)]

# Yields the length of each batch of at most so many rows, and its fields at these positions.
_ReadFields = Callable[[list[int], int], Iterator[tuple[int, list[Any]]]]


def arrow_parts(source: Any) -> Iterator[Part]:
    if isinstance(source, Path) and source.is_dir():
        yield from _folder_parts(source)
    elif isinstance(source, Path) and start_of(source).startswith(PARQUET):
        yield _parquet_part(source, {})
    elif isinstance(source, Path):
        open_reader = pa.ipc.open_file if start_of(source) == ARROW_FILE else pa.ipc.open_stream
        yield _table_part(open_reader(pa.memory_map(str(source))).read_all())
    elif isinstance(source, (pa.Table, pa.RecordBatch)):
        yield _table_part(source)
    else:
        yield from map(_table_part, pa.RecordBatchReader.from_stream(source))


def _folder_parts(folder: Path) -> Iterator[Part]:
    """Each file keeps its own types. A subfolder such as day=007 adds a column of that text."""
    for sign, kind in _TABLE_FORMATS.items():
        # The files of an Iceberg table are in its subfolder "data".
        if any(folder.rglob(sign)) or (folder.name == "data" and any(folder.parent.glob(sign))):
            raise InvalidArgumentError(
                f"{folder} is {kind} table, whose files may hold rows that were deleted; read it "
                "with its own library, and pass the Arrow data"
            )
    for file in map(Path, sorted(pyarrow.dataset.dataset(folder, format="parquet").files)):
        steps = (step.partition("=") for step in file.relative_to(folder).parent.parts)
        yield _parquet_part(file, {unquote(key): value for key, is_set, value in steps if is_set})


def _parquet_part(path: Path, partitions: dict[str, str]) -> Part:
    with pyarrow.parquet.ParquetFile(path) as file:
        schema, rows = file.schema_arrow, file.metadata.num_rows

    def read(fields: list[int], step: int) -> Iterator[tuple[int, list[Any]]]:
        names = [schema.names[i] for i in fields]
        with pyarrow.parquet.ParquetFile(path) as file:
            for batch in file.iter_batches(step, columns=names):
                yield len(batch), [batch[name] for name in names]

    return _part(schema, rows, read, partitions)


def _table_part(table: Any) -> Part:
    def read(fields: list[int], step: int) -> Iterator[tuple[int, list[Any]]]:
        for rows in slices(len(table), step):
            yield len(table[rows]), [table[i][rows] for i in fields]

    return _part(table.schema, len(table), read, {})


def _part(schema: Any, rows: int, read: _ReadFields, partitions: dict[str, str]) -> Part:
    """Puts the index of a pandas frame first, as `frame_part` does."""
    # Each column is the position of a field, or else its values.
    index: list[tuple[str | None, Any]] = []
    levels = (schema.pandas_metadata or {}).get("index_columns", [])
    for level in levels:
        if isinstance(level, dict) and level["name"] not in (None, *schema.names):
            # Only the ends of a range are stored, and they are lost if rows were taken out since.
            numbers = np.arange(level["start"], level["stop"], level["step"])
            index.append(
                (level["name"], pa.array(numbers if len(numbers) == rows else [None] * rows))
            )
        elif level in schema.names:
            position = schema.names.index(level)
            if not level.startswith("__index_level_"):
                index.append((level, position))
            elif pa.types.is_timestamp(schema.types[position]):
                index.append((None, position))
    columns = index + [(name, i) for i, name in enumerate(schema.names) if name not in levels]
    for name, value in partitions.items():
        if name not in schema.names:
            text = pa.scalar(None if value == _HIVE_NULL else unquote(value), pa.string())
            columns.append((name, pa.repeat(text, rows)))

    def read_columns(wanted: list[int], step: int) -> Iterator[list[Column]]:
        places, start = [columns[i][1] for i in wanted], 0
        for length, fields in read([place for place in places if isinstance(place, int)], step):
            arrays = [
                fields.pop(0) if isinstance(p, int) else p.slice(start, length) for p in places
            ]
            yield list(map(from_arrow, arrays))
            start += length

    return Part([name for name, _ in columns], rows, read_columns)


def from_arrow(array: Any) -> Column:
    array = array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array
    if pa.types.is_dictionary(array.type):
        return from_arrow(array.dictionary.take(array.indices))
    if isinstance(array, pa.ExtensionArray):
        return from_arrow(array.storage)
    kind, missing = array.type, array.is_null(nan_is_null=True).to_numpy(zero_copy_only=False)
    if pa.types.is_fixed_size_binary(kind) and kind.byte_width == _UUID_BYTES:
        return Column(_uuid_texts(array), missing)
    if pa.types.is_decimal(kind):
        with suppress(pa.ArrowInvalid):  # A number with a fraction stays a decimal.
            whole = pa.decimal128(38) if pa.types.is_decimal128(kind) else pa.decimal256(76)
            array = array.cast(whole).cast(pa.string())
    elif pa.types.is_integer(kind):
        array = array.fill_null(0)
    elif pa.types.is_time(kind):
        array = array.cast(pa.string())
    elif pa.types.is_string_view(kind):
        with suppress(pa.ArrowNotImplementedError):  # Early releases of Arrow have no such cast.
            array = array.cast(pa.large_string())
    if array.type in (pa.string(), pa.large_string()):
        array = array.cast(pa.large_string())
        array = array.fill_null("") if array.null_count else array
        offsets = np.frombuffer(array.buffers()[1], "i8", len(array) + 1, 8 * array.offset)
        return Column(Texts(np.frombuffer(array.buffers()[2] or b"", "u1"), offsets), missing)
    return Column(array.to_numpy(zero_copy_only=False), missing, bool(getattr(kind, "tz", None)))


def _uuid_texts(array: Any) -> Texts:
    start, end = array.offset * _UUID_BYTES, (array.offset + len(array)) * _UUID_BYTES
    digits = memoryview(array.buffers()[1] or b"")[start:end].hex().encode()
    texts = np.full((len(array), 36), ord("-"), "u1")
    texts[:, _UUID_DIGITS] = np.frombuffer(digits, "u1").reshape(-1, len(_UUID_DIGITS))
    return Texts(texts.ravel(), 36 * np.arange(len(array) + 1))
