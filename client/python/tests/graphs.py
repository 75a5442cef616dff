"""What the tests know about graphs without asking the daemon."""

import networkx as nx


def undirected(edges):
    return {frozenset(map(str, edge)) for edge in edges}


def path(start, stop):
    return [(i, i + 1) for i in range(start, stop)]


def neighbourhood(graph, vertex, which="b2"):
    hops = {"b1": {0, 1}, "b2": {0, 1, 2}, "l2": {2}}[which]
    distances = nx.single_source_shortest_path_length(graph, vertex, cutoff=2)
    return {other for other, distance in distances.items() if distance in hops}


def jaccard(a, b):
    return len(a & b) / len(a | b) if a | b else 0


def score(graph, vertex):
    return len(neighbourhood(graph, vertex, "b1")) - 1 + len(neighbourhood(graph, vertex, "l2")) / 2
