"""Sends any input of `tag` or `untag`."""

import math
import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import repeat
from typing import Any

from twohop._errors import InvalidArgumentError
from twohop._ids import CheckedId, check_ids, check_tag, describe, each_row, is_a
from twohop._ingest.batches import TAG, Changes
from twohop._ingest.files import Cli, full_path, reading_flags
from twohop._ingest.inputs import each_second
from twohop._ingest.names import Name
from twohop._ingest.options import Options
from twohop._ingest.progress import Progress
from twohop._ingest.sample import Content
from twohop._ingest.stream import writing
from twohop._ingest.times import check_seconds, seconds_of
from twohop._results import Tags
from twohop._state import Stats, Totals
from twohop._transport.connection import Connection
from twohop._transport.decoding import decode

# An id, its tag's name, and its time.
TagRow = tuple[CheckedId, str, float | None]


def send_tags(  # noqa: PLR0913, PLR0917
    action: int, name: str | None, source: Any, options: Options, connection: Connection, cli: Cli
) -> Totals:
    """`options.times` is one time for all, or a time for each id."""
    if isinstance(source, (str, os.PathLike)):
        if not full_path(source).exists():
            raise InvalidArgumentError(f"expected a list of ids or a file, not {describe(source)}")
        command = ["tag" if action == TAG else "untag", f"--from={full_path(source)}"]
        if options.times is not None:
            command += [f"--time={int(seconds_of(options.times, options))}"]
        command += reading_flags(replace(options, times=None))
        with Progress() as progress:
            return cli.send(command, [] if name is None else [check_tag(name)], progress)
    # Every row is checked before any is sent.
    rows = read_tags(name, source, options)
    with writing(connection, decode(Stats, connection.call("Stats"))) as writer:
        for vertex, tag, time in rows:
            writer.write(action, vertex, tag, time if action == TAG else None)
    return writer.sender.totals


def read_tags(name: str | None, source: Any, options: Options) -> list[TagRow]:
    if isinstance(source, Tags):
        return [(t.vertex, t.tag, t.time) for t in source.tags if name in (None, t.tag)]
    if is_a(source, "pandas", "Series") and source.dtype.kind == "M":
        source = source.rename_axis("id").rename("time").reset_index()
    elif hasattr(source, "columns") and hasattr(source, "to_pandas"):
        source = source.to_pandas()
    if is_a(source, "pandas", "DataFrame"):
        return list(_frame_rows(name, source, options))

    ids, times = _ids_and_times(source, options.times)
    if times is None:
        seconds: Iterable[float | None] = repeat(None, len(ids))
    elif isinstance(times, Iterable) and not isinstance(times, str):
        seconds = each_row(check_seconds, each_second(times, options))
    else:
        seconds = repeat(check_seconds(seconds_of(times, options)), len(ids))
    if len(seconds := list(seconds)) != len(ids):
        raise InvalidArgumentError(f"there are {len(ids)} ids and {len(seconds)} times")
    return list(zip(ids, repeat(check_tag(name)), seconds))


def _ids_and_times(source: Any, times: Any) -> tuple[list[CheckedId], Any]:
    if isinstance(source, Mapping):
        return list(check_ids(source)), list(source.values())
    items = list(source) if isinstance(source, Iterator) else source
    if isinstance(items, (list, tuple)) and items and isinstance(items[0], (list, tuple)):
        if any(not isinstance(item, (list, tuple)) or len(item) != 2 for item in items):
            raise InvalidArgumentError("expected ids, or pairs of an id and a time")
        items, times = zip(*items, strict=True)
    return list(check_ids(items)), times


def _id_and_time_columns(frame: Any, options: Options) -> list[Any]:
    """For more than two, this is the rule of client/reader/schema/tag_columns.cc."""
    from twohop._ingest.frames import frame_part, sample_of  # noqa: PLC0415  # Both need NumPy.
    from twohop._ingest.time_column import find_times  # noqa: PLC0415

    columns = [column for _, column in frame.items()]
    if len(columns) in (1, 2):
        return sorted(columns, key=lambda column: column.dtype.kind == "M")
    if columns:
        sample = sample_of([frame_part(frame.reset_index(drop=True))])
        names = {i: Name(sample.names[i]) for i in sample.others([]) if not sample.is_unnamed(i)}
        times = [i for i in names if sample.content(i) == Content.DATES or names[i].is_in("times")]
        ids = [i for i in names if i not in times and sample.content(i) != Content.NOTHING]
        likely = [i for i in ids if names[i].names_ids or names[i].is_in("ids")] or ids
        if times and ids and (len(ids) == 1 or (ids[0] + 1 in times and ids[0] in likely)):
            time = find_times(sample, ids[:1], replace(options, times=None))
            if time and time.time_of_day is None:
                return [columns[ids[0]], columns[time.index]]
    raise InvalidArgumentError(
        f"cannot tell which of {list(frame.columns)} are the ids and their times; pass a frame "
        "with only those columns"
    )


def _frame_rows(name: str | None, frame: Any, options: Options) -> Iterator[TagRow]:
    """Reads the frame as a table of edges from each id to its tag's name."""
    from twohop._ingest.tables import read_tables  # noqa: PLC0415  # It needs NumPy.

    if frame.index.name is not None and frame.index.name not in frame.columns:
        frame = frame.reset_index()
    names = frame["tag"] if "tag" in frame.columns else check_tag(name)
    columns = _id_and_time_columns(frame.drop(columns="tag", errors="ignore"), options)
    table = columns[0].to_frame("source").assign(target=names)
    default = None if options.times is None else check_seconds(seconds_of(options.times, options))
    times = "time" if columns[1:] else "none"
    if columns[1:]:
        table["time"] = columns[1]
    reading = replace(options, columns=("source", "target"), same_ids=True, times=times)
    parts: Iterable[Changes] = read_tables(
        [table.reset_index(drop=True)], TAG, reading, has_window=True
    )[0]
    for part in parts:
        seconds = repeat(None) if part.times is None else part.times.tolist()
        for vertex, tag, time in zip(
            part.sources.tolist(), part.targets.tolist(), seconds, strict=False
        ):
            if name in (None, str(tag)):
                yield vertex, str(tag), default if time is None or math.isnan(time) else time
