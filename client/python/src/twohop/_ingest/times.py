"""Turns single times of every usual type into seconds since 1970, in UTC."""

import math
import re
import sys
from collections.abc import Iterable
from datetime import date, datetime, timedelta, timezone
from itertools import islice
from numbers import Integral, Real
from time import time as seconds_now
from typing import Any, TypeAlias

from twohop._errors import InvalidArgumentError
from twohop._ids import describe
from twohop._ingest.options import NANOSECONDS, Options

# A datetime, a date, a pandas Timestamp, a NumPy datetime64 or a number.
Time: TypeAlias = Any

# A number below each of these counts seconds, milliseconds and microseconds, as in an edge file.
UNIT_LIMITS = (1e11, 1e14, 1e17)
# A year, and perhaps its month, day and time of day. Ten digits are a count of seconds.
_DATE_AS_NUMBER = re.compile(r"(19|20)\d\d((0[1-9]|1[0-2])([0-3]\d([0-2]\d([0-5]\d){1,2})?)?)?")
_NO_OPTIONS = Options()


def seconds_of(time: Time, options: Options = _NO_OPTIONS) -> float:
    """A time with no zone is in that of the options or else in UTC, whatever the machine's is."""
    if time is None or time != time:  # noqa: PLR0124  # NaN and NaT differ from themselves.
        raise InvalidArgumentError("the time is missing")
    numpy = sys.modules.get("numpy")
    if numpy and isinstance(time, numpy.datetime64):
        time = time.astype("datetime64[s]").item()
    zone = options.zone or timezone.utc
    if isinstance(time, datetime):
        return (time if time.tzinfo else time.replace(tzinfo=zone)).timestamp()
    if isinstance(time, date):
        return datetime(time.year, time.month, time.day, tzinfo=zone).timestamp()
    is_span = numpy and isinstance(time, numpy.timedelta64)
    if isinstance(time, Real) and not isinstance(time, bool) and not is_span:
        number = float(time)
        if math.isfinite(number):
            unit: int = 10**9 // 1000 ** sum(abs(number) >= limit for limit in UNIT_LIMITS)
            unit = NANOSECONDS.get(options.time_unit or "", unit)
            # A float cannot hold every count of nanoseconds, and may round up to the next second.
            return int(time) * unit // 10**9 if isinstance(time, Integral) else number * unit / 1e9
    raise InvalidArgumentError(
        f"expected a datetime or a number since the epoch, not {describe(time)}; "
        "pandas.to_datetime reads text"
    )


def refuse_dates_as_numbers(times: Iterable[Time]) -> None:
    """Raises if the first times all look like 2019 or 20190613."""
    first = list(islice(times, 100))
    if first and all(isinstance(t, Integral) and _DATE_AS_NUMBER.fullmatch(str(t)) for t in first):
        raise InvalidArgumentError(
            f"the time {first[0]} could be a date or a count of seconds; convert the times with "
            'pandas.to_datetime, giving it format=, or pass time_unit="s"'
        )


def latest_second() -> float:
    return seconds_now() + 86_400


def check_seconds(seconds: float) -> float:
    """Raises if a daemon with a window would refuse the time."""
    if 0 <= seconds <= latest_second() or math.isnan(seconds):
        return seconds
    try:
        text = f"{(datetime(1970, 1, 1) + timedelta(0, seconds)).isoformat(timespec='seconds')}Z"
    except OverflowError:
        text = f"{seconds:g} seconds since 1970"
    fault = "before 1970" if seconds < 0 else "more than a day after now"
    raise InvalidArgumentError(f"the time, {text}, is {fault}")
