"""Checks the rules of the C++ tree that no compiler does: check_structure.py FILE...

Run it in the root of the repository, with every source and header as an argument. It prints each
fault with the lines that cause it, and exits with 1 if there are any.
"""

import graphlib
import posixpath
import re
import sys
from collections import deque
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

# Besides the folder of the including file, an #include is looked for in these.
INCLUDE_PATH = (".", "core/include", "client/include")

# No file in the folder may include a header that matches, even through other headers.
FORBIDDEN = (
    ("server/config/", "server/kafka", r"^server/kafka/"),
    ("core/", "gRPC", r"^grpc"),
    ("core/", "protobuf", r"^google/protobuf/|\.pb\.h$"),
    ("core/", "metrics", r"^prometheus/"),
    ("core/", "logging", r"^(spdlog|absl/log)/"),
    ("core/", "the daemon or the client", r"^(server|client)/"),
)

MUTEX_HEADER = "common/mutex.h"

# A query is a formula. The compiler keeps these from it, unless it makes itself a Traversal or
# goes to the store or the excerpt for them.
QUERY_FOLDER = "core/query/"
TRAVERSALS_ONLY = (
    r"\b(Traversal|Pacer|Steps|ScratchSets|Yield\w*|WithoutLock\w*|WasDeleted|ErasedSince"
    r"|(Reserve|Note)Memory|HasMissed|misses)\b"
)


@dataclass(frozen=True)
class Include:
    file: str
    line: int
    header: str  # A path from the root if the header is ours, and otherwise as written.

    def __str__(self) -> str:
        return f"  {self.file}:{self.line} includes {self.header}"


Includes = Mapping[str, list[Include]]  # By the including file.


def includes_of(file: str, sources: Mapping[str, str]) -> Iterator[Include]:
    for number, line in enumerate(sources[file].splitlines(), 1):
        if match := re.match(r'\s*#\s*include\s*["<](.+?)[">]', line):
            folders = (posixpath.dirname(file), *INCLUDE_PATH)
            paths = (posixpath.normpath(posixpath.join(folder, match[1])) for folder in folders)
            yield Include(file, number, next((path for path in paths if path in sources), match[1]))


def cycles(includes: Includes) -> Iterator[str]:
    """A folder is the directory that directly holds a file, so `core/query` is not `core`."""
    uses: dict[str, dict[str, list[Include]]] = {}
    for include in (each for of_file in includes.values() for each in of_file):
        user, used = posixpath.dirname(include.file), posixpath.dirname(include.header)
        if include.header in includes and user != used:
            uses.setdefault(user, {}).setdefault(used, []).append(include)
    while True:
        try:
            graphlib.TopologicalSorter(uses).prepare()
            return
        except graphlib.CycleError as error:
            cycle = error.args[1][::-1]
        steps = list(pairwise(cycle))
        lines = [str(include) for user, used in steps for include in uses[user][used]]
        yield "\n".join([f"These folders are in an include cycle: {' -> '.join(cycle)}", *lines])
        # Drop the step with the fewest includes, which is the likeliest fault, and look for more.
        user, used = min(steps, key=lambda step: len(uses[step[0]][step[1]]))
        del uses[user][used]


def forbidden_dependencies(includes: Includes) -> Iterator[str]:
    for folder, name, pattern in FORBIDDEN:
        seen = {file for file in includes if file.startswith(folder)}
        chains = deque([include] for file in sorted(seen) for include in includes[file])
        while chains:
            chain = chains.popleft()
            header = chain[-1].header
            if re.search(pattern, header):
                yield "\n".join([f"{folder} must not depend on {name}:", *map(str, chain)])
            elif header in includes and header not in seen:
                seen.add(header)
                chains.extend([*chain, include] for include in includes[header])


def bare_mutexes(sources: Mapping[str, str]) -> Iterator[str]:
    """Clang's thread-safety analysis cannot follow these, as libstdc++ does not annotate them."""
    for file, text in sources.items():
        for number, line in enumerate(text.splitlines(), 1):
            match = re.search(r"\bstd::(\w+_)?mutex\b", line.partition("//")[0])
            if match and file != MUTEX_HEADER:
                yield f"{file}:{number}: use Mutex from {MUTEX_HEADER}, not {match[0]}"


def protocols_in_queries(sources: Mapping[str, str]) -> Iterator[str]:
    for file, text in sources.items():
        for number, line in enumerate(text.splitlines(), 1):
            match = re.search(TRAVERSALS_ONLY, line.partition("//")[0])
            if match and file.startswith(QUERY_FOLDER):
                yield f"{file}:{number}: leave {match[0]} to a traversal in core/traversal"


def main(files: list[str]) -> int:
    if not files:
        print(__doc__, file=sys.stderr)
        return 2
    sources = {file: Path(file).read_text(encoding="utf-8") for file in files}
    includes = {file: list(includes_of(file, sources)) for file in sources}
    faults = [*cycles(includes), *forbidden_dependencies(includes)]
    faults += [*bare_mutexes(sources), *protocols_in_queries(sources)]
    for fault in faults:
        print(fault)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
