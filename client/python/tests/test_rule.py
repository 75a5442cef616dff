"""Frames and Parquet files are held to the cases that the command line is held to."""

import io
import json

import pandas as pd
import pytest

import twohop
from readings import choices_in, choices_that_load, load
from running_daemon import ROOT

CASES = json.loads((ROOT / "tests/tables.json").read_text())


def frame_of(case):
    return pd.read_csv(io.StringIO(case["csv"]))


def as_choice(text, frame):
    """The keyword for an option of the command line, which counts columns from 1."""
    flag, value = [*text.split(" ", 1), None][:2]
    name = {"--time-column": "times"}.get(flag, flag[2:].replace("-", "_"))
    if value is None:
        return name, None
    words = [frame.columns[int(w) - 1] if w.isdigit() else w for w in value.split(",")]
    return name, tuple(words) if len(words) > 1 else words[0]


def graph_after(changes):
    edges = {}
    for words in map(str.split, changes):
        if words[0] == "-":
            del edges[words[1], words[2]]
        else:
            edges[words[0], words[1]] = tuple(map(int, words[2:]))
    return edges


@pytest.mark.parametrize("route", ["frame", "parquet"])
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_a_table_gives_what_its_file_gives(case, route, tmp_path):
    options = dict(case.get("options", {}))
    window = {"window": "3650d", "clock": "event"} if options.pop("window", False) else {}
    if "time_column" in options:
        options["times"] = options.pop("time_column")
    table = frame = frame_of(case)
    if route == "parquet":
        frame.to_parquet(table := tmp_path / "table")

    with twohop.start(directed=True, **window) as client:
        outcome = load(client, table, **options)
        if "gives" in case:
            expected = graph_after(case["gives"])
            assert isinstance(outcome, set), outcome
            assert {edge[:2] for edge in outcome} == set(expected)
            assert {pair + time for pair, time in expected.items() if time} <= outcome
            return
        assert isinstance(outcome, str)
        for text in case["stops"]:
            if not text.startswith("--"):
                assert text in outcome
                continue
            name, value = as_choice(text, frame)
            offered = [choice[name] for choice in choices_in(outcome) if name in choice]
            assert value in offered if value else offered, outcome
        assert choices_that_load(client, lambda: table, outcome, **options) == choices_in(outcome)
