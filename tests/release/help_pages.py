"""Reads the commands and flags of a build from its --help."""

import re


def help_of(build, *command):
    return build.run(*command, "--help").stdout


def commands_of(build):
    listed = help_of(build, "twohop").partition("Subcommands:")[2]
    return set(re.findall(r"^  ([a-z][-a-z]*)", listed, re.M))


def flags_of(build, *command):
    """Such as `--mode`, and `--mode exact` for each value of a flag that lists its values."""
    flags = set()
    for names, kind in re.findall(r"^  (-\S+) ?(\S*)", help_of(build, *command), re.M):
        listed = re.search(r"[a-z0-9]+([,|][a-z0-9]+)+", kind)
        values = re.split("[,|]", listed[0]) if listed else []
        for name in names.split(","):
            flags |= {name, *(f"{name} {value}" for value in values)}
    return flags
