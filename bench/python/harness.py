"""What the benchmarks in Python share: options, generated graphs, and the timing of rivals."""

import argparse
import os
import statistics
import subprocess
import time
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import pandas

BIN = Path(__file__).resolve().parents[2] / "build" / "bin"


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser()
    parser.add_argument("--scale", type=float, default=1)
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--release_build", type=Path)
    parser.add_argument("--file", type=Path)
    parser.add_argument("--out", type=Path, default=Path("bench-results"))
    parser.add_argument("--only", default="", help="measure what has this text in its heading")
    os.environ["PATH"] = f"{BIN}:{os.environ['PATH']}"
    return parser.parse_args()


def power_law(edges: int, folder: Path, *, text_ids: bool) -> Any:
    """A frame of `source` and `target`, with about that many rows."""
    command: list[Any] = [BIN / "twohop", "generate", "--edges", str(edges)]
    with (folder / "generated").open("w") as file:
        subprocess.run([*command, "--vertices", str(edges * 3 // 10)], stdout=file, check=True)
    frame = pandas.read_csv(file.name, sep=r"\s+", comment="#", names=["source", "target"])
    return "user-" + frame.astype(str) if text_ids else frame


def seconds_for(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def cpu_seconds_of(pid: int) -> float:
    """This is how Linux numbers the CPU clock of a process."""
    return time.clock_gettime(~pid << 3 | 2)


def medians(runs: int, rivals: Mapping[str, Callable[[], float]]) -> dict[str, float]:
    """The rivals take turns, so that a slow spell of the machine falls on all of them."""
    turns = [{name: measure() for name, measure in rivals.items()} for _ in range(runs)]
    return {name: statistics.median(turn[name] for turn in turns) for name in rivals}


def report(what: str, value: str) -> None:
    print(f"  {what:<58} {value}", flush=True)
