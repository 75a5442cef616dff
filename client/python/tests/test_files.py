"""Paths, Parquet and Arrow as inputs, and the progress that is shown."""

import io
import sys
from datetime import datetime, timezone

import duckdb
import pandas
import polars
import pyarrow
import pyarrow.parquet
import pytest

import twohop
from running_daemon import run

RATINGS = {"user": [1, 1, 2], "film": [1, 2, 2], "stars": [5.0, 4.5, 3.0]}
CSV = "user,film,stars\n1,1,5\n1,2,4.5\n2,2,3\n"
PREFIXES = ("user:", "film:")
EDGES = {("user:1", "film:1"), ("user:1", "film:2"), ("user:2", "film:2")}


@pytest.fixture
def graph():
    with twohop.start(directed=True, no_idle_settle=True) as client:
        yield client


def written(path, text):
    path.write_text(text)
    return path


def as_parquet(table, folder):
    pyarrow.parquet.write_table(table, folder / "no-suffix")
    return folder / "no-suffix"


def as_ipc(open_writer):
    def write(table, folder):
        with open_writer(folder / "table", table.schema) as writer:
            writer.write_table(table, max_chunksize=2)
        return str(folder / "table")

    return write


SOURCES = {
    "csv": lambda table, folder: str(written(folder / "-ratings.csv", CSV)),
    "parquet": as_parquet,
    "arrow file": as_ipc(pyarrow.ipc.new_file),
    "arrow stream": as_ipc(pyarrow.ipc.new_stream),
    "pyarrow": lambda table, folder: table,
    "polars": lambda table, folder: polars.from_arrow(table),
    "duckdb": lambda table, folder: duckdb.from_arrow(table),
}


@pytest.mark.filterwarnings("ignore:.*as a header")
@pytest.mark.parametrize("columns", [("user", "film"), (0, 1)])
@pytest.mark.parametrize("kind", SOURCES)
def test_every_source_gives_the_same_graph(graph, tmp_path, kind, columns):
    source = SOURCES[kind](pyarrow.table(RATINGS), tmp_path)
    with pytest.raises(twohop.InvalidArgumentError, match="prefixes"):
        graph.ingest(source, columns=columns)
    assert graph.stats().vertices == 0

    totals = graph.ingest(source, columns=columns, prefixes=PREFIXES)
    assert (totals.inserted, totals.sequence) == (3, graph.stats().header.sequence)
    assert set(graph.export()) == EDGES
    assert graph.stats().header.settled
    assert graph.delete(source, columns=columns, prefixes=PREFIXES).deleted == 3


def test_text_columns_of_polars_and_categories_of_pandas(graph, tmp_path):
    graph.ingest(polars.DataFrame({"from": ["é"], "to": ["007"]}))
    frame = pandas.DataFrame({"from": ["a"], "to": ["b"]}, index=["x"], dtype="category")
    frame.to_parquet(tmp_path / "indexed.parquet")
    graph.ingest(tmp_path / "indexed.parquet")
    assert set(graph.export()) == {("é", "007"), ("a", "b")}


def test_bad_arrow_data_is_refused_with_its_cause(graph, tmp_path):
    for source, message in [
        (pyarrow.table({"p": [1], "q": [2], "r": [3]}), "the names are 'p', 'q', 'r'"),
        (pyarrow.table({"a": [1, 2], "b": [None, None]}), "every row lacks an id.*'b'"),
        (pyarrow.table({"a": [1.5], "b": [3]}), "row 0: .*1.5"),
        (written(tmp_path / "cut.parquet", "PAR1 and no more"), "cannot read .*cut.parquet"),
    ]:
        with pytest.raises(twohop.InvalidArgumentError, match=message):
            graph.ingest(source)
    assert graph.stats().vertices == 0


def test_the_missing_extra_is_named(graph, tmp_path, monkeypatch):
    path = as_parquet(pyarrow.table(RATINGS), tmp_path)
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(twohop.TwohopError, match="pip install pyarrow"):
        graph.ingest(path)


def test_times_come_from_a_column_of_either_kind_of_file(tmp_path):
    noon = datetime(2019, 6, 13, 12, tzinfo=timezone.utc)
    table = pyarrow.table({"at": [noon], "source": ["a"], "target": ["b"]})
    csv = written(tmp_path / "timed.csv", "at,source,target\n2019-06-13T12:00:00Z,c,d\n")
    with twohop.start(directed=True, window="1d", clock="event") as graph:
        graph.ingest(as_parquet(table, tmp_path), times="at")
        graph.ingest(csv, times=0)
        seconds = noon.timestamp()
        assert set(graph.export().timed_edges) == {("a", "b", seconds), ("c", "d", seconds)}


def test_the_readers_errors_notices_and_flags(graph, tmp_path):
    with pytest.raises(twohop.TwohopError, match=r"absent\.csv"):
        graph.ingest(tmp_path / "absent.csv")
    path = written(tmp_path / "edges.csv", "source,target\na,b\nc\nd,e\n")
    with pytest.raises(twohop.InvalidArgumentError, match=r'--skip-bad-lines.*flags="'):
        graph.ingest(path)
    with pytest.warns(UserWarning, match="edges.csv") as notices:
        graph.ingest(path, flags="--skip-bad-lines")
    assert notices[0].filename == __file__
    assert set(graph.export()) == {("a", "b"), ("d", "e")}

    for arguments in ({"columns": ("2", "1")}, {"prefixes": ("a,", "b")}, {"flags": "'"}):
        with pytest.raises(twohop.InvalidArgumentError):
            graph.ingest(path, **arguments)
    with pytest.raises(twohop.InvalidArgumentError, match="flags are for a file"):
        graph.ingest([("a", "b")], flags="--no-header")


def test_a_file_goes_with_the_clients_token(start_daemon, connect, tmp_path):
    tokens = written(tmp_path / "tokens", "a-token-that-is-long-enough\n")
    daemon = start_daemon("--in-memory", "--token-file", tokens)
    client = connect(daemon, token="a-token-that-is-long-enough")
    assert client.ingest(written(tmp_path / "edges", "1 2\n")).inserted == 1


def test_the_line_that_the_cli_gives_for_parquet_runs(daemon, client, tmp_path):
    path = as_parquet(pyarrow.table({"source": ["a"], "target": ["b"]}), tmp_path)
    line = daemon.cli("ingest", path, check=False).stderr.partition("run: python3")[2]
    run("sh", "-c", sys.executable + line.replace("HOST:PORT FILE", f"{daemon.address} {path}"))
    assert client.stats().edges == 1


def test_ingest_settles_unless_told_not_to(graph):
    graph.ingest(("hub", leaf) for leaf in range(1000))
    assert graph.stats().header.settled
    graph.ingest([("hub", "one more")], settle=False)
    assert not graph.stats().header.settled


@pytest.mark.parametrize("where", ["terminal", "notebook", "pipe"])
@pytest.mark.parametrize("from_file", [False, True])
def test_progress_is_shown_only_to_a_person(graph, tmp_path, monkeypatch, where, from_file):
    screen = io.StringIO()
    screen.isatty = lambda: where == "terminal"
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setattr("twohop._ingest.progress._FIRST_SECONDS", 0)
    if where == "notebook":
        monkeypatch.setitem(sys.modules, "ipykernel", object())
    edges = [(i, i + 1) for i in range(50_000)]
    lines = "".join(f"{u} {v}\n" for u, v in edges)
    graph.ingest(written(tmp_path / "path", lines) if from_file else edges)
    if where == "pipe":
        assert screen.getvalue() == ""
    else:
        assert "% " in screen.getvalue()
        assert screen.getvalue().endswith("  \r")
