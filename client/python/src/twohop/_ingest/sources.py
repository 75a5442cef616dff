"""Sends any input of `ingest` or `delete` by the way that suits its kind."""

import os
import sys
from collections.abc import Iterable, Iterator, Sequence, Sized
from itertools import chain, islice
from pathlib import Path
from typing import Any, Protocol, TypeAlias

from twohop._errors import InvalidArgumentError, warn
from twohop._ids import is_a
from twohop._ingest.batches import INSERT, TARGET_EDGES
from twohop._ingest.files import Cli, full_path, is_arrow_path, reading_flags
from twohop._ingest.inputs import known_length, read_rows
from twohop._ingest.options import Options
from twohop._ingest.progress import Progress
from twohop._ingest.stream import writing
from twohop._ingest.unary import Sent, insert_small_table, send_few_edges
from twohop._state import Stats
from twohop._transport.channels import File
from twohop._transport.connection import Connection
from twohop._transport.decoding import decode


class ArrowSource(Protocol):
    def __arrow_c_stream__(self, requested_schema: Any = None) -> object: ...


# Pairs of ids, an array, a frame, a reader of frames and a graph are all iterable.
Source: TypeAlias = Iterable[Any] | File | ArrowSource


def send(  # noqa: PLR0913
    source: Source,
    action: int,
    options: Options,
    connection: Connection,
    cli: Cli,
    *,
    bulk: bool = False,
    settle: bool = False,
) -> Sent:
    """With `settle`, it settles where that needs no further call."""
    edges: Any = full_path(source) if isinstance(source, (str, os.PathLike)) else source
    edges, tables = find_tables(edges)
    method = "Insert" if action == INSERT else "Delete"
    if tables is None and (
        sent := send_few_edges(connection, method, edges, options, settle=settle)
    ):
        return _with_warnings(sent)
    stats = decode(Stats, connection.call("Stats"))
    directed, has_window = stats.settings.directed, stats.settings.window_seconds > 0
    if isinstance(edges, Path) and not is_arrow_path(edges):
        command = ["ingest", *["--incremental"] * (not bulk)] if action == INSERT else ["delete"]
        command += [*reading_flags(options), "--no-settle"]
        with Progress() as progress:
            return Sent(cli.send(command, [str(edges)], progress))
    if options.flags:
        raise InvalidArgumentError("flags are for a file that the command line reads")

    try:
        if tables is None:
            changes, length = None, known_length(edges)
        else:
            from twohop._ingest.tables import read_tables  # noqa: PLC0415  # It needs NumPy.

            changes, length = read_tables(tables, action, options, has_window=has_window)
        total = length if tables is None or isinstance(tables, Sequence) else 0
        if changes is not None and 0 < total <= TARGET_EDGES:
            changes = iter(parts := list(changes))
            if sent := insert_small_table(connection, parts, stats.limits, settle=settle):
                return _with_warnings(sent)
        with (
            Progress(total) as progress,
            writing(connection, stats, length if bulk else 0, progress.show_totals) as writer,
        ):
            if changes is None:
                graph = {"directed": directed, "has_window": has_window}
                for row in read_rows(edges, options, **graph, inserting=action == INSERT):
                    writer.write(action, *row)
            else:
                writer.write_columns(changes)
    except (getattr(sys.modules.get("pyarrow"), "ArrowException", OSError), OSError) as error:
        if not isinstance(edges, Path) and not hasattr(edges, "__arrow_c_stream__"):
            raise
        name = edges if isinstance(edges, Path) else "the Arrow data"
        raise InvalidArgumentError(f"cannot read {name}: {error}") from None
    return _with_warnings(Sent(writer.sender.totals))


def _is_table(value: object) -> bool:
    is_arrow = hasattr(value, "__arrow_c_stream__") and not is_a(value, "pandas", "Series")
    return is_arrow or is_a(value, "pandas", "DataFrame")


def find_tables(edges: Any) -> tuple[Any, Iterable[Any] | None]:
    """Returns the input, whose first item may have been looked at, and its tables if it has any."""
    if isinstance(edges, Path) or _is_table(edges) or is_a(edges, "numpy", "ndarray"):
        return edges, [edges]
    if isinstance(edges, Sized) and isinstance(edges, Iterable):
        return edges, list(edges) if any(map(_is_table, islice(edges, 1))) else None
    if (
        not isinstance(edges, Iterable)
        or hasattr(edges, "timed_edges")
        or hasattr(edges, "columns")
    ):
        return edges, None
    items: Iterator[Any] = iter(edges)
    first = list(islice(items, 1))
    items = chain(first, items)
    return items, items if any(map(_is_table, first)) else None


def _with_warnings(sent: Sent) -> Sent:
    totals = sent.totals
    zone = "if the times are local ones, pass time_zone="
    if totals.late == totals.acknowledged > 0:
        warn(
            f"every edge was older than the daemon's window; {zone}; to replay history, start the "
            "daemon with --clock event on an empty graph"
        )
    elif totals.late:
        warn(f"{totals.late} of the edges were older than the daemon's window; {zone}")
    if totals.ahead:
        warn(
            f"{totals.ahead} of the edges were more than a window ahead of the others, and expired "
            "nothing; check for a mistyped date"
        )
    return sent
