import random
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest

import twohop
from graphs import path, undirected
from running_daemon import run, wait_for


def test_a_mixed_stream_is_applied_in_order(start_daemon, connect):
    client = connect(start_daemon("--in-memory", "--max-batch-edges", "7"))
    rng, twin = random.Random(0), nx.Graph()
    with client.stream() as stream:
        for _ in range(3000):
            u, v = rng.sample([*range(30), "a", "b", "c"], 2)
            (action,) = rng.choices(["add", "delete", "delete_vertex"], [12, 6, 1])
            if action == "add":
                stream.add(u, v)
                twin.add_edge(u, v)
            elif action == "delete":
                stream.delete(u, v)
                twin.remove_edges_from([(u, v)])
            else:
                stream.delete_vertex(u)
                twin.remove_nodes_from([u])
    assert stream.totals.acknowledged == 3000
    assert undirected(client.export()) == undirected([*twin.edges, *zip(nx.isolates(twin))])
    with pytest.raises(twohop.TwohopError, match="closed"):
        stream.add(1, 2)


def test_a_bulk_load_and_a_stream_give_the_same_ranking(start_daemon, connect):
    edges = np.random.default_rng(0).integers(5000, size=(70_000, 2))
    loaded, streamed = (connect(start_daemon("--in-memory", "--no-idle-settle")) for _ in "ab")
    assert loaded.ingest(edges) == streamed.ingest(edges, incremental=True, settle=False)
    assert loaded.stats().header.settled
    assert not streamed.stats().header.settled
    streamed.settle()
    assert loaded.top(20, mode="sketch") == streamed.top(20, mode="sketch")


def test_deletions_are_counted(client):
    client.ingest(path(0, 10))
    assert client.delete(np.array([[0, 1], [0, 5]])) == twohop.Totals(
        client.stats().header.sequence, deleted=1, missing=1
    )
    assert client.delete_vertices([5, "nobody"]) == twohop.Totals(
        client.stats().header.sequence,
        deleted_vertices=1,
        missing_vertices=1,
        edges_of_deleted_vertices=2,
    )


@pytest.mark.parametrize("limit", [("--max-batch-edges", "50"), ("--max-message-bytes", "4096")])
def test_batches_fit_the_limits(start_daemon, connect, limit):
    client = connect(start_daemon("--in-memory", *limit))
    long = [(f"{i:04}" + "é" * 510, "€" * 341) for i in range(100)]
    for edges in (np.array(path(0, 3000)), [*path(2**63, 2**63 + 3000), ("a", "b")], long):
        assert client.ingest(edges).inserted == len(edges)
        assert client.delete(edges).deleted == len(edges)


def test_a_slow_source_is_not_kept_waiting_for_a_full_batch(client):
    def live():
        for count, edge in enumerate(path(0, 3), 1):
            yield edge
            wait_for(lambda count=count: client.stats().edges == count, "the edge to be sent")

    assert client.ingest(live()).inserted == 3


def test_a_bad_id_does_not_end_a_stream(client):
    with client.stream() as stream:
        with pytest.raises(twohop.InvalidArgumentError):
            stream.add("a", None)
        stream.add("a", "b")
        stream.flush()
        assert list(client.export()) in ([("a", "b")], [("b", "a")])


def test_threads_share_a_client_and_leave_none_behind(client):
    with ThreadPoolExecutor(4) as pool:
        totals = pool.map(client.ingest, [path(i, i + 500) for i in range(0, 4000, 500)])
        assert sum(each.inserted for each in totals) == client.stats().edges == 4000
    wait_for(
        lambda: not any(each.name.startswith("twohop-") for each in threading.enumerate()),
        "the threads to end",
    )


INTERRUPTED = """
import os, signal, sys, threading, twohop
client = twohop.Client(sys.argv[1], retry_for=3600)
def edges():
    os.kill(int(sys.argv[2]), signal.SIGSTOP)
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    yield from ((i, i + 1) for i in range(10**6))
signal.signal(signal.SIGINT, signal.default_int_handler)
client.ingest(edges())
"""


def test_an_interrupt_ends_an_ingest_that_is_waiting_for_the_daemon(daemon):
    pid = str(daemon._process.pid)
    result = run(sys.executable, "-c", INTERRUPTED, daemon.address, pid, check=False)
    assert result.returncode == -signal.SIGINT
    assert result.stderr.count("Traceback") == 1
    assert result.stderr.endswith("KeyboardInterrupt\n")


def test_an_export_rebuilds_the_graph(client, start_daemon, connect):
    assert list(client.export()) == []
    edges = [*path(0, 40_000), ("alone", "alone")]
    sequence = client.ingest(edges).sequence
    export, copy = client.export(), connect(start_daemon("--in-memory"))
    assert export.header.sequence == sequence
    copy.ingest(export)
    assert undirected(copy.export()) == undirected(edges)


def test_settle_and_snapshot(start_daemon, connect):
    daemon = start_daemon("--no-idle-settle")
    client = connect(daemon)
    sequence = client.ingest(nx.gnm_random_graph(200, 3000, seed=1)).sequence
    client.ingest([(0, "new")], settle=False)
    assert not client.size([0]).header.settled
    assert client.settle() == twohop.Header(sequence + 1, settled=True)
    snapshot = client.snapshot()
    assert (daemon.data_dir / snapshot.file).stat().st_size == snapshot.bytes


def test_clear_empties_the_graph_and_counts_what_it_held(client):
    client.ingest([("a", "b"), ("b", "c")])
    assert client.clear() == twohop.Totals(2, deleted_vertices=3, edges_of_deleted_vertices=2)
    assert client.stats().vertices == 0


def test_a_lone_insert_leaves_the_graph_settled_whether_or_not_it_touches_a_hub(
    start_daemon, connect
):
    client = connect(start_daemon("--no-idle-settle"))
    for leaf in range(200):
        client.ingest([("hub", leaf)])
        assert client.size([0]).header.settled
