"""twohop.start: a private daemon, and how it ends."""

import gc
import os
import signal
import stat
import subprocess
import sys
import threading
from pathlib import Path

import pytest
import tomllib

import twohop
from running_daemon import BIN, ROOT, run, wait_for

PATH = [("a", "b"), ("b", "c"), ("c", "d")]


def pid_of(client):
    return client._daemon._process.pid


def has_ended(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2].startswith("Z")
    except (FileNotFoundError, ProcessLookupError):
        return True


def test_runs_in_memory_and_ends_with_the_block():
    with twohop.start(directed=True, registers=256, max_memory="1G") as graph:
        graph.ingest(PATH)
        assert [size.size for size in graph.size(["a", "d"])] == [3, 1]
        settings = graph.stats().settings
        assert (settings.in_memory, settings.directed, settings.registers) == (True, True, 256)
    assert has_ended(pid_of(graph))
    assert not graph._daemon.socket.parent.exists()


def test_the_daemons_warnings_at_start_up_are_passed_on(tmp_path):
    with twohop.start(tmp_path, window="1d") as graph:
        graph.ingest(PATH)
    with pytest.warns(UserWarning, match="forgetting its edges' times"):
        twohop.start(tmp_path).close()


def test_what_it_cannot_serve_is_refused():
    with pytest.raises(twohop.InvalidArgumentError, match="name is empty"):
        twohop.start("")
    with pytest.raises(twohop.InvalidArgumentError, match="takes no token_file"):
        twohop.start(token_file="tokens")


def test_a_directory_keeps_the_graph_and_takes_one_daemon(tmp_path):
    with twohop.start(tmp_path) as graph:
        graph.ingest(PATH)
        with pytest.raises(twohop.TwohopError, match=r"did not start: --data-dir: .*another"):
            twohop.start(tmp_path)
    with twohop.start(str(tmp_path)) as graph:
        assert graph.stats().edges == 3


def test_only_this_user_can_reach_it():
    with twohop.start() as graph:
        assert stat.S_IMODE(graph._daemon.socket.parent.stat().st_mode) == 0o700
        process = Path(f"/proc/{pid_of(graph)}")
        open_files = {str(file.readlink()) for file in (process / "fd").iterdir()}
        tables = list((process / "net").glob("tcp*"))
        lines = [line for table in tables for line in table.read_text().splitlines()[1:]]
        assert tables
        assert not open_files & {f"socket:[{line.split()[9]}]" for line in lines}


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ({"phi": 7}, "--phi must be from 0 to 1"),
        ({"colour": "red"}, "--colour"),
        ({"listen": "127.0.0.1:0"}, "sets listen itself"),
    ],
)
def test_a_bad_flag_is_an_invalid_argument(flags, message):
    with pytest.raises(twohop.InvalidArgumentError, match=message):
        twohop.start(**flags)


def test_a_missing_program_is_named(monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(twohop.TwohopError, match="needs the program twohopd"):
        twohop.start()


def test_a_temporary_folder_too_long_for_a_socket_is_avoided(tmp_path, monkeypatch):
    (long := tmp_path / ("x" * 120)).mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(long))
    with twohop.start() as graph:
        assert graph.ingest(PATH).inserted == 3


def test_outlives_the_thread_that_started_it_but_not_its_client():
    started = []
    thread = threading.Thread(target=lambda: started.append(twohop.start()))
    thread.start()
    thread.join()
    assert started[0].ingest(PATH).inserted == 3
    pid = pid_of(started.pop())

    def is_collected():
        gc.collect()
        return has_ended(pid)

    wait_for(is_collected, "the daemon to end")


@pytest.mark.parametrize("killed", [False, True])
def test_ends_with_the_interpreter(killed):
    program = "import twohop; g = twohop.start(); print(g._daemon._process.pid); input()"
    with subprocess.Popen(
        [sys.executable, "-u", "-c", program], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as python:
        pid = int(python.stdout.readline())
        assert not has_ended(pid)
        if killed:
            os.kill(python.pid, signal.SIGKILL)
        else:
            python.communicate(b"\n")
    wait_for(lambda: has_ended(pid), "the daemon to end")


def test_the_two_packages_and_the_programs_agree():
    assert run(BIN / "twohop", "--version").stdout.split() == ["twohop", twohop.__version__]
    whole, client = (
        tomllib.loads((ROOT / folder / "pyproject.toml").read_text())["project"]
        for folder in (".", "client/python")
    )
    for key in ("name", "requires-python", "dependencies", "optional-dependencies"):
        assert whole[key] == client[key]
