"""Sends any input of `enrich` by the way that suits its kind."""

import csv
import json
import os
import tempfile
from collections.abc import Iterable, Mapping, Sequence, Sized
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime, timezone
from pathlib import Path
from typing import Any

from twohop._calls import call_enrich
from twohop._errors import InvalidArgumentError, TwohopError, require, warn
from twohop._ids import check_id, check_tag, describe
from twohop._ingest.files import Cli, full_path, is_arrow_path, reading_flags
from twohop._ingest.options import Options, OrderOptions
from twohop._ingest.progress import Progress
from twohop._ingest.sources import find_tables
from twohop._ingest.tags import TagRow, read_tags
from twohop._ingest.times import check_seconds, seconds_of
from twohop._ingest.unary import is_short
from twohop._requests import Mode, mode_number
from twohop._state import Stats
from twohop._transport import wire
from twohop._transport.connection import Connection
from twohop._transport.decoding import decode


@dataclass
class Wanted:
    """The keywords of `enrich` that are not those of `ingest`."""

    features: Any
    tags: Any
    mode: Mode
    allow_unordered: bool

    def __post_init__(self) -> None:
        self.mode_number = mode_number(self.mode)
        self.tags = {} if self.tags is None else self.tags
        if not isinstance(self.tags, Mapping):
            raise InvalidArgumentError(f"expected tags={{name: labels}}, not {describe(self.tags)}")
        names = self.features
        if names is None:
            names = ["default", *(f"tagged:{check_tag(name)}" for name in self.tags)]
        names = names.split(",") if isinstance(names, str) else names
        self.features = list(names) if isinstance(names, Iterable) else []
        if not self.features or not all(isinstance(name, str) for name in self.features):
            raise InvalidArgumentError(f"expected the names of features, not {describe(names)}")


def enrich(source: Any, wanted: Wanted, options: Options, connection: Connection, cli: Cli) -> Any:
    # The rows cannot be asked for again, so whatever could fail afterwards is tried first.
    require("pandas", "enrich()")
    tags = [
        row for name, labels in wanted.tags.items() for row in _tags_in(name, labels, options, cli)
    ]
    edges = full_path(source) if isinstance(source, (str, os.PathLike)) else source
    if isinstance(edges, Path) and not is_arrow_path(edges):
        return _through_cli(edges, wanted, tags, options, cli)
    if options.flags:
        raise InvalidArgumentError("flags are for a file that the command line reads")
    return _in_process(edges, wanted, tags, options, connection)


def enrich_one(
    edge: tuple[Any, Any], time: Any, wanted: Wanted, connection: Connection
) -> dict[str, float]:
    edges: dict[str, list[Any]] = {
        "sources": [str(check_id(edge[0]))],
        "targets": [str(check_id(edge[1]))],
    }
    if time is not None:
        edges["times"] = [check_seconds(seconds_of(time, Options()))]
    request = wire.message("EnrichRequest")(
        edges=edges, features=wanted.features, mode=wanted.mode_number
    )
    response = call_enrich(connection, request)
    for notice in response.header.notices:
        warn(notice)
    return {
        one.name: int(one.values[0]) if one.whole else one.values[0] for one in response.columns
    }


def _in_process(
    edges: Any, wanted: Wanted, tags: list[TagRow], options: Options, connection: Connection
) -> Any:
    from twohop._ingest import events  # noqa: PLC0415  # Both need NumPy.
    from twohop._ingest.enrich import Enricher  # noqa: PLC0415

    edges, tables = find_tables(edges)
    is_live = tables is None and is_short(edges) and not tags
    stats = None if is_live else decode(Stats, connection.call("Stats"))
    if tables is None:
        rows = events.rows_of_pairs(
            edges, options, directed=bool(stats and stats.settings.directed)
        )
    else:
        counts_tags = any(name.startswith("tagged:") for name in wanted.features)
        if not (counts_tags or (stats and stats.settings.window_seconds)):
            options = OrderOptions.among(vars(options))
        rows = events.rows_of_tables(tables, options)
    parts = rows.parts
    if not wanted.allow_unordered:
        parts = events.in_order(
            parts, stats.clock_time if stats and stats.settings.event_clock else 0
        )
    if tags:
        parts = events.among_tags(rows, parts, tags)
    # An input that is all at hand is checked to its end before any of it is sent.
    is_at_hand = isinstance(edges, Sized) or isinstance(tables, Sequence)
    fields = {"features": wanted.features, "mode": wanted.mode_number}
    frame = Enricher(connection, stats, fields).run(rows, list(parts) if is_at_hand else parts)
    if tags and (counts := frame.filter(like="_tagged_")).size and not counts.any(axis=None):
        warn(
            "no row is near a tagged id; check that the tags' ids are spelt as the rows' are, "
            "and that no leading zeros were lost"
        )
    return frame


def _tags_in(name: str, labels: Any, options: Options, cli: Cli) -> list[TagRow]:
    """Their times are spelt as those of the edges are, or else in a way that needs no format."""
    spelling = Options(time_unit=options.time_unit, time_zone=options.time_zone)
    if options.time_format:
        with suppress(InvalidArgumentError):
            return _read_tags(name, labels, replace(spelling, time_format=options.time_format), cli)
    return _read_tags(name, labels, spelling, cli)


def _read_tags(name: str, labels: Any, options: Options, cli: Cli) -> list[TagRow]:
    if not isinstance(labels, (str, os.PathLike)):
        return read_tags(name, labels, options)
    command = ["--json", "tag", "--dry-run", f"--from={full_path(labels)}", *reading_flags(options)]
    with tempfile.TemporaryFile() as out:
        cli.run(command, [check_tag(name)], Progress(), out)
        out.seek(0)
        return [(row["vertex"], row["tag"], row["time"]) for row in map(json.loads, out)]


def _through_cli(path: Path, wanted: Wanted, tags: list[TagRow], options: Options, cli: Cli) -> Any:
    command = ["enrich", f"--mode={wanted.mode}", *reading_flags(options)]
    command += [f"--features={name}" for name in wanted.features]
    command += ["--allow-unordered"] * wanted.allow_unordered
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as out:
        if tags:
            _write_tags(tags, Path(folder, "tags.csv"))
            command += [f"--tags={name}={folder}/tags.csv" for name in wanted.tags]
        try:
            with Progress() as progress:
                cli.run(command, [str(path)], progress, out)
        except TwohopError as error:
            error.answered = _read_features(out) if out.tell() else None
            raise
        return _read_features(out)


def _write_tags(tags: list[TagRow], path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, quoting=csv.QUOTE_ALL)
        writer.writerow(["vertex", "tag", "time"])
        for vertex, name, time in tags:
            date = "" if time is None else datetime.fromtimestamp(time, timezone.utc).isoformat()
            writer.writerow([vertex, name, date])


def _read_features(out: Any) -> Any:
    out.seek(0)
    # The reader's own parser of fractions may change their last digit.
    texts = dict.fromkeys(("source", "target", "jaccard"), str)
    read = require("pandas", "enrich()").read_csv
    frame = read(out, dtype=texts, keep_default_na=False, na_values=[""])
    return frame.astype({"jaccard": float}) if "jaccard" in frame else frame
