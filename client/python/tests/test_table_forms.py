"""What only frames, readers of frames, Parquet and Arrow have: indexes, types and parts."""

import io
import uuid
from datetime import date, datetime
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import twohop
from readings import choices_in, edges_of, load

NOON = 1_560_427_200  # 2019-06-13 12:00 UTC
MIDNIGHT = NOON - 12 * 3600
UUIDS = [uuid.UUID(int=n * 2**90 + 7) for n in range(3)]


@pytest.fixture
def graph():
    with twohop.start(directed=True) as client:
        yield client


@pytest.fixture
def history():
    with twohop.start(directed=True, window="3650d", clock="event") as client:
        yield client


def read(text, **options):
    return pd.read_csv(io.StringIO(text), **options)


def write(path, **columns):
    path.parent.mkdir(parents=True, exist_ok=True)
    pq.write_table(pa.table(columns), path)


def test_chunks_and_batches_are_one_table(graph):
    text = "target,source\n2,1\n3,2\n4,3\n5,4\n"
    edges = {(str(i), str(i + 1)) for i in range(1, 5)}
    batches = pa.table(read(text)).to_batches(3)
    turned = [read(text)[:2], read(text)[2:][["source", "target"]]]
    for parts in (read(text, chunksize=2), batches, iter(batches), turned):
        assert load(graph, parts) == edges
        graph.clear()
    assert "then has" in load(graph, [read(text), read("from,to\n1,2")])


def test_a_reader_is_sent_as_it_is_read(graph):
    def frames():
        yield pd.DataFrame({"source": range(200), "target": 1000})
        yield pd.DataFrame({"source": [1.5], "target": 1000})

    with pytest.raises(twohop.InvalidArgumentError, match="row 200"):
        graph.ingest(frames())
    assert graph.stats().edges == 200


def test_a_stop_in_the_last_row_comes_before_anything_is_sent(graph, as_input):
    users = np.arange(70_000)
    frame = pd.DataFrame({"user": users, "item": [*(users[1:] + 10**6), 5]})
    assert "the id '5' is in both" in load(graph, as_input(frame))
    frame = pd.DataFrame({"src": users, "dst": 1, "op": ["view"] * 69_999 + ["delete"]})
    assert 'delete_on="delete"' in load(graph, as_input(frame))
    assert 'delete_on="delete"' in load(graph, [frame[:500], frame[500:]])


@pytest.mark.parametrize("users", [(1, 2), (7, 3, 4)], ids=["range", "numbers"])
def test_a_named_index_is_the_first_column(graph, as_input, users):
    index = pd.RangeIndex(1, 3) if users == (1, 2) else pd.Index(users)
    frame = pd.DataFrame({"item": 50, "rating": 4}, index=index.rename("user"))
    edges = {(str(user), "50") for user in users}
    assert load(graph, as_input(frame)) == edges
    assert graph.delete(as_input(frame), columns=(0, 1)).deleted == len(users)


def test_an_index_of_times_dates_the_edges(history, as_input):
    index = pd.to_datetime([NOON], unit="s")
    frame = pd.DataFrame({"source": ["a"], "target": ["b"]}, index=index)
    assert load(history, as_input(frame)) == {("a", "b", NOON)}


def test_numbered_columns_are_no_header(graph, as_input):
    assert load(graph, as_input(pd.DataFrame([(7, 8, 1), (8, 9, 1)]))) == {("7", "8"), ("8", "9")}
    graph.clear()
    counted = pd.DataFrame([(i, f"u{i}", f"v{i}") for i in range(6)])
    assert "columns=(" in load(graph, as_input(counted))


@pytest.mark.parametrize(
    "rows",
    [
        [(i % 9, i % 7, 3 + i % 3) for i in range(60)],
        [(i % 9, i % 7, 1 + i % 9 // 8 * 5) for i in range(60)],
        [(i % 9, f"knows{i % 2}", 1000 + i % 4) for i in range(9)],
        [(20 * (i // 2), i % 3, i % 4) for i in range(9)],
        [(i % 4 + 0.5, f"a{i}", i % 3, i % 3) for i in range(9)],
    ],
    ids=["ratings", "weights", "relations", "ticks", "fractions"],
)
def test_a_frame_with_no_header_is_judged_as_its_file(graph, tmp_path, rows):
    pd.DataFrame(rows).to_csv(tmp_path / "table.csv", index=False, header=False)
    outcomes = []
    for table in (tmp_path / "table.csv", pd.DataFrame(rows)):
        outcome = load(graph, table)
        outcomes.append(choices_in(outcome) if isinstance(outcome, str) else outcome)
        graph.clear()
    assert outcomes[0] == outcomes[1] != []


def test_a_matrix_with_no_labels_stops(graph, as_input):
    assert "adjacency matrix" in load(graph, np.eye(4, dtype=int))
    assert "adjacency matrix" in load(graph, as_input(pd.DataFrame(5 - 5 * np.eye(3))))


def test_a_row_with_a_missing_id_is_skipped_and_the_first_is_named(graph, as_input):
    frame = read("source,target\n1,2\n,3\n2,4\n5,\n")
    with pytest.warns(UserWarning, match="row 1: .*'source' is missing") as caught:
        graph.ingest(as_input(frame))
    assert [warning.filename for warning in caught] == [__file__]
    assert edges_of(graph) == {("1", "2"), ("2", "4")}
    assert graph.ingest(as_input(frame.dropna())).duplicates == 2
    graph.clear()
    assert "every row lacks an id" in load(graph, as_input(frame[1::2]))


@pytest.mark.parametrize(("kind", "large"), [("f8", 2**53), ("f4", 2**24)])
def test_a_float_that_may_have_lost_digits_stops(graph, as_input, kind, large):
    frame = pd.DataFrame({"source": np.array([large - 1, large + 1], kind), "target": 1})
    assert "row 1: the id" in load(graph, as_input(frame))
    assert load(graph, as_input(frame[:1])) == {(str(large - 1), "1")}


@pytest.mark.parametrize(
    ("column", "ids"),
    [
        (pa.array([u.bytes for u in UUIDS], pa.uuid()), list(map(str, UUIDS))),
        (pa.array([None, UUIDS[1].bytes], pa.uuid()), [str(UUIDS[1])]),
        (pa.array([Decimal("7.00"), Decimal("0.00"), None]), ["7", "0"]),
        (pa.array([" a", None, "b\u00a0", " "]).dictionary_encode(), ["a", "b"]),
        (pa.array([2**63 + 1, None], pa.uint64()), [str(2**63 + 1)]),
        (pa.array([-(2**62) - 1, None]), [str(-(2**62) - 1)]),
        (pa.array(["é", None], pa.string_view()), ["é"]),
    ],
    ids=lambda value: str(getattr(value, "type", "")),
)
def test_ids_of_every_type_are_their_usual_text(graph, tmp_path, column, ids):
    table = pa.table({"source": column, "target": ["x"] * len(column)})
    pq.write_table(table, tmp_path / "table")
    objects = pd.DataFrame(table.to_pydict(), dtype=object)
    for form in (table, tmp_path / "table", objects, table.to_pandas(types_mapper=pd.ArrowDtype)):
        assert load(graph, form) == {(vertex, "x") for vertex in ids}
        graph.clear()


def test_hive_partitions_stay_as_written_and_give_the_time(history, tmp_path):
    write(tmp_path / "source=007" / "date=2019-06-13" / "0.parquet", target=[1])
    write(tmp_path / "source=a%2Fb" / "date=2019-06-14" / "0.parquet", target=["01"])
    assert load(history, tmp_path) == {("007", "1", MIDNIGHT), ("a/b", "01", MIDNIGHT + 86_400)}


@pytest.mark.parametrize("sign", ["_delta_log/0.json", "metadata/v1.metadata.json", ".hoodie/a"])
def test_a_folder_that_may_hold_deleted_rows_stops(graph, tmp_path, sign):
    write(tmp_path / "data" / "0.parquet", source=[1], target=[2])
    (tmp_path / sign).parent.mkdir()
    (tmp_path / sign).touch()
    assert "rows that were deleted" in load(graph, tmp_path)


@pytest.mark.parametrize(
    ("time", "options", "second"),
    [
        ("2019-06-13 14:00:00+02", {}, NOON),
        ("2019-06-13T12:00:00.123456789Z", {"time_zone": "Asia/Tokyo"}, NOON),
        ("Jun 13, 2019 12:00 PM", {}, NOON),
        ("13.6.2019 08:00", {"time_zone": "America/New_York"}, NOON),
        ("13/06/19 12:00:00.5", {"time_format": "%d/%m/%y %H:%M:%S"}, NOON),
        (str(NOON), {}, NOON),
        (20190613, {"time_format": "%Y%m%d"}, MIDNIGHT),
        (NOON // 3600, {"time_unit": "h"}, NOON),
        (date(2019, 6, 13), {}, MIDNIGHT),
        (datetime(2019, 6, 13, 21), {"time_zone": "Asia/Tokyo"}, NOON),
        (pd.Timestamp(NOON, unit="s", tz="America/Lima"), {"time_zone": "Asia/Tokyo"}, NOON),
        ("2019-11-03 01:30", {"time_zone": "America/New_York"}, 1_572_759_000),
        ("2019-03-10 02:30", {"time_zone": "America/New_York"}, 1_552_203_000),
    ],
)
def test_times_are_read_as_in_a_file(history, as_input, time, options, second):
    frame = pd.DataFrame({"source": ["a"], "target": ["b"], "time": [time]})
    assert load(history, as_input(frame), **options) == {("a", "b", second)}


def test_day_and_month_are_never_guessed(history):
    def dated(*times):
        return pd.DataFrame({"source": range(len(times)), "target": "x", "date": times})

    assert "row 1: '06/13/2019' has its day" in load(history, dated("13/06/2019", "06/13/2019"))
    assert "row 100: '05/06/2019'" in load(history, dated(*["2019-06-13"] * 100, "05/06/2019"))
    times = dated("12/06/2019", "13/06/2019", "2019-06-13 14:00+02:00", "2019-06-13 12:00")
    assert [edge[2] for edge in sorted(load(history, times))] == [
        MIDNIGHT - 86_400,
        MIDNIGHT,
        NOON,
        NOON,
    ]


def test_late_edges_bring_up_the_zone():
    frame = pd.DataFrame({"source": ["a"], "target": ["b"], "at": [NOON]})
    with twohop.start(window="1h") as live:
        with pytest.warns(UserWarning, match="time_zone="):
            assert live.ingest(frame, times="at").late == 1
        assert live.ingest(frame, times=False).inserted == 1


@pytest.mark.parametrize("from_file", [False, True])
def test_delete_ignores_actions_unless_it_is_told_of_them(graph, tmp_path, from_file):
    table = read("source,target,action\na,b,add\nb,c,remove\nc,d,drop\n")
    if from_file:
        table.to_csv(table := tmp_path / "table.csv", index=False)
    assert graph.ingest(table, ignore_actions=True).inserted == 3
    assert graph.delete(table, delete_on=["Drop", "remove"]).acknowledged == 2
    assert edges_of(graph) == {("a", "b")}
    totals = graph.delete(table)
    assert (totals.deleted, totals.missing) == (1, 2)


def test_a_file_takes_an_encoding(graph, tmp_path):
    (tmp_path / "towns.csv").write_bytes("from,to\nŁódź,Kraków\n".encode("iso-8859-2"))
    assert "encoding=" in load(graph, tmp_path / "towns.csv")
    assert load(graph, tmp_path / "towns.csv", encoding="iso-8859-2") == {("Łódź", "Kraków")}
