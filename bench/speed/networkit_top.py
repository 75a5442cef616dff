"""Times NetworKit's dynamic top-k harmonic closeness on the last edges of a stream.

Takes a peer's file and "directed" or "undirected". Prints the seconds for its first ranking, the
mean seconds for each later edge, and then its top vertices.
"""

import sys
import time
from pathlib import Path

import networkit

TOP = 100
TIMED_EDGES = 100


def main(path: str, direction: str) -> None:
    rows = [tuple(map(int, line.split())) for line in Path(path).read_text().splitlines()]
    vertices, edges = rows[0][0], rows[1:]
    timed = edges[-min(TIMED_EDGES, len(edges) // 2) :]
    graph = networkit.Graph(vertices, directed=direction == "directed")
    for u, v in edges[: -len(timed)]:
        graph.addEdge(u, v)

    # Its default bound, useBFSbound=False, is the one meant for graphs of small diameter.
    ranking = networkit.centrality.DynTopHarmonicCloseness(graph, min(TOP, vertices))
    start = time.perf_counter()
    ranking.run()
    ready = time.perf_counter()
    event = networkit.dynamics.GraphEvent
    for u, v in timed:
        graph.addEdge(u, v)
        ranking.update(event(event.EDGE_ADDITION, u, v, 1.0))
    print(ready - start, (time.perf_counter() - ready) / len(timed), *ranking.topkNodesList())


if __name__ == "__main__":
    main(*sys.argv[1:])
