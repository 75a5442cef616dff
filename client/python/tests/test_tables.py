"""to_pandas, on a graph that is small enough to check by hand."""

import sys

import pytest

import twohop


@pytest.fixture(scope="module")
def path(start_module_daemon):
    with twohop.Client(start_module_daemon("--in-memory").address) as client:
        client.ingest([("a", "b"), ("b", "c"), ("c", "d")])
        yield client


def records(result):
    return result.to_pandas().to_dict("records")


def test_an_answer_is_a_row(path):
    known = {"found": True, "degree": 1, "size": 3, "lower": 3, "upper": 3, "exact": True}
    first, second = records(path.size(["a", "nobody"]))
    assert first == {"vertex": "a"} | known
    assert (second["vertex"], second["found"]) == ("nobody", False)
    assert records(path.size(["a"])[0]) == [first]
    assert list(path.score(["b"]).to_pandas().score) == [2.5]
    assert list(path.reach(["a"]).to_pandas()["size"]) == [3]

    (pair,) = records(path.jaccard([("a", "d")]))
    assert (pair["jaccard"], pair["intersection"], pair["union_size_upper"]) == (0.5, 2, 4)


def test_a_list_gives_a_row_for_each_of_its_vertices(path):
    assert records(path.recommend(["a", "nobody", "d"], method="common-neighbours")) == [
        {"for": asker, "rank": 1, "vertex": vertex, "score": 1, "via": (via,)}
        | {"popular": False, "complete": True, "coverage": 1}
        for asker, vertex, via in ("acb", "dbc")
    ]
    top = path.top(2).to_pandas()
    assert list(top.columns) == ["rank", "vertex", "score", "exact", "candidates_cut_off"]
    assert list(top.vertex) == ["b", "c"]
    similar = path.similar("b", set="n1").to_pandas()
    assert (list(similar.vertex), list(similar.jaccard)) == (["d"], [0.5])
    assert records(path.neighbours("a", set="n1")) == [
        {"vertex": "b", "hops": 1, "degree": 2, "total": 1}
    ]
    assert list(path.common("a", "c", set="n1").to_pandas().vertex) == ["b"]


def test_an_empty_list_keeps_its_columns(path):
    empty = path.recommend(["nobody"]).to_pandas()
    assert empty.empty
    assert list(empty.columns) == [
        "for",
        "rank",
        "vertex",
        "score",
        "via",
        "popular",
        "complete",
        "coverage",
    ]


def test_the_state_of_the_daemon(path):
    (stats,) = records(path.stats())
    assert (stats["edges"], stats["settled"], stats["settings_directed"]) == (3, True, False)
    assert records(path.ingest([("a", "b")]))[0]["duplicates"] == 1
    assert records(path.settle())[0]["settled"]
    edges = path.export().to_pandas()
    assert sorted(map("".join, map(sorted, zip(edges.source, edges.target, strict=True)))) == [
        "ab",
        "bc",
        "cd",
    ]


def test_the_missing_extra_is_named(path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(twohop.TwohopError, match="pip install pandas"):
        path.top(1).to_pandas()
