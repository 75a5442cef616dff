"""The columns of a table as NumPy arrays, and the ids, words and times that they hold.

Only code that has been given a table imports this, since NumPy is not required.
"""

import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from importlib.util import find_spec
from itertools import repeat
from typing import Any
from uuid import UUID

import numpy as np

from twohop._errors import InvalidArgumentError, require
from twohop._ids import PADDING, at_row, check_id, is_a, not_an_id
from twohop._ingest import dates
from twohop._ingest.options import NANOSECONDS, Options
from twohop._ingest.sample import SAMPLE_ROWS, is_number
from twohop._ingest.texts import Texts
from twohop._ingest.times import UNIT_LIMITS, refuse_dates_as_numbers, seconds_of


@dataclass
class Column:
    values: Any  # An array or Texts. Where a value is missing, it holds anything.
    missing: Any
    is_utc: bool = False  # Whether its times had a zone.
    first_row: int = 0  # In the whole table.

    def each(self, convert: Callable[[Any], Any], filler: object) -> list[Any]:
        """The slow way, for values of rare types and for naming the row of a bad one."""
        values = _as_array(self.values)
        converted = [filler] * len(values)
        for row in np.flatnonzero(~self.missing):
            with at_row(self.first_row + row):
                converted[row] = convert(values[row])
        return converted


def _as_array(values: Any) -> Any:
    return np.array(values.tolist(), object) if isinstance(values, Texts) else values


def from_array(array: Any) -> Column:
    values, missing = np.asarray(array), np.ma.getmaskarray(array)
    if values.dtype.kind in "fMm":
        missing = missing | np.isnan(values)
    elif values.dtype.kind == "O":
        with suppress(TypeError, UnicodeEncodeError):  # Most such columns hold only strings.
            return Column(Texts.of(values.tolist()), missing)
        pandas = sys.modules.get("pandas")
        missing = missing | (pandas.isna(values) if pandas else np.equal(values, None))
    return Column(values, missing)


def from_pandas(series: Any) -> Column:
    """Takes a series or an index."""
    array, kind = series.array, series.dtype
    if is_a(array, "pandas.arrays", "ArrowExtensionArray"):
        from twohop._ingest.arrow import from_arrow  # noqa: PLC0415

        return from_arrow(array.__arrow_array__())
    if kind.kind == "O" and kind.name != "category":
        return from_array(np.asarray(array))
    missing = np.asarray(series.isna())
    if kind.name == "category" and len(array.categories):
        used, codes = np.unique(array.codes, return_inverse=True)
        categories = from_pandas(array.categories[used])
        return Column(_as_array(categories.values)[codes], missing, categories.is_utc)
    if getattr(kind, "tz", None) is not None:
        return Column(np.asarray(array.tz_convert(None)), missing, is_utc=True)
    if kind.kind in "iuf" and hasattr(kind, "numpy_dtype"):
        return Column(array.to_numpy(kind.numpy_dtype, na_value=0), missing)
    return Column(np.asarray(array), missing)


def texts_in(column: Column) -> Any:
    """Each value as a file would have it, without its padding. A missing one is empty."""
    values = column.values[~column.missing]
    if values.dtype.kind == "f" and _are_whole(values).all():
        values = values.astype("i8")
    values = values.astype(str) if values.dtype.kind == "M" else values
    texts = np.full(len(column.values), "", object)
    texts[~column.missing] = list(map(str.strip, map(str, values.tolist()), repeat(PADDING)))
    return texts


def ids_in(column: Column) -> tuple[Any, Any]:
    """Returns non-negative integers or else Texts, and which of them are missing."""
    values, missing = column.values, column.missing
    if values.dtype.kind == "f":
        values = np.where(missing, 0, values)
        values = values.astype("i8") if _are_whole(values).all() else values
    if values.dtype.kind in "iu" and values.min() >= 0:
        return values, missing
    if not isinstance(values, Texts):
        is_plain = values.dtype.kind in "iuUT" or set(map(type, values[~missing])) <= {str, int}
        strings = texts_in(column).tolist() if is_plain else column.each(_id_of, "")
        try:
            values = Texts.of(strings)
        except UnicodeEncodeError:
            column.each(lambda value: check_id(_id_of(value) or 0), "")  # This names the row.
            raise
    values = values.stripped()
    return values, missing | (values.lengths() == 0)


def _are_whole(floats: Any) -> Any:
    """Past 2**53, or 2**24 for the short kind, a float may be another number that was rounded."""
    return (floats == np.floor(floats)) & (abs(floats) < 2.0 ** (np.finfo(floats.dtype).nmant + 1))


def _id_of(value: Any) -> str:
    if isinstance(value, str):
        return str.strip(value, PADDING)
    if isinstance(value, UUID):
        return str(value)
    if isinstance(value, Decimal) and value.is_finite() and value == int(value):
        return str(int(value))
    if isinstance(value, (float, np.floating)):
        if not value.is_integer():
            raise not_an_id(value)
        if not _are_whole(np.array(value)):
            raise InvalidArgumentError(
                f"the id {value} is a float, and so large that it may have lost digits; "
                'read its column as text, or as integers with dtype="Int64"'
            )
        return str(int(value))
    return str(check_id(value))


def seconds_in(
    column: Column, options: Options, order: str | None = None, clock: Column | None = None
) -> Any:
    """Seconds since 1970, or NaN for a missing time. `clock` holds the times of day, if apart."""
    values, kind = column.values, column.values.dtype.kind
    unit = "s" if options.time_format == "%s" else options.time_unit
    is_spelt = options.time_format not in (None, "%s")
    if kind == "M":
        times = values if column.is_utc or clock else dates.from_zone(values, options)
    elif kind in "iuf" and not is_spelt:
        return np.where(column.missing, np.nan, _seconds_of_numbers(values, unit))
    elif kind == "O" and find_spec("pandas") is None:
        return np.array(column.each(lambda time: seconds_of(time, options), np.nan))
    else:
        spelling = Options(time_format=options.time_format if is_spelt else None, time_unit=unit)
        spelling.zone = None if clock else options.zone
        times = _times_of_text(column, spelling, order)
    if clock:
        clocks = texts_in(clock)
        days = np.datetime_as_string(times, "D").astype(object)
        texts = np.where(clocks == "", days, days + " " + clocks)
        joined = Column(texts, np.isnat(times) | column.missing, first_row=column.first_row)
        times = _times_of_text(joined, Options(time_zone=options.time_zone), None)
    missing = column.missing | np.isnat(times)
    return np.where(missing, np.nan, times.astype("datetime64[s]").astype("i8"))


def given_seconds(times: Any, options: Options) -> Any:
    """Those of an array or a series that is given as `times`, and so is no column of a table."""
    if times.ndim != 1:
        raise InvalidArgumentError(f"expected one time for each edge, not {times.shape}")
    column = from_pandas(times) if hasattr(times, "isna") else from_array(times)
    if not options.time_unit and not options.time_format:
        first = texts_in(Column(column.values[:SAMPLE_ROWS], column.missing[:SAMPLE_ROWS]))
        refuse_dates_as_numbers(int(text) if text.isdecimal() else text for text in first if text)
    return seconds_in(column, options)


def _seconds_of_numbers(values: Any, unit: str | None) -> Any:
    numbers = values.astype(f"{values.dtype.kind}8")
    if unit and NANOSECONDS[unit] >= NANOSECONDS["s"]:
        return numbers * (NANOSECONDS[unit] / NANOSECONDS["s"])
    shown = 1000 ** np.searchsorted(UNIT_LIMITS, abs(numbers), side="right")
    per_second = NANOSECONDS["s"] // NANOSECONDS[unit] if unit else shown.astype(numbers.dtype)
    with np.errstate(invalid="ignore"):
        return np.where(np.isinf(numbers), numbers, numbers // per_second)


def _times_of_text(column: Column, options: Options, order: str | None) -> Any:
    """Each round reads every text that is spelt as the first unread one is."""
    pandas = require("pandas", "reading times from text")
    texts = texts_in(column)
    times = np.full(len(texts), "NaT", "datetime64[s]")
    while len(unread := np.flatnonzero(np.isnat(times) & (texts != ""))):
        first = texts[unread[0]]
        with at_row(column.first_row + unread[0]):
            if not options.time_format and is_number(first):
                unread = unread[np.array(list(map(is_number, texts[unread])), bool)]
                seconds = _seconds_of_numbers(pandas.to_numeric(texts[unread]), options.time_unit)
                times[unread] = np.clip(seconds, -1e12, 1e12).astype("i8")
            else:
                form = dates.sure_format(first, order, options)
                times[unread] = dates.read_dates(texts[unread], form, options)
            if np.isnat(times[unread[0]]):
                raise InvalidArgumentError(f"cannot read the time {first!r}")
    return times
