"""Every alert is tested and documented."""

import re
from pathlib import Path

import pytest
import yaml

from prometheus import CONFIG
from running_daemon import ROOT, run

CASES = Path(__file__).with_name("alerts_test.yml")
GROUPS = yaml.safe_load((CONFIG.parent / "alerts.yml").read_text())["groups"]
ALERTS = [rule["alert"] for group in GROUPS for rule in group["rules"]]


def test_promtool_accepts_the_configuration_and_its_rules():
    assert f"{len(ALERTS)} rules found" in run("promtool", "check", "config", CONFIG).stdout


def test_the_alerts_pass_their_cases():
    assert "SUCCESS" in run("promtool", "test", "rules", CASES).stdout


@pytest.mark.parametrize("alert", ALERTS)
def test_the_cases_show_it_silent_and_firing(alert):
    tests = yaml.safe_load(CASES.read_text())["tests"]
    cases = [case for test in tests for case in test["alert_rule_test"]]
    firing = {bool(case["exp_alerts"]) for case in cases if case["alertname"] == alert}
    assert firing == {False, True}


def test_the_docs_list_exactly_these_alerts():
    assert (
        re.findall(r"^- `(\w+)`", (ROOT / "docs/prometheus-alerts.md").read_text(), re.M) == ALERTS
    )
