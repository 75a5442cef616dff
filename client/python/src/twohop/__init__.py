"""A client for twohopd, which answers 2-hop neighbourhood questions on a stream of edges.

`start` runs a private daemon, and `Client` connects to one that is running.
The names here are the whole public interface.
"""

from twohop._client import Client
from twohop._daemon import start
from twohop._errors import (
    DataLossError,
    DeadlineExceededError,
    InvalidArgumentError,
    PermissionDeniedError,
    ResourceExhaustedError,
    TwohopError,
    UnauthenticatedError,
    UnavailableError,
)
from twohop._ids import Id
from twohop._ingest.stream import Stream
from twohop._requests import Method, Mode, Neighbourhood
from twohop._results import (
    Common,
    Direction,
    Estimate,
    Header,
    Jaccard,
    Matches,
    Member,
    Neighbours,
    Path,
    RankedVertex,
    Ranking,
    RankingUpdate,
    Reach,
    Recommendation,
    Recommendations,
    Results,
    Score,
    Similar,
    SimilarTo,
    SimilarVertex,
    Size,
    TagCount,
    TagCounts,
    TaggedSize,
    Tags,
    VertexTag,
    Vertices,
    WhyEmpty,
)
from twohop._state import Export, Limits, Settings, Snapshot, Stats, Subgraph, Totals

__version__ = "0.1.0"

__all__ = [
    "Client",
    "Common",
    "DataLossError",
    "DeadlineExceededError",
    "Direction",
    "Estimate",
    "Export",
    "Header",
    "Id",
    "InvalidArgumentError",
    "Jaccard",
    "Limits",
    "Matches",
    "Member",
    "Method",
    "Mode",
    "Neighbourhood",
    "Neighbours",
    "Path",
    "PermissionDeniedError",
    "RankedVertex",
    "Ranking",
    "RankingUpdate",
    "Reach",
    "Recommendation",
    "Recommendations",
    "ResourceExhaustedError",
    "Results",
    "Score",
    "Settings",
    "Similar",
    "SimilarTo",
    "SimilarVertex",
    "Size",
    "Snapshot",
    "Stats",
    "Stream",
    "Subgraph",
    "TagCount",
    "TagCounts",
    "TaggedSize",
    "Tags",
    "Totals",
    "TwohopError",
    "UnauthenticatedError",
    "UnavailableError",
    "VertexTag",
    "Vertices",
    "WhyEmpty",
    "__version__",
    "start",
]
