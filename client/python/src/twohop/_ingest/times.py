"""Turns times of every usual type into seconds since 1970, in UTC."""

import math
import sys
from datetime import date, datetime, timezone
from numbers import Real
from typing import Any, TypeAlias

from twohop._errors import InvalidArgumentError
from twohop._ids import at_row, describe

# A datetime, a date, a pandas Timestamp, a NumPy datetime64 or a number.
Time: TypeAlias = Any

# A number below each of these counts seconds, milliseconds and microseconds, as in an edge file.
_UNIT_LIMITS = (1e11, 1e14, 1e17)
_MISSING = "the time is missing"


def seconds_of(time: Time) -> float:
    """A time with no zone is in UTC, whatever the machine's zone is."""
    if time is None or time != time:  # noqa: PLR0124  # NaN and NaT differ from themselves.
        raise InvalidArgumentError(_MISSING)
    if isinstance(time, datetime):
        return (time if time.tzinfo else time.replace(tzinfo=timezone.utc)).timestamp()
    if isinstance(time, date):
        return datetime(time.year, time.month, time.day, tzinfo=timezone.utc).timestamp()
    numpy = sys.modules.get("numpy")
    if numpy and isinstance(time, numpy.datetime64):
        return float(time.astype("datetime64[s]").astype("int64"))
    is_span = numpy and isinstance(time, numpy.timedelta64)
    if isinstance(time, Real) and not isinstance(time, bool) and not is_span:
        number = float(time)
        if math.isfinite(number):
            return number / 1000.0 ** sum(abs(number) >= limit for limit in _UNIT_LIMITS)
    raise InvalidArgumentError(
        f"expected a datetime or a number since the epoch, not {describe(time)}; "
        "pandas.to_datetime reads text"
    )


def seconds_at(row: int, time: Time) -> float:
    try:
        return seconds_of(time)
    except InvalidArgumentError as error:
        raise at_row(row, error) from None


def seconds_of_column(column: Any) -> Any:
    """Converts a NumPy array, or a pandas series or index, to an array of floats."""
    numpy = sys.modules["numpy"]
    if getattr(column.dtype, "tz", None) is not None:
        column = getattr(column, "dt", column).tz_convert(None)
    if hasattr(column, "isna") and (missing := numpy.asarray(column.isna())).any():
        raise at_row(int(missing.argmax()), _MISSING)
    values = numpy.asarray(column)
    if values.ndim != 1:
        raise InvalidArgumentError(f"expected one time for each edge, not {values.shape}")
    if values.dtype.kind == "M" and not numpy.isnat(values).any():
        return values.astype("datetime64[s]").astype("int64").astype("float64")
    if values.dtype.kind in "iuf" and numpy.isfinite(values).all():
        numbers = values.astype("float64")
        return numbers / 1000.0 ** numpy.searchsorted(_UNIT_LIMITS, abs(numbers), side="right")
    return numpy.array([seconds_at(row, time) for row, time in enumerate(values)], dtype="float64")
