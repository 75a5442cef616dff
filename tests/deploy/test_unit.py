"""The systemd unit agrees with the binary, and systemd accepts it."""

import re

from flags import as_flags, check_daemon_takes, setting
from running_daemon import BIN, ROOT, run

UNIT = ROOT / "deploy/systemd/twohopd.service"


def words(key):
    return " ".join(re.findall(rf"^{key}=(.*)", UNIT.read_text(), re.M)).split()


FLAGS = as_flags(dict(pair.split("=", 1) for pair in words("Environment"))) + words("ExecStart")[1:]


def test_the_daemon_takes_the_units_settings():
    check_daemon_takes(FLAGS)


def test_the_data_directory_is_the_one_that_systemd_makes_writable():
    assert [setting(FLAGS, "--data-dir")] == [f"/var/lib/{d}" for d in words("StateDirectory")]


def test_a_bad_flag_is_not_retried():
    code = run("twohopd", "--no-such-flag", check=False).returncode
    assert words("RestartPreventExitStatus") == [str(code)]


def test_the_units_user_is_created(tmp_path):
    (tmp_path / "etc").mkdir()
    conf = (UNIT.parent / "sysusers.conf").read_text()
    said = run("systemd-sysusers", "--dry-run", f"--root={tmp_path}", "-", stdin=conf).stderr
    assert re.findall(r"Creating user '(.*?)'", said) == words("User")
    assert re.findall(r"Creating group '(.*?)'", said) == words("Group")


def test_systemd_has_no_complaint(tmp_path):
    built = tmp_path / UNIT.name
    built.write_text(UNIT.read_text().replace("ExecStart=", f"ExecStart={BIN}/"))
    # An unknown key is only a warning.
    assert UNIT.name not in run("systemd-analyze", "verify", built).stderr


def test_systemd_rates_the_exposure_at_most_1_5_of_10():
    rating = run("systemd-analyze", "security", "--offline=true", UNIT).stdout
    assert float(re.search(r"Overall exposure level .*: ([\d.]+)", rating)[1]) <= 1.5
