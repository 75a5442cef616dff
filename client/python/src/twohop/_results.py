"""What the calls return. Fields have the names and meanings of those in the .proto files.

`lower` and `upper` bound an interval of at least 95%, and equal the value if it is exact.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, Literal, TypeAlias, TypeVar, overload

from twohop._tables import Columns, Tabular, columns_of
from twohop._transport.decoding import decode_all, results_in

T = TypeVar("T")

Direction: TypeAlias = Literal["out", "in", "both"]
WhyEmpty: TypeAlias = Literal["no_neighbours", "no_paths", "filtered_out", "out_of_budget"]


@dataclass(frozen=True)
class Header(Tabular):
    """Where the graph stood: the batches applied, and whether no lazy work was pending."""

    sequence: int
    settled: bool


@dataclass(frozen=True)
class Results(Sequence[T], Tabular, Generic[T]):
    """One result for each vertex or pair asked about, in order.

    If that took several requests, the header has the least sequence, and is settled if all were.
    """

    header: Header
    results: tuple[T, ...]

    @classmethod
    def _of(cls, header: Header, kind: type[T], responses: list[Any], **given: Any) -> "Results[T]":
        """`results` is only made when it is first used, since a frame has no need of it."""
        lazy = object.__new__(cls)
        vars(lazy).update(header=header, _source=(kind, responses, given))
        return lazy

    if not TYPE_CHECKING:  # Type checkers would take it that every attribute exists.

        def __getattr__(self, name: str) -> Any:
            if name != "results":
                raise AttributeError(f"'Results' object has no attribute {name!r}")
            kind, responses, given = vars(self)["_source"]
            return vars(self).setdefault(name, decode_all(kind, results_in(responses), **given))

    def __reduce__(self) -> tuple[Any, ...]:
        return Results, (self.header, self.results)

    @overload
    def __getitem__(self, index: int) -> T: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[T, ...]: ...
    def __getitem__(self, index: int | slice) -> T | tuple[T, ...]:
        return self.results[index]

    def __iter__(self) -> Iterator[T]:
        return iter(self.results)

    def __len__(self) -> int:
        if "results" in vars(self):
            return len(self.results)
        return sum(len(response.results) for response in vars(self)["_source"][1])

    def _columns(self) -> Columns:
        if "_source" not in vars(self):
            return columns_of(type(self[0]), self.results, {}) if self.results else {}
        from twohop._transport.columnar import result_columns  # noqa: PLC0415  # It needs NumPy.

        kind, responses, given = vars(self)["_source"]
        if numbers := result_columns(responses):
            return columns_of(kind, [], given | numbers)
        return columns_of(kind, results_in(responses), given)


@dataclass(frozen=True)
class Estimate:
    value: float
    lower: float
    upper: float


@dataclass(frozen=True)
class Size(Tabular):
    """The numbers are zero unless `found`."""

    vertex: str
    found: bool
    degree: int
    size: int
    lower: int
    upper: int
    exact: bool


@dataclass(frozen=True)
class TaggedSize(Size):
    """`tagged` counts the members that have the tag, the vertex itself left out."""

    tagged: int
    tagged_lower: int
    tagged_upper: int


@dataclass(frozen=True)
class Jaccard(Tabular):
    """The numbers are zero unless both are found. `containment` is the share of u's set in v's."""

    u: str
    v: str
    u_found: bool
    v_found: bool
    jaccard: float
    lower: float
    upper: float
    exact: bool
    intersection: Estimate
    union_size: Estimate
    containment: Estimate


@dataclass(frozen=True)
class Reach(Tabular):
    """`unknown` has the given vertices that are not in the graph."""

    header: Header
    size: int
    lower: int
    upper: int
    exact: bool
    unknown: tuple[str, ...]


@dataclass(frozen=True)
class SimilarVertex:
    vertex: str
    jaccard: float
    lower: float
    upper: float
    exact: bool


@dataclass(frozen=True)
class Similar(Tabular):
    """Best first. `candidates` counts those compared. `unknown` ones are not in the graph."""

    header: Header
    found: bool
    vertices: tuple[SimilarVertex, ...]
    candidates: int
    sampled: bool
    unknown: tuple[str, ...]
    why_empty: WhyEmpty | None = None


@dataclass(frozen=True)
class SimilarTo(Tabular):
    """As Similar, for one of many vertices."""

    vertex: str
    found: bool
    vertices: tuple[SimilarVertex, ...]
    candidates: int
    sampled: bool
    unknown: tuple[str, ...]
    why_empty: WhyEmpty | None


@dataclass(frozen=True)
class Recommendation:
    """`via` has up to three of the asking vertex's neighbours, which gave most of the score."""

    vertex: str
    score: float
    via: tuple[str, ...]
    popular: bool = False


@dataclass(frozen=True)
class Recommendations(Tabular):
    """Those for `vertex`, best first. `coverage` is the share of the weight that was followed."""

    vertex: str
    found: bool
    vertices: tuple[Recommendation, ...]
    complete: bool
    why_empty: WhyEmpty | None
    why_short: WhyEmpty | None = None
    coverage: float = 1.0


@dataclass(frozen=True)
class BasketRecommendations(Tabular):
    """As Recommendations. `unknown` has the items that are not in the graph."""

    header: Header
    found: bool
    vertices: tuple[Recommendation, ...]
    complete: bool
    why_empty: WhyEmpty | None
    why_short: WhyEmpty | None
    coverage: float
    unknown: tuple[str, ...]


@dataclass(frozen=True)
class Member:
    vertex: str
    hops: int
    degree: int


@dataclass(frozen=True)
class Neighbours(Tabular):
    """Nearest first. `total` also counts the members that a limit left out."""

    header: Header
    found: bool
    members: tuple[Member, ...]
    total: int


@dataclass(frozen=True)
class Common(Tabular):
    """Rarest first. `total` also counts the members that a limit left out."""

    header: Header
    u_found: bool
    v_found: bool
    members: tuple[Member, ...]
    total: int


@dataclass(frozen=True)
class Vertices(Tabular):
    """In byte order of id. `total` also counts those that a limit left out."""

    header: Header
    members: tuple[Member, ...]
    total: int

    def _columns(self) -> Columns:
        columns = super()._columns()
        return {name: columns[name] for name in ("vertex", "degree")}


@dataclass(frozen=True)
class Matches(Vertices):
    """Best first. `total` counts every match among the ids that the search looked at."""

    stopped_early: bool


@dataclass(frozen=True)
class Path(Tabular):
    """`vertices` runs from u to v, and is empty if there is no path."""

    header: Header
    u_found: bool
    v_found: bool
    vertices: tuple[str, ...]

    @property
    def hops(self) -> int | None:
        return len(self.vertices) - 1 if self.vertices else None

    def _columns(self) -> Columns:
        return {"hops": range(len(self.vertices)), "vertex": list(self.vertices)}


@dataclass(frozen=True)
class TagCount:
    tag: str
    count: int


@dataclass(frozen=True)
class VertexTag:
    """`time` is when the tag became known, in seconds since 1970."""

    vertex: str
    tag: str
    time: int


@dataclass(frozen=True)
class Tags(Tabular):
    header: Header
    tags: tuple[VertexTag, ...]

    def _columns(self) -> Columns:
        return columns_of(VertexTag, self.tags, {})


@dataclass(frozen=True)
class TagCounts(Tabular):
    """How many ids have each tag, whether they are in the graph or not."""

    header: Header
    counts: tuple[TagCount, ...]

    def _columns(self) -> Columns:
        return columns_of(TagCount, self.counts, {})


@dataclass(frozen=True)
class Score(Tabular):
    """The numbers are zero unless `found`."""

    vertex: str
    found: bool
    degree: int
    score: float
    lower: float
    upper: float
    exact: bool


@dataclass(frozen=True)
class RankedVertex:
    vertex: str
    score: float


@dataclass(frozen=True)
class Ranking(Tabular):
    """Best first. If `candidates_cut_off`, the daemon's --top-capacity was too small to be sure."""

    header: Header
    vertices: tuple[RankedVertex, ...]
    exact: bool
    candidates_cut_off: bool


@dataclass(frozen=True)
class RankingUpdate(Ranking):
    """A ranking, with the vertices that entered and left since the caller's last update."""

    entered: tuple[str, ...]
    left: tuple[str, ...]
