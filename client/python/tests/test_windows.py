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

    frame = pandas.DataFrame({"source": [1, 2], "target": [3, 4], "at": [naive[0], None]})
    with pytest.raises(twohop.InvalidArgumentError, match="row 1: the time is missing"):
        history.ingest(frame, times="at")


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
