"""The same jobs on twohop and on each peer, written in the way that suits the peer.

Every graph is undirected, and its ids are numbers. A ball holds its own vertex.
"""

import threading
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Protocol

import duckdb
import ladybug
import networkit
import numpy
import pandas
import raphtory

import twohop

Pair = tuple[int, int]


class System(Protocol):
    """`add` may be called from a second thread. A frame has `source` and `target`."""

    name: str
    durable: bool
    exact: bool

    def __init__(self, folder: Path) -> None: ...
    def load(self, edges: Any) -> None: ...
    def add(self, edges: Any) -> None: ...
    def insert(self, u: int, v: int) -> None: ...
    def sizes(self, vertices: Sequence[int]) -> list[int]: ...
    def jaccards(self, pairs: Sequence[Pair]) -> list[float]: ...
    def close(self) -> None: ...


class Twohop:
    name, durable, exact = "twohop", True, False

    def __init__(self, folder: Path) -> None:
        self.graph = twohop.start(folder / "twohop")
        self.mode: twohop.Mode = "exact" if self.exact else "auto"

    def load(self, edges: Any) -> None:
        self.graph.ingest(edges)

    def add(self, edges: Any) -> None:
        self.graph.ingest(edges, settle=False)

    def insert(self, u: int, v: int) -> None:
        self.graph.ingest([(u, v)], settle=False)

    def sizes(self, vertices: Sequence[int]) -> list[int]:
        return [each.size for each in self.graph.size(vertices, mode=self.mode)]

    def jaccards(self, pairs: Sequence[Pair]) -> list[float]:
        return [each.jaccard for each in self.graph.jaccard(pairs, mode=self.mode)]

    def close(self) -> None:
        self.graph.close()


class TwohopExact(Twohop):
    name, exact = "twohop exact", True


class DuckDB:
    """Each edge is stored both ways, in order of source, so that zone maps skip most blocks."""

    name, durable, exact = "DuckDB", True, True
    BOTH_WAYS = "SELECT source, target FROM edges UNION ALL SELECT target, source FROM edges"

    def __init__(self, folder: Path) -> None:
        self.reader = duckdb.connect(folder / "duckdb")
        self.writer = self.reader.cursor()

    def load(self, edges: Any) -> None:
        self.writer.register("edges", edges)
        self.writer.execute(f"CREATE TABLE arcs AS {self.BOTH_WAYS} ORDER BY source")

    def add(self, edges: Any) -> None:
        self.writer.register("edges", edges)
        self.writer.execute(f"INSERT INTO arcs {self.BOTH_WAYS}")

    def insert(self, u: int, v: int) -> None:
        self.writer.execute("INSERT INTO arcs VALUES ($1, $2), ($2, $1)", (u, v))

    @staticmethod
    def ball(vertex: str) -> str:
        near = f"SELECT target FROM arcs WHERE source = {vertex}"
        return f"({near} UNION SELECT target FROM arcs WHERE source IN ({near}))"

    def sizes(self, vertices: Sequence[int]) -> list[int]:
        if len(vertices) == 1:
            query = f"SELECT count(*) FROM {self.ball('$1')}"
            return list(self.reader.execute(query, vertices).fetchone())
        query = """
            WITH near AS (FROM arcs WHERE source IN (SELECT unnest($1)))
            SELECT source, count(*) FROM (
                FROM near UNION
                SELECT near.source, far.target FROM near JOIN arcs far ON far.source = near.target)
            GROUP BY source"""
        found = dict(self.reader.execute(query, [vertices]).fetchall())
        return [found[v] for v in vertices]

    def jaccards(self, pairs: Sequence[Pair]) -> list[float]:
        both = f"{self.ball('$1')} UNION ALL {self.ball('$2')}"
        query = f"SELECT count(*) / count(DISTINCT target) - 1 FROM ({both})"
        return [self.reader.execute(query, pair).fetchone()[0] for pair in pairs]

    def close(self) -> None:
        self.reader.close()


class Ladybug:
    """A load goes by COPY. SHORTEST visits a vertex once, where a plain path lists every walk."""

    name, durable, exact = "Ladybug", True, True
    BALL = "MATCH (a:Vertex)-[:Edge* SHORTEST 1..2]-(b)"

    def __init__(self, folder: Path) -> None:
        self.database = ladybug.Database(folder / "ladybug")
        self.reader, self.writer = (ladybug.Connection(self.database) for _ in range(2))
        self.writer.execute("CREATE NODE TABLE Vertex(id INT64 PRIMARY KEY)")
        self.writer.execute("CREATE REL TABLE Edge(FROM Vertex TO Vertex)")

    def load(self, edges: Any) -> None:
        vertices = pandas.DataFrame({"id": pandas.unique(edges.to_numpy().ravel())})
        self.writer.execute("COPY Vertex FROM $vertices", {"vertices": vertices})
        self.writer.execute("COPY Edge FROM $edges", {"edges": edges})

    def add(self, edges: Any) -> None:
        """For a thousand edges, this takes a third of the time of COPY."""
        self.writer.execute("BEGIN TRANSACTION")
        for u, v in edges.to_numpy().tolist():
            self.insert(u, v)
        self.writer.execute("COMMIT")

    def insert(self, u: int, v: int) -> None:
        query = "MATCH (a:Vertex {id: $u}), (b:Vertex {id: $v}) CREATE (a)-[:Edge]->(b)"
        self.writer.execute(query, {"u": u, "v": v})

    def sizes(self, vertices: Sequence[int]) -> list[int]:
        query = f"{self.BALL} WHERE a.id = $v RETURN count(*) + 1"
        return [self.reader.execute(query, {"v": v}).get_next()[0] for v in vertices]

    def ball(self, v: int) -> Any:
        found = self.reader.execute(f"{self.BALL} WHERE a.id = $v RETURN b.id", {"v": v})
        return numpy.append(found.get_as_arrow(chunk_size=1 << 16)[0].to_numpy(), v)

    def jaccards(self, pairs: Sequence[Pair]) -> list[float]:
        balls = (numpy.concatenate([self.ball(u), self.ball(v)]) for u, v in pairs)
        return [len(both) / len(pandas.unique(both)) - 1 for both in balls]

    def close(self) -> None:
        self.database.close()


class BySets:
    """For a library that has no 2-hop query, but lists neighbours quickly."""

    durable, exact = False, True

    def ball(self, v: int) -> set[int]:
        raise NotImplementedError

    def sizes(self, vertices: Sequence[int]) -> list[int]:
        return [len(self.ball(v)) for v in vertices]

    def jaccards(self, pairs: Sequence[Pair]) -> list[float]:
        balls = ((self.ball(u), self.ball(v)) for u, v in pairs)
        return [(shared := len(a & b)) / (len(a) + len(b) - shared) for a, b in balls]

    def close(self) -> None:
        vars(self).clear()


class Raphtory(BySets):
    name = "Raphtory"

    def __init__(self, _: Path) -> None:
        self.graph = raphtory.Graph()

    def load(self, edges: Any) -> None:
        self.graph.load_edges(edges.assign(time=0), time="time", src="source", dst="target")

    def add(self, edges: Any) -> None:
        for u, v in edges.to_numpy().tolist():
            self.insert(u, v)

    def insert(self, u: int, v: int) -> None:
        self.graph.add_edge(0, u, v)

    def ball(self, v: int) -> set[int]:
        near = self.graph.node(v).neighbours
        return {*near.id.collect(), *near.neighbours.id.collect()}


class NetworKit(BySets):
    """Its graph must not change while it is read. It does not look for duplicates unless asked."""

    name = "NetworKit"

    def __init__(self, _: Path) -> None:
        self.graph: Any = None
        self.lock = threading.Lock()

    @staticmethod
    def columns(edges: Any) -> tuple[Any, Any]:
        return edges.source.to_numpy(numpy.uint64), edges.target.to_numpy(numpy.uint64)

    def load(self, edges: Any) -> None:
        self.graph = networkit.GraphFromCoo(self.columns(edges), n=int(edges.max(axis=None)) + 1)

    def add(self, edges: Any) -> None:
        with self.lock:
            self.graph.addEdges(self.columns(edges))

    def insert(self, u: int, v: int) -> None:
        self.graph.addEdge(u, v)

    def ball(self, v: int) -> set[int]:
        with self.lock:
            near = list(self.graph.iterNeighbors(v))
            return set(near).union(*map(self.graph.iterNeighbors, near))


SYSTEMS: tuple[type[System], ...] = (Twohop, TwohopExact, DuckDB, Ladybug, Raphtory, NetworKit)
