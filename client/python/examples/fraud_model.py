"""Goes from transfers and labels to a model's score, with the graph's features and without.

The transfers are a CSV file of payer, payee and time, in order of time. Any further columns of
numbers, such as an amount, are features too. The labels are a CSV file of an account and the time
at which it was found to be bad. Times are dates, or seconds since 1970.

The model predicts, at each transfer, whether a payee that is not known to be bad will be found so
within some days. It is tested on the last part of the transfers. It is trained only on those whose
outcome was known before that part began. Needs pandas and scikit-learn.
"""

import argparse

import pandas
from sklearn.ensemble import HistGradientBoostingClassifier
from sklearn.metrics import average_precision_score, roc_auc_score

import twohop

TEST_SHARE = 0.3
HIGH_SHARE = 0.15
FEATURES = ["default", "triangles", "near", "tagged:bad"]


def read_table(path: str, *names: str) -> pandas.DataFrame:
    """Names the first columns. The last of those holds times, and the others ids."""
    table = pandas.read_csv(path, dtype=dict.fromkeys(range(len(names) - 1), str))
    table.columns = [*names, *table.columns[len(names) :]]
    times = table[names[-1]]
    unit = "s" if pandas.api.types.is_numeric_dtype(times) else None
    return table.assign(**{names[-1]: pandas.to_datetime(times, unit=unit, utc=True)})


def own_features(transfers: pandas.DataFrame) -> pandas.DataFrame:
    """What needs no graph: each row's numbers, and how old and how busy its accounts were."""
    features = transfers.iloc[:, 3:].select_dtypes("number").copy()
    for end in ("payer", "payee"):
        of_account = transfers.groupby(end).time
        features[f"{end}_transfers"] = of_account.cumcount()
        features[f"{end}_days"] = (transfers.time - of_account.transform("min")).dt.days
    return features


def graph_features(
    transfers: pandas.DataFrame, labels: pandas.DataFrame, window: str | None
) -> pandas.DataFrame:
    with twohop.start(window=window, clock=window and "event") as graph:
        features = graph.enrich(
            transfers[["payer", "payee", "time"]],
            times="time",
            features=FEATURES,
            tags={"bad": labels},
        )
    for end in ("source", "target"):
        features[f"{end}_share_bad"] = features[f"{end}_tagged_bad"] / features[f"{end}_size"]
    return features.drop(columns=["source", "target", "time"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("transfers")
    parser.add_argument("labels")
    parser.add_argument("--days", type=int, default=60, help="how far ahead to predict")
    parser.add_argument("--window", help="the graph's, such as 90d; by default it keeps every edge")
    options = parser.parse_args()
    transfers = read_table(options.transfers, "payer", "payee", "time")
    labels = read_table(options.labels, "account", "known")[["account", "known"]]

    ahead = pandas.Timedelta(days=options.days)
    wait = labels.groupby("account").known.min().reindex(transfers.payee).array - transfers.time
    turns_bad = wait <= ahead
    is_open = ~(wait < pandas.Timedelta(0)) & (transfers.time + ahead <= transfers.time.max())
    split = transfers.time[is_open].quantile(1 - TEST_SHARE)
    train, test = is_open & (transfers.time + ahead < split), is_open & (transfers.time >= split)
    print(
        f"{train.sum()} transfers to train on, and {test.sum()} to test on, of which "
        f"{turns_bad[test].mean():.1%} turn bad"
    )

    own = own_features(transfers)
    both = own.join(graph_features(transfers, labels, options.window))
    print(f"Of all whose outcome is known, {turns_bad[is_open].mean():.1%} turn bad")
    for rule, fires in (
        ("a bad account within two hops", is_open & (both.target_tagged_bad > 0)),
        (
            f"a bad share of {HIGH_SHARE:.0%} or more",
            is_open & (both.target_share_bad >= HIGH_SHARE),
        ),
    ):
        print(
            f"{rule}: fires on {fires[is_open].mean():.1%}, of which "
            f"{turns_bad[fires].mean():.1%} turn bad"
        )
    for name, features in (("without the graph", own), ("with the graph", both)):
        model = HistGradientBoostingClassifier(max_depth=3, early_stopping=False, random_state=0)
        scores = model.fit(features[train], turns_bad[train]).predict_proba(features[test])[:, 1]
        print(
            f"{name}: average precision {average_precision_score(turns_bad[test], scores):.3f}, "
            f"ROC AUC {roc_auc_score(turns_bad[test], scores):.3f}"
        )


if __name__ == "__main__":
    main()
