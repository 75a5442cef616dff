"""Tags, relations and evidence."""

from datetime import datetime, timedelta

import pandas as pd
import pytest

import twohop

DAY = 86_400
START = 1_704_067_200  # 2024-01-01.


@pytest.fixture
def graph(start_daemon, connect):
    graph = connect(start_daemon("--in-memory", "--directed", "--window=30d", "--clock=event"))
    rows = [("acct:a", "device:1", 0), ("acct:b", "device:1", 0), ("acct:a", "acct:mule", 1)]
    rows += [("acct:mule", "acct:c", 9)]
    graph.ingest([(u, v, START + day * DAY) for u, v, day in rows], times=2)
    return graph


def test_tags_with_times_come_in_any_usual_form(client, tmp_path):
    ids, days = ["a", 7], ["2024-01-01", "2024-01-02"]
    times = pd.to_datetime(days)
    (tmp_path / "bad.csv").write_text("id;since\na;2024-01-01\n7;2024-01-02\n")
    for source, options in [
        (ids, {"time": times}),
        (ids, {"time": [START, datetime(2024, 1, 2)]}),
        (zip(ids, times, strict=True), {}),
        (dict(zip(ids, times, strict=True)), {}),
        (pd.Series(times, ids), {}),
        (pd.DataFrame({"account": ids, "flagged": days}), {}),
        (pd.DataFrame({"flagged": times, "account": ids}), {}),
        (pd.DataFrame({"account": ids, "t": [START, START + DAY]}).set_index("account"), {}),
        (tmp_path / "bad.csv", {}),
    ]:
        assert client.tag("bad", source, **options).tagged == 2
        assert client.tags(ids).tags == (
            twohop.VertexTag("a", "bad", START),
            twohop.VertexTag("7", "bad", START + DAY),
        )
        assert client.untag("bad", ids).untagged == 2


def test_an_export_of_tags_reads_back_as_it_is_or_as_a_frame(client):
    client.tag("bad", ["a", "b"], time=START)
    with client.stream() as stream:
        stream.tag("new", "a", START + 5)
        stream.untag("bad", "b")
    exported = client.export_tags()
    assert client.tags().to_pandas().to_dict("list") == {"tag": ["bad", "new"], "count": [1, 1]}
    for source in (exported, exported.to_pandas()):
        client.clear()
        assert client.tag(None, source).tagged == client.stats().tags == 2
        assert client.export_tags().tags == exported.tags


def test_bad_tags_are_refused_before_any_is_sent(client):
    for name, source, options, cause in [
        ("", ["a"], {}, "a tag's name"),
        ("bad", "ada", {}, "expected a list of ids or a file"),
        ("bad", ["a", 1.5], {}, "row 1"),
        ("bad", ["a", "b"], {"time": [START]}, "2 ids and 1 times"),
        ("bad", ["a"], {"time": datetime(2099, 1, 1)}, "after now"),
        ("bad", pd.DataFrame({"id": ["a", "b"], "is_fraud": [0, 1]}), {}, "cannot tell what"),
        ("bad", pd.DataFrame({"case": [1], "id": ["a"], "t": [START]}), {}, "which of"),
    ]:
        with pytest.raises(twohop.InvalidArgumentError, match=cause):
            client.tag(name, source, **options)
    assert client.tags().counts == ()


def test_a_screening_has_a_row_for_each_account(graph):
    graph.tag("bad", {"acct:mule": START, "acct:c": START + 8 * DAY})
    frame = graph.size(["acct:a", "acct:new"], tagged="bad", among="acct:").to_pandas()
    assert frame[["found", "size", "tagged"]].values.tolist() == [[True, 3, 2], [False, 0, 0]]
    for lately in ("2d", timedelta(days=2), 2 * DAY):
        assert graph.size(["acct:a"], tagged="bad", tagged_within=lately)[0].tagged == 1
    assert "tagged" not in graph.size(["acct:a"]).to_pandas()
    with pytest.warns(UserWarning, match="no id has the tag 'bda'"):
        graph.size(["acct:a"], tagged="bda")


def test_relations_and_evidence(graph):
    shared = graph.neighbours("acct:a", set="l2", direction="both", through=["device:"])
    assert [member.vertex for member in shared.members] == ["acct:b"]
    path = graph.path("acct:a", "acct:c")
    assert (path.hops, list(path.to_pandas().vertex)) == (2, ["acct:a", "acct:mule", "acct:c"])
    assert graph.path("acct:a", "acct:c", within="1d").hops is None
    assert list(graph.vertices(among="device:", direction="in").to_pandas().degree) == [2]

    found = graph.subgraph(["acct:mule", "nobody"], set="b1", direction="both")
    assert found.unknown == ("nobody",)
    assert found.to_pandas().values.tolist() == [
        ["acct:a", "acct:mule", START + DAY],
        ["acct:mule", "acct:c", START + 9 * DAY],
    ]
    graph.clear()
    assert graph.ingest(found).inserted == 2
    assert sorted(graph.export().timed_edges) == list(found.timed_edges)
