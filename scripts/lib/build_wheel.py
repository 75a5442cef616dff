"""The build hook of the whole wheel. It adds the two programs and their libraries to the client.

The programs have an RPATH, which unlike a RUNPATH also finds the libraries of their libraries. So
the wheel needs nothing from the system but a glibc as new as the one that it was built on.
"""

import os
import platform
import re
import runpy
import shlex
import shutil
import subprocess
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

PROGRAMS = ("twohopd", "twohop")
GLIBC = re.compile(r"(ld-linux.*|lib(c|m|dl|rt|pthread|resolv|util))\.so")
LICENCES_INDEX = """\
The programs in ../bin were compiled with the headers of these Debian packages, and ../lib holds
their libraries, unchanged. You may replace any of those with your own build.

Each package's folder here has its copyright file. Where that names a text in
/usr/share/common-licenses, the text is in common-licenses. To get a package's source, run
`apt-get source NAME=VERSION` with the last words of its line, or look on snapshot.debian.org.

"""


def output_of(*command: str | Path) -> str:
    """Returns nothing if the program is missing, as dpkg's are outside Debian."""
    if not shutil.which(command[0]):
        return ""
    return subprocess.run(command, capture_output=True, text=True, check=False).stdout


def missing_packages(root: Path) -> str:
    """Says which of the system's packages to install."""
    listing = 'source "$0" && echo "${library_packages[@]}"'
    needed = output_of("bash", "-c", listing, root / "scripts/lib/common.sh").split()
    states = output_of("dpkg-query", "-W", "-f=${Package} ${db:Status-Status}\n", *needed)
    if not shutil.which("dpkg-query"):
        return f"twohop needs the equivalents of these Debian packages: {' '.join(needed)}"
    missing = [name for name in needed if f"{name} installed" not in states.splitlines()]
    if not missing:
        return "CMake failed, for the reason that it gives above"
    return f"twohop needs more system packages; run: apt-get install {' '.join(missing)}"


def build_programs(root: Path, build: Path) -> list[Path]:
    configure = ["cmake", "-S", str(root), "-B", str(build), "-GNinja", "--log-level=WARNING"]
    configure += ["-DCMAKE_BUILD_RPATH=$ORIGIN/../lib", "-DTWOHOP_INSTALL=OFF"]
    configure += ["-DCMAKE_EXE_LINKER_FLAGS=-s -Wl,--disable-new-dtags"]
    configure += shlex.split(os.environ.get("CMAKE_ARGS", ""))
    if not shutil.which("cmake") or subprocess.run(configure, check=False).returncode != 0:
        raise SystemExit(f"error: {missing_packages(root)}")
    subprocess.run(["cmake", "--build", build, "--parallel", str(os.cpu_count())], check=True)
    return [build / "bin" / name for name in PROGRAMS]


def libraries_of(programs: list[Path]) -> dict[str, Path]:
    """Maps the name by which each is loaded to its file."""
    found = re.findall(r"(\S+) => (/.*) \(0x", output_of("ldd", *programs))
    return {name: Path(path) for name, path in found if not GLIBC.match(name)}


def headers_of(build: Path) -> set[Path]:
    """The system's headers that went into the programs. Some libraries are nothing but those."""
    found = re.findall(r"^ +(/usr/.*)", output_of("ninja", "-C", build, "-t", "deps"), re.M)
    return set(map(Path, found))


def packages_of(files: Iterable[Path]) -> list[str]:
    """dpkg knows some files by their place in /lib, and others by that in /usr/lib."""
    paths = {str(file.resolve()) for file in files}
    owners = output_of("dpkg-query", "-S", *paths, *(path.removeprefix("/usr") for path in paths))
    return sorted(set(re.findall(r"^([a-z0-9.+-]+)(?::\w+)?: /", owners, re.M)))


def licences_of(packages: list[str], build: Path) -> dict[str, Path]:
    """Each package's copyright file and notices, the texts that those point to, and an index."""
    index = build / "licences.txt"
    listing = "-f=${Package} ${Version}, from ${source:Package}=${source:Version}\n"
    index.write_text(LICENCES_INDEX + output_of("dpkg-query", "-W", listing, *packages))
    files = {"README": index}
    for package in packages:
        folder = Path("/usr/share/doc", package)
        for file in (*folder.glob("copyright"), *folder.glob("NOTICE*")):
            files[f"{package}/{file.name}"] = file
    texts = Path("/usr/share/common-licenses").glob("*")
    return files | {f"common-licenses/{text.name}": text for text in texts} if packages else {}


class BundlePrograms(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        client = runpy.run_path(str(root / "client/python/hatch_build.py"))
        client["generate_files"](root / "client/python")
        build_data["artifacts"] += [f"client/python/{name}" for name in client["GENERATED"]]

        build = root / "build-wheel"
        programs = build_programs(root, build)
        libraries = libraries_of(programs)
        packages = packages_of({*libraries.values(), *headers_of(build)})
        for folder, files in (
            ("bin", {path.name: path for path in programs}),
            ("lib", libraries),
            ("licences", licences_of(packages, build)),
        ):
            for name, path in files.items():
                build_data["force_include"][str(path)] = f"twohop/_bundled/{folder}/{name}"

        library, release = platform.libc_ver()
        system = f"manylinux_{release.replace('.', '_')}" if library == "glibc" else "linux"
        build_data["pure_python"] = False
        build_data["tag"] = f"py3-none-{system}_{platform.machine()}"
