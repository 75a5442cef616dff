"""No call, message or field of the public .proto files is gone or changed."""

import json
import os
import shutil

import pytest

from builds import RELEASE_TREE
from promises import PEER_PROTO, assert_listed, breaks_in
from running_daemon import ROOT, run


def findings_in(folder, tmp_path):
    ignore = shutil.ignore_patterns(PEER_PROTO)
    public = shutil.copytree(RELEASE_TREE / "proto", tmp_path / "public", ignore=ignore)
    against = ("--against", public, "--error-format=json")
    result = run(os.environ["BUF"], "breaking", folder, *against, check=False)
    assert result.returncode == 0 or result.stdout, result.stderr
    return [json.loads(line)["message"] for line in result.stdout.splitlines()]


def test_the_protos_only_grow(tmp_path):
    assert_listed(findings_in(ROOT / "proto", tmp_path))


def test_a_listed_field_may_change_and_so_may_the_proto_of_the_peers(tmp_path):
    folder = shutil.copytree(RELEASE_TREE / "proto", tmp_path / "proto")
    (folder / "twohop/v1" / PEER_PROTO).unlink()
    header = folder / "twohop/v1/header.proto"
    header.write_text(header.read_text().replace("bool settled", "string settled"))
    findings = findings_in(folder, tmp_path)
    assert_listed(findings, breaks_in("### Breaks\n- `Header.settled` is a string."))
    with pytest.raises(AssertionError, match="settled"):
        assert_listed(findings, breaks_in("### Breaks\n- `Header.sequence` is a `field`."))
