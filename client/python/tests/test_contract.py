"""The package matches the .proto files, and its errors carry the daemon's status."""

import dataclasses
import pickle
import re
import signal

import pytest

import twohop
from running_daemon import ROOT
from twohop._transport import wire

SERVICE = (ROOT / "proto/twohop/v1/graph_service.proto").read_text()


def test_every_call_of_the_service_has_a_method():
    calls = set(re.findall(r"^\s*rpc (\w+)", SERVICE, re.MULTILINE))
    assert calls == {method.name for method in wire.SERVICE.method}
    # `ingest` makes the call Insert. The others are streams, which are slow in Python.
    without = {call for call in calls if not hasattr(twohop.Client, call.lower())}
    assert without == {"Ask", "EnrichStream", "Insert"}


def test_the_package_holds_only_what_the_service_imports():
    wanted = {"twohop/v1/graph_service.proto"}
    for file in reversed(wire.FILES):
        assert file.name in wanted
        wanted.update(file.dependency)


@pytest.mark.parametrize(
    ("message", "kind"),
    [
        *((name, name) for name in ("Header", "Estimate", "Settings", "Limits")),
        *((name, name) for name in ("SimilarVertex", "RankedVertex", "Recommendation", "Member")),
        *((f"{name}Response", name) for name in ("Neighbours", "Common", "Vertices", "Path")),
        *((name, name) for name in ("TagCount", "VertexTag")),
        ("FindResponse", "Matches"),
        ("SizeResult", "TaggedSize"),
        ("RecommendResult", "BasketRecommendations"),
        ("TuneResponse", "Tuning"),
        ("SimilarResult", "SimilarTo"),
        *((f"{name}Result", name) for name in ("Jaccard", "Score")),
        *((f"{name}Response", name) for name in ("Reach", "Similar", "Stats", "Snapshot")),
        ("TopResponse", "Ranking"),
        ("WatchResponse", "RankingUpdate"),
        ("EdgeCounts", "Totals"),
    ],
)
def test_every_field_of_a_response_is_in_its_result(message, kind):
    fields = {field.name for field in dataclasses.fields(getattr(twohop, kind))}
    # The client follows the pages, warns of notices, and similar_to_each returns the results.
    fields |= {"next_page_token", "notices"} | ({"results"} if kind == "Similar" else set())
    assert set(wire.message(message).DESCRIPTOR.fields_by_name) <= fields


def test_errors_carry_the_code_and_the_message(client):
    with pytest.raises(twohop.InvalidArgumentError, match="1000"):
        client.top(1001)
    with pytest.raises(twohop.TwohopError, match="memory") as error:
        client.snapshot()
    copy = pickle.loads(pickle.dumps(error.value))
    assert (copy.code, copy.message) == ("FAILED_PRECONDITION", str(error.value))


def test_bad_options_of_a_query_are_named(client):
    for option, value in {
        "mode": "fast",
        "set": "B3",
        "n": 0,
        "max_candidates": 1.5,
        "min_jaccard": float("nan"),
        "candidates": [],
        "direction": "up",
        "max_degree": 0,
        "among": 1.5,
    }.items():
        with pytest.raises(twohop.InvalidArgumentError, match=f"^{option} "):
            client.similar("a", **{option: value})


def test_a_call_ends_at_its_timeout(daemon, connect):
    daemon._process.send_signal(signal.SIGSTOP)
    with pytest.raises(twohop.DeadlineExceededError):
        connect(daemon, timeout=0.05).stats()
