"""No command, flag or environment variable of the release is gone."""

import re
import subprocess

from builds import CURRENT, RELEASE, assert_none_gone
from help_pages import commands_of, flags_of, help_of
from running_daemon import environment


def test_no_flag_of_the_daemon_is_gone():
    assert_none_gone(lambda build: {f"twohopd {flag}" for flag in flags_of(build, "twohopd")})


def test_no_command_is_gone():
    assert_none_gone(commands_of)


def test_no_flag_of_the_command_line_is_gone():
    commands = [("twohop",), *(("twohop", c) for c in commands_of(RELEASE) & commands_of(CURRENT))]
    assert_none_gone(
        lambda build: {" ".join([*c, flag]) for c in commands for flag in flags_of(build, *c)}
    )


def test_no_variable_of_the_command_line_is_gone():
    assert_none_gone(lambda build: set(re.findall(r"TWOHOP_\w+", help_of(build, "twohop"))))


def starts(build, folder, **variables):
    """Whether the daemon gets as far as serving, on free loopback ports."""
    addresses = ["listen=127.0.0.1:0", "metrics-listen=127.0.0.1:0"]
    # A variable overrides the file, but not an argument.
    (folder / "config").write_text("\n".join(addresses))
    flags = addresses if "TWOHOP_CONFIG" in variables else ["config=config"]
    command = [build.folder / "bin/twohopd", *(f"--{flag}" for flag in flags)]
    with subprocess.Popen(
        command, cwd=folder, env=environment(**variables), stderr=subprocess.PIPE, text=True
    ) as daemon:
        try:
            return any(" serving " in line for line in daemon.stderr)
        finally:
            daemon.kill()


def test_no_variable_of_the_daemon_is_gone(tmp_path_factory):
    flags = {flag for flag in flags_of(RELEASE, "twohopd") if re.fullmatch(r"--\S+", flag)}
    names = {"TWOHOP_" + flag[2:].upper().replace("-", "_") for flag in flags}

    def variables_read_by(build):
        # No flag accepts this value, so a daemon that starts has ignored the variable.
        folder = tmp_path_factory.mktemp(build.name)
        assert starts(build, folder)
        return {name for name in names if not starts(build, folder, **{name: "/dev/null/x"})}

    assert names - variables_read_by(RELEASE) == {"TWOHOP_HELP", "TWOHOP_VERSION"}
    assert_none_gone(variables_read_by)
