"""Reads the examples of a page, and runs them in one shell as a reader would."""

import os
import re
import signal
import socket
import subprocess
from contextlib import suppress
from dataclasses import dataclass

from running_daemon import ROOT, environment

# Only so that a hang ends. The README's page installs packages.
PATIENCE_SECONDS = 600
MARK = "--- next step ---"

PRELUDE = """
set -eo pipefail
exec 2>&1
export no_proxy=127.0.0.1
twohopd() { exec twohopd "$@" 2>>daemon.log; }
await_daemon() { until twohop health &>/dev/null; do kill -0 $!; sleep 0.02; done; }
"""


@dataclass
class Step:
    command: str
    output: str | None  # None if the page does not show it.


def steps_of(page):
    """A `console` block shows its commands' output, and a `text` block that of the code before."""
    steps = []
    for language, text in re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(), re.M | re.S):
        if language == "sh":
            steps += [Step(line, None) for line in text.splitlines()]
        elif language == "console":
            steps += [
                Step(*step.split("\n", 1)) for step in re.split(r"^\$ ", text, flags=re.M)[1:]
            ]
        elif language == "python":
            steps.append(Step(f"python -W error - <<'END'\n{text}END", None))
        elif language == "text":
            steps[-1].output = text
        else:
            assert not language, f"{page} has a block of {language}, which nothing runs"
    return steps


def free_addresses():
    with socket.create_server(("127.0.0.1", 0)) as a, socket.create_server(("127.0.0.1", 0)) as b:
        return [f"127.0.0.1:{server.getsockname()[1]}" for server in (a, b)]


def run_steps(steps, folder, setup=""):
    """Returns what each printed. It waits for a daemon to start, so that no test is timed."""
    address, web_address = free_addresses()
    script = PRELUDE + setup
    for step in steps:
        script += f"\necho '{MARK}'\n{step.command}\n"
        script += "await_daemon\n" if step.command.startswith("twohopd ") else ""
    script = script.replace("127.0.0.1:50051", address).replace("127.0.0.1:8080", web_address)
    variables = environment(
        TWOHOP_LISTEN=address, TWOHOP_SERVER=address, TWOHOP_METRICS_LISTEN="off"
    )
    with (folder / "printed").open("w") as printed:
        shell = subprocess.Popen(
            ["bash", "-c", script],
            cwd=folder,
            env=variables,
            stdin=subprocess.DEVNULL,
            stdout=printed,
            start_new_session=True,
        )
        try:
            code = shell.wait(PATIENCE_SECONDS)
        finally:
            with suppress(ProcessLookupError):
                os.killpg(shell.pid, signal.SIGKILL)
    outputs = (folder / "printed").read_text().split(f"{MARK}\n")
    assert code == 0, f"{steps[len(outputs) - 2].command}\n{outputs[-1]}"
    return outputs[1:]


def as_a_clone(folder):
    """What the examples write goes into this folder, and not into the repository."""
    for name in ("build", "client", "docs"):
        (folder / name).symlink_to(ROOT / name)
    (folder / "scripts").mkdir()
    for script in (ROOT / "scripts").iterdir():
        (folder / "scripts" / script.name).write_text(f'#!/bin/sh\nexec "{script}" "$@"\n')
        (folder / "scripts" / script.name).chmod(0o755)
    return folder
