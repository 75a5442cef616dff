import time
from datetime import date, datetime, timedelta, timezone

import pytest

import twohop

NOON = 1_560_427_200  # 2019-06-13 12:00 UTC


@pytest.fixture
def history(start_daemon, connect, monkeypatch):
    monkeypatch.setenv("TZ", "Asia/Tokyo")
    time.tzset()
    yield connect(start_daemon("--in-memory", "--directed", "--window=2d", "--clock=event"))
    monkeypatch.undo()
    time.tzset()


def times_in(client):
    return {(source, target): at for source, target, at in client.export().timed_edges}


def test_every_kind_of_time_is_read_as_utc(history):
    noons = [
        NOON,
        NOON + 0.75,
        NOON * 10**3,
        NOON * 10**6,
        NOON * 10**9,
        datetime(2019, 6, 13, 12),
        datetime(2019, 6, 13, 14, tzinfo=timezone(timedelta(hours=2))),
    ]
    history.ingest([("a", i, at) for i, at in enumerate(noons)], times=2)
    history.ingest([("b", "c")], times=[date(2019, 6, 13)])
    with history.stream() as stream:
        stream.add("d", "e", time=noons[-1])
    expected = {("a", str(i)): NOON for i in range(len(noons))}
    assert times_in(history) == expected | {("b", "c"): NOON - 12 * 3600, ("d", "e"): NOON}


def test_times_come_from_arrays_frames_and_graphs(history):
    numpy = pytest.importorskip("numpy")
    pandas = pytest.importorskip("pandas")
    networkx = pytest.importorskip("networkx")
    naive = pandas.to_datetime(["2019-06-13 12:00:00.5"])
    history.ingest(numpy.array([[NOON * 1000, 1, 2]]), times=0)
    history.ingest(
        numpy.array([[3, 4]]), times=numpy.array(["2019-06-13T12"], dtype="datetime64[h]")
    )
    history.ingest(pandas.DataFrame({"at": naive, "source": [5], "target": [6]}), times="at")
    zoned = naive.tz_localize("UTC").tz_convert("America/Lima")
    history.ingest(pandas.DataFrame({"source": ["x"], "target": ["y"], "at": zoned}), times="at")
    history.ingest(networkx.Graph([("p", "q", {"at": naive[0]})]), times="at")
    assert times_in(history) == dict.fromkeys(
        map(tuple, ["12", "34", "56", "xy", "pq", "qp"]), NOON
    )


@pytest.mark.parametrize("kind", ["datetime64[s]", "float64", "Int64", "object"])
@pytest.mark.parametrize("ids", [[1, 2, 3], ["1", "2", "3"]], ids=["numbers", "text"])
def test_a_row_with_no_time_is_named_and_sent_as_in_a_file(kind, ids, start_daemon, connect):
    pandas = pytest.importorskip("pandas")
    live = connect(start_daemon("--in-memory", "--directed", "--window=2d"))
    now = int(time.time())
    at = pandas.Series([now - 600, None, now - 300])
    at = pandas.to_datetime(at, unit="s") if kind.startswith("date") else at
    frame = pandas.DataFrame({"source": ids, "target": 9, "at": at.astype(kind)})
    with pytest.warns(UserWarning, match="row 1: this is the first row with no time") as caught:
        live.ingest(frame, times="at")
    assert caught[0].filename == __file__
    assert times_in(live) == {
        ("1", "9"): now - 600,
        ("2", "9"): pytest.approx(now, abs=100),
        ("3", "9"): now - 300,
    }
    with pytest.raises(twohop.InvalidArgumentError, match="what the time '20190613' counts"):
        live.ingest(frame.assign(at=[20190613, None, 20190614]), times="at")


@pytest.mark.parametrize(
    ("bad", "fault"),
    [
        (4_102_444_800, "2100-01-01T00:00:00Z, is more than a day after"),
        (2**32, "2106-02-07T06:28:16Z, is more than a day after"),
        (-1, "1969-12-31T23:59:59Z, is before 1970"),
    ],
)
def test_a_time_that_the_daemon_would_refuse_names_its_row(bad, fault, history):
    pandas = pytest.importorskip("pandas")
    arrow = pytest.importorskip("pyarrow")
    rows = [(1, 2, NOON), (2, 3, bad), (3, 4, NOON)]
    frame = pandas.DataFrame(rows, columns=["source", "target", "at"])
    dated = frame.assign(at=pandas.to_datetime(frame["at"], unit="s"))
    for table, times in [(frame, "at"), (dated, "at"), (arrow.table(dated), 2), (frame.values, 2)]:
        with pytest.raises(twohop.InvalidArgumentError, match=f"row 1: the time, {fault}"):
            history.ingest(table, times=times)
    assert history.stats().edges == 0

    with pytest.raises(twohop.InvalidArgumentError, match=f"row 1: the time, {fault}"):
        history.ingest(rows, times=2)
    with history.stream() as stream:
        with pytest.raises(twohop.InvalidArgumentError, match=fault):
            stream.add(5, 6, time=bad)
        stream.add(7, 8, time=NOON)
    assert times_in(history) == {("1", "2"): NOON, ("7", "8"): NOON}


def test_a_daemon_with_no_window_takes_times_that_a_window_would_not(start_daemon, connect):
    rows = [(1, 2, -1), (2, 3, date(2100, 1, 1))]
    assert connect(start_daemon("--in-memory")).ingest(rows, times=2).inserted == 2


def test_bad_times_are_named(history):
    for times, message in [
        (["2019-06-13"], "row 0: expected a datetime"),
        ([NOON, NOON], "1 edges and 2 times"),
        (iter([]), "more or fewer times"),
        ("at", "times=2"),
        ([date(2100, 1, 1)], "more than a day after"),
    ]:
        with pytest.raises(twohop.InvalidArgumentError, match=message):
            history.ingest([("a", "b")], times=times)
    assert history.stats().edges == 0


def test_an_export_keeps_its_times_and_a_wall_clock_finds_them_late(history, start_daemon, connect):
    days = [("a", day, NOON + day * 86_400) for day in range(5)]
    with pytest.warns(UserWarning, match="1 of the edges were older"):
        assert history.ingest([*days, ("b", "c", NOON)], times=2).late == 1
    stats = history.stats()
    assert (stats.edges, stats.settings.window_seconds) == (3, 2 * 86_400)
    assert NOON + 86_400 < stats.horizon <= NOON + 2 * 86_400

    copy = connect(start_daemon("--in-memory", "--directed", "--window=2d", "--clock=event"))
    copy.ingest(history.export())
    assert times_in(copy) == times_in(history)
    assert sorted(history.export()) == [("a", "2"), ("a", "3"), ("a", "4")]

    live = connect(start_daemon("--in-memory", "--window=2d"))
    with pytest.warns(UserWarning, match="--clock event"):
        assert live.ingest(history.export()).late == 3
