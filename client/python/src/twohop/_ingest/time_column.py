"""Finds the edges' times. This is the rule of client/reader/schema/time_column.cc."""

from dataclasses import dataclass

from twohop._errors import InvalidArgumentError
from twohop._ingest import dates
from twohop._ingest.names import Name
from twohop._ingest.options import NANOSECONDS, Options, keyword, stop
from twohop._ingest.sample import Content, Sample, is_number
from twohop._ingest.times import latest_second

_MOST_CHOICES = 4
# A count since 1970 has this many digits, in seconds or in a smaller unit.
_DIGITS_OF_SECONDS = (9, 10)
_DIGITS_OF_SMALLER_UNITS = (13, 16, 19)


@dataclass(frozen=True)
class TimeColumn:
    index: int
    order: str | None  # That of day and month, if the sample shows it.
    time_of_day: int | None  # The column that has it, if the other has only the date.


def find_times(sample: Sample, taken: list[int], options: Options) -> TimeColumn | None:
    if options.time_column is None:
        index = _choose(sample, taken, options)
    elif (index := sample.find("times", options.time_column)) in taken:
        raise InvalidArgumentError("times= gives a column of ids or actions")
    if index is None:
        return None
    values = sample.values(index)
    order = next(filter(None, map(dates.order_shown_by, values)), None)
    if not (options.time_format or options.time_unit or options.times_only_give_order):
        _check_unit(values)
    if not options.time_format and not order:
        _check_order(values, complete=sample.complete)
    return TimeColumn(index, order, _time_of_day(sample, index, options))


def _choose(sample: Sample, taken: list[int], options: Options) -> int | None:
    # Those that are named as times and hold them; those of which one is true; and the others.
    both, either, others = ranks = list[int](), list[int](), list[int]()
    for i in sample.others(taken):
        name = Name(sample.names[i])
        holds_times = not name.names_ids and _holds_times(sample, i, options.time_format)
        if name.is_in("times") or holds_times:
            (both if name.is_in("times") and holds_times else either).append(i)
        elif not sample.is_unnamed(i) and sample.content(i) != Content.NOTHING:
            others.append(i)
    if not any(ranks):
        if options.asks_for_times:
            raise InvalidArgumentError("no column is left for the times")
        return None
    if len(known := both or either) == 1:
        return known[0]
    if not known and options.times_only_give_order and not options.asks_for_times:
        return None
    offered = known or [i for i in others if sample.content(i) != Content.WORDS]
    raise stop(
        f"{'several columns could' if known else 'no column is known to'} hold the edges' times",
        *(keyword("times", sample.key(i)) for i in offered[:_MOST_CHOICES]),
        keyword("times", "none", "to date each edge by its arrival"),
    )


def _holds_times(sample: Sample, column: int, form: str | None) -> bool:
    if form and form != "%s":
        return sample.most(column, lambda value: dates.fits(value, form))
    content = sample.content(column)
    has_dates = content == Content.DATES and not sample.share(column, dates.is_time_of_day)
    return has_dates or content == Content.EPOCH_TIMES


def _time_of_day(sample: Sample, date: int, options: Options) -> int | None:
    """A duration looks the same, so it must be named as a time or, with no header, come next."""

    def is_day(value: str) -> bool:
        form = options.time_format
        return ":" not in value and (dates.fits(value, form) if form else dates.is_date(value))

    for i in sample.others([]) if 2 * sample.share(date, is_day) >= 1 else []:
        may_be = Name(sample.names[i]).is_in("times") if any(sample.names) else i == date + 1
        if may_be and 2 * sample.share(i, dates.is_time_of_day) >= 1:
            return i
    return None


def _check_unit(values: list[str]) -> None:
    """A number of another length may count steps or days, or be a date such as 20190613."""
    numbers = list(filter(is_number, values))
    digits = [len(f"{float(number):.0f}") for number in numbers]
    shows_unit = not set(digits).isdisjoint(_DIGITS_OF_SECONDS + _DIGITS_OF_SMALLER_UNITS)
    if shows_unit or len(values) >= 3 * len(numbers):
        return
    units = ("ms", "us", "ns") if digits[0] > max(_DIGITS_OF_SECONDS) else ("d", "h", "s")
    latest = latest_second() * NANOSECONDS["s"] / max(1, *map(float, numbers))
    choices = [keyword("time_unit", unit) for unit in units if NANOSECONDS[unit] <= latest]
    form = "%Y%m%d%H%M%S"[: len(numbers[0]) - 2]
    if form.startswith("%Y") and dates.fits(numbers[0], form):
        choices.append(keyword("time_format", form, "if it is a date"))
    raise stop(f"cannot tell what the time {numbers[0]!r} counts", *choices)


def _check_order(values: list[str], *, complete: bool) -> None:
    for text in filter(dates.has_year_last, values):
        # 01/01/2020 reads the same either way, but the rows after the sample will not.
        if not (complete and dates.reads_alike(text)):
            forms = (dates.format_of(text, order) for order in (dates.DAY_FIRST, dates.MONTH_FIRST))
            raise stop(
                f"{text!r} could have the day or the month first",
                *(keyword("time_format", form) for form in forms),
            )
