"""The daemon's state and the outcomes of changes. Fields are named as in the .proto files."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from operator import itemgetter

from twohop._results import Direction, Header
from twohop._tables import Columns, Tabular


@dataclass(frozen=True)
class Totals(Tabular):
    """What the daemon has acknowledged. `sequence` is that of the last batch, or 0 if none.

    A change sent again after a lost connection may count as a duplicate of itself, or as missing.
    """

    sequence: int = 0
    inserted: int = 0
    duplicates: int = 0
    self_loops: int = 0
    deleted: int = 0
    missing: int = 0
    deleted_vertices: int = 0
    missing_vertices: int = 0
    edges_of_deleted_vertices: int = 0
    late: int = 0
    expired: int = 0
    ahead: int = 0
    tagged: int = 0
    untagged: int = 0
    unchanged_tags: int = 0

    @property
    def acknowledged(self) -> int:
        """The number of changes, whatever became of each."""
        insertions = self.inserted + self.duplicates + self.self_loops + self.late
        deletions = self.deleted + self.missing + self.deleted_vertices + self.missing_vertices
        return insertions + deletions + self.tagged + self.untagged + self.unchanged_tags


@dataclass(frozen=True)
class Settings:
    """The daemon's flags of the same names."""

    directed: bool
    phi: float
    k: int
    registers: int
    seed: int
    shards: int
    top_capacity: int
    in_memory: bool
    idle_settle: bool
    kafka_topic: str
    partition: int
    partitions: int
    sketch_direction: Direction = "out"
    window_seconds: int = 0
    window_step_seconds: int = 0
    event_clock: bool = False


@dataclass(frozen=True)
class Limits:
    """The most that one request may hold."""

    max_message_bytes: int
    max_batch_edges: int
    max_query_vertices: int


@dataclass(frozen=True)
class WalkParameters:
    """The shape of the default method of `recommend`."""

    first_damping: float
    second_damping: float
    third_damping: float
    width: int


@dataclass(frozen=True)
class Tuning(Tabular):
    """Recalls at 20, over `measured` vertices. Unless `improved`, `walk` is the graph's own."""

    header: Header
    recall_before: float
    recall_after: float
    recall_popular: float
    measured: int
    improved: bool
    applied: bool
    walk: WalkParameters


@dataclass(frozen=True)
class Stats(Tabular):
    """`graph_id` stays the same for as long as every acknowledged change is kept."""

    header: Header
    vertices: int
    edges: int
    pending_red_edges: int
    pending_repairs: int
    kafka_lag: int
    graph_id: int
    settings: Settings
    limits: Limits
    horizon: int = 0
    tags: int = 0
    clock_time: int = 0
    walk: WalkParameters = WalkParameters(0, 0, 0, 0)
    tuned: bool = False
    address: str = ""


@dataclass(frozen=True)
class Snapshot(Tabular):
    """`file` is its name in the daemon's data directory."""

    header: Header
    file: str
    bytes: int


@dataclass(frozen=True)
class Export(Tabular):
    """The edges as they arrive, to be read once. A vertex with no edges comes as a self-loop.

    If the daemon has a window, `timed_edges` can be read instead, and adds each edge's seconds
    since 1970. `Client.ingest` does so unasked.
    """

    header: Header
    edges: Iterable[tuple[str, str]]
    timed_edges: Iterable[tuple[str, str, int]] | None = None

    def __iter__(self) -> Iterator[tuple[str, str]]:
        return iter(self.edges)

    def _columns(self) -> Columns:
        names = ["source", "target"] + ([] if self.timed_edges is None else ["time"])
        rows = list(self.timed_edges or self.edges)
        return {name: list(map(itemgetter(i), rows)) for i, name in enumerate(names)}


@dataclass(frozen=True)
class Subgraph(Export):
    """As Export, but it can be read again, and has no self-loops. Nearer edges come first."""

    truncated: bool = False
    unknown: tuple[str, ...] = ()
