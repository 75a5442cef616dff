"""A real twohopd for tests in Python. The root pyproject.toml loads this as a pytest plugin."""

import os
import re
import signal
import subprocess
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BIN = ROOT / "build" / "bin"
# Only so that a hang ends. No test claims anything about time.
PATIENCE_SECONDS = 60


def wait_for(condition, what):
    """Returns the first true value of condition()."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (value := condition()):
        if time.monotonic() > deadline:
            pytest.fail(f"gave up waiting for {what}")
        time.sleep(0.05)
    return value


def environment(**variables):
    """This process's variables and the given ones, without any that configure twohop by chance."""
    return {k: v for k, v in os.environ.items() if not k.startswith("TWOHOP_")} | variables


def run(*command, stdin="", check=True, **variables):
    """Runs a command to its end, with build/bin first on the path."""
    result = subprocess.run(
        command,
        input=stdin,
        env=environment(PATH=f"{BIN}:{os.environ['PATH']}", **variables),
        capture_output=True,
        text=True,
        timeout=PATIENCE_SECONDS,
        check=False,
    )
    if check and result.returncode != 0:
        pytest.fail(f"{command} gave {result.returncode}:\n{result.stdout}{result.stderr}")
    return result


class Server:
    """A process that says in its log when it is ready."""

    def __init__(self, log):
        self.log = log
        self._process = None

    def launch(self, command, ready):
        """Starts the command, and returns the match of the pattern `ready` in its log."""
        assert self._process is None, "it is already running"
        with self.log.open("w") as log:
            self._process = subprocess.Popen(command, stderr=log, env=environment())

        def is_ready():
            assert self._process.poll() is None, f"{command[0]} ended:\n{self.log.read_text()}"
            return re.search(ready, self.log.read_text(), re.DOTALL)

        try:
            return wait_for(is_ready, f"{command[0]} to start")
        except BaseException:
            self.kill()
            raise

    def stop(self):
        """Stops it cleanly, or fails the test."""
        assert self._end(signal.SIGTERM) == 0, self.log.read_text()

    def kill(self):
        """Ends it as a crash would, if it is running."""
        if self._process is not None:
            self._end(signal.SIGKILL)

    def _end(self, how):
        self._process.send_signal(how)
        code = self._process.wait(PATIENCE_SECONDS)
        self._process = None
        return code


class Daemon(Server):
    """A twohopd on free loopback ports. It keeps its ports and its data from start to start."""

    def __init__(self, folder, *flags):
        super().__init__(folder / "log")
        self.data_dir = folder / "data"
        self.flags = list(flags)
        self.address = self.metrics_address = "127.0.0.1:0"

    def start(self):
        """Returns once it serves."""
        command = [BIN / "twohopd", "--listen", self.address]
        command += ["--metrics-listen", self.metrics_address, *self.flags]
        if "--in-memory" not in self.flags:
            command += ["--data-dir", self.data_dir]
        ready = r"listening on (\S+), with metrics on (\S+).* serving "
        self.address, self.metrics_address = self.launch(command, ready).groups()

    def restart(self):
        self.stop()
        self.start()

    def cli(self, *arguments, **options):
        """Runs twohop against this daemon. The options are those of run()."""
        return run("twohop", "--server", self.address, *arguments, **options)


def _daemons(tmp_path_factory):
    daemons = []

    def start(*flags):
        daemons.append(Daemon(tmp_path_factory.mktemp("twohopd"), *flags))
        daemons[-1].start()
        return daemons[-1]

    yield start
    for daemon in daemons:
        daemon.kill()


@pytest.fixture
def start_daemon(tmp_path_factory):
    """start_daemon(*flags) gives a serving Daemon, which ends with the test."""
    yield from _daemons(tmp_path_factory)


@pytest.fixture(scope="module")
def start_module_daemon(tmp_path_factory):
    """As start_daemon, for one that a module's tests share."""
    yield from _daemons(tmp_path_factory)
