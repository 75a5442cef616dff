"""Times twohop against DuckDB, Ladybug, Raphtory and NetworKit, and checks their answers.

--file gives a table whose first two columns are numbers. The figures go to peers.csv in --out,
and the time of a size against the size of the ball to ball-size.png.
"""

import math
import statistics
import subprocess
import tempfile
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from functools import partial
from itertools import cycle
from pathlib import Path
from typing import Any

import pandas
from harness import parse_options, power_law, report
from peer_systems import SYSTEMS, System, TwohopExact

ORDINARY, HUBS, MANY, INSERTS, BATCHES = 100, 3, 1000, 200, 10
STREAM_PAUSE = 0.05  # A batch of MANY edges this often is 20,000 edges a second.
# These are several standard errors of an estimate: a share of a size, and a difference in Jaccard.
SIZE_TOLERANCE, JACCARD_TOLERANCE = 0.15, 0.1

Calls = Sequence[Callable[[], Any]]


class Workload:
    """Nine tenths of the edges are loaded. Those of the rest that join loaded vertices follow."""

    def __init__(self, edges: Any) -> None:
        ends = pandas.DataFrame({"source": edges.min(axis=1), "target": edges.max(axis=1)})
        edges = edges[~ends.duplicated() & (ends.source != ends.target)].reset_index(drop=True)
        self.loaded, later = edges[: len(edges) * 9 // 10], edges[len(edges) * 9 // 10 :]
        degrees = pandas.concat([self.loaded.source, self.loaded.target]).value_counts()
        later = later[later.source.isin(degrees.index) & later.target.isin(degrees.index)]
        self.singles = later[: min(INSERTS, len(later) // 2)]
        starts = range(len(self.singles), len(later), MANY)
        self.batches = [later[start : start + MANY] for start in starts]
        self.many: list[int] = degrees.sample(frac=1, random_state=1).index[:MANY].tolist()
        self.by_degree: list[int] = degrees.index.tolist()
        self.groups = {"ordinary": self.many[:ORDINARY], "hub": self.by_degree[:HUBS]}

    def questions(self, system: System) -> dict[str, Calls]:
        """The calls of each job. A vertex is paired with the next of its group."""
        jobs: dict[str, Calls] = {}
        for group, vertices in self.groups.items():
            pairs = zip(vertices, [*vertices[1:], vertices[0]], strict=True)
            jobs[f"size, {group}"] = [partial(system.sizes, [v]) for v in vertices]
            jobs[f"Jaccard, {group}"] = [partial(system.jaccards, [pair]) for pair in pairs]
        return jobs

    def ladder(self, truth: System) -> dict[int, int]:
        """The sizes of up to five balls on each rung."""
        ranks = {int(1.5**i) - 1 for i in range(int(math.log(len(self.by_degree), 1.5)))}
        vertices = [*self.many, *(self.by_degree[rank] for rank in sorted(ranks))]
        rungs = defaultdict(list)
        for vertex, size in zip(vertices, truth.sizes(vertices), strict=True):
            rungs[rung_of(size)].append((vertex, size))
        return dict(each for rung in rungs.values() for each in rung[:5])


def rung_of(size: int) -> int:
    return int(math.log(size, 3))


def timed(calls: Calls) -> tuple[float, list[Any]]:
    """The median time of the calls, and their answers."""
    seconds: list[float] = []
    answers: list[Any] = []
    for call in calls:
        start = time.perf_counter()
        answers += call() or []
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds), answers


def stream(add: Callable[[], int], stop: threading.Event) -> float:
    """Offers batches at a fixed rate. Returns the edges a second that were taken."""
    start, batches, edges = time.perf_counter(), 0, 0
    while not stop.wait(start + batches * STREAM_PAUSE - time.perf_counter()) or not batches:
        batches, edges = batches + 1, edges + add()
    return edges / max(time.perf_counter() - start, batches * STREAM_PAUSE)


class Trial:
    """Every answer is held to twohop's exact one, and so all systems are held to each other."""

    def __init__(self, workload: Workload, least_stream_seconds: float) -> None:
        self.workload, self.least_stream_seconds = workload, least_stream_seconds
        self.figures: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
        self.rates: dict[str, list[float]] = defaultdict(list)
        self.errors: dict[str, list[float]] = defaultdict(list)
        self.by_size: list[tuple[str, int, float]] = []
        with opened(TwohopExact) as truth:
            truth.load(workload.loaded)
            self.ladder = workload.ladder(truth)
            self.many_sizes = truth.sizes(workload.many)
            self.before = {job: timed(calls)[1] for job, calls in workload.questions(truth).items()}

    def run(self, system: System) -> None:
        work = self.workload
        self.measure(system, "load", [partial(system.load, work.loaded)])
        for job, calls in work.questions(system).items():
            self.check(system, job, self.measure(system, job, calls), self.before[job])
        sizes = self.measure(system, f"{MANY:,} sizes", [partial(system.sizes, work.many)])
        self.check(system, f"{MANY:,} sizes", sizes, self.many_sizes)
        for vertex, size in self.ladder.items():
            seconds, sizes = timed([partial(system.sizes, [vertex])])
            self.check(system, "size, for the plot", sizes, [size])
            self.by_size.append((system.name, size, seconds))
        self.run_writes(system)

    def run_writes(self, system: System) -> None:
        work, batches = self.workload, cycle(self.workload.batches)
        added = [work.singles]

        def add() -> int:
            added.append(next(batches))
            system.add(added[-1])
            return len(added[-1])

        inserts = [partial(system.insert, *edge) for edge in work.singles.to_numpy().tolist()]
        self.measure(system, "one insert", inserts)
        self.measure(system, f"{MANY:,} inserts", [lambda: [add()]] * BATCHES)
        for job, calls in work.questions(system).items():
            self.measure_beside(add, system, f"{job}, beside a stream", calls)
        with opened(TwohopExact) as truth:
            truth.load(pandas.concat([work.loaded, *added]))
            for job in ("size, ordinary", "size, hub"):
                found, expected = (timed(work.questions(each)[job])[1] for each in (system, truth))
                self.check(system, f"{job}, after the stream", found, expected)

    def measure(self, system: System, job: str, calls: Calls) -> list[Any]:
        seconds, answers = timed(calls)
        self.figures[f"{job}, ms"][system.name].append(1000 * seconds)
        return answers

    def measure_beside(
        self, add: Callable[[], int], system: System, job: str, calls: Calls
    ) -> None:
        stop, end = threading.Event(), time.perf_counter() + self.least_stream_seconds
        with ThreadPoolExecutor() as pool:
            rate = pool.submit(stream, add, stop)
            try:
                self.measure(system, job, calls)
                while time.perf_counter() < end:
                    self.measure(system, job, calls)
            finally:
                stop.set()
        self.rates[system.name].append(rate.result())

    def check(self, system: System, job: str, found: list[Any], expected: list[Any]) -> None:
        is_size = "size" in job
        allowed = 1e-9 if system.exact else SIZE_TOLERANCE if is_size else JACCARD_TOLERANCE
        for value, truth in zip(found, expected, strict=True):
            error = abs(value - truth) / (truth if is_size else 1)
            assert error <= allowed, f"{system.name}, {job}: {value}, where {truth} was expected"
            if not system.exact:
                self.errors[job].append(error)

    def table(self) -> Any:
        rows = {
            "durable": {kind.name: "yes" if kind.durable else "no" for kind in SYSTEMS},
            "exact": {kind.name: "yes" if kind.exact else "no" for kind in SYSTEMS},
        }
        for job, figures in (*self.figures.items(), ("the stream, edges a second", self.rates)):
            rows[job] = {name: median_text(samples) for name, samples in figures.items()}
        return pandas.DataFrame(rows).T.dropna(axis=1)


@contextmanager
def opened(kind: type[System]) -> Iterator[System]:
    with tempfile.TemporaryDirectory() as folder, closing(kind(Path(folder))) as system:
        yield system


def median_text(samples: list[float]) -> str:
    rounded = float(f"{statistics.median(samples):.3g}")
    return f"{rounded:g}"


def plot(by_size: list[tuple[str, int, float]], folder: Path) -> None:
    times = pandas.DataFrame(by_size, columns=["system", "size", "seconds"])
    times["rung"] = times["size"].map(rung_of)
    medians = times.groupby(["rung", "system"], sort=False).seconds.median().unstack() * 1000
    medians.index = times.groupby("rung", sort=False)["size"].median()[medians.index]
    medians.sort_index().to_csv(folder / "ball-size.csv")
    subprocess.run(["gnuplot", Path(__file__).with_name("ball_size.gp")], cwd=folder, check=True)


def main() -> None:
    options = parse_options()
    with tempfile.TemporaryDirectory() as folder:
        if options.file:
            edges = pandas.read_csv(options.file, sep=r"\s+", comment="#", header=None)
            edges = edges.iloc[:, :2].set_axis(["source", "target"], axis=1)
        else:
            edges = power_law(int(2_000_000 * options.scale), Path(folder), text_ids=False)
    trial = Trial(Workload(edges), least_stream_seconds=min(options.scale, 1))
    print(f"peers: {len(trial.workload.loaded):,} edges are loaded", flush=True)
    for _ in range(options.runs):
        for kind in (kind for kind in SYSTEMS if options.only in kind.name):
            with opened(kind) as system:
                trial.run(system)
    print(trial.table().to_string())
    for job, errors in trial.errors.items():
        mean, most = statistics.mean(errors), max(errors)
        report(f"twohop's error: {job}", f"mean {mean:.4f}, at most {most:.4f}")
    options.out.mkdir(parents=True, exist_ok=True)
    trial.table().to_csv(options.out / "peers.csv")
    plot(trial.by_size, options.out)


if __name__ == "__main__":
    main()
