"""Features as of each event."""

import contextlib
import random
import warnings

import numpy as np
import pandas as pd
import pytest

import twohop

START = 1_704_067_200  # 2024-01-01.
DAY = 86_400
ENDS = ("payer", "payee")


@pytest.fixture
def events():
    draw = random.Random(1)
    ids = [[f"a{int(60 * draw.random() ** 2)}" for _ in range(700)] for _ in ENDS]
    times = pd.to_datetime(START + np.arange(700) * 3600, unit="s")
    return pd.DataFrame({"payer": ids[0], "payee": ids[1], "t": times}, index=range(1400, 0, -2))


@pytest.fixture
def labels():
    times = pd.to_datetime([START + 2 * DAY * i for i in range(20)], unit="s")
    return pd.DataFrame({"id": [f"a{3 * i}" for i in range(20)], "known": times})[::-1]


def asked_and_inserted(client, events, labels):
    """The features of each row, from a live daemon that learns of each label in its time."""
    rows, known = [], 0
    for payer, payee, time in events.itertuples(index=False):
        if known != len(due := labels[labels.known < time]):
            known = len(due)
            client.tag("bad", due)
        ends = client.size([payer, payee], tagged="bad" if known else None)
        rows.append(
            [getattr(end, name, 0) for name in ("degree", "size", "tagged") for end in ends]
            + [client.jaccard([(payer, payee)])[0].jaccard]
        )
        client.ingest([(payer, payee)])
    return rows


@pytest.mark.filterwarnings("ignore:.*as each")
def test_a_backfill_of_any_form_equals_asking_and_inserting(client, events, labels, tmp_path):
    expected = asked_and_inserted(client, events, labels)
    events.to_csv(tmp_path / "events.csv", index=False)
    events.to_parquet(tmp_path / "events.parquet", index=False)
    labels.to_csv(tmp_path / "labels.csv", index=False)
    chunks = (events[i : i + 100] for i in range(0, 700, 100))
    by_name = {"columns": ENDS, "times": "t"}
    for source, tags, options in [
        (events, labels, by_name),
        (events, tmp_path / "labels.csv", {}),
        (tmp_path / "events.csv", labels, by_name),
        (tmp_path / "events.parquet", dict(labels.to_numpy()), by_name),
        (chunks, labels, by_name),
        (list(events.itertuples(index=False)), labels, {"times": 2}),
    ]:
        client.clear()
        features = ["degree", "size", "tagged:bad", "jaccard"]
        frame = client.enrich(source, features=features, tags={"bad": tags}, **options)
        assert frame.iloc[:, 3:].to_numpy().tolist() == expected
        assert list(frame.source) == list(events.payer)
        assert list(frame.time) == [START + 3600 * i for i in range(700)]
        assert list(frame.dtypes[2:]) == ["int64"] * 7 + ["float64"]
        assert client.tags().counts[0].count == 20


def test_the_frame_is_aligned_with_its_input_even_where_an_id_is_missing(client, events):
    events.loc[[1398, 2], "payee"] = None
    with pytest.warns(UserWarning, match="row 1: this is the first row skipped"):
        frame = client.enrich(events, columns=ENDS, times="t")
    assert frame.index.equals(events.index)
    assert list(frame.index[frame.source_degree.isna()]) == [1398, 2]
    assert frame.target.dropna().equals(events.payee.dropna().rename("target"))
    ends = [f"{end}_{name}" for name in ("degree", "size") for end in ("source", "target")]
    assert list(frame) == ["source", "target", "time", *ends, "adjacent", "common", "jaccard"]


def test_a_live_call_is_one_row(client):
    assert client.enrich([("a", 7)], features="degree").to_dict("records") == [
        {"source": "a", "target": "7", "source_degree": 0, "target_degree": 0}
    ]
    assert list(client.enrich([(7, "b")], features=["size", "exact"]).iloc[0]) == [
        "7",
        "b",
        2,
        0,
        1,
    ]
    client.tag("bad", ["b"], time=START)
    for time, seen in [(START, 0), (pd.Timestamp("2024-01-02"), 1), (None, 1)]:
        features = client.enrich_one("a", 7, time, features="jaccard,tagged:bad")
        assert features == {"jaccard": 1, "source_tagged_bad": seen, "target_tagged_bad": seen}
    assert list(client.enrich([], features="common")) == ["source", "target", "common"]


def test_times_that_go_backwards_stop_it_before_anything_is_sent(client, tmp_path):
    frame = pd.DataFrame({"source": [1, 2, 3], "target": [2, 3, 4], "time": [5, 7, 6]})
    frame.to_csv(tmp_path / "events.csv", index=False)
    for source, where in [(frame, "row 2"), (tmp_path / "events.csv", "events.csv:4")]:
        with pytest.raises(twohop.InvalidArgumentError, match=f"{where}: .*allow_unordered=True"):
            client.enrich(source, times="time")
    assert client.stats().edges == 0
    assert list(client.enrich(frame, times="time", allow_unordered=True).source_degree) == [0, 1, 1]


def test_rows_from_before_an_event_clock_stop_it(start_daemon, connect, events):
    client = connect(start_daemon("--in-memory", "--window=7d", "--clock=event"))
    client.enrich(events, columns=ENDS, times="t")
    with pytest.raises(twohop.InvalidArgumentError, match=r"row 0: .*the graph's clock"):
        client.enrich(events, columns=ENDS, times="t")


def test_tags_that_meet_no_row_give_a_warning(client):
    rows = pd.DataFrame({"source": [7, 8], "target": [8, 9], "time": [START + 1, START + 2]})
    with pytest.warns(UserWarning, match="no row is near a tagged id"):
        client.enrich(rows, times="time", tags={"bad": {"007": START}})
    client.clear()
    frame = client.enrich(rows, times="time", tags={"bad": {"7": START}})
    assert list(frame.source_tagged_bad) == [0, 1]


@pytest.mark.parametrize(
    ("text", "is_clear"),
    [
        ("Account,Flagged On,reason\n007,2024-01-02,mule\n", True),
        ("known,account,empty\n2024-01-02,007,\n", True),
        ("reason,reported,account\nmule,2024-01-02,007\n", False),
        ("Case,Account,Flagged On\nc1,007,2024-01-02\n", False),
    ],
)
def test_labels_with_further_columns_mean_the_same_as_a_frame_or_a_file(
    client, tmp_path, text, is_clear
):
    (tmp_path / "labels.csv").write_text(text)
    for labels in (pd.read_csv(tmp_path / "labels.csv", dtype=str), tmp_path / "labels.csv"):
        client.clear()
        with warnings.catch_warnings(), contextlib.suppress(twohop.InvalidArgumentError):
            warnings.simplefilter("ignore")
            client.tag("bad", labels)
        found = [(tag.vertex, tag.time) for tag in client.export_tags().tags]
        assert found == [("007", 1_704_153_600)] * is_clear


def test_tags_and_rows_both_need_times(client, events, labels):
    with pytest.raises(twohop.InvalidArgumentError, match="of 'a1' has no time"):
        client.enrich(events, columns=ENDS, times="t", tags={"bad": ["a1"]})
    with pytest.raises(twohop.InvalidArgumentError, match="needs each row's time"):
        client.enrich([("a", "b")], tags={"bad": labels})
    with pytest.raises(twohop.InvalidArgumentError, match="no feature 'colour'"):
        client.enrich(events, columns=ENDS, times="t", features="colour")
    assert client.stats().edges == 0


def test_a_lost_response_is_an_error_that_keeps_the_earlier_rows(client, events, monkeypatch):
    replica = client._connection._replicas[0]
    call, calls = replica.call, []

    def lose_the_second_response(method, *arguments):
        response = call(method, *arguments)
        calls.append(method)
        if method == "Enrich" and calls.count(method) == 2:
            raise twohop.UnavailableError("the connection was lost")
        return response

    monkeypatch.setattr(replica, "call", lose_the_second_response)
    with pytest.raises(twohop.TwohopError, match=r"rows 64 to .*have no features") as failure:
        client.enrich(events, columns=ENDS, times="t")
    assert failure.value.code == "ABORTED"
    assert failure.value.answered.index.equals(events.index[:64])


def test_long_ids_are_sent_within_the_limits(start_daemon, connect):
    client = connect(start_daemon("--in-memory", "--max-message-bytes=64K", "--max-batch-edges=90"))
    pairs = (("hub", f"{i:.>1000}") for i in range(500))
    assert list(client.enrich(pairs, features="degree").source_degree) == list(range(500))
