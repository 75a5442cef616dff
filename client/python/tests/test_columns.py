"""Which columns of a frame, a Parquet file or Arrow data hold the ids and the times."""

from datetime import datetime
from decimal import Decimal

import pandas
import pyarrow
import pytest

import twohop

NOON = 1_560_427_200  # 2019-06-13 12:00 UTC


@pytest.fixture
def graph():
    with twohop.start(directed=True) as client:
        yield client


@pytest.fixture
def history():
    with twohop.start(directed=True, window="2d", clock="event") as client:
        yield client


@pytest.mark.parametrize(
    "frame",
    [
        pandas.DataFrame({"source": ["a"], "target": ["b"]}).set_index("source"),
        pandas.DataFrame({"from_account": ["a"], "to_account": ["b"]}).set_index("to_account"),
        pandas.DataFrame({"weight": [5], "dstId": ["b"], "srcId": ["a"]}),
        pandas.DataFrame({"source": ["a"], "target": ["b"], "weight": [5]}).set_index("source"),
        pandas.DataFrame({"from": ["a"], "to": ["b"], "n": [5]}).groupby(["to", "from"]).sum(),
        pandas.DataFrame({"one": ["a"], "other": ["b"]}),
    ],
)
def test_names_say_which_way_an_edge_goes(graph, as_input, frame):
    graph.ingest(as_input(frame))
    assert list(graph.export()) == [("a", "b")]


def test_a_warning_says_when_only_their_order_tells_the_source(graph, as_input):
    frame = pandas.DataFrame({"film": ["f"], "stars": [5], "user": ["u"]})
    with pytest.warns(UserWarning, match="read 'film' as the source, since it is first"):
        graph.ingest(as_input(frame))
    assert list(graph.export()) == [("f", "u")]


def test_a_pair_of_names_beside_other_ids_is_no_guide(graph, as_input):
    frame = pandas.DataFrame({"from_bank": [1], "payer": ["a"], "to_bank": [2], "payee": ["b"]})
    with pytest.raises(twohop.InvalidArgumentError, match="columns="):
        graph.ingest(as_input(frame))


@pytest.mark.parametrize(("name", "at"), [("timestamp", NOON), ("seen", datetime(2019, 6, 13, 12))])
def test_a_window_finds_the_times(history, as_input, name, at):
    frame = pandas.DataFrame({"payer": ["a"], name: [at], "payee": ["b"], "amount": [5]})
    with pytest.warns(UserWarning, match=f"read '{name}' as each edge's time"):
        history.ingest(as_input(frame), columns=("payer", "payee"))
    assert list(history.export().timed_edges) == [("a", "b", NOON)]


def test_of_two_columns_of_times_one_must_be_chosen(history, graph, as_input):
    frame = pandas.DataFrame({"to": ["b"], "from": ["a"], "time": [NOON], "date": [NOON + 9]})
    with pytest.raises(twohop.InvalidArgumentError, match='times="time", or times="date"'):
        history.ingest(as_input(frame))
    history.ingest(as_input(frame), times="time")
    assert list(history.export().timed_edges) == [("a", "b", NOON)]
    assert graph.ingest(as_input(frame)).inserted == 1, "no window needs no times"


@pytest.mark.parametrize("number", [2019, 201906, 20190613, 201906130935, 20190613093500])
def test_a_date_written_as_a_number_is_not_taken_for_seconds(history, number):
    frame = pandas.DataFrame({"source": ["a"], "target": ["b"], "date": [number]})
    with pytest.raises(twohop.InvalidArgumentError, match=r"time_format=.* if it is a date"):
        history.ingest(frame, times="date")
    for edges, times in [(frame, frame["date"]), ([("a", "b")], [number])]:
        with pytest.raises(twohop.InvalidArgumentError, match="a date or a count of seconds"):
            history.ingest(edges, times=times)
    assert list(history.export().timed_edges) == []


def test_nanoseconds_are_never_rounded_up(history):
    last = NOON * 10**9 + 999_999_999
    history.ingest([("a", "b")], times=[last])
    history.ingest([("c", "d")], times=pandas.Series([last]))
    assert sorted(history.export().timed_edges) == [("a", "b", NOON), ("c", "d", NOON)]


def test_a_folder_of_parquet_files_is_one_table(graph, tmp_path):
    frame = pandas.DataFrame({"source": ["a", "b"], "target": ["b", "c"], "day": [1, 2]})
    frame.to_parquet(tmp_path / "edges", partition_cols=["day"])
    (tmp_path / "edges" / "_SUCCESS").touch()
    graph.ingest(tmp_path / "edges")
    assert sorted(graph.export()) == [("a", "b"), ("b", "c")]


def test_a_single_parquet_file_gains_no_column_from_its_folder(graph, tmp_path):
    (tmp_path / "day=1").mkdir()
    pandas.DataFrame({"one": ["a"], "other": ["b"]}).to_parquet(tmp_path / "day=1" / "edges")
    assert graph.ingest(tmp_path / "day=1" / "edges").inserted == 1


def test_a_decimal_with_no_fraction_is_an_id(graph):
    graph.ingest(pyarrow.table({"source": [Decimal(10**30)], "target": [7]}))
    assert list(graph.export()) == [(str(10**30), "7")]
    with pytest.raises(twohop.InvalidArgumentError, match="row 0"):
        graph.ingest(pyarrow.table({"source": [Decimal("1.5")], "target": [7]}))
