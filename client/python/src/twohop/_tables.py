"""Turns results into pandas frames."""

from dataclasses import fields, is_dataclass
from typing import Any, get_args, get_type_hints

from twohop._errors import require

Row = dict[str, Any]

_LISTS = ("vertices", "members")
# The fields beside a list that say how far to trust it. Each of its rows repeats them.
_CAVEATS = ("complete", "sampled", "exact", "candidates_cut_off", "total")


class Tabular:
    """A result, which is a dataclass."""

    def to_pandas(self) -> Any:
        """Returns a frame with a row for each vertex or pair, or with one row. Needs pandas."""
        pandas = require("pandas", "to_pandas()")
        columns, rows = self._table()
        return pandas.DataFrame(rows, columns=columns)

    def _table(self) -> tuple[list[str], list[Any]]:
        """Returns the columns' names, which are there even with no rows, and the rows."""
        own = vars(self)
        name = next((name for name in _LISTS if isinstance(own.get(name), tuple)), None)
        if name is None:
            row = _flattened(self)
            return list(row), [row]

        item_type = get_args(get_type_hints(type(self))[name])[0]
        item_columns = [field.name for field in fields(item_type)]
        asker = {"for": own["vertex"]} if "vertex" in own else {}
        caveats = {caveat: own[caveat] for caveat in _CAVEATS if caveat in own}
        columns = [*asker, *(["rank"] if name == "vertices" else []), *item_columns, *caveats]
        return columns, [
            asker | {"rank": rank} | vars(item) | caveats for rank, item in enumerate(own[name], 1)
        ]


def joined(parts: tuple[Any, ...]) -> tuple[list[str], list[Any]]:
    """The table of several results of one kind."""
    tables = [part._table() for part in parts]
    return tables[0][0] if tables else [], [row for _, rows in tables for row in rows]


def _flattened(result: object, prefix: str = "") -> Row:
    """An estimate `intersection` gives the columns intersection, intersection_lower and so on."""
    row: Row = {}
    for name, value in vars(result).items():
        column = prefix.removesuffix("_") if prefix and name == "value" else prefix + name
        if not is_dataclass(value):
            row[column] = value
        else:
            row |= _flattened(value, "" if name == "header" else f"{column}_")
    return row
