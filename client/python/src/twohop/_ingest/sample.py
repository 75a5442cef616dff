"""The first rows of a table as text, by which its columns are judged, as those of a file are."""

import re
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from numbers import Integral
from typing import Any

from twohop._errors import InvalidArgumentError
from twohop._ids import PADDING
from twohop._ingest.dates import is_date, is_time_of_day
from twohop._ingest.times import seconds_of

SAMPLE_ROWS = 100
# Later columns are only read if an option names them.
MAX_NAMED_COLUMNS = 256

is_number = re.compile(r"-?(\d+\.?\d*|\.\d+)([eE][-+]?\d\d?)?", re.ASCII).fullmatch
_is_small_integer = re.compile(r"[0-9]{1,8}").fullmatch
_is_arrow_or_nested = re.compile(r"""\{\}|\{['"].*|→|[-<>=:]*""", re.DOTALL).fullmatch
# A year of two digits, as in 6/13/19, makes a date too, though only a format can read it.
_is_short_date = re.compile(r"\d\d?/\d\d?/\d\d").match
# In seconds, the years 1989 to 2039.
_EPOCH_TIMES = range(600_000_000, 2_200_000_000)


class Content(IntEnum):
    """What most of a column's values are. Times of day count as dates."""

    NOTHING, DATES, EPOCH_TIMES, FRACTIONS, NUMBERS, WORDS = range(6)


@dataclass
class Sample:
    labels: list[Hashable]  # What a keyword calls each column.
    names: list[str]  # All are empty if the table has no header.
    cells: list[list[str]]  # Those of each column. A missing value is empty.
    complete: bool  # Whether the table has no other rows.
    _contents: dict[int, Content] = field(default_factory=dict)

    def others(self, taken: Sequence[int]) -> list[int]:
        return [i for i in range(min(len(self.names), MAX_NAMED_COLUMNS)) if i not in taken]

    def values(self, column: int) -> list[str]:
        return list(filter(None, self.cells[column]))

    def share(self, column: int, test: Callable[[str], object]) -> float:
        """The share of the column's values that pass the test."""
        values = self.values(column)
        return sum(map(bool, map(test, values))) / max(len(values), 1)

    def most(self, column: int, test: Callable[[str], object]) -> bool:
        return 2 * self.share(column, test) > 1

    def content(self, column: int) -> Content:
        if column not in self._contents:
            self._contents[column] = self._judge(column)
        return self._contents[column]

    def _judge(self, column: int) -> Content:
        values = self.values(column)
        if all(map(_is_arrow_or_nested, values)):
            return Content.NOTHING
        if all(map(_is_small_integer, values)):  # The usual ids need none of the slower tests.
            return Content.NUMBERS
        if self.most(column, lambda v: is_date(v) or is_time_of_day(v) or _is_short_date(v)):
            return Content.DATES
        if self.most(column, lambda v: is_number(v) and int(seconds_of(float(v))) in _EPOCH_TIMES):
            return Content.EPOCH_TIMES
        if not self.most(column, is_number):
            return Content.WORDS
        has_fraction = any(float(value) % 1 for value in filter(is_number, values))
        return Content.FRACTIONS if has_fraction else Content.NUMBERS

    def is_unnamed(self, column: int) -> bool:
        """Whether it has no name in a header, as the index of a frame has none."""
        return any(self.names) and bool(re.match("$|Unnamed: ", self.names[column]))

    def key(self, column: int) -> Hashable:
        """What to pass for a column: its label, or its position if another has that label too."""
        return self.labels[column] if self.labels.count(self.labels[column]) == 1 else column

    def label(self, column: int) -> str:
        """What messages call a column."""
        return repr(self.names[column]) if self.names[column] else f"column {self.key(column)!r}"

    def describe(self) -> str:
        if not any(self.names):
            return f"there are {len(self.names)} columns and no header"
        shown = ", ".join(map(repr, self.names[:20]))
        return f"the names are {shown}{', ...' if self.names[20:] else ''}"

    def find(self, option: str, wanted: Any, taken: int | None = None) -> int:
        """Finds a column by label or position. A name skips `taken`, as a header may repeat it."""
        free = [i for i in range(len(self.labels)) if i != taken]
        found = [i for i in free if self.labels[i] == wanted]
        if isinstance(wanted, Integral) and 0 <= int(wanted) < len(self.labels):
            found.append(int(wanted))
        if isinstance(wanted, str):
            found += [i for i in free if self.names[i].lower() == wanted.strip(PADDING).lower()]
        if not found:
            raise InvalidArgumentError(f"{option}= asks for {wanted!r}, but {self.describe()}")
        return found[0]
