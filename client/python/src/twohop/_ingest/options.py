"""The keywords of `ingest` and `delete` that say how to read the edges."""

import json
from dataclasses import dataclass
from typing import Any
from zoneinfo import ZoneInfo

from twohop._errors import InvalidArgumentError
from twohop._ids import PADDING, describe

NANOSECONDS = {"d": 86_400 * 10**9, "h": 3600 * 10**9, "s": 10**9, "ms": 10**6, "us": 1000, "ns": 1}


@dataclass
class Options:
    """The keywords, checked. `times` is "none" for arrival, and `delete_on` is in lower case."""

    columns: Any = None
    prefixes: Any = None
    same_ids: bool = False
    action_column: Any = None
    delete_on: Any = None
    ignore_actions: bool = False
    times: Any = None
    time_format: str | None = None
    time_unit: str | None = None
    time_zone: str | None = None
    encoding: str | None = None
    flags: str = ""

    times_only_give_order = False

    @classmethod
    def among(cls, arguments: dict[str, Any]) -> "Options":
        return cls(**{name: arguments[name] for name in Options.__annotations__})

    def __post_init__(self) -> None:
        if self.columns is not None and not _is_pair(self.columns):
            raise _expected("columns=(source, target)", self.columns)
        if self.prefixes is not None and not (_is_pair(self.prefixes) and _is_text(self.prefixes)):
            raise _expected("prefixes=(source, target)", self.prefixes)
        if self.delete_on is not None:
            words = [self.delete_on] if isinstance(self.delete_on, str) else self.delete_on
            if not (_is_text(words) and words and all(word.strip(PADDING) for word in words)):
                raise _expected("delete_on to be a word or a list of words", self.delete_on)
            self.delete_on = [word.strip(PADDING).lower() for word in words]
        if self.time_unit not in (None, *NANOSECONDS):
            raise _expected(f"time_unit to be one of {tuple(NANOSECONDS)}", self.time_unit)
        try:
            self.zone = None if self.time_zone is None else ZoneInfo(self.time_zone)
        except (KeyError, OSError, TypeError, ValueError):
            raise _expected('a zone such as time_zone="America/New_York"', self.time_zone) from None
        if self.times is False:
            self.times = "none"
        self.by_arrival = isinstance(self.times, str) and self.times == "none"
        names_one = isinstance(self.times, (str, int)) and not self.by_arrival
        self.time_column = self.times if names_one else None
        spells_times = bool(self.time_format or self.time_unit or self.time_zone)
        self.asks_for_times = names_one or (spells_times and self.times is None)


class OrderOptions(Options):
    """A table then needs no times, and numbers need no unit."""

    times_only_give_order = True


def keyword(name: str, value: object, meaning: str = "") -> str:
    """One choice of a stop, such as `columns=("a", "b")`."""
    return f"{name}={literal(value)} {meaning}".strip()


def literal(value: object) -> str:
    if isinstance(value, tuple):
        return f"({', '.join(map(literal, value))})"
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str) else str(value)


def stop(cause: str, *choices: str) -> InvalidArgumentError:
    """The error for a table that could be read in several ways."""
    return InvalidArgumentError(f"{cause}; pass {', or '.join(choices)}")


def _is_pair(value: Any) -> bool:
    return hasattr(value, "__len__") and not isinstance(value, str) and len(value) == 2


def _is_text(values: Any) -> bool:
    return isinstance(values, (list, tuple, set)) and all(isinstance(v, str) for v in values)


def _expected(what: str, value: object) -> InvalidArgumentError:
    return InvalidArgumentError(f"expected {what}, not {describe(value)}")
