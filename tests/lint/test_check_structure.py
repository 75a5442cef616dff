"""Shows, on small trees, that each rule of scripts/lib/check_structure.py can fail."""

import subprocess
import sys
from pathlib import Path

import pytest

SCRIPT = Path(__file__).resolve().parents[2] / "scripts/lib/check_structure.py"


@pytest.fixture
def faults_in(tmp_path):
    def check(tree):
        for name, text in tree.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)
        command = [sys.executable, SCRIPT, *tree]
        result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
        assert (result.returncode, result.stderr) == (1 if result.stdout else 0, "")
        return result.stdout

    return check


def test_folders_that_depend_one_way_pass(faults_in):
    assert not faults_in(
        {
            "server/main.cc": '#include "server/kafka/topic.h"\n#include <grpcpp/server.h>',
            "server/kafka/topic.h": '#include "server/config/options.h"',
            "server/config/options.h": '#include "twohop/graph.h"\n// Not a std::mutex.',
            "core/include/twohop/graph.h": '#include "common/mutex.h"',
            "common/mutex.h": "std::mutex mutex_;",
        }
    )


def test_a_cycle_is_printed_with_the_includes_that_make_it(faults_in):
    faults = faults_in(
        {
            "a/x.cc": '\n#include "a/sub/y.h"',
            "a/sub/y.h": '#include "b/z.h"',
            "b/z.h": '#include "../a/w.h"',
            "a/w.h": "",
        }
    )
    assert faults.splitlines() == [
        "These folders are in an include cycle: a -> a/sub -> b -> a",
        "  a/x.cc:2 includes a/sub/y.h",
        "  a/sub/y.h:1 includes b/z.h",
        "  b/z.h:1 includes a/w.h",
    ]


def test_cycles_through_the_public_headers_are_all_found(faults_in):
    faults = faults_in(
        {
            "core/engine.h": '#include "twohop/graph.h"',
            "core/include/twohop/graph.h": '#include "core/engine.h"',
            "client/library/sender.h": "#include <twohop/client.h>",
            "client/include/twohop/client.h": '#include "client/library/sender.h"',
        }
    )
    assert faults.count("include cycle") == 2
    assert "core/engine.h:1 includes core/include/twohop/graph.h" in faults
    assert "client/library/sender.h:1 includes client/include/twohop/client.h" in faults


@pytest.mark.parametrize(
    ("folder", "header", "name"),
    [
        ("server/config/", "server/kafka/topic.h", "server/kafka"),
        ("core/", "grpcpp/channel.h", "gRPC"),
        ("core/", "google/protobuf/message.h", "protobuf"),
        ("core/", "twohop/v1/queries.pb.h", "protobuf"),
        ("core/", "prometheus/counter.h", "metrics"),
        ("core/", "spdlog/spdlog.h", "logging"),
        ("core/", "server/daemon.h", "the daemon or the client"),
    ],
)
def test_a_forbidden_dependency_is_found_through_another_header(faults_in, folder, header, name):
    tree = {f"{folder}x.cc": '#include "common/y.h"', "common/y.h": f"#include <{header}>"}
    assert faults_in(tree).splitlines() == [
        f"{folder} must not depend on {name}:",
        f"  {folder}x.cc:1 includes common/y.h",
        f"  common/y.h:1 includes {header}",
    ]


@pytest.mark.parametrize("mutex", ["std::mutex", "std::shared_mutex", "std::recursive_mutex"])
def test_a_standard_mutex_is_refused(faults_in, mutex):
    faults = faults_in({"a/x.h": f"mutable {mutex} mutex_;"})
    assert faults == f"a/x.h:1: use Mutex from common/mutex.h, not {mutex}\n"


@pytest.mark.parametrize(
    "name", ["Traversal", "YieldAfter", "WasDeleted", "ReserveMemory", "WithoutLock", "HasMissed"]
)
def test_only_a_traversal_may_yield_reserve_or_fetch(faults_in, name):
    text = f"// {name}\n{name}(v);"
    faults = faults_in({"core/query/size.cc": text, "core/traversal/search.cc": text})
    assert faults == f"core/query/size.cc:2: leave {name} to a traversal in core/traversal\n"
