"""Checks flags and variables against the built twohopd, without starting it."""

import re

from running_daemon import run


def as_flags(variables):
    return [
        f"--{name.removeprefix('TWOHOP_').lower().replace('_', '-')}={value}"
        for name, value in variables.items()
        if name.startswith("TWOHOP_") and value
    ]


def check_daemon_takes(arguments):
    # The daemon reads every flag before it objects to this pair, and then opens nothing.
    refusal = run("twohopd", *arguments, "--phi=0.5", "--epsilon=0.1", check=False)
    assert refusal.stderr == "twohopd: give --phi or --epsilon, not both\n"


def setting(arguments, flag):
    """The value that the daemon takes for a flag: the last given, or else its default."""
    given = re.findall(rf"(?:^| ){flag}[= ](\S+)", " ".join(arguments))
    if given:
        return given[-1]
    # Debian 12's CLI11 shows a default as `N=5`, and Debian 13's as `N [5]`.
    default = rf"^ +{flag} [A-Z:/]+(?:=| \[)([^\s\]]+)"
    return re.search(default, run("twohopd", "--help").stdout, re.M)[1]


def listeners(arguments):
    """Maps each port on which the daemon would listen to its host."""
    addresses = [setting(arguments, flag) for flag in ("--listen", "--metrics-listen")]
    addresses += re.findall(r"--http-listen[= ](\S+)", " ".join(arguments))  # It has no default.
    return {int(port): host for host, _, port in (each.rpartition(":") for each in addresses)}
