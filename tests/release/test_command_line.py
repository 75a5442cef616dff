"""The release's command line works with this daemon, and no JSON key or metric is gone."""

import json
import re
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import grpc
import pytest

from builds import CURRENT, EDGES, RELEASE, DaemonOf, assert_none_gone
from help_pages import commands_of
from twohop._transport import wire

EXACT = ("--mode", "exact")


def keys_in(value, path):
    """Such as `watch.ranking.score: number`, for every key at every depth."""
    if isinstance(value, dict):
        return set().union(*(keys_in(item, f"{path}.{key}") for key, item in value.items()))
    if isinstance(value, list):
        return {f"{path}: array"}.union(*(keys_in(item, path) for item in value))
    return {f"{path}: { {bool: 'boolean', str: 'string'}.get(type(value), 'number') }"}


class Session:
    """Runs one build's twohop, and notes the commands that it ran and the keys that they gave."""

    def __init__(self, build, address):
        self.build, self.address = build, address
        self.commands, self.keys, self.metrics = set(), set(), set()

    def text(self, command, *arguments, **options):
        self.commands.add(command)
        return self.build.run("twohop", "--server", self.address, command, *arguments, **options)

    def ask(self, keys, command, *arguments, stdin=""):
        """Returns, for each line of JSON, the values of the keys, which are given with spaces."""
        lines = self.text(command, *arguments, "--json", stdin=stdin).stdout.splitlines()
        rows = [json.loads(line) for line in lines]
        self.keys |= keys_in(rows, command)
        return [tuple(row.get(key, f"no {key}") for key in keys.split()) for row in rows]


def change(session):
    """Leaves the graph with EDGES."""
    edges = "".join(f"{u} {v}\n" for u, v in [*EDGES, "ba", "aa", "ae", "ax"])
    file = ("--no-header", "-")
    assert session.ask("read self_loops", "ingest", "--dry-run", *file, stdin=edges)[0] == (9, 1)
    counts = "read inserted duplicates self_loops bad_lines"
    ingested = session.ask(counts, "ingest", "--skip-bad-lines", *file, stdin=edges + "z\n")
    assert ingested == [(9, 7, 1, 1, 1)]
    assert session.ask("read deleted missing", "delete", *file, stdin="e a\na d\n") == [(2, 1, 1)]
    assert session.ask("deleted missing edges", "delete-vertex", "x", "y") == [(1, 1, 1)]
    assert session.ask("settled", "settle") == [(True,)]


def query(session):
    ask = session.ask
    sizes = ask("vertex degree size lower upper exact", "size", "b", "e", *EXACT)
    assert sizes == [("b", 3, 5, 5, 5, True), ("e", 1, 3, 3, 3, True)]
    assert ask("size", "size", "c", "--set", "l2", *EXACT) == [(3,)]
    assert ask("degree", "size", "--from", "-", "--mode", "sketch", stdin="b\n") == [(3,)]
    overlap = ask("jaccard intersection union containment", "jaccard", "a", "d", *EXACT)
    assert overlap == [(pytest.approx(2 / 6), 2, 6, 0.5)]
    assert ask("size", "reach", "a", "e", *EXACT) == [(6,)]
    alike = ask("vertex jaccard", "similar", "a", *EXACT)
    assert alike == [("f", 1), ("c", pytest.approx(4 / 6))]
    assert ask("degree score", "score", "d", *EXACT) == [(2, 2.5)]
    best = ask("rank vertex score", "top", "3", *EXACT)
    assert best == [(1, "b", 3.5), (2, "c", 3.5), (3, "d", 2.5)]
    assert ask("vertex score", "top", "1", "--full") == [("b", pytest.approx(3 + 1 / 2 + 1 / 3))]
    assert ask("entered left", "watch", "2", "--count", "1", *EXACT) == [(["b", "c"], [])]
    unknown = session.text("size", "x", check=False)
    assert (unknown.returncode, "'x'" in unknown.stderr) == (1, True)
    assert session.text("size", "--mode", "no", "a", check=False).returncode == 2


def administer(session, data_dir):
    assert session.ask("serving", "health") == [(True,)]
    assert session.ask("vertices edges directed", "stats") == [(6, 5, False)]
    assert sorted(map(sorted, session.ask("source target", "export"))) == sorted(map(list, EDGES))
    [(file, size)] = session.ask("file bytes", "snapshot")
    assert (data_dir / file).stat().st_size == size
    generated = session.text("generate", "--vertices", "50", "--edges", "20").stdout
    assert len(set(re.findall(r"^\d+\s\d+$", generated, re.M))) == 20


def metrics_at(address):
    """Each metric's type, its labels, and their values, except the values that are data."""
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with opener.open(f"http://{address}/metrics") as response:
        page = response.read().decode()
    found = set(re.findall(r"^# TYPE (.*)", page, re.M))
    for name, labels in re.findall(r"^(\w+)\{(.*)\}", page, re.M):
        for label, value in re.findall(r'(\w+)="(.*?)"', labels):
            is_data = label in ("le", "rank", "shard", "vertex")
            found.add(f"{name}{{{label}}}" if is_data else f"{name}{{{label}={value}}}")
    return found


@pytest.fixture(scope="module")
def session_of(tmp_path_factory):
    """session_of(client, server) runs every command, with one build on each side."""

    @cache
    def run_session(client, server):
        with DaemonOf(server, tmp_path_factory.mktemp(server.name)) as daemon:
            session = Session(client, daemon.address)
            change(session)
            query(session)
            administer(session, daemon.data_dir)
            session.metrics = metrics_at(daemon.metrics_address)
        return session

    return run_session


def test_every_command_of_the_release_works_with_this_daemon(session_of):
    assert session_of(RELEASE, CURRENT).commands == commands_of(RELEASE)


def test_no_json_key_is_gone(session_of):
    assert_none_gone(lambda build: session_of(build, build).keys)


def test_no_json_key_of_a_daemon_on_kafka_is_gone():
    # `stats` has more keys if the daemon names a topic. This stand-in saves starting a broker.
    stats = wire.message("StatsResponse")(settings={"kafka_topic": "edges"}).SerializeToString()
    calls = {"Stats": grpc.unary_unary_rpc_method_handler(lambda *_: stats)}
    service = grpc.method_handlers_generic_handler("twohop.v1.GraphService", calls)
    server = grpc.server(ThreadPoolExecutor(1), [service])
    address = f"127.0.0.1:{server.add_insecure_port('127.0.0.1:0')}"

    def keys_of(build):
        session = Session(build, address)
        assert session.ask("kafka_topic", "stats") == [("edges",)]
        return session.keys

    server.start()
    try:
        assert_none_gone(keys_of)
    finally:
        server.stop(0).wait()


def test_no_key_of_the_json_log_is_gone(tmp_path):
    def keys_of(build):
        daemon = DaemonOf(build, tmp_path / build.name)
        addresses = ("--listen=127.0.0.1:0", "--metrics-listen=127.0.0.1:0")
        daemon.launch(["twohopd", *addresses, "--in-memory", "--log-format=json"], '"serving ')
        daemon.stop()
        return keys_in([json.loads(line) for line in daemon.log.read_text().splitlines()], "log")

    assert_none_gone(keys_of)


def test_no_metric_or_label_is_gone(session_of):
    assert_none_gone(lambda build: session_of(RELEASE, build).metrics)
