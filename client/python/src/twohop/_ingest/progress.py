"""Shows how far an ingest has come, on a terminal or in a notebook."""

import sys
import time

from twohop._state import Totals

_FIRST_SECONDS = 0.5  # An ingest that is shorter than this shows nothing.
_INTERVAL_SECONDS = 0.1
_BAR_WIDTH = 30


class Progress:
    """One line of standard error, which is blanked on leaving the block."""

    def __init__(self, total_edges: int = 0) -> None:
        self._total_edges = total_edges
        self._out = sys.stderr
        self._wanted = "ipykernel" in sys.modules or (self._out is not None and self._out.isatty())
        self._next_drawing = time.monotonic() + _FIRST_SECONDS
        self._width = 0

    def show(self, edges: int, done: int, total: int) -> None:
        """`done` and `total` are in any one unit. A total of 0 is not known."""
        if not self._wanted or time.monotonic() < self._next_drawing:
            return
        self._next_drawing = time.monotonic() + _INTERVAL_SECONDS
        line = f"{edges:,} edges"
        if total > 0:
            share = min(done / total, 1)
            line = f"[{'#' * int(share * _BAR_WIDTH):<{_BAR_WIDTH}}] {share:4.0%}  {line}"
        self._width = max(self._width, len(line))
        print(f"\r{line}", end="", file=self._out, flush=True)

    def show_totals(self, totals: Totals) -> None:
        self.show(totals.acknowledged, totals.acknowledged, self._total_edges)

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *exception: object) -> None:
        if self._width > 0:
            print(f"\r{'':<{self._width}}\r", end="", file=self._out, flush=True)
