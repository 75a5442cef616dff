"""Generated tables give the same graph, or the same stop, by every route."""

import csv
import json
import random
from datetime import datetime, timezone

import pandas as pd
import pyarrow
import pytest

import twohop
from readings import choices_in, choices_that_load, load

NOON = 1_560_427_200  # 2019-06-13 12:00 UTC
ENDS = [
    ("source", "target"),
    ("SRC_ID", "DST_ID"),
    ("fromNode", "toNode"),
    ("payer", "payee"),
    ("user_id", "friend_id"),
    ("userId", "movieId"),
    ("prey", "hunter"),
]
ACTIONS = [
    ("action", ["insert", "insert", "DELETE", None]),
    ("op", ["C", "D"]),
    ("action", ["view", "buy"]),
    ("action", ["view", "remove"]),
    ("event", ["add", "add", "delete"]),
    ("__op", ["c", "u", "d"]),
    ("action", ["add", "add", "add", "delete_vertex"]),
]


def spelt(form):
    return lambda second: datetime.fromtimestamp(second, timezone.utc).strftime(form)


SPELLINGS = [
    lambda second: second,
    lambda second: second * 1000,
    lambda second: (second - NOON) // 86_400 + 20,
    lambda second: int(spelt("%Y%m%d")(second)),
    *map(spelt, ["%Y-%m-%d", "%Y-%m-%d %H:%M:%S", "%Y-%m-%dT%H:%M:%S.25+02:00", "%d %b %Y"]),
    *map(spelt, ["%d/%m/%Y %H:%M", "%m/%d/%Y %I:%M %p", "05/06/%Y", "%Y/%m/%d %H:%M:%S UTC"]),
]


def generate(rng):
    """Returns the columns by name, and whether the daemon has a window."""
    rows = rng.choice([3, 12, 130])
    spell = rng.choice([int, "v{}".format, "é {}".format])
    padding = rng.choice([[""], ["", " ", "\t"]]) if spell is not int else None
    gaps, apart = rng.choice([0, 0.1]), rng.choice([0, 100])
    columns = {}
    for side, name in enumerate(rng.choice(ENDS)):
        ids = [spell(rng.randrange(9) + side * apart) for _ in range(rows)]
        ids = [rng.choice(padding) + v + rng.choice(padding) for v in ids] if padding else ids
        columns[name] = ids[:1] + [None if rng.random() < gaps else v for v in ids[1:]]
    if rng.random() < 0.4:
        name, words = rng.choice(ACTIONS)
        columns[name] = words[:1] + rng.choices(words, k=rows - 1)
    for name in rng.sample(["timestamp", "created_at", "seen"], rng.choice([0, 1, 1, 1, 2])):
        seconds = sorted(NOON + rng.randrange(-(10**6), 10**6) for _ in range(rows))
        columns[name] = list(map(rng.choice(SPELLINGS), seconds))
    for name, values in [("weight", [1, 2, 3]), ("share", [0.5, 0.25]), ("memo", ["tea", "rent"])]:
        if rng.random() < 0.25:
            columns[name] = rng.choices(values, k=rows)
    return dict(rng.sample(list(columns.items()), len(columns))), rng.random() < 0.6


def routes(columns, folder):
    """Maps each route to a function that gives the table in its form."""
    rows = list(zip(*columns.values(), strict=True))
    with (folder / "table.csv").open("w", newline="") as file:
        csv.writer(file).writerows([list(columns), *rows])
    lines = (json.dumps(dict(zip(columns, row, strict=True))) + "\n" for row in rows)
    (folder / "table.jsonl").write_text("".join(lines))
    frame = pd.read_csv(folder / "table.csv")
    frame.to_parquet(folder / "table.parquet")
    return {
        "csv": lambda: folder / "table.csv",
        "json lines": lambda: folder / "table.jsonl",
        "frame": lambda: frame,
        "frame of objects": lambda: pd.DataFrame(columns, dtype=object),
        "chunks": lambda: pd.read_csv(folder / "table.csv", chunksize=7),
        "parquet": lambda: folder / "table.parquet",
        "arrow": lambda: pyarrow.table(columns),
    }


def with_names(choice, names):
    """The stop of a file gives columns by position, and the others give them by name."""

    def named(value):
        if isinstance(value, tuple):
            return tuple(map(named, value))
        return names[value] if type(value) is int else value

    return {keyword: named(value) for keyword, value in choice.items()}


@pytest.mark.parametrize("seed", range(60))
def test_every_route_gives_the_same_graph_or_the_same_stop(seed, tmp_path):
    columns, has_window = generate(random.Random(seed))
    window = {"window": "20000d", "clock": "event"} if has_window else {}
    outcomes = {}
    with twohop.start(directed=True, **window) as client:
        for route, make_table in routes(columns, tmp_path).items():
            client.clear()
            outcome = load(client, make_table())
            if isinstance(outcome, set):
                # An edge with no time is dated by a clock, which moves from one load to the next.
                outcomes[route] = {e if e[2:] < (NOON * 1.1,) else e[:2] for e in outcome}
                continue
            choices = choices_that_load(client, make_table, outcome)
            assert choices, (route, outcome)
            assert choices == choices_in(outcome), outcome
            outcomes[route] = [with_names(choice, list(columns)) for choice in choices]
    assert outcomes == dict.fromkeys(outcomes, outcomes["csv"])


@pytest.mark.parametrize("text", ["from,to,date\na,b,20190613\n", "from,to,memo\na,b,tea\n"])
def test_each_reading_that_a_file_is_offered_loads(text, tmp_path):
    (path := tmp_path / "table.csv").write_text(text)
    with twohop.start(window="1d", clock="event") as client:
        message = load(client, path)
        assert choices_that_load(client, lambda: path, message) == choices_in(message)
