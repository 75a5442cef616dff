"""Compiles graph_service.proto, and the files that it imports, into the package.

The output is a descriptor set, from which twohop._transport.wire makes the messages and stubs.
Unlike protoc's Python, it does not tie the package to the Protobuf release that built it.
"""

import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

DESCRIPTORS = "src/twohop/_transport/graph_service.binpb"
# Where the package has its copy of each of these files of the repository.
COPIES = {
    "LICENSE": "src/twohop/LICENSE",
    "common/column_names.txt": "src/twohop/_ingest/column_names.txt",
}
GENERATED = [DESCRIPTORS, *COPIES.values()]


def generate_files(project: Path) -> None:
    """`project` is this file's folder, in a checkout."""
    repository = project.parents[1]
    protoc = [sys.executable, "-m", "grpc_tools.protoc", f"--proto_path={repository / 'proto'}"]
    protoc += ["--include_imports", f"--descriptor_set_out={project / DESCRIPTORS}"]
    subprocess.run([*protoc, "twohop/v1/graph_service.proto"], check=True)
    for original, copy in COPIES.items():
        shutil.copyfile(repository / original, project / copy)


class CompileProtos(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        build_data["artifacts"] += GENERATED
        project = Path(self.root)
        if not (project / "PKG-INFO").exists():  # An sdist holds them already.
            generate_files(project)
