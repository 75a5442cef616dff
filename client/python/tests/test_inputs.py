import enum

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import twohop
from graphs import undirected

EDGES = [(1, 2), (2, 3), (30, 1)]
FRAME = pd.DataFrame(EDGES, columns=["from", "to"])
DURATION = np.timedelta64(1, "ns")


class Colour(str, enum.Enum):
    RED = "red"


@pytest.fixture(scope="module")
def shared(start_module_daemon):
    with twohop.Client(start_module_daemon("--in-memory", "--directed").address) as client:
        yield client


@pytest.fixture
def directed(shared):
    shared.delete_vertices({vertex for edge in shared.export() for vertex in edge})
    return shared


@pytest.mark.parametrize(
    ("edges", "columns"),
    [
        (iter(EDGES), None),
        ([[str(u), np.int8(v)] for u, v in EDGES], None),
        *((np.array(EDGES, dtype=kind), None) for kind in ("i1", ">i4", "u8", "U2", object)),
        (np.asfortranarray(EDGES), None),
        (np.array([(v, -9, u) for u, v in EDGES]), (2, 0)),
        *((FRAME.astype(kind), None) for kind in ("int32", "Int64", "category", "string")),
        (FRAME.astype({"from": "uint64", "to": "int64"}), None),
        (FRAME.astype({"from": str}), None),
        (FRAME.assign(weight=0.5)[["weight", "to", "from"]], ("from", "to")),
        (nx.DiGraph(EDGES), None),
        (nx.MultiDiGraph(EDGES + EDGES), None),
    ],
)
def test_every_form_gives_the_same_edges(directed, edges, columns):
    assert directed.ingest(edges, columns=columns).inserted == len(EDGES)
    assert set(directed.export()) == {(str(u), str(v)) for u, v in EDGES}


def test_ids_are_exact_text(directed):
    with pytest.warns(UserWarning, match="row 2: the id ' é.n' is kept with its spaces") as warned:
        directed.ingest([(7, "007"), (-7, 2**64), (2**64 - 1, " é\n"), (Colour.RED, "é" * 512)])
    assert [warning.filename for warning in warned] == [__file__]
    directed.ingest(np.array([[2**64 - 1, 2**53 + 1]], dtype="u8"))
    directed.ingest(np.array([[-1, 0]]))
    assert set(directed.export()) == {
        ("7", "007"),
        ("-7", str(2**64)),
        (str(2**64 - 1), " é\n"),
        ("red", "é" * 512),
        (str(2**64 - 1), str(2**53 + 1)),
        ("-1", "0"),
    }


@pytest.mark.parametrize(
    "bad",
    [7.0, np.nan, None, pd.NA, True, np.True_, b"a", (1, 2), "", "é" * 513, "\ud800", DURATION],
    ids=lambda bad: ascii(bad)[:20],
)
def test_a_bad_id_names_its_row_and_the_rows_before_it_are_kept(directed, bad):
    with pytest.raises(twohop.InvalidArgumentError, match=r"^row 1: (an|the) id"):
        directed.ingest([("a", "b"), ("b", bad), ("c", "d")])
    assert list(directed.export()) == [("a", "b")]
    with pytest.raises(twohop.InvalidArgumentError, match=r"^row 1: (an|the) id"):
        directed.size(["a", bad])


@pytest.mark.parametrize(
    ("edges", "columns", "message"),
    [
        (b"ab", None, "expected a list of pairs"),
        (("ab", "cd"), None, "row 0: expected a pair"),
        ([(1, 2, 3)], None, "row 0: expected a pair"),
        ([{"a", "b"}], None, "row 0: expected a pair"),
        ([{"source": 1, "target": 2}], None, "row 0: expected a pair"),
        (EDGES, (0, 1), "columns= is for"),
        (np.array([[7.5, 8.0]]), None, "row 0: .*float64"),
        (np.array(EDGES, dtype="datetime64[ns]"), None, "row 0: .*datetime64"),
        (np.array(EDGES, dtype=bool), None, "row 0: .*bool"),
        (np.array(EDGES).T, None, "a row for each edge"),
        (np.array([1, 2]), None, "a row for each edge"),
        (FRAME, ("from", "too"), "asks for 'too', but the names are 'from', 'to'"),
        (FRAME, "to", "expected columns="),
        (nx.grid_2d_graph(2, 2), None, "node 0: .*tuple"),
        (nx.Graph([(1, 2), (7, "7")]), None, "one vertex"),
    ],
)
def test_bad_input_is_explained(directed, edges, columns, message):
    with pytest.raises(twohop.InvalidArgumentError, match=message):
        directed.ingest(edges, columns=columns)
    assert directed.stats().vertices == 0


@pytest.mark.parametrize(
    "edges",
    [
        np.array([[1, 2], [3, np.nan]]),
        np.array([[1, 2], [3, None]]),
        np.ma.masked_equal([[1, 2], [3, 4]], 4),
        pd.DataFrame({"u": [1, None], "v": [2, 4]}, dtype="Int64"),
        pd.DataFrame({"u": ["1", None], "v": [2, 4]}, dtype="category"),
    ],
)
def test_every_kind_of_missing_id_skips_its_row(directed, edges):
    with pytest.warns(UserWarning, match="row 1: .*missing"):
        directed.ingest(edges)
    assert list(directed.export()) == [("1", "2")]


@pytest.mark.parametrize("call", ["size", "score", "reach", "delete_vertices"])
@pytest.mark.parametrize(
    "vertices", ["alice", b"alice", 7, FRAME], ids=lambda value: type(value).__name__
)
def test_what_is_no_list_of_ids_is_refused(shared, call, vertices):
    with pytest.raises(twohop.InvalidArgumentError, match="expected a list of ids"):
        getattr(shared, call)(vertices)


def test_an_undirected_graph_runs_both_ways_in_a_directed_daemon(directed):
    graph = nx.Graph([("a", "b")])
    graph.add_node("alone")
    directed.ingest(graph)
    assert set(directed.export()) == {("a", "b"), ("b", "a"), ("alone", "alone")}
    totals = directed.delete(graph)
    assert (totals.deleted, totals.acknowledged) == (2, 2)


@pytest.mark.parametrize("edges", [EDGES, np.array(EDGES), FRAME, FRAME.astype(str)])
def test_prefixes_keep_the_sides_apart(directed, edges):
    directed.ingest(edges, prefixes=("u:", "f:"))
    assert set(directed.export()) == {(f"u:{u}", f"f:{v}") for u, v in EDGES}
    assert directed.delete(edges, prefixes=("u:", "f:")).deleted == len(EDGES)


@pytest.mark.parametrize(
    ("edges", "prefixes", "message"),
    [
        (EDGES, "uf", "expected prefixes="),
        (EDGES, ("u", 1), "expected prefixes="),
        (EDGES, ("u" * 1024, ""), "row 0: an id has 1025 bytes"),
        (nx.Graph(EDGES), ("u", "f"), "pass no prefixes"),
    ],
)
def test_bad_prefixes_are_explained(directed, edges, prefixes, message):
    with pytest.raises(twohop.InvalidArgumentError, match=message):
        directed.ingest(edges, prefixes=prefixes)


@pytest.mark.parametrize("names", [("userId", "movieId"), ("user", "items"), ("ox_id", "cart_id")])
@pytest.mark.parametrize("kind", [int, str])
def test_two_kinds_with_an_id_in_common_need_a_choice(directed, names, kind):
    frame = pd.DataFrame(EDGES, columns=names).astype({names[1]: kind})
    with pytest.raises(twohop.InvalidArgumentError, match=r"id '1'.*prefixes=.*same_ids=True"):
        directed.ingest(frame)
    assert directed.stats().vertices == 0
    assert directed.ingest(frame[:1]).inserted == 1
    assert directed.ingest(frame, same_ids=True).inserted == len(EDGES) - 1


@pytest.mark.parametrize(
    "names",
    [
        ("user_id", "friend_id"),
        ("user1", "user2"),
        ("lender_id", "borrower_id"),
        ("x", "y"),
        (0, 1),
    ],
)
def test_two_roles_of_one_kind_share_their_ids(directed, names):
    assert directed.ingest(pd.DataFrame(EDGES, columns=names)).inserted == len(EDGES)


def test_parallel_edges_are_duplicates(client):
    totals = client.ingest(nx.MultiGraph(EDGES + EDGES[:1]))
    assert (totals.inserted, totals.duplicates) == (3, 1)
    assert undirected(client.export()) == undirected(EDGES)


@pytest.mark.parametrize(
    "edges", [[], np.empty((0, 2)), FRAME[:0], nx.Graph()], ids=lambda value: type(value).__name__
)
def test_nothing_is_sent_for_no_edges(shared, edges):
    assert shared.ingest(edges) == twohop.Totals()
