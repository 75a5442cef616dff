"""Recommend, neighbours, common, and the options that choose paths."""

import random

import networkx as nx
import pytest

import twohop


def common_neighbours(graph, pairs):
    return ((u, v, len(list(nx.common_neighbors(graph, u, v)))) for u, v in pairs)


METHODS = {
    "common-neighbours": common_neighbours,
    "adamic-adar": nx.adamic_adar_index,
    "resource-allocation": nx.resource_allocation_index,
    "jaccard": nx.jaccard_coefficient,
}


@pytest.fixture(scope="module", params=[1, 2, 3])
def thinned(request, start_module_daemon):
    """A graph with hubs, from which some edges and vertices have been deleted."""
    graph = nx.relabel_nodes(nx.powerlaw_cluster_graph(120, 4, 0.3, seed=request.param), str)
    rng = random.Random(request.param)
    edges, vertices = rng.sample(list(graph.edges), 80), rng.sample(list(graph), 8)
    with twohop.Client(start_module_daemon("--in-memory").address) as client:
        client.ingest(graph)
        client.delete(edges)
        client.delete_vertices(vertices)
        graph.remove_edges_from(edges)
        graph.remove_nodes_from(vertices)
        yield client, graph


@pytest.mark.parametrize("method", METHODS)
def test_the_named_methods_equal_networkx(thinned, method):
    client, graph = thinned
    # So large an n also makes the client split the vertices over several requests.
    answers = client.recommend(graph, 5000, method=method)
    for v, answer in zip(graph, answers, strict=True):
        scores = METHODS[method](graph, [(v, x) for x in nx.non_neighbors(graph, v)])
        expected = {x: score for _, x, score in scores if score}
        assert (answer.vertex, answer.found, answer.complete) == (v, True, True)
        assert {one.vertex: one.score for one in answer.vertices} == pytest.approx(expected)
        for one in answer.vertices:
            shared = set(nx.common_neighbors(graph, v, one.vertex))
            assert set(one.via) <= shared
            assert len(one.via) == min(3, len(shared))


def test_members_equal_networkx(thinned):
    client, graph = thinned
    for u, v in list(graph.edges)[::20]:
        hops = nx.single_source_shortest_path_length(graph, u, cutoff=3)
        near = client.neighbours(u, set="b3").members
        assert [(m.hops, m.vertex) for m in near] == sorted((h, x) for x, h in hops.items())
        shared = sorted((graph.degree[x], x) for x in nx.common_neighbors(graph, u, v))
        assert [(m.degree, m.vertex) for m in client.common(u, v).members] == shared


def test_similar_to_each_agrees_with_similar(thinned):
    client, graph = thinned
    asked = [*list(graph)[:5], "nobody"]
    options = {"set": "n1", "candidates": ["gone", *graph]}
    for v, got in zip(asked, client.similar_to_each(asked, **options), strict=True):
        one = client.similar(v, **options)
        assert (got.found, got.vertices, got.unknown) == (one.found, one.vertices, one.unknown)
    assert len(client.similar_to_each([])) == 0


def test_pages_are_hidden(client):
    leaves = [f"{i:01024}" for i in range(5000)]
    client.ingest(("hub", leaf) for leaf in leaves)
    assert [member.vertex for member in client.neighbors("hub").members] == leaves
    some = client.neighbours("hub", limit=4500)
    assert (len(some.members), some.total) == (4500, 5000)
    assert not client.neighbours("nobody").found


def test_directions_and_reasons_are_words(start_daemon, connect):
    client = connect(start_daemon("--in-memory", "--directed", "--sketch-direction=in"))
    client.ingest([("a", "star"), ("b", "star"), ("c", "star")])
    assert client.stats().settings.sketch_direction == "in"
    assert client.top(1).vertices == (twohop.RankedVertex("star", 3),)
    assert client.top(1, direction="out").vertices == (twohop.RankedVertex("a", 1),)
    assert client.size(["a"], direction="out", max_degree=5)[0].size == 2
    assert [r.why_empty for r in client.recommend(["a", "nobody"])] == ["no_neighbours", None]
    assert client.similar("a", direction="out", among="z").why_empty == "filtered_out"


def test_find_matches_any_part_of_an_id_in_any_case(client):
    client.ingest([("Black Panther", "panther cub"), ("Black Panther", 1234)])
    found = client.find("PANTHER", 1)
    assert (found.total, found.stopped_early) == (2, False)
    assert found.to_pandas().to_dict("list") == {"vertex": ["Black Panther"], "degree": [2]}
    assert client.find(23).members[0].vertex == "1234"
