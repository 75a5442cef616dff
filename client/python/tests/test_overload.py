"""A daemon that is short of memory or of streams makes a caller wait, and does not fail it."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import twohop
from graphs import path


def test_a_query_that_does_not_fit_is_split(start_daemon, connect):
    client = connect(start_daemon("--in-memory", "--max-memory=64M", "--shards=1"))
    client.ingest(path(0, 1000))
    vertices = [str(i % 1000) for i in range(100_000)]
    sizes = client.size(vertices)
    assert [size.vertex for size in sizes] == vertices
    assert [size.size for size in sizes[99_000:99_003]] == [3, 4, 5]


def test_an_ingest_waits_while_the_daemon_is_busy(start_daemon, connect):
    daemon = start_daemon("--in-memory", "--max-streams=1")
    holding, done = threading.Event(), threading.Event()

    def slow_edges():
        yield from path(0, 40_000)
        holding.set()
        done.wait(60)

    with ThreadPoolExecutor(2) as threads:
        first = threads.submit(connect(daemon).ingest, slow_edges())
        assert holding.wait(60)
        while connect(daemon).stats().edges == 0:
            continue
        patient = threads.submit(connect(daemon).ingest, iter([("a", "b")]))
        try:
            with pytest.raises(twohop.ResourceExhaustedError, match="the daemon is busy"):
                connect(daemon, retry_for=0.2).ingest(iter([("c", "d")]))
            assert connect(daemon, retry_for=0).ingest([("e", "f")]).inserted == 1, "it is unary"
        finally:
            done.set()
        assert (first.result().inserted, patient.result().inserted) == (40_000, 1)
