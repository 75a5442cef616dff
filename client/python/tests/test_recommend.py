"""Baskets, the filters of a recommendation, and tuning."""

import random

import pytest

import twohop


@pytest.fixture
def shop(client):
    client.ingest([("u:1", "i:tea"), ("u:1", "i:cake"), ("u:2", "i:oil"), ("u:2", "i:salt")])
    return client


def ids(answer):
    return [one.vertex for one in answer.vertices]


def test_a_dict_weighs_the_items_of_a_basket(shop):
    assert ids(shop.recommend_basket(["i:tea", "i:oil"])) == ["i:cake", "i:salt"]
    weighed = shop.recommend_basket({"i:tea": 1, "i:oil": 5, "i:new": 1})
    assert ids(weighed) == ["i:salt", "i:cake"]
    assert weighed.vertices[0].score == pytest.approx(5 * weighed.vertices[1].score)
    assert (weighed.unknown, weighed.why_short, weighed.coverage) == (("i:new",), "no_paths", 1)
    assert list(weighed.to_pandas().via) == [("i:oil",), ("i:tea",)]


def test_weights_are_never_ignored(shop):
    with pytest.raises(twohop.InvalidArgumentError, match="recommend_basket"):
        shop.recommend({"i:tea": 5, "i:oil": 1})
    for items, cause in (({"i:tea": -1}, "weight"), ([], "empty"), ("i:tea", "list")):
        with pytest.raises(twohop.InvalidArgumentError, match=cause):
            shop.recommend_basket(items)


def test_lists_of_ids_filter_and_popular_items_fill(shop):
    assert ids(shop.recommend_basket(["i:tea", "i:oil"], exclude={"i:cake"})) == ["i:salt"]
    candidates = ["i:oil", *range(60_000)]
    rows = shop.recommend(["u:1", "u:new"], candidates=candidates, fill=True).to_pandas()
    assert rows[["for", "vertex", "popular"]].values.tolist() == [
        ["u:1", "i:oil", True],
        ["u:new", "i:oil", True],
    ]


def test_tune_measures_the_walk_beside_the_most_popular(client):
    source = random.Random(1)
    niches = ((user, user // 15 * 30 + source.randrange(30)) for user in list(range(300)) * 10)
    client.ingest(list(niches), prefixes=("user:", "item:"))
    tuning = client.tune("user:", apply=True)
    assert tuning.recall_after >= tuning.recall_before > 5 * tuning.recall_popular
    assert client.stats().walk == tuning.walk
    assert client.stats().tuned == tuning.applied == tuning.improved
