"""Predicts links on a time-ordered stream of edges, and checks them against what came later.

    twohopd --in-memory &
    python predict_links.py edges.txt

Each line of the file, which may be gzipped, starts with two ids, with spaces, a tab or a comma
between. Lines that start with # or % are skipped. The daemon must be undirected and empty.
"""

import argparse
import gzip
import random
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import fmean

import twohop

Edge = tuple[str, str]

PAST_SHARE = 0.8
MOST_LINKS = 5000


def read_edges(path: Path) -> Iterator[Edge]:
    with gzip.open(path, "rt") if path.suffix == ".gz" else path.open() as lines:
        for number, line in enumerate(lines, 1):
            match line.replace(",", " ").split():
                case [first, *_] if first.startswith(("#", "%")):
                    pass
                case [u, v, *_]:
                    yield u, v
                case [_]:
                    sys.exit(f"{path}:{number}: expected two ids")


def choose_trials(past: list[Edge], future: list[Edge]) -> tuple[list[Edge], list[Edge]]:
    """New links between known vertices, and for each (u, v) a decoy (u, w) that never forms."""
    rng = random.Random(0)
    known = {vertex for edge in past for vertex in edge}
    vertices = sorted(known)
    linked = {frozenset(edge) for edge in past}
    new = []
    for u, v in future:
        if u != v and u in known and v in known and frozenset((u, v)) not in linked:
            linked.add(frozenset((u, v)))
            new.append((u, v))
    links, decoys = [], []
    for u, v in rng.sample(new, min(len(new), MOST_LINKS)):
        for w in rng.choices(vertices, k=100):
            if w != u and frozenset((u, w)) not in linked:
                links.append((u, v))
                decoys.append((u, w))
                break
    return links, decoys


def auc(links: Sequence[float], decoys: Sequence[float]) -> float:
    """How often a link scores above its decoy. A tie counts half, so chance is 0.5."""
    return fmean((a > b) + (a == b) / 2 for a, b in zip(links, decoys, strict=True))


def main() -> None:
    parser = argparse.ArgumentParser(description="Predicts the last fifth of a stream of edges.")
    parser.add_argument("edges", type=Path)
    parser.add_argument("--server", default="127.0.0.1:50051")
    arguments = parser.parse_args()

    edges = list(read_edges(arguments.edges))
    cut = int(PAST_SHARE * len(edges))
    links, decoys = choose_trials(edges[:cut], edges[cut:])
    if not links:
        sys.exit("the last fifth of the file has no new links between known vertices")

    with twohop.Client(arguments.server) as client:
        stats = client.stats()
        if stats.vertices or stats.settings.directed:
            sys.exit("the daemon must be undirected and empty")
        client.ingest(edges[:cut])
        client.settle()

        pairs = links + decoys
        modes: list[twohop.Mode] = ["sketch", "exact"]
        scores = {
            f"2-hop Jaccard, {mode}": [pair.jaccard for pair in client.jaccard(pairs, mode=mode)]
            for mode in modes
        }
        scores["baseline: degree"] = [v.degree for v in client.size(v for _, v in pairs)]

    print(f"AUC on {len(links)} new links, after {cut} edges")
    for name, values in scores.items():
        print(f"{auc(values[: len(links)], values[len(links) :]):.3f}  {name}")


if __name__ == "__main__":
    main()
