"""The Dockerfile's instructions."""

import json

from running_daemon import ROOT

_LINES = (ROOT / "Dockerfile").read_text().replace("\\\n", "").splitlines()


def instructions(name):
    """The arguments of each instruction of that name."""
    return [line.removeprefix(f"{name} ") for line in _LINES if line.startswith(f"{name} ")]


VARIABLES = dict(pair.split("=", 1) for line in instructions("ENV") for pair in line.split())
ENTRYPOINT = json.loads(instructions("ENTRYPOINT")[-1])
