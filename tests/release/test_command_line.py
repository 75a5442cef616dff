"""The documented commands, JSON keys, exit codes, metrics and HTTP calls are as in the release."""

import json
import re
import urllib.error
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import grpc
import pytest

from builds import COMMANDS, CURRENT, RELEASE, DaemonOf
from promises import PAGES, PROTO, assert_kept, facts_in
from twohop._transport import wire

# These follow one another on a daemon with the flags above them. What follows "<" is the input,
# with semicolons for line ends. Only exact answers are asked for, since estimates may improve.
SESSIONS = {
    "--metrics-top=3": [
        "ingest --dry-run --no-header - < a b;a a",
        "ingest --no-header --skip-bad-lines - < a b;b c;c d;d e;b f;b a;a a;a e;a x;z",
        "ingest --form table --incremental - < source,target,op;f,c,insert;a,x,delete",
        "ingest --dry-run --form adjacency - < 1 2 3;2 3",
        "ingest --dry-run --form metis - < 2 1;2;1",
        "delete --no-header - < e a;a d",
        "delete-vertex x y",
        "settle",
        *(f"size b e --mode exact --set {name}" for name in ("n1", "b1", "b2", "l2", "b3")),
        *(f"size --from - --set n1 --mode {mode} < b;c" for mode in ("auto", "sketch")),
        "size a nobody --mode exact",
        "size a --mode wrong",
        "jaccard a d --mode exact",
        "reach a e --mode exact --max-degree 2",
        "similar a -n 2 --mode exact",
        "score d --mode exact",
        *(
            f"recommend a -n 2 --method {method}"
            for method in ("auto", "common-neighbours", "adamic-adar", "resource-allocation")
        ),
        *(f"recommend e --method {method}" for method in ("jaccard", "three-hop")),
        "neighbours a --set b2 --limit 3",
        "neighbors b --among c",
        "common b d",
        "top 3 --mode exact",
        "top 1 --full",
        "watch 2 --count 1 --mode exact",
        "health",
        "stats",
        "snapshot",
        "clear --yes",
        "generate --vertices 50 --edges 20",
    ],
    "--directed --sketch-direction=in --window=30d --window-step=1d --clock=event": [
        "ingest --columns u,f --prefixes u:,f: - "
        "< u,f,time;1,2,2019-06-13;2,2,2019-06-13;1,3,2019-01-01",
        "ingest --dry-run --time-column 3 --time-format %Y%m%d --no-header - < a,b,20190613",
        *(f"neighbours u:1 --direction {direction}" for direction in ("in", "out")),
        "export",
        "stats",
    ],
}


def facts_of_command(build, address, line):
    command, _, text = line.partition(" < ")
    arguments = ("--server", address, "--json", *command.split())
    result = build.run("twohop", *arguments, stdin=text.replace(";", "\n") + "\n", check=False)
    facts = {(command, "$?"): result.returncode}
    for i, row in enumerate(re.findall(r"^\{.*", result.stdout, re.M)):
        facts |= facts_in(json.loads(row), (command, f"[{i}]"), types_only=command == "stats")
    return facts


def fetch(url, body=None):
    """Returns the status and the text."""
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    data = body and json.dumps(body).encode()
    try:
        response = opener.open(
            urllib.request.Request(url, data, {"Content-Type": "application/json"})
        )
    except urllib.error.HTTPError as error:
        response = error
    with response:
        return response.status, response.read().decode()


def metrics_at(address):
    """Each metric's type, its labels, and their values, except the values that are data."""
    _, page = fetch(f"http://{address}/metrics")
    facts = {(name,): kind for name, kind in re.findall(r"^# TYPE (\w+) (.*)", page, re.M)}
    for name, labels in re.findall(r"^(\w+?)(?:_bucket|_count|_sum)?\{(.*)\}", page, re.M):
        for label, value in re.findall(r'(\w+)="(.*?)"', labels):
            facts[name, label] = "a label"
            if label in ("kind", "outcome"):
                facts[name, label, value] = "a value"
    return facts


@pytest.fixture(scope="module")
def facts_of(tmp_path_factory):
    """facts_of(client, server) runs the sessions with one build on each side."""

    @cache
    def run_sessions(client, server):
        facts = {}
        for number, (flags, lines) in enumerate(SESSIONS.items()):
            with DaemonOf(server, tmp_path_factory.mktemp(server.name), *flags.split()) as daemon:
                for line in lines:
                    found = facts_of_command(client, daemon.address, line)
                    facts |= {(f"[{number}]", *name): fact for name, fact in found.items()}
                    if line == "top 1 --full":
                        facts |= metrics_at(daemon.metrics_address)
        return facts

    return run_sessions


def test_the_sessions_run_every_command_of_the_release(facts_of):
    codes = {name[1]: code for name, code in facts_of(RELEASE, RELEASE).items() if name[-1] == "$?"}
    assert {line.split()[0] for line in codes} == set(COMMANDS)
    failures = {line: code for line, code in codes.items() if code != 0}
    assert failures == {"size a nobody --mode exact": 1, "size a --mode wrong": 2}


@pytest.mark.parametrize("client", [RELEASE, CURRENT], ids=lambda build: build.name)
def test_either_command_line_gets_the_answers_of_the_release_from_this_daemon(client, facts_of):
    # The docs give the keys of the intervals by a rule, and the keys of `stats` as "the settings".
    bounds = {f"{key}_{end}" for key in PAGES for end in ("lower", "upper")}
    assert_kept(facts_of(RELEASE, RELEASE), facts_of(client, CURRENT), PAGES | PROTO | bounds)


def test_no_json_key_of_a_daemon_on_kafka_is_gone():
    # `stats` has more keys if the daemon names a topic. This stand-in saves starting a broker.
    stats = wire.message("StatsResponse")(settings={"kafka_topic": "edges"}).SerializeToString()
    calls = {"Stats": grpc.unary_unary_rpc_method_handler(lambda *_: stats)}
    service = grpc.method_handlers_generic_handler("twohop.v1.GraphService", calls)
    server = grpc.server(ThreadPoolExecutor(1), [service])
    address = f"127.0.0.1:{server.add_insecure_port('127.0.0.1:0')}"
    server.start()
    try:
        released, current = (facts_of_command(b, address, "stats") for b in (RELEASE, CURRENT))
    finally:
        server.stop(0).wait()
    assert ("stats", "[0]", "kafka_lag") in released
    assert_kept(released, current, PAGES | PROTO)


def test_the_json_log_its_messages_and_calls_over_http_keep_their_keys(tmp_path):
    calls = [
        ("Insert", {"edges": {"sources": ["ada", "grace"], "targets": ["grace", "alan"]}}),
        ("Size", {"vertices": ["ada", "nobody"], "mode": "MODE_EXACT"}),
        ("Size", {"vertexes": ["ada"]}),
    ]

    def facts_of(build):
        daemon = DaemonOf(build, tmp_path / build.name)
        flags = ["--in-memory", "--log-format=json", "--listen=127.0.0.1:0"]
        flags += ["--metrics-listen=off", "--http-listen=127.0.0.1:0"]
        ready = r"listening on ([\d.:]+).*(http://[\d.:]+).*\"serving "
        address, url = daemon.launch(["twohopd", *flags], ready).groups()
        try:
            log = json.loads(daemon.log.read_text().splitlines()[0])
            facts = facts_in(log, ("--log-format",), types_only=True)
            for i, (call, body) in enumerate(calls):
                status, text = fetch(f"{url}/twohop.v1.GraphService/{call}", body)
                answer = {key: value for key, value in json.loads(text).items() if key != "header"}
                facts |= facts_in(answer, (call, f"[{i}]")) | {(call, f"[{i}]", "$?"): status}
            arguments = ("--server", address, "--json-messages", "ingest", "-", "/dev/null/x")
            errors = build.run("twohop", *arguments, stdin="1,2\n3,\n", check=False).stderr
            for message in map(json.loads, errors.splitlines()):
                facts |= facts_in(message, ("--json-messages", message["level"]), types_only=True)
            return facts
        finally:
            daemon.kill()

    assert_kept(facts_of(RELEASE), facts_of(CURRENT), PAGES | PROTO)
