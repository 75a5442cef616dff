import dataclasses
from contextlib import suppress

import networkx as nx
import numpy as np
import pytest

import twohop
from graphs import jaccard, neighbourhood, score
from running_daemon import wait_for

SETS = ["b1", "b2", "l2"]


@pytest.fixture(scope="module", params=[False, True], ids=["undirected", "directed"])
def loaded(request, start_module_daemon):
    graph = nx.gnm_random_graph(120, 300, seed=1, directed=request.param)
    daemon = start_module_daemon("--in-memory", *["--directed"] * request.param)
    with twohop.Client(daemon.address) as client:
        client.ingest(graph)
        client.settle()
        yield client, graph


@pytest.mark.parametrize("which", SETS)
def test_exact_sizes_equal_networkx(loaded, which):
    client, graph = loaded
    sizes = client.size(graph, mode="exact", set=which)
    assert [(s.vertex, s.degree, s.size, s.exact) for s in sizes] == [
        (str(v), len(graph[v]), len(neighbourhood(graph, v, which)), True) for v in graph
    ]
    assert sizes.header == client.stats().header


@pytest.mark.parametrize("which", SETS)
def test_exact_overlaps_equal_networkx(loaded, which):
    client, graph = loaded
    pairs = list(graph.edges)
    answers = client.jaccard(np.array(pairs), mode="exact", set=which)
    for (u, v), answer in zip(pairs, answers, strict=True):
        a, b = neighbourhood(graph, u, which), neighbourhood(graph, v, which)
        assert (answer.u, answer.v) == (str(u), str(v))
        assert answer.jaccard == pytest.approx(jaccard(a, b))
        assert (answer.intersection.value, answer.union_size.value) == (len(a & b), len(a | b))
        assert answer.containment.value == pytest.approx(len(a & b) / max(1, len(a)))


@pytest.mark.parametrize("which", ["b1", "b2"])
def test_exact_reach_equals_networkx(loaded, which):
    client, graph = loaded
    reach = client.reach([3, "nobody", 5, 8], mode="exact", set=which)
    assert reach.size == len(set().union(*(neighbourhood(graph, v, which) for v in (3, 5, 8))))
    assert reach.unknown == ("nobody",)


def test_exact_similar_equals_networkx(loaded):
    client, graph = loaded
    hub = max(graph, key=lambda v: len(graph[v]))

    def ranked(candidates, least=0):
        ball = neighbourhood(graph, hub)
        scores = [(str(v), jaccard(ball, neighbourhood(graph, v))) for v in candidates]
        return sorted((s for s in scores if s[1] >= least), key=lambda s: (-s[1], s[0]))

    def asked(n, **options):
        answer = client.similar(hub, n, mode="exact", **options)
        return [(v.vertex, v.jaccard) for v in answer.vertices]

    strangers = set(graph) - neighbourhood(graph, hub, "b1")
    sharers = {v for v in strangers if set(graph[v]) & set(graph[hub])}
    assert asked(5) == ranked(neighbourhood(graph, hub, "l2") | sharers)[:5]
    options = {"candidates": graph, "exclude_neighbours": True, "min_jaccard": 0.15}
    assert asked(200, **options) == ranked(strangers, 0.15)
    assert client.similar(hub, candidates=[1, "nobody"]).unknown == ("nobody",)
    assert client.similar(hub, max_candidates=2).sampled


def test_exact_scores_and_rankings_equal_networkx(loaded):
    client, graph = loaded
    scores = {str(v): score(graph, v) for v in graph}
    assert {s.vertex: s.score for s in client.score(graph, mode="exact")} == scores
    best = sorted(scores.items(), key=lambda item: (-item[1], item[0]))[:7]
    assert [(v.vertex, v.score) for v in client.top(7, mode="exact").vertices] == best
    harmonic = nx.harmonic_centrality(graph.reverse() if graph.is_directed() else graph)
    full = [v.score for v in client.top(full=True).vertices]
    assert full == pytest.approx(sorted(harmonic.values(), reverse=True)[:10])


@pytest.mark.parametrize("directed", [False, True], ids=["undirected", "directed"])
def test_sketches_give_intervals(start_daemon, connect, directed):
    # The balls of a sparser graph are so small that even this mode counts them exactly.
    graph = nx.gnm_random_graph(300, 3000, seed=1, directed=directed)
    client = connect(start_daemon("--in-memory", *["--directed"] * directed))
    client.ingest(graph)
    client.settle()
    sizes = client.size(graph, mode="sketch")
    assert all(s.lower <= s.size <= s.upper for s in sizes)
    assert not all(s.exact for s in sizes)


def test_unknown_vertices_and_empty_lists_are_no_error(client):
    client.ingest([("a", "b")])
    assert [s.found for s in client.size(["a", "z"])] == [True, False]
    assert [(j.u_found, j.v_found) for j in client.jaccard([("a", "z")])] == [(True, False)]
    assert not client.similar("z").found
    assert len(client.size([])) == len(client.jaccard([])) == client.reach([]).size == 0
    with pytest.raises(dataclasses.FrozenInstanceError):
        client.size(["a"])[0].size = 0


@pytest.mark.parametrize("limit", [("--max-query-vertices", "7"), ("--max-message-bytes", "4096")])
def test_long_lists_are_split_to_fit_even_if_the_limits_change(start_daemon, connect, limit):
    daemon = start_daemon()
    client = connect(daemon)
    graph = nx.relabel_nodes(nx.gnm_random_graph(60, 99, seed=1), lambda v: f"{v}{'é' * 200}")
    client.ingest(graph)

    def answers():
        lists = [(client.size, graph), (client.score, graph), (client.jaccard, graph.edges)]
        return [ask(about, mode="exact").results for ask, about in lists]

    whole = answers()
    daemon.flags += limit
    daemon.restart()
    wait_for(lambda: is_up(client), "the daemon")
    assert answers() == whole
    with pytest.raises(twohop.ResourceExhaustedError):
        client.reach(graph)


def is_up(client):
    with suppress(twohop.UnavailableError):
        return client.healthy()
