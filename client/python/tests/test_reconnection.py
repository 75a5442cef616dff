import shutil
import threading

import pytest

import twohop
from graphs import path, undirected


def test_what_a_killed_daemon_had_not_acknowledged_is_sent_again_in_order(start_daemon, connect):
    daemon = start_daemon("--max-batch-edges", "100")
    client = connect(daemon)
    with client.stream() as stream:
        for start in range(0, 9000, 3000):
            for edge in path(start, start + 3000):
                stream.add(*edge)
            daemon.kill()
            restart = threading.Thread(target=daemon.start)
            restart.start()
            for edge in path(start + 2500, start + 3000):
                stream.delete(*edge)
            restart.join()
    assert stream.totals.acknowledged == 10_500
    kept = [edge for edge in path(0, 9000) if edge[0] % 3000 < 2500]
    assert undirected(edge for edge in client.export() if edge[0] != edge[1]) == undirected(kept)


def test_a_restart_in_memory_is_data_loss(daemon, client):
    with pytest.raises(twohop.DataLossError, match="the 1 changes"), client.stream() as stream:
        stream.add(1, 2)
        stream.flush()
        daemon.kill()
        daemon.start()
        stream.add(2, 3)
    assert client.stats().edges == 0


def test_a_restart_in_memory_before_any_acknowledgement_loses_nothing(daemon, client):
    with client.stream() as stream:
        daemon.kill()
        stream.add(1, 2)
        daemon.start()
    assert client.stats().edges == 1


def test_an_older_copy_of_the_same_graph_is_data_loss(start_daemon, connect, tmp_path):
    daemon = start_daemon()
    shutil.copytree(daemon.data_dir, tmp_path / "old")
    with pytest.raises(twohop.DataLossError), connect(daemon).stream() as stream:
        stream.add(1, 2)
        stream.flush()
        daemon.kill()
        daemon.data_dir = tmp_path / "old"
        daemon.start()
        stream.add(2, 3)


def test_a_stream_gives_up_on_a_daemon_that_stays_away(daemon, connect):
    client = connect(daemon, retry_for=0.1)
    with pytest.raises(twohop.UnavailableError), client.stream() as stream:
        daemon.kill()
        stream.add(1, 2)
    assert stream.totals.acknowledged == 0


def test_a_daemon_that_was_never_reached_is_not_waited_for(daemon, connect):
    daemon.kill()
    client = connect(daemon, retry_for=3600)
    calls = [client.healthy, client.export, lambda: client.ingest([]), lambda: next(client.watch())]
    for call in calls:
        with pytest.raises(twohop.UnavailableError, match=daemon.address):
            call()


def test_calls_and_streams_go_on_to_the_next_address(start_daemon, connect):
    first, second = start_daemon(), start_daemon()
    second.stop()
    client = connect([second.address, first.address])
    with client.stream() as stream:
        stream.add(1, 2)
        stream.flush()
        first.kill()
        stream.add(2, 3)
        second.data_dir = first.data_dir
        second.start()
    both = f"{first.address},{second.address}"
    assert connect(both).healthy()
    assert undirected(connect(both).export()) == undirected(path(1, 3))
    assert next(connect(both).watch(1)).entered == ("2",)


def test_an_address_with_another_graph_is_data_loss(start_daemon, connect):
    first, second = start_daemon("--in-memory"), start_daemon("--in-memory")
    connect(second).ingest([(8, 9)])
    client = connect([first.address, second.address])
    with pytest.raises(twohop.DataLossError), client.stream() as stream:
        stream.add(1, 2)
        stream.flush()
        first.kill()
        stream.add(2, 3)
