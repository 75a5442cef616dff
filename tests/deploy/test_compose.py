"""The compose files agree with the tree and the binaries.

Any other YAML file directly in deploy/ is checked as a layer over compose.yaml.
"""

import os
import re
from collections import Counter
from pathlib import Path, PurePosixPath

import pytest
import yaml

import dockerfile
from flags import as_flags, check_daemon_takes, listeners, setting
from running_daemon import ROOT, run

BASE = ROOT / "deploy/compose.yaml"
# The ports and data folders that the images use by default.
# A service with any other image names its ports under `expose`.
IMAGE_PORTS = {"prom/prometheus": 9090, "grafana/grafana": 3000}
IMAGE_DATA = {"prom/prometheus": "/prometheus", "grafana/grafana": "/var/lib/grafana"}


def mount_of(volume):
    """Returns [source, target, mode], from Compose 1's text or Compose 2's fields."""
    if isinstance(volume, str):
        return volume.split(":")
    return [volume["source"], volume["target"], "ro" if volume.get("read_only") else "rw"]


def text_of(port):
    """Returns a published port in the form that Compose 1 prints."""
    if isinstance(port, dict):
        return "{}:{}:{}/{}".format(*map(port.get, ("host_ip", "published", "target", "protocol")))
    return str(port)


class Service:
    """One service, as `docker-compose config` spells it out."""

    def __init__(self, name, spec):
        self.name = name
        self.spec = spec
        self.image = spec.get("image", "").partition(":")[0]
        self.variables = spec.get("environment", {})
        self.command = spec.get("entrypoint", dockerfile.ENTRYPOINT if "build" in spec else [])
        self.command = self.command + spec.get("command", [])
        self.mounts = [mount_of(volume) for volume in spec.get("volumes", [])]
        self.is_daemon = self.command[:1] == ["twohopd"]
        self.flags = as_flags(dockerfile.VARIABLES | self.variables) + self.command[1:]

    def open_ports(self):
        """The ports that can be reached from outside its container."""
        if self.is_daemon:
            return {port for port, host in listeners(self.flags).items() if host == "0.0.0.0"}
        if self.image in IMAGE_PORTS:
            return {IMAGE_PORTS[self.image]}
        return set(map(int, self.spec.get("expose", [])))

    def in_tree(self, path):
        """The file of the tree that the container sees at `path`."""
        for source, target, _ in sorted(self.mounts, key=lambda mount: -len(mount[1])):
            if PurePosixPath(path).is_relative_to(target):
                return Path(source, PurePosixPath(path).relative_to(target))
        pytest.fail(f"{self.name} mounts nothing at {path}")

    def settings(self):
        """Its command, its variables and its mounted configuration, as one text."""
        folders = [Path(source) for source, _, _ in self.mounts if source.startswith("/")]
        files = [file for folder in folders for file in folder.rglob("*.y*ml")]
        texts = [*self.command, *self.variables.values(), *(file.read_text() for file in files)]
        return "\n".join(map(str, texts))


@pytest.fixture(scope="module", params=sorted(BASE.parent.glob("*.y*ml")), ids=lambda p: p.name)
def stack(request):
    files = list(dict.fromkeys([BASE, request.param]))
    options = ["--profile=*", *(f"--file={file}" for file in files)]
    config = yaml.safe_load(run("docker-compose", *options, "config").stdout)
    declared = {name for file in files for name in yaml.safe_load(file.read_text())["services"]}
    return {name: Service(name, config["services"][name]) for name in declared}


def test_each_image_is_pinned_or_built_from_the_dockerfile(stack):
    for service in stack.values():
        if "build" in service.spec:
            default = {"dockerfile": "Dockerfile"}
            assert default | service.spec["build"] == default | {"context": str(ROOT)}
        else:
            assert re.fullmatch(r"[\w/-]+:v?\d+\.\d+\.\d+", service.spec["image"])


def test_published_ports_are_on_loopback_and_lead_somewhere(stack):
    for service in stack.values():
        assert "network_mode" not in service.spec
        for port in service.spec.get("ports", []):
            published = re.fullmatch(r"127\.0\.0\.1:\d+:(\d+)/tcp", text_of(port))
            assert published, f"{service.name} publishes {port}"
            assert int(published[1]) in service.open_ports(), service.name


def test_addresses_name_a_service_and_a_port_that_it_opens(stack):
    pattern = r"(?<![\w.-])([a-z][a-z0-9-]*):(\d{2,5})\b"
    addresses = [pair for s in stack.values() for pair in re.findall(pattern, s.settings())]
    assert addresses
    for host, port in addresses:
        assert host == "localhost" or int(port) in stack[host].open_ports(), f"{host}:{port}"


def test_mounts_from_the_tree_exist_and_are_read_only(stack):
    for service in stack.values():
        for source, _, mode in service.mounts:
            if source.startswith("/"):
                assert Path(source).exists()
                assert mode == "ro", source


def test_data_lies_on_named_volumes(stack):
    for service in stack.values():
        named = [target for source, target, _ in service.mounts if not source.startswith("/")]
        if service.is_daemon:
            assert setting(service.flags, "--data-dir") in named
        elif service.image in IMAGE_DATA:
            assert IMAGE_DATA[service.image] in named


def test_the_daemon_takes_its_flags(stack):
    daemons = [service for service in stack.values() if service.is_daemon]
    assert daemons
    for daemon in daemons:
        check_daemon_takes(daemon.flags)
        assert {"--insecure", "--insecure=true"} & set(daemon.flags), "or it refuses to listen"


def test_other_commands_in_our_image_exist(stack):
    for service in stack.values():
        if "build" in service.spec and not service.is_daemon:
            if service.command[0] == "twohop":
                known = run(*service.command, "--help").stdout + run("twohop", "--help").stdout
                used = re.findall(r"--[\w-]+", " ".join(service.command))
                assert set(used) <= set(re.findall(r"--[\w-]+", known))
            else:
                assert os.access(service.in_tree(service.command[0]), os.X_OK)


def test_prometheus_scrapes_every_daemon(stack):
    config = yaml.safe_load(
        stack["prometheus"].in_tree("/etc/prometheus/prometheus.yml").read_text()
    )
    (targets,) = config["scrape_configs"][0]["static_configs"]
    assert sorted(targets["targets"]) == sorted(
        f"{name}:{setting(service.flags, '--metrics-listen').rpartition(':')[2]}"
        for name, service in stack.items()
        if service.is_daemon
    )
    assert config["rule_files"] == ["alerts.yml"]


def test_the_daemons_cover_every_partition_alike_and_keep_their_data_apart(stack):
    daemons = [service for service in stack.values() if service.is_daemon]
    shares = Counter(setting(daemon.flags, "--partition") for daemon in daemons)
    assert set(shares) == {f"{index}/{len(shares)}" for index in range(len(shares))}
    assert len(set(shares.values())) == 1
    assert len({daemon.mounts[0][0] for daemon in daemons}) == len(daemons)


def test_a_lone_broker_syncs_and_asks_for_no_copies():
    layer = yaml.safe_load((BASE.parent / "compose.kafka.yaml").read_text())
    variables = layer["services"]["kafka"]["environment"]
    for name in (
        "LOG_FLUSH_INTERVAL_MESSAGES",
        "OFFSETS_TOPIC_REPLICATION_FACTOR",
        "TRANSACTION_STATE_LOG_REPLICATION_FACTOR",
        "TRANSACTION_STATE_LOG_MIN_ISR",
    ):
        assert variables[f"KAFKA_{name}"] == "1"


def test_grafana_finds_its_data_source_and_dashboards(stack):
    grafana = stack["grafana"]

    def provisioned(kind, key):
        (file,) = grafana.in_tree(f"/etc/grafana/provisioning/{kind}").glob("*.yaml")
        (entry,) = yaml.safe_load(file.read_text())[key]
        return entry

    assert provisioned("datasources", "datasources")["url"] == "http://prometheus:9090"
    folder = grafana.in_tree(provisioned("dashboards", "providers")["options"]["path"])
    assert folder == ROOT / "deploy/grafana/dashboards"
    assert grafana.in_tree(grafana.variables["GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH"]).is_file()


def test_grafana_has_no_admin(stack):
    variables = stack["grafana"].variables
    assert variables["GF_SECURITY_DISABLE_INITIAL_ADMIN_CREATION"] == "true"
    assert variables["GF_AUTH_ANONYMOUS_ORG_ROLE"] == "Viewer"
