"""The calls of the wide benchmark, each as a request, a command and a call in Python."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import twohop

MANY = 1000


@dataclass(frozen=True)
class Call:
    """Each function takes `vertices` random ids. In a command, {0} is one and {ids} is all."""

    name: str
    method: str
    fields: Callable[[list[str]], dict[str, Any]]
    command: str
    python: Callable[[twohop.Client, list[str]], object]
    vertices: int = 1


def _of_vertices(method: str, vertices: int = 1, mode: str | None = None) -> Call:
    options = {"mode": mode} if mode else {}
    fields = {"mode": f"MODE_{mode.upper()}"} if mode else {}
    return Call(
        f"{method.lower()} of {vertices:,}{f', {mode}' if mode else ''}",
        method,
        lambda ids: {"vertices": ids, **fields},
        f"{method.lower()} {{ids}}{f' --mode {mode}' if mode else ''}",
        lambda graph, ids: _made_whole(getattr(graph, method.lower())(ids, **options)),
        vertices,
    )


def _made_whole(answer: Any) -> object:
    """A sequence of results makes its objects when they are first used."""
    return getattr(answer, "results", answer)


def _plain(method: str, name: str = "") -> Call:
    word = method.lower()
    return Call(name or word, method, lambda _: {}, word, lambda graph, _: getattr(graph, word)())


def _similar(which: str) -> Call:
    options: dict[str, Any] = {"set": which}
    return Call(
        f"similar, set {which}",
        "Similar",
        lambda ids: {"vertex": ids[0], "set": f"NEIGHBOURHOOD_{which.upper()}"},
        f"similar {{0}} --set {which}",
        lambda graph, ids: graph.similar(ids[0], **options),
    )


def _edges(ids: list[str]) -> dict[str, Any]:
    return {"edges": {"sources": ids[::2], "targets": ids[1::2]}}


def _pairs(ids: list[str]) -> list[tuple[str, str]]:
    return list(zip(ids[::2], ids[1::2], strict=True))


# Those that change the graph come last. For `ingest` and `delete`, the edges are on standard input.
CALLS = [
    _plain("Stats"),
    *(_of_vertices("Size", n, mode) for n in (1, MANY) for mode in ("sketch", "auto", "exact")),
    _of_vertices("Score"),
    _of_vertices("Reach", 10),
    _of_vertices("Recommend"),
    _of_vertices("Recommend", 100),
    Call(
        "jaccard",
        "Jaccard",
        lambda ids: {"pairs": [{"u": ids[0], "v": ids[1]}]},
        "jaccard {ids}",
        lambda graph, ids: graph.jaccard(_pairs(ids))[0],
        2,
    ),
    _similar("b2"),
    _similar("n1"),
    Call(
        "neighbours",
        "Neighbours",
        lambda ids: {"vertex": ids[0]},
        "neighbours {0}",
        lambda graph, ids: graph.neighbours(ids[0]),
    ),
    Call(
        "common",
        "Common",
        lambda ids: {"u": ids[0], "v": ids[1]},
        "common {ids}",
        lambda graph, ids: graph.common(*ids),
        2,
    ),
    _plain("Top"),
    Call(
        "watch, to its first ranking",
        "Watch",
        lambda _: {},
        "watch --count 1",
        lambda graph, _: next(graph.watch()),
    ),
    Call("export", "Export", lambda _: {}, "export", lambda graph, _: list(graph.export())),
    _plain("Settle", "settle, with nothing pending"),
    _plain("Snapshot", "snapshot, with nothing new"),
    *(
        Call(
            f"{name} of {edges:,}",
            method,
            _edges,
            "ingest --no-settle -",
            lambda graph, ids: graph.ingest(_pairs(ids), settle=False),
            2 * edges,
        )
        for name, method, edges in [("insert", "Insert", 1), ("ingest", "Ingest", 2 * MANY)]
    ),
    Call("delete", "Delete", _edges, "delete -", lambda graph, ids: graph.delete(_pairs(ids)), 2),
    Call(
        "delete a vertex",
        "Delete",
        lambda ids: {"vertices": ids},
        "delete-vertex {0}",
        lambda graph, ids: graph.delete_vertices(ids),
    ),
    Call("clear, once empty", "Clear", lambda _: {}, "clear --yes", lambda graph, _: graph.clear()),
]
