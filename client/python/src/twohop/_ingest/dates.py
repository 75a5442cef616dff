"""Names the format in which a date is written, and has pandas read columns of such text."""

import re
from datetime import datetime
from typing import Any

from twohop._errors import InvalidArgumentError, require
from twohop._ingest.options import Options

DAY_FIRST, MONTH_FIRST = r"%d\1%m\1%Y", r"%m\1%d\1%Y"
_YEAR_LAST = r"\d\d?([-/.])\d\d?\1\d{4}"
_DAYS = {
    r"\d{4}([-/.])\d\d?\1\d\d?": r"%Y\1%m\1%d",
    r"\d\d?([ -])[A-Za-z]{3}\1\d{4}": r"%d\1%b\1%Y",
    r"\d\d?([ -])[A-Za-z]{4,9}\1\d{4}": r"%d\1%B\1%Y",
    r"[A-Za-z]{3} \d\d?(,?) \d{4}": r"%b %d\1 %Y",
    r"[A-Za-z]{4,9} \d\d?(,?) \d{4}": r"%B %d\1 %Y",
}
# A quick test that nearly every id and number fails.
_has_year = re.compile(r"\d{4}[-/.]|[-/. ]\d{4}").search
_CLOCK = re.compile(
    r"(?P<gap>[T, ]*)([01]?\d|2[0-3]):[0-5]\d(?P<seconds>:\d\d)?((?P<point>[.,])\d+)?"
    r"((?P<space> ?)[AaPp][Mm])?(?P<utc> ?(UTC|GMT)?)(?P<offset>Z|[-+]\d\d(:?\d\d)?)?"
)


def format_of(text: str, order: str) -> str | None:
    """The format of a date, which a time of day and a zone may follow, or None if it is none."""
    for pattern, template in (_DAYS | {_YEAR_LAST: order}).items():
        if day := re.match(pattern, text):
            form, rest = day.expand(template), text[day.end() :]
            clock = _clock_format(rest) if rest else ""
            return form + clock if clock is not None and fits(day[0], form) else None
    return None


def _clock_format(text: str) -> str | None:
    if not (clock := _CLOCK.fullmatch(text)):
        return None
    seconds = (":%S" if clock["seconds"] else "") + (f"{clock['point']}%f" * bool(clock["point"]))
    time = f"%H:%M{seconds}" if clock["space"] is None else f"%I:%M{seconds}{clock['space']}%p"
    return f"{clock['gap']}{time}{clock['utc']}{'%z' if clock['offset'] else ''}"


def fits(text: str, form: str) -> bool:
    """As in a file, %S takes a fraction too."""
    try:
        datetime.strptime(text, form)
    except (ValueError, re.error):
        return "%S" in form and "%f" not in form and fits(text, form.replace("%S", "%S.%f"))
    return True


def is_date(text: str) -> bool:
    return bool(_has_year(text) and (format_of(text, DAY_FIRST) or format_of(text, MONTH_FIRST)))


def is_time_of_day(text: str) -> bool:
    return _clock_format(text) is not None


def order_shown_by(text: str) -> str | None:
    """13/06/2019 shows which of day and month comes first, and 05/03/2024 does not."""
    fitting = [order for order in (DAY_FIRST, MONTH_FIRST) if format_of(text, order)]
    return fitting[0] if len(fitting) == 1 else None


def sure_format(text: str, order: str | None, options: Options) -> str:
    """The format by which to read `text`. `order` is that which the first rows showed."""
    if form := options.time_format:
        if not fits(text, form):
            raise InvalidArgumentError(f"{text!r} does not match time_format={form!r}")
        has_fraction = "%f" not in form and fits(text, form.replace("%S", "%S.%f"))
        return form.replace("%S", "%S.%f") if has_fraction else form
    if not is_date(text):
        raise InvalidArgumentError(
            f'{text!r} is no time in a known spelling; pass time_format=, as in "%d/%m/%y"'
        )
    form = format_of(text, order or DAY_FIRST)
    # Only a date such as 01/01/2020 reads the same either way.
    if form is None or (order is None and has_year_last(text) and not reads_alike(text)):
        raise InvalidArgumentError(
            f"{text!r} has its day and month in an order that the first rows did not show"
        )
    return form


def has_year_last(text: str) -> bool:
    return bool(re.match(_YEAR_LAST, text)) and is_date(text)


def reads_alike(text: str) -> bool:
    return len(set(map(int, re.findall(r"\d+", text)[:2]))) == 1


def read_dates(texts: Any, form: str, options: Options) -> Any:
    """Returns times in UTC, with NaT where the text has another format."""
    pandas = require("pandas", "reading times from text")
    times = pandas.to_datetime(texts, format=form, errors="coerce", utc=True).tz_convert(None)
    has_zone = re.search("%z|%Z|UTC|GMT", form)
    return times.to_numpy() if has_zone else from_zone(times.to_numpy(), options)


def from_zone(times: Any, options: Options) -> Any:
    """As in a file, a time that a change of the clocks repeats or skips has the earlier offset."""
    if options.zone is None:
        return times
    pandas = require("pandas", "time_zone=")
    local = pandas.DatetimeIndex(times.astype("datetime64[s]"))
    zoned = local.tz_localize(options.zone, ambiguous="NaT", nonexistent="NaT")
    utc = zoned.tz_convert(None).to_numpy().astype("datetime64[s]")
    for row in (zoned.isna() & local.notna()).nonzero()[0]:
        utc[row] = int(local[row].to_pydatetime().replace(tzinfo=options.zone).timestamp())
    return utc
