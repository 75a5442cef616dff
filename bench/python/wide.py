"""Times every call by every route, on four graphs, beside the daemon of the last release.

The routes "gRPC" and "HTTP" are Python's raw stub and http.client, which send ready-made bytes and
parse nothing. So they include those libraries' time, which the row `stats` shows.
"""

import http.client
import json
import random
import re
import subprocess
import tempfile
import time
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import grpc
from harness import BIN, cpu_seconds_of, medians, parse_options, power_law, seconds_for
from wide_calls import CALLS, Call

import twohop
from twohop._transport import wire

SERVICE = "/twohop.v1.GraphService"
METHODS = {method.name: method for method in wire.SERVICE.method}
WORST_SHOWN = 8

Work = Callable[[], object]


class Daemon:
    """Each route returns the work of one call, or None if it has no such call."""

    def __init__(self, programs: Path, pid: int, log: str, stack: ExitStack) -> None:
        self.pid = pid
        self._address, web = re.findall(r"(?:listening on |http://)([\d.:]+)", log)
        self._cli = [str(programs / "twohop"), "--server", self._address]
        options = [("grpc.max_receive_message_length", -1), ("grpc.enable_http_proxy", 0)]
        self._channel = stack.enter_context(grpc.insecure_channel(self._address, options))
        self._web = stack.enter_context(closing(http.client.HTTPConnection(web)))
        self.client = stack.enter_context(twohop.Client(self._address))

    def by_grpc(self, call: Call, ids: list[str]) -> Work:
        request = wire.message(f"{call.method}Request")(**call.fields(ids)).SerializeToString()
        path, method = f"{SERVICE}/{call.method}", METHODS[call.method]
        if not method.server_streaming:
            return partial(self._channel.unary_unary(path), request)
        stub: Any = self._channel.stream_stream(path)
        read: Any = next if call.method == "Watch" else list
        return lambda: read(stub(iter([request])))

    def by_http(self, call: Call, ids: list[str]) -> Work | None:
        body = json.dumps(call.fields(ids)).encode()

        def post() -> None:
            headers = {"Content-Type": "application/json"}
            self._web.request("POST", f"{SERVICE}/{call.method}", body, headers)
            response = self._web.getresponse()
            answer = response.read()
            assert response.status == http.client.OK, answer

        self._web.close()  # The daemon ends a connection that has been idle for long.
        return None if METHODS[call.method].server_streaming else post

    def by_cli(self, call: Call, ids: list[str]) -> Work:
        words = call.command.format(*ids, ids=" ".join(ids)).split()
        edges = "".join(map("{} {}\n".format, ids[::2], ids[1::2]))
        text = f"source target\n{edges}" if "-" in words else ""
        return partial(self.run_cli, *words, text=text)

    def by_python(self, call: Call, ids: list[str]) -> Work:
        return partial(call.python, self.client, ids)

    def run_cli(self, *words: str, text: str = "") -> None:
        pipes: dict[str, Any] = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE}
        done = subprocess.run([*self._cli, *words], input=text.encode(), check=False, **pipes)
        assert done.returncode == 0, (words[0], done.stderr)


ROUTES = {
    "gRPC": Daemon.by_grpc,
    "HTTP": Daemon.by_http,
    "CLI": Daemon.by_cli,
    "Python": Daemon.by_python,
}


@contextmanager
def running(programs: Path) -> Iterator[Daemon]:
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        flags = ["--listen=127.0.0.1:0", "--http-listen=127.0.0.1:0", "--metrics-listen=off"]
        command = [str(programs / "twohopd"), f"--data-dir={folder / 'data'}", *flags]
        log = stack.enter_context((folder / "log").open("w"))
        process = stack.enter_context(subprocess.Popen(command, stderr=log))
        stack.callback(process.kill)
        deadline = time.monotonic() + 60
        while " serving " not in (text := (folder / "log").read_text()):
            assert process.poll() is None and time.monotonic() < deadline, text
            time.sleep(0.01)
        yield Daemon(programs, process.pid, text, stack)


def time_call(
    call: Call, route: str, daemons: dict[str, Daemon], vertices: list[str], options: Namespace
) -> dict[str, float]:
    """The mean seconds of a call to each daemon, and of their CPU. Both are asked the same."""
    rng = random.Random(f"{call.name} {route}")
    asked = partial(rng.choices, vertices, k=call.vertices)
    first = asked()
    trials = [ROUTES[route](daemon, call, first) for daemon in daemons.values()]
    if not all(trials):
        return {}
    longest = max(map(seconds_for, filter(None, trials)))
    count = max(1, min(200, int(0.04 * min(options.scale, 1) / longest)))
    turns = [[asked() for _ in range(count)] for _ in range(options.runs)]
    cpu = dict.fromkeys(daemons, 0.0)

    def turn(name: str, waiting: list[list[list[str]]]) -> float:
        works = [ROUTES[route](daemons[name], call, ids) for ids in waiting.pop()]
        before = cpu_seconds_of(daemons[name].pid)
        seconds = sum(map(seconds_for, filter(None, works)))
        cpu[name] += (cpu_seconds_of(daemons[name].pid) - before) / count / options.runs
        return seconds / count

    times = medians(options.runs, {name: partial(turn, name, list(turns)) for name in daemons})
    return times | {"cpu": cpu["now"]}


def measure(edges: int, options: Namespace, *, text_ids: bool) -> dict[str, float]:
    """Prints a table, and returns each cell's ratio to the release."""
    ratios = {}
    with (
        tempfile.TemporaryDirectory() as folder,
        running(BIN) as now,
        running(options.release_build / "bin") as release,
    ):
        daemons = {"now": now, "release": release}
        frame = power_law(edges, Path(folder), text_ids=text_ids)
        frame.to_csv(file := Path(folder, "edges.csv"), index=False)
        vertices = list(map(str, frame.source.unique()))
        for daemon in daemons.values():
            daemon.run_cli("ingest", str(file))
            daemon.client.snapshot()  # So that none falls due among the calls.
        sizes = [each.client.size(vertices[:100], mode="exact").results for each in (now, release)]
        assert sizes[0] == sizes[1]

        print(f"  {'':<30}{'daemon CPU':>11}" + "".join(f"{route:>19}" for route in ROUTES))
        for call in CALLS:
            cells = {route: time_call(call, route, daemons, vertices, options) for route in ROUTES}
            line = f"  {call.name:<30}{1e6 * cells['gRPC']['cpu']:>11,.0f}"
            for route, cell in cells.items():
                if cell:
                    ratio = ratios[f"{call.name}, by {route}"] = cell["now"] / cell["release"]
                line += f"{1e6 * cell['now']:>12,.0f} {ratio:5.2f}x" if cell else f"{'':>19}"
            print(line, flush=True)
    return ratios


def main() -> None:
    options = parse_options()
    print("wide: microseconds a call, and the ratio to the release's daemon and CLI")
    print("gRPC is Python's raw stub, HTTP is Python's http.client, and CLI is a process a call")
    ratios: dict[str, float] = {}
    for size, edges in {"small": 20_000, "large": 2_000_000}.items():
        for ids in ("number", "text"):
            if options.only in (heading := f"{size} graph, {ids} ids"):
                scaled = max(200, int(edges * options.scale))
                print(f"{heading}: {scaled:,} edges")
                found = measure(scaled, options, text_ids=ids == "text")
                ratios |= {f"{name}, {heading}": ratio for name, ratio in found.items()}
    print("the slowest against the release")
    for name in sorted(ratios, key=ratios.__getitem__, reverse=True)[:WORST_SHOWN]:
        print(f"  {ratios[name]:5.2f}x  {name}")


if __name__ == "__main__":
    main()
