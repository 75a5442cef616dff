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
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from statistics import fmean

import twohop

Edge = tuple[str, str]

PAST_SHARE = 0.9
MOST_VERTICES = 2000
GUESSES = 10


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


def neighbours_in(edges: Iterable[Edge]) -> dict[str, set[str]]:
    neighbours = defaultdict(set)
    for u, v in edges:
        if u != v:
            neighbours[u].add(v)
            neighbours[v].add(u)
    return dict(neighbours)


def new_links(past: dict[str, set[str]], future: list[Edge]) -> dict[str, set[str]]:
    """For a sample of the vertices that gain links to known vertices, the links that each gains."""
    known = ((u, v) for u, v in future if u in past and v in past and v not in past[u])
    gained = neighbours_in(known)
    sample = random.Random(0).sample(sorted(gained), min(len(gained), MOST_VERTICES))
    return {vertex: gained[vertex] for vertex in sample}


def most_popular(past: dict[str, set[str]], vertices: Iterable[str]) -> Iterator[list[str]]:
    """For each vertex, the vertices of highest degree that are not yet its neighbours."""
    by_degree = sorted(past, key=lambda v: (-len(past[v]), v))
    for vertex in vertices:
        yield list(islice((v for v in by_degree if v != vertex and v not in past[vertex]), GUESSES))


def main() -> None:
    parser = argparse.ArgumentParser(description="Predicts the last tenth of a stream of edges.")
    parser.add_argument("edges", type=Path)
    parser.add_argument("--server", default="127.0.0.1:50051")
    arguments = parser.parse_args()

    edges = list(read_edges(arguments.edges))
    cut = int(PAST_SHARE * len(edges))
    past = neighbours_in(edges[:cut])
    gained = new_links(past, edges[cut:])
    if not gained:
        sys.exit("the last tenth of the file has no new links between known vertices")

    with twohop.Client(arguments.server) as client:
        stats = client.stats()
        if stats.vertices or stats.settings.directed:
            sys.exit("the daemon must be undirected and empty")
        client.ingest(edges[:cut])
        answers = client.recommend(list(gained), GUESSES)

    guesses = {
        "recommend": [[one.vertex for one in answer.vertices] for answer in answers],
        "baseline: most popular": list(most_popular(past, gained)),
    }
    print(f"hits@{GUESSES} for {len(gained)} vertices, after {cut} edges")
    for name, lists in guesses.items():
        pairs = zip(gained.values(), lists, strict=True)
        print(f"{fmean(not new.isdisjoint(guessed) for new, guessed in pairs):.1%}  {name}")


if __name__ == "__main__":
    main()
