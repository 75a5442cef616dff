"""Turns results into pandas frames, a column at a time."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import is_dataclass
from itertools import chain
from operator import attrgetter
from typing import Any, get_args, get_origin

from twohop._errors import require
from twohop._transport.decoding import hints_of

Columns = dict[str, Any]

_LISTS = ("vertices", "members")
# The fields beside a list that say how far to trust it. Each of its rows repeats them.
_CAVEATS = ("complete", "coverage", "sampled", "exact", "candidates_cut_off", "total")


class Tabular:
    """A result, which is a dataclass."""

    def to_pandas(self) -> Any:
        """Returns a frame with a row for each vertex or pair, or with one row. Needs pandas."""
        return require("pandas", "to_pandas()").DataFrame(self._columns(), copy=False)

    def _columns(self) -> Columns:
        return columns_of(type(self), [self], {})


def columns_of(kind: type, rows: Sequence[Any], given: Mapping[str, Any]) -> Columns:
    """`rows` are results of this kind, or messages that have their fields but for those given."""
    hints = hints_of(kind)
    name = next((name for name in _LISTS if get_origin(hints.get(name)) is tuple), None)
    if name is None:
        return _flattened(kind, rows, given)

    numpy = require("numpy", "to_pandas()")
    lists = list(map(attrgetter(name), rows))
    lengths = _array(int, map(len, lists))
    columns = {}
    if "vertex" in hints:
        askers = given.get("vertex") or list(map(attrgetter("vertex"), rows))
        columns["for"] = numpy.array(askers, object).repeat(lengths)
    if name == "vertices":
        starts = lengths.cumsum() - lengths
        columns["rank"] = numpy.arange(1, lengths.sum() + 1) - starts.repeat(lengths)
    columns |= _flattened(get_args(hints[name])[0], list(chain.from_iterable(lists)), {})
    for caveat in (caveat for caveat in _CAVEATS if caveat in hints):
        columns[caveat] = _array(hints[caveat], map(attrgetter(caveat), rows)).repeat(lengths)
    return columns


def _flattened(
    kind: Any, rows: Sequence[Any], given: Mapping[str, Any], prefix: str = ""
) -> Columns:
    """An estimate `intersection` gives the columns intersection, intersection_lower and so on."""
    columns: Columns = {}
    for name, hint in hints_of(kind).items():
        column = prefix.removesuffix("_") if prefix and name == "value" else prefix + name
        values = map(attrgetter(name), rows)
        if is_dataclass(hint):
            inner = "" if name == "header" else f"{column}_"
            columns |= _flattened(hint, list(values), given.get(name, {}), inner)
        elif name in given:
            columns[column] = given[name]
        elif hint in (bool, int, float) and len(rows) != 1:  # A graph's id may not fit an int64.
            columns[column] = _array(hint, values)
        else:
            columns[column] = list(map(tuple, values) if get_origin(hint) is tuple else values)
    return columns


def _array(kind: type, values: Iterable[Any]) -> Any:
    return require("numpy", "to_pandas()").fromiter(values, kind)
