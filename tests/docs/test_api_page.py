"""The examples of docs/api.md do what the page says. They run from the repository's root."""

import re

import pytest

from running_daemon import ROOT, run


def block(language):
    (text,) = re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs/api.md").read_text(), re.S)
    return text


@pytest.fixture
def daemon(start_daemon):
    return start_daemon("--in-memory", "--http-listen=127.0.0.1:0")


def node(daemon, program, **options):
    assert program.count("127.0.0.1:50051") == 1
    program = program.replace("127.0.0.1:50051", daemon.address)
    return run("node", stdin=program, no_proxy="127.0.0.1", **options)


def test_curl_prints_what_the_page_shows(daemon):
    lines = block("console").splitlines()
    script = "\n".join(line[2:] for line in lines if line.startswith("$ "))
    assert script.count("http://127.0.0.1:8080/") == 1
    url = re.search(r"http://\S+", daemon.log.read_text())[0]
    script = script.replace("http://127.0.0.1:8080/", url)
    printed = run("bash", "-eo", "pipefail", "-c", script, no_proxy="127.0.0.1").stdout
    assert printed.splitlines() == [line for line in lines if not line.startswith("$ ")]


def test_node_prints_what_its_comment_says(daemon):
    program = block("js")
    assert node(daemon, program).stdout == re.search(r"console\.log.* // (.*\n)", program)[1]


def test_node_needs_include_dirs(daemon):
    program = re.sub(r".*includeDirs.*\n", "", block("js")).replace('"twohop/', '"proto/twohop/')
    assert "ENOENT" in node(daemon, program, check=False).stderr


@pytest.mark.parametrize(
    ("field", "arrives"),
    [
        ("maxDegree: 1", True),
        ("max_degree: 1", False),
        ('direction: "DIRECTION_IN"', True),
        ('direction: "IN"', False),
    ],
)
def test_node_drops_what_is_misspelt(daemon, field, arrives):
    # Either field, if it arrives, leaves ada with no recommendation.
    program = block("js").replace('["ada"],', f'["ada"], {field},')
    assert (node(daemon, program, check=False).stdout == "alan\n") != arrives
