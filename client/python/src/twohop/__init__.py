"""A client for twohopd, which answers 2-hop neighbourhood questions on a stream of edges.

Start with `Client`. The names here are the whole public interface.
"""

from twohop._client import Client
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
from twohop._requests import Mode, Neighbourhood
from twohop._results import (
    Estimate,
    Header,
    Jaccard,
    RankedVertex,
    Ranking,
    RankingUpdate,
    Reach,
    Results,
    Score,
    Similar,
    SimilarVertex,
    Size,
)
from twohop._state import Export, Limits, Settings, Snapshot, Stats, Totals

__all__ = [
    "Client",
    "DataLossError",
    "DeadlineExceededError",
    "Estimate",
    "Export",
    "Header",
    "Id",
    "InvalidArgumentError",
    "Jaccard",
    "Limits",
    "Mode",
    "Neighbourhood",
    "PermissionDeniedError",
    "RankedVertex",
    "Ranking",
    "RankingUpdate",
    "Reach",
    "ResourceExhaustedError",
    "Results",
    "Score",
    "Settings",
    "Similar",
    "SimilarVertex",
    "Size",
    "Snapshot",
    "Stats",
    "Stream",
    "Totals",
    "TwohopError",
    "UnauthenticatedError",
    "UnavailableError",
]
