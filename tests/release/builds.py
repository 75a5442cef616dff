"""The two builds that scripts/check-release has made: the release, and this tree."""

import os
from dataclasses import dataclass
from pathlib import Path

from running_daemon import ROOT, Daemon, run


@dataclass(frozen=True)
class Build:
    name: str
    folder: Path

    def run(self, program, *arguments, **options):
        """Runs a program of this build. The options are those of running_daemon.run()."""
        return run(self.folder / "bin" / program, *arguments, **options)


RELEASE = Build("release", Path(os.environ["RELEASE_TREE"]) / "build")
CURRENT = Build("current", ROOT / "build")

# a - b - c - d - e
#     |
#     f
EDGES = [("a", "b"), ("b", "c"), ("c", "d"), ("d", "e"), ("b", "f")]


class DaemonOf(Daemon):
    """The twohopd of one build. It serves for the length of a `with` block."""

    def __init__(self, build, folder, *flags):
        folder.mkdir(exist_ok=True)
        super().__init__(folder, *flags)
        self.build = build

    def launch(self, command, ready):
        return super().launch([self.build.folder / "bin/twohopd", *command[1:]], ready)

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *exception):
        self.kill()


def assert_none_gone(names_in):
    """names_in(build) gives a set. The current build must have all that the release has."""
    __tracebackhide__ = True
    released = names_in(RELEASE)
    assert released, "found nothing in the release, so this check is broken"
    if gone := released - names_in(CURRENT):
        raise AssertionError("\n".join(["These were in the release, and are gone:", *sorted(gone)]))
