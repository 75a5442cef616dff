"""The dashboards' structure. test_monitoring.py runs their queries."""

import itertools
import json
import os
import re
from pathlib import Path

import jsonschema
import pytest

from dashboards import DASHBOARDS


@pytest.fixture(params=DASHBOARDS)
def dashboard(request):
    return DASHBOARDS[request.param]


def test_it_passes_grafanas_schema(dashboard):
    data = os.environ.get("TWOHOP_TEST_DATA")
    if not data:
        pytest.skip("set TWOHOP_TEST_DATA to a folder with grafana-dashboard.schema.json")
    schema = json.loads(Path(data, "grafana-dashboard.schema.json").read_text())
    jsonschema.validate(dashboard, schema)


def test_every_panel_is_of_a_known_type_with_a_unit_and_a_description(dashboard):
    for panel in dashboard["panels"]:
        assert panel["type"] in {"stat", "table", "timeseries"}, panel["title"]
        assert panel["fieldConfig"]["defaults"].get("unit"), panel["title"]
        assert panel.get("description"), panel["title"]


def test_every_query_follows_the_variables(dashboard):
    for panel in dashboard["panels"]:
        assert panel["datasource"]["uid"] == "${datasource}", panel["title"]
        assert panel["targets"], panel["title"]
        for target in panel["targets"]:
            # The partitions' shares are meant to be shown for the whole job at once.
            query = re.sub(r'twohop_partition_\w+\{job="\$job"\}', "", target["expr"])
            unbound = re.findall(r'twohop_\w+\b(?!\{job="\$job",instance="\$instance")', query)
            assert unbound == [], panel["title"]


def test_ids_are_distinct(dashboard):
    assert [other["uid"] for other in DASHBOARDS.values()].count(dashboard["uid"]) == 1
    assert len({panel["id"] for panel in dashboard["panels"]}) == len(dashboard["panels"])
    for panel in dashboard["panels"]:
        assert len({target["refId"] for target in panel["targets"]}) == len(panel["targets"])


def test_panels_fit_the_grid_and_do_not_overlap(dashboard):
    taken = set()
    for panel in dashboard["panels"]:
        x, y, w, h = (panel["gridPos"][key] for key in "xywh")
        cells = set(itertools.product(range(x, x + w), range(y, y + h)))
        assert x + w <= 24, panel["title"]
        assert not cells & taken, panel["title"]
        taken |= cells
