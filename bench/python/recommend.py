"""Measures `recommend` and `tune` on a split of users and items, beside implicit's ALS.

--file names the training file, and the test file has "test" in place of "train". A line of each is
a user and then that user's items, all numbered from 0. With no file, it makes a split up.
"""

import gzip
import random
from argparse import Namespace
from functools import partial
from pathlib import Path
from typing import Any

import numpy
import pandas
import threadpoolctl
from harness import BIN, medians, parse_options, report, seconds_for
from implicit.als import AlternatingLeastSquares
from scipy.sparse import csr_matrix
from wide import running

import twohop

LIST_LENGTH = 20


def read_pairs(path: Path) -> Any:
    opener: Any = gzip.open if path.suffix == ".gz" else open
    with opener(path, "rt") as file:
        rows = [list(map(int, line.split())) for line in file]
    pairs = [(row[0], item) for row in rows for item in row[1:]]
    return pandas.DataFrame(pairs, columns=["user", "item"])


def made_up_split(users: int) -> tuple[Any, Any]:
    """Each user takes items from around a place of its own on a line."""
    source = numpy.random.default_rng(1)
    user = numpy.arange(users).repeat(30)
    item = (user + source.laplace(0, 20, len(user)).astype(int)) % users
    pairs = pandas.DataFrame({"user": user, "item": item}).drop_duplicates()
    is_test = source.random(len(pairs)) < 1 / 5
    return pairs[~is_test], pairs[is_test]


def recall_of(listed: Any, test: Any) -> float:
    hits = test.merge(listed.assign(hit=1), how="left").fillna(0)
    return float(hits.groupby("user").hit.mean().mean())


def report_recall(what: str, graph: twohop.Client, test: Any, **options: Any) -> None:
    users = "user:" + test.user.drop_duplicates().astype(str)
    rows = graph.recommend(users, LIST_LENGTH, **options).to_pandas()
    ends = {"user": rows["for"].str[len("user:") :], "item": rows.vertex.str[len("item:") :]}
    recall = recall_of(pandas.DataFrame(ends).astype(int), test)
    report(f"recall@20 {what}", f"{recall:.4f}, with a mean coverage of {rows.coverage.mean():.2f}")


def compare_with_als(graph: twohop.Client, train: Any, test: Any, options: Namespace) -> None:
    matrix = csr_matrix((numpy.ones(len(train), "f"), (train.user, train.item)))
    models = []

    def fit() -> float:
        models.append(AlternatingLeastSquares())
        return seconds_for(partial(models[-1].fit, matrix, show_progress=False))

    # implicit's docs ask for this, since it has threads of its own.
    with threadpoolctl.threadpool_limits(1, "blas"):
        tune = partial(seconds_for, partial(graph.tune, "user:"))
        seconds = medians(options.runs, {"ALS": fit, "tune": tune})
    users = test.user[test.user < matrix.shape[0]].unique()
    items, _ = models[-1].recommend(users, matrix[users], LIST_LENGTH)
    listed = pandas.DataFrame({"user": users.repeat(LIST_LENGTH), "item": items.ravel()})
    report("recall@20 of ALS", f"{recall_of(listed, test):.4f}")
    for name, took in seconds.items():
        report(f"the time of {name}", f"{took:.2f} s, {took / seconds['ALS']:.2f}x")


def compare_times(graphs: dict[str, twohop.Client], train: Any, options: Namespace) -> None:
    users = list("user:" + train.user.drop_duplicates().astype(str))
    turns = min(len(users), 300 * options.runs)

    def time_next(graph: twohop.Client, askers: Any) -> float:
        return seconds_for(partial(graph.recommend, [next(askers)]))

    sample = random.Random(1).sample(users, turns)
    rivals = {name: partial(time_next, graph, iter(sample)) for name, graph in graphs.items()}
    seconds = medians(turns, rivals)
    for name, took in seconds.items():
        report(f"one call to {name}", f"{1e3 * took:.2f} ms, {took / seconds['the release']:.2f}x")


def main() -> None:
    options = parse_options()
    if file := options.file:
        train, test = map(read_pairs, (file, file.with_name(file.name.replace("train", "test"))))
    else:
        train, test = made_up_split(max(200, int(30_000 * options.scale)))
    print(f"split: {len(train):,} pairs to train on, and {len(test):,} to test on")
    with running(BIN) as own, running(options.release_build / "bin") as release:
        graphs = {"the release": release.client, "this tree": own.client}
        for graph in graphs.values():
            graph.ingest(train, prefixes=("user:", "item:"))
        compare_times(graphs, train, options)
        graph = own.client
        report_recall("with no options", graph, test)
        report_recall("with no limit on the budget", graph, test, budget=2**32 - 2)
        compare_with_als(graph, train, test, options)
        tuned = graph.tune("user:", apply=True)
        recalls = (tuned.recall_before, tuned.recall_after, tuned.recall_popular)
        report(
            "tune's own recalls: before, after, popular", ", ".join(map("{:.4f}".format, recalls))
        )
        report_recall("after tune", graph, test)
        report("its parameters", str(tuned.walk))


if __name__ == "__main__":
    main()
