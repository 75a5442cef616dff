"""Finds the columns of ids and of times in a table, as the command line does in a file."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from twohop._errors import InvalidArgumentError
from twohop._ingest.kinds import words_of

_ENDS = {"source": "target", "from": "to", "src": "dst", "origin": "destination"}
_ID_WORDS = {"id", "node", "name"}
_TIME_WORDS = {"time", "timestamp", "ts", "date", "datetime"}
_PAIR = 2


def named_ends(names: Sequence[Hashable]) -> list[Hashable] | None:
    """The source and the target, if the names say which they are.

    Beside other columns, "from_bank" and "to_bank" may be no ids, so only plain names count there.
    """
    found = []
    for name in names:
        words = words_of(name)
        opposite = [_ENDS.get(word, word) for word in words]
        if opposite != words and (len(set(words) - _ID_WORDS) == 1 or len(names) == _PAIR):
            found += [[name, other] for other in names if words_of(other) == opposite]
    return found[0] if len(found) == 1 else None


def is_back_to_front(names: Sequence[Hashable]) -> bool:
    """Whether there are two columns, and the first is named as the target."""
    return named_ends(names) == list(reversed(names))


def with_ends_from_index(frame: Any) -> Any:
    """A frame may keep its source or its target in its index, as `groupby` leaves them."""
    levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
    ends = named_ends([*levels, *frame.columns]) or []
    wanted = [name for name in levels if name in ends]
    return frame.reset_index(level=wanted) if wanted else frame


def find_times(is_dated: Mapping[Any, bool], ids: Sequence[Hashable] | None) -> Any:
    """The name of the one column, other than the ids, that is named or typed as times; or None.

    `is_dated` says of each column whether its type is one of times.
    """
    if len(is_dated) <= _PAIR:
        return None
    found = [
        name
        for name, dated in is_dated.items()
        if name not in (ids or ()) and (dated or not _TIME_WORDS.isdisjoint(words_of(name)))
    ]
    if len(found) > 1:
        raise InvalidArgumentError(f"any of {found} could hold the edges' times; pass times=")
    return found[0] if found else None
