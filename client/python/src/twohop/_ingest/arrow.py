"""Reads Parquet and Arrow files, and any source of Arrow data, into a pandas frame."""

import importlib
from dataclasses import replace
from pathlib import Path
from typing import Any

from twohop._errors import InvalidArgumentError, TwohopError
from twohop._ingest.columns import find_times, named_ends
from twohop._ingest.inputs import Reading, is_a

_PARQUET = b"PAR1"
_ARROW_FILE = b"ARROW1"
_ARROW_STREAM = b"\xff\xff\xff\xff"
_PANDAS_INDEX = "__index_level_"


def is_arrow(source: object) -> bool:
    """Judges a file by its first bytes, whatever its name, and a folder by its files' names."""
    if isinstance(source, Path) and source.is_dir():
        return any(source.rglob("*.parquet"))
    if isinstance(source, Path):
        return _start_of(source).startswith((_PARQUET, _ARROW_FILE, _ARROW_STREAM))
    return hasattr(source, "__arrow_c_stream__") and not any(
        is_a(source, "pandas", kind) for kind in ("DataFrame", "Series")
    )


def read_arrow(
    source: Any, reading: Reading, times: Any, *, wants_times: bool
) -> tuple[Any, Reading, Any]:
    """Returns a frame of just the columns that are needed, and the two arguments for that frame."""
    _import("pandas")
    arrow = _import("pyarrow")
    try:
        is_parquet = isinstance(source, Path) and (
            source.is_dir() or _start_of(source).startswith(_PARQUET)
        )
        reader = _open_parquet(source) if is_parquet else _open(source)
        schema = reader.schema
        fields = [field for field in schema if not field.name.startswith(_PANDAS_INDEX)]
        names = [field.name for field in fields]

        if times is None and wants_times:
            is_dated = {field.name: _is_dated(field.type) for field in fields}
            times = find_times(is_dated, reading.columns and _id_columns(reading, names, None))
        timed = isinstance(times, (str, int))
        times = _name_of(times, names) if timed else times
        columns = _id_columns(reading, names, times if timed else None)
        wanted = list(dict.fromkeys([*columns, times] if timed else columns))

        if is_parquet:
            table = reader.read(columns=wanted)
        else:
            chosen = arrow.schema([schema.field(name) for name in wanted])
            table = arrow.Table.from_batches([batch.select(wanted) for batch in reader], chosen)
        frame = _with_plain_ids(table, columns).to_pandas(
            ignore_metadata=True, date_as_object=False
        )
    except (arrow.ArrowException, OSError) as error:
        name = source if isinstance(source, Path) else "the Arrow data"
        raise InvalidArgumentError(f"cannot read {name}: {error}") from None
    return frame, replace(reading, columns=columns), times


def _start_of(path: Path) -> bytes:
    """Reading a pipe would use up its bytes. The CLI reports on a file that cannot be read."""
    try:
        if path.is_file():
            with path.open("rb") as file:
                return file.read(len(_ARROW_FILE))
    except OSError:
        pass
    return b""


def _import(module: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError:
        raise TwohopError(
            "Parquet and Arrow need the extra `arrow`: pip install pyarrow pandas",
            "FAILED_PRECONDITION",
        ) from None


def _open_parquet(path: Path) -> Any:
    """Subfolders such as day=1 add a column to a folder's table, but not to a single file's."""
    partitioning = "hive" if path.is_dir() else None
    return _import("pyarrow.parquet").ParquetDataset(path, partitioning=partitioning)


def _open(source: Any) -> Any:
    arrow = _import("pyarrow")
    if not isinstance(source, Path):
        return arrow.RecordBatchReader.from_stream(source)
    if _start_of(source) != _ARROW_FILE:
        return arrow.ipc.open_stream(source)
    file = arrow.ipc.open_file(source)
    batches = map(file.get_batch, range(file.num_record_batches))
    return arrow.RecordBatchReader.from_batches(file.schema, batches)


def _is_dated(kind: Any) -> bool:
    types = _import("pyarrow").types
    return bool(types.is_timestamp(kind) or types.is_date(kind))


def _with_plain_ids(table: Any, columns: list[str]) -> Any:
    """Databases give wide integers as decimals with no fraction, which become their digits."""
    for position, field in enumerate(table.schema):
        if field.name in columns and getattr(field.type, "scale", None) == 0:
            table = table.set_column(position, field.name, table[position].cast("string"))
    return table


def _name_of(column: object, names: list[str]) -> str:
    name = names[column] if isinstance(column, int) and 0 <= column < len(names) else column
    if not isinstance(name, str) or names.count(name) != 1:
        raise InvalidArgumentError(f"expected one column {column!r} in {names}")
    return name


def _id_columns(reading: Reading, names: list[str], time: str | None) -> list[str]:
    others = [name for name in names if name != time]
    given = (named_ends(others) or others) if reading.columns is None else reading.columns
    if isinstance(given, str) or len(given) != 2:  # noqa: PLR2004
        raise InvalidArgumentError(f"choose two of {names} with columns=(source, target)")
    return [_name_of(column, names) for column in given]
