"""A real Prometheus on a free loopback port."""

import http.client
import json
import urllib.parse

import yaml

from running_daemon import PATIENCE_SECONDS, ROOT, Server

CONFIG = ROOT / "deploy/prometheus/prometheus.yml"


def http_get(address, path):
    connection = http.client.HTTPConnection(address, timeout=PATIENCE_SECONDS)
    try:
        connection.request("GET", path)
        response = connection.getresponse()
        body = response.read().decode()
    finally:
        connection.close()
    assert response.status == 200, body
    return body


class Prometheus(Server):
    """Runs the compose stack's configuration, but scrapes `target`, and often."""

    def __init__(self, folder, target):
        super().__init__(folder / "log")
        config = yaml.safe_load(CONFIG.read_text())
        config["global"]["scrape_interval"] = "500ms"
        config["rule_files"] = [str(CONFIG.parent / name) for name in config["rule_files"]]
        (job,) = config["scrape_configs"]
        job["static_configs"] = [{"targets": [target]}]
        (folder / "config.yml").write_text(yaml.safe_dump(config))
        command = [
            "prometheus",
            f"--config.file={folder / 'config.yml'}",
            f"--storage.tsdb.path={folder / 'data'}",
            "--web.listen-address=127.0.0.1:0",
        ]
        # The two lines come from different threads, in either order.
        ready = r'\A(?=.*Server is ready).*"Listening on" address=(\S+)'
        self.address = self.launch(command, ready)[1]

    def query(self, expression):
        return self._api("query", {"query": expression})["result"]

    def label_values(self, selector, label):
        return self._api(f"label/{label}/values", {"match[]": selector})

    def _api(self, path, parameters):
        query = urllib.parse.urlencode(parameters)
        return json.loads(http_get(self.address, f"/api/v1/{path}?{query}"))["data"]
