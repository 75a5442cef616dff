"""The dashboards in the tree, by file name."""

import json

from running_daemon import ROOT

DASHBOARDS = {
    path.name: json.loads(path.read_text())
    for path in sorted((ROOT / "deploy/grafana/dashboards").glob("*.json"))
}
assert DASHBOARDS
