"""Times the Python client: tables against CSV, results as a frame, and inserts against DuckDB."""

import itertools
import os
import statistics
import sys
import tempfile
import time
from argparse import Namespace
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import duckdb
import pandas
import pyarrow
from harness import cpu_seconds_of, medians, parse_options, power_law, report, seconds_for

import twohop


def measure_loads(frame: Any, folder: Path, options: Namespace) -> None:
    frame.to_csv(folder / "edges.csv", index=False)
    frame.to_parquet(folder / "edges.parquet")
    sources = {
        "CSV": folder / "edges.csv",
        "a frame": frame,
        "a frame of Python's strings, as without pyarrow": frame.astype(object),
        "Parquet": folder / "edges.parquet",
        "an Arrow table": pyarrow.table(frame),
    }
    sizes = set()

    def load(source: Any) -> float:
        with tempfile.TemporaryDirectory(dir=folder) as data, twohop.start(data) as graph:
            seconds = seconds_for(lambda: graph.ingest(source))
            sizes.add((graph.stats().vertices, graph.stats().edges))
            return seconds

    times = medians(options.runs, {name: partial(load, each) for name, each in sources.items()})
    assert len(sizes) == 1, sizes
    for name, seconds in times.items():
        report(name, f"{seconds:.3f} s, {seconds / times['CSV']:.2f}x")


def daemon_cpu_seconds() -> float:
    """The daemon is the only child that is running."""
    return cpu_seconds_of(int(Path(f"/proc/self/task/{os.getpid()}/children").read_text()))


def measure_sizes(frame: Any, _: Path, options: Namespace) -> None:
    vertices = pandas.concat([frame.source, frame.target]).drop_duplicates()
    vertices = vertices.sample(int(400_000 * options.scale), replace=True, random_state=1)
    turns = []
    with twohop.start() as graph:
        graph.ingest(frame)
        for _turn in range(options.runs):
            daemon, client, start = daemon_cpu_seconds(), time.process_time(), time.perf_counter()
            sizes = graph.size(vertices, mode="sketch").to_pandas()
            wall, client = time.perf_counter() - start, time.process_time() - client
            turns.append((wall, client, daemon_cpu_seconds() - daemon))
            assert list(sizes.vertex) == list(vertices) and (sizes["size"] > sizes.degree).all()
    wall, client, daemon = map(statistics.median, zip(*turns, strict=True))
    report("the daemon's CPU", f"{daemon:.3f} s")
    report("the client's CPU", f"{client:.3f} s")
    report(f"{len(vertices):,} sketch sizes as a frame", f"{wall:.3f} s, {wall / daemon:.2f}x")


def measure_inserts(frame: Any, folder: Path, options: Namespace) -> None:
    count = max(10, int(500 * min(options.scale, 1)))
    known, new = itertools.cycle(frame.source[:10_000]), map("new-{}".format, itertools.count())

    def median_of(insert: Callable[[str, str], object]) -> float:
        calls = (partial(insert, next(known), next(new)) for _ in range(count))
        return statistics.median(map(seconds_for, calls))

    with twohop.start(folder / "graph") as graph, duckdb.connect(folder / "duckdb") as database:
        graph.ingest(frame)
        graph.snapshot()  # So that none falls due among the inserts.
        database.from_arrow(pyarrow.table(frame)).create("edges")
        database.execute("CHECKPOINT")
        before = graph.stats().edges
        inserts: dict[str, Callable[[str, str], object]] = {
            "DuckDB": lambda u, v: database.execute("INSERT INTO edges VALUES (?, ?)", (u, v)),
            "ingest, with settle=False": lambda u, v: graph.ingest([(u, v)], settle=False),
            "ingest, which then settles": lambda u, v: graph.ingest([(u, v)]),
        }
        times = medians(options.runs, {k: partial(median_of, v) for k, v in inserts.items()})
        assert graph.stats().edges == before + 2 * count * options.runs
    for name, seconds in times.items():
        report(name, f"{1000 * seconds:.3f} ms, {seconds / times['DuckDB']:.2f}x")


def main() -> None:
    options = parse_options()
    with tempfile.TemporaryDirectory() as folder:
        frame = power_law(int(2_000_000 * options.scale), Path(folder), text_ids=True)
        print(f"python: {len(frame):,} edges with text ids, on Python {sys.version.split()[0]}")
        for heading, measure in {
            "durable loads, against CSV": measure_loads,
            "sizes, against the daemon's CPU": measure_sizes,
            "one durable insert, against DuckDB": measure_inserts,
        }.items():
            if options.only in heading:
                print(heading)
                measure(frame, Path(folder), options)


if __name__ == "__main__":
    main()
