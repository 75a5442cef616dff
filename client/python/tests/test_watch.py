import threading

import pytest

import twohop
from running_daemon import wait_for


def star(hub, leaves):
    return [(hub, f"{hub}{i}") for i in range(leaves)]


def test_an_empty_graph_has_a_first_ranking(client):
    first = next(client.watch())
    assert (first.vertices, first.entered, first.left) == ((), (), ())


def test_a_slow_caller_gets_the_newest_with_changes_since_it_last_looked(client, monkeypatch):
    watchers = []
    take_newest = twohop._watcher._Watcher.take_newest
    monkeypatch.setattr(
        twohop._watcher._Watcher,
        "take_newest",
        lambda watcher: watchers.append(watcher) or take_newest(watcher),
    )

    def has_arrived(hub):
        newest = watchers[0]._newest
        return newest is not None and newest.vertices[0].vertex == hub

    client.ingest(star("a", 3))
    watch = client.watch(1, mode="exact", min_interval=0)
    assert next(watch).entered == ("a",)
    for hub, leaves in (("b", 6), ("c", 9)):
        client.ingest(star(hub, leaves))
        wait_for(lambda hub=hub: has_arrived(hub), "the ranking")
    update = next(watch)
    assert update.vertices == (twohop.RankedVertex("c", 9),)
    assert (update.entered, update.left) == (("c",), ("a",))


def test_a_watch_outlives_a_restart_and_repeats_nothing(start_daemon, connect):
    daemon = start_daemon()
    connect(daemon).ingest(star("a", 3))
    watch = connect(daemon).watch(1, mode="exact", min_interval=0)
    next(watch)
    daemon.kill()
    daemon.start()
    later = threading.Timer(0.4, connect(daemon).ingest, [star("b", 6)])
    later.start()
    update = next(watch)
    later.join()
    assert (update.entered, update.left) == (("b",), ("a",))


def test_closing_a_watch_frees_its_slot(start_daemon, connect):
    client = connect(start_daemon("--in-memory", "--max-watchers", "1"))

    def is_admitted():
        try:
            return next(client.watch())
        except twohop.ResourceExhaustedError:
            return None

    watch = client.watch()
    next(watch)
    assert not is_admitted()
    watch.close()
    wait_for(is_admitted, "the place")


def test_a_watch_ends_with_its_client_or_when_retries_run_out(daemon, connect):
    closed, impatient = connect(daemon), connect(daemon, retry_for=0.1)
    watches = [closed.watch(), impatient.watch()]
    for watch in watches:
        next(watch)
    closed.close()
    with pytest.raises(twohop.TwohopError, match="closed"):
        next(watches[0])
    daemon.kill()
    with pytest.raises(twohop.UnavailableError):
        next(watches[1])
