"""Tables and results are handled a column at a time, and come out as they would row by row."""

import copy
import dataclasses
import pickle
import random
import sys

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import twohop
from twohop._transport import wire
from twohop._transport.columnar import result_columns
from twohop._transport.connection import Replica

ROWS = 20_000


@pytest.fixture(scope="module")
def graph(start_module_daemon):
    rng = np.random.default_rng(1)
    ends = (rng.pareto(0.7, (ROWS, 2)) * 20).astype(int) % 5000
    with twohop.Client(start_module_daemon("--in-memory").address) as client:
        client.ingest("v" + pd.DataFrame(ends).astype(str))
        client.ingest(pd.DataFrame({"source": "hub", "target": range(ROWS)}))
        yield client


def lines_run_by(work):
    lines = 0

    def trace(frame, event, _):
        nonlocal lines
        lines += event == "line"
        return trace

    work()  # The first run imports modules and fills caches.
    sys.settrace(trace)
    try:
        work()
    finally:
        sys.settrace(None)
    return lines


def table_of(rows):
    numbers = pd.Series(range(rows))
    times = pd.to_datetime(numbers + 1_560_427_200, unit="s").astype(str)
    return pd.DataFrame({"user": " u" + numbers.astype(str), "item": "é", "op": "add", "at": times})


@pytest.mark.parametrize(
    "form", [pd.DataFrame, lambda f: f.astype(object), lambda f: f.astype("category"), pa.table]
)
def test_no_python_code_runs_for_each_row_of_a_table(form):
    few, many = form(table_of(200)), form(table_of(ROWS))
    with twohop.start(window="1d", clock="event") as client:
        lines = [lines_run_by(lambda t=t: client.ingest(t, times="at")) for t in (few, many)]
        assert client.stats().edges == ROWS
    assert lines[1] - lines[0] < ROWS / 10


@pytest.mark.parametrize("use", [list, twohop.Results.to_pandas])
@pytest.mark.parametrize("call", ["size", "score", "jaccard", "recommend", "similar_to_each"])
def test_no_python_code_runs_for_each_result(graph, call, use):
    ids = pd.Series([f"v{i}" for i in range(3000, 8000)])
    asked = pd.DataFrame({"u": ids, "v": "v1"}) if call == "jaccard" else ids
    options = {"max_degree": 10} | ({"max_candidates": 5} if call == "similar_to_each" else {})
    ask = getattr(graph, call)
    few, many = (lines_run_by(lambda n=n: use(ask(asked[:n], **options))) for n in (100, len(ids)))
    assert many - few < len(ids) / 5


def test_no_python_code_runs_for_each_member_or_exported_edge(graph):
    assert lines_run_by(lambda: graph.neighbours("hub").to_pandas()) < ROWS / 2
    assert lines_run_by(lambda: graph.export().to_pandas()) < ROWS / 2


@pytest.mark.parametrize("call", ["size", "score", "jaccard", "recommend", "similar_to_each"])
def test_many_results_are_those_of_single_calls_as_objects_and_as_a_frame(graph, call):
    ids = ["hub", "nobody", *(f"v{i}" for i in range(0, 600, 7))]
    asked = list(zip(ids, reversed(ids), strict=True)) if call == "jaccard" else ids
    ask = getattr(graph, call)
    singles = tuple(ask([one])[0] for one in asked)
    frames = [frame for frame in (one.to_pandas() for one in singles) if len(frame)]
    pd.testing.assert_frame_equal(ask(asked).to_pandas(), pd.concat(frames, ignore_index=True))
    results = ask(asked)
    assert len(results) == len(asked)
    assert results == twohop.Results(results.header, singles)
    assert pickle.loads(pickle.dumps(ask(asked))) == copy.deepcopy(ask(asked)) == results
    assert dataclasses.asdict(ask(asked))["results"][0] == dataclasses.asdict(singles[0])


def test_numbers_of_every_length_are_read_and_an_unknown_field_is_not_misread():
    sizes = [0, *(2**bits + step for bits in range(63) for step in (-1, 0))]
    response = wire.message("SizeResponse")(results=[{"size": n, "upper": 1} for n in sizes])
    assert result_columns([response])["size"].tolist() == sizes
    response.results[3].MergeFromString(b"\x78\x01")
    assert result_columns([response]) is None


@pytest.mark.parametrize("form", [pa.table, lambda columns: pd.DataFrame(columns, dtype=object)])
def test_text_of_every_length_arrives_whole(start_daemon, connect, form):
    client = connect(start_daemon("--in-memory", "--directed", "--max-message-bytes=65536"))
    rng = random.Random(1)
    ids = ["x" + "".join(rng.choices("a\0\n ", k=n)) + "é" for n in range(1020)]
    client.ingest(form({"source": ids, "target": ids[::-1]}), prefixes=("é", ""))
    assert set(client.export()) == {(f"é{u}", v) for u, v in zip(ids, ids[::-1], strict=True)}
    with pytest.raises(twohop.InvalidArgumentError, match="row 1019: an id has 1025 bytes"):
        client.ingest(form({"source": ids, "target": ids}), prefixes=("abc", ""))


def test_an_id_that_is_not_utf8_names_its_row(client):
    frame = pd.DataFrame({"source": ["a", "\ud800"], "target": "b"}, dtype=object)
    with pytest.raises(twohop.InvalidArgumentError, match=r"row 1: .*not UTF-8"):
        client.ingest(frame)


def test_a_lone_change_is_one_unary_call(client, monkeypatch):
    calls, call = [], Replica.call
    monkeypatch.setattr(Replica, "call", lambda *a, **k: calls.append(a[1]) or call(*a, **k))
    assert client.ingest([("a", 1)], times=[1_560_427_200]).inserted == 1
    assert client.delete([("a", "1")]).deleted == 1
    assert client.delete_vertices(["a"]).deleted_vertices == 1
    assert calls == ["Insert", "Delete", "Delete"]


def test_a_small_table_is_one_call_that_settles_too(start_daemon, connect, monkeypatch):
    client = connect(start_daemon("--in-memory", "--no-idle-settle", "--max-batch-edges=200"))
    calls, call = [], Replica.call
    monkeypatch.setattr(Replica, "call", lambda *a, **k: calls.append(a[1]) or call(*a, **k))
    star = pd.DataFrame({"source": "hub", "target": range(201)})
    assert client.ingest(star[:200]).inserted == 200
    assert client.stats().header.settled
    assert calls == ["Stats", "Insert", "Stats"]
    # One that passes the limit, or that deletes, still arrives whole.
    assert client.ingest(star).inserted == 1
    with pytest.warns(UserWarning, match="insert or delete"):
        assert client.ingest(star[:2].assign(action=["add", "delete"])).deleted == 1
    assert client.size(["hub"], set="n1")[0].size == 200


def test_a_lone_edge_at_a_hub_is_settled_by_its_own_call(start_daemon, connect, monkeypatch):
    client = connect(start_daemon("--in-memory", "--no-idle-settle"))
    client.ingest([("hub", leaf) for leaf in range(200)])
    client.ingest([("hub", "a")], settle=False)
    assert not client.stats().header.settled
    calls, call = [], Replica.call
    monkeypatch.setattr(Replica, "call", lambda *a, **k: calls.append(a[1]) or call(*a, **k))
    assert client.ingest([("hub", "b")]).inserted == 1
    assert client.stats().header.settled
    assert calls == ["Insert", "Stats"]


def test_a_short_list_over_the_daemons_limit_is_split(start_daemon, connect):
    client = connect(start_daemon("--in-memory", "--max-batch-edges=2"))
    assert client.ingest([(0, i) for i in range(1, 8)]).inserted == 7
    assert client.delete_vertices(list(range(8))).deleted_vertices == 8
