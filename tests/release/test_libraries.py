"""Programs that were written against the release's C++ headers or Python package keep working."""

import sys
from contextlib import closing
from functools import cache
from pathlib import Path

import pytest

import twohop
from builds import CURRENT, EDGES, RELEASE, DaemonOf, assert_none_gone
from running_daemon import run


def name_of(build):
    return build.name


@pytest.mark.parametrize(
    ("libraries", "server"),
    [(RELEASE, RELEASE), (RELEASE, CURRENT), (CURRENT, CURRENT)],
    ids=name_of,
)
def test_the_cpp_program_gets_the_right_answers(libraries, server, tmp_path):
    with DaemonOf(server, tmp_path) as daemon:
        result = run(libraries.folder / "outside/tests/release/program/program", daemon.address)
    assert result.stdout == "all answers are right\n"


@cache
def python_facts(build):
    package = build.folder / "python"
    result = run(sys.executable, Path(__file__).with_name("python_names.py"), PYTHONPATH=package)
    imported, *facts = result.stdout.splitlines()
    assert Path(imported).is_relative_to(package)
    return set(facts)


def test_no_python_name_or_parameter_is_gone():
    assert_none_gone(lambda build: {f for f in python_facts(build) if not f.endswith("required")})


def test_no_python_call_of_the_release_needs_another_argument():
    released = python_facts(RELEASE)
    required = {fact for fact in python_facts(CURRENT) - released if fact.endswith("required")}
    assert {fact for fact in required if fact.partition("(")[0] in released} == set()


def change(client):
    """Leaves the graph with EDGES."""
    totals = client.ingest([*EDGES, ("b", "a"), ("a", "a"), ("a", "e"), (7, "a")])
    assert (totals.inserted, totals.duplicates, totals.self_loops) == (7, 1, 1)
    totals = client.delete([("e", "a"), ("a", "d")])
    assert (totals.deleted, totals.missing) == (1, 1)
    totals = client.delete_vertices([7, "y"])
    assert (totals.deleted_vertices, totals.missing_vertices) == (1, 1)
    with client.stream() as stream:
        stream.add("a", "x")
        stream.delete("a", "x")
        stream.delete_vertex("x")
        stream.flush()
        assert stream.totals.acknowledged == 3
    assert client.settle() == twohop.Header(stream.totals.sequence, settled=True)


def query(client):
    assert list(client.size(["b", "x"], mode="exact")) == [
        twohop.Size("b", True, 3, 5, 5, 5, True),
        twohop.Size("x", False, 0, 0, 0, 0, False),
    ]
    [overlap] = client.jaccard([("a", "d")], mode="exact")
    assert (overlap.jaccard, overlap.intersection.value) == (pytest.approx(2 / 6), 2)
    reach = client.reach(["a", "x", "e"], mode="exact", set="b1")
    assert (reach.size, reach.unknown) == (4, ("x",))
    assert [alike.vertex for alike in client.similar("a", mode="exact").vertices] == ["f", "c"]
    assert client.score(["d"], mode="exact")[0].score == 2.5
    best = (twohop.RankedVertex("b", 3.5), twohop.RankedVertex("c", 3.5))
    assert client.top(2, mode="exact").vertices == best
    with closing(client.watch(2, mode="exact")) as updates:
        assert next(updates).vertices == best
    with pytest.raises(twohop.InvalidArgumentError):
        client.top(client.stats().settings.top_capacity + 1)


@pytest.mark.parametrize("server", [RELEASE, CURRENT], ids=name_of)
def test_the_python_client_of_the_release_gets_the_right_answers(server, tmp_path):
    assert Path(twohop.__file__).is_relative_to(RELEASE.folder)
    with DaemonOf(server, tmp_path) as daemon, twohop.Client(daemon.address) as client:
        change(client)
        query(client)
        assert client.healthy()
        assert (client.stats().vertices, client.stats().edges) == (6, 5)
        assert sorted(map(sorted, client.export())) == sorted(map(list, EDGES))
        snapshot = client.snapshot()
        assert (daemon.data_dir / snapshot.file).stat().st_size == snapshot.bytes
