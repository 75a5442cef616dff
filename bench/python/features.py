"""Times `enrich` under a window of 30 days, beside the degrees and fans of IBM's Snap ML.

--file gives a table of numbers with a source, a target and a time in seconds, in order of time.
twohop's daemon syncs its log, and Snap ML runs in this process.
"""

import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import numpy
import pandas
import snapml
from harness import medians, parse_options, power_law, report, seconds_for

import twohop

WINDOW = 30 * 86_400
COLUMNS = ["source", "target", "time"]


def by_snap_ml(events: Any, rows_at_once: int) -> float:
    """Within one of its batches, a row sees later ones."""
    rows = numpy.column_stack([numpy.arange(len(events)), events[COLUMNS]]).astype(float)
    graph = snapml.GraphFeaturePreprocessor()
    unwanted = ("vertex_stats", "scatter-gather", "temp-cycle", "lc-cycle")
    windows = dict.fromkeys(("time_window", "fan_tw", "degree_tw"), WINDOW)
    wanted = {"fan": True, "degree": True, "num_threads": 1 if rows_at_once == 1 else 2}
    graph.set_params(dict.fromkeys(unwanted, False) | windows | wanted)

    def transform() -> None:
        for start in range(0, len(rows), rows_at_once):
            graph.transform(rows[start : start + rows_at_once])

    return seconds_for(transform)


def by_twohop(events: Any, **options: Any) -> float:
    with (
        tempfile.TemporaryDirectory() as folder,
        twohop.start(folder, window="30d", clock="event") as graph,
    ):
        seconds = seconds_for(partial(graph.enrich, events, times="time", **options))
        if graph.stats().clock_time == 0:
            raise AssertionError("the daemon has not followed the times")
        return seconds


def live_calls(events: Any) -> None:
    with tempfile.TemporaryDirectory() as folder, twohop.start(folder) as graph:
        graph.ingest(events[:-3000][COLUMNS[:2]])
        edges = events[-3000:][COLUMNS[:2]].itertuples(index=False)
        calls = {
            "ingest": lambda edge: graph.ingest([edge], settle=False),
            "enrich_one": lambda edge: graph.enrich_one(*edge),
            "enrich": lambda edge: graph.enrich([edge]),
        }
        turns = min(len(events), 3000) // len(calls)
        seconds = medians(
            turns, {name: partial(timed, call, edges) for name, call in calls.items()}
        )
    for name, took in seconds.items():
        report(
            f"one event by {name}",
            f"{took * 1e6:.0f} us: {took / seconds['ingest']:.2f} times the first",
        )


def timed(call: Any, edges: Any) -> float:
    return seconds_for(partial(call, tuple(next(edges))))


def generated(rows: int, folder: Path) -> Any:
    events = power_law(rows, folder, text_ids=False)
    return events.assign(time=1_600_000_000 + numpy.arange(len(events)) * (20 * WINDOW // rows))


def main() -> None:
    options = parse_options()
    with tempfile.TemporaryDirectory() as folder:
        if options.file:
            events = pandas.read_csv(options.file, sep=r"\s+", comment="#", names=COLUMNS)
            events = events.sort_values("time", kind="stable")
        else:
            events = generated(int(500_000 * options.scale), Path(folder))
        file = Path(folder, "events.csv")
        events.to_csv(file, index=False)
        rivals = {
            "Snap ML, a row at a time": partial(by_snap_ml, events, 1),
            "Snap ML, in batches of 128": partial(by_snap_ml, events, 128),
            "degree, from a frame": partial(by_twohop, events, features="degree"),
            "degree, from a file": partial(by_twohop, file, features="degree"),
            "default, auto, from a frame": partial(by_twohop, events),
            "default, sketch, from a frame": partial(by_twohop, events, mode="sketch"),
            "triangles and near, from a frame": partial(
                by_twohop, events, features="triangles,near"
            ),
        }
        seconds = medians(options.runs, rivals)
    print(f"enrich: {len(events)} rows")
    single, batched, *_ = seconds.values()
    for name, took in seconds.items():
        ratios = f"{single / took:.2f} times the first, and {batched / took:.2f} times the second"
        report(name, f"{len(events) / took:,.0f} rows a second: {ratios}")
    live_calls(events)


if __name__ == "__main__":
    main()
