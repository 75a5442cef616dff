"""Finds the source and the target. This is the rule of client/reader/schema/id_columns.cc."""

import math
from itertools import pairwise

from twohop._errors import InvalidArgumentError, warn
from twohop._ingest.names import Name, Pair, likely_ends, paired_ends
from twohop._ingest.options import Options, keyword, stop
from twohop._ingest.sample import Content, Sample

_MOST_CHOICES = 6
_LEAST_COUNTED_ROWS = 5
_LEAST_TICK = 5
_IS_MATRIX = "this looks like an adjacency matrix; give a row for each edge, or pass columns="


def find_ids(sample: Sample, taken: list[int], options: Options) -> Pair:
    if options.columns is not None:
        source = sample.find("columns", options.columns[0])
        target = sample.find("columns", options.columns[1], source)
        if source == target:
            raise InvalidArgumentError("columns= gives the same column twice")
        return source, target
    if sample.names[3:] and all(sample.names[1:4]) and sample.cells[0][:3] == sample.names[1:4]:
        raise InvalidArgumentError(_IS_MATRIX)
    columns = sample.others(taken)
    if len(columns) < 2:
        raise InvalidArgumentError(f"no two columns are left for the ids; {sample.describe()}")
    return (_under_header if any(sample.names) else _without_header)(sample, columns)


def _under_header(sample: Sample, columns: list[int]) -> Pair:
    names, possible = [Name("")] * (columns[-1] + 1), []
    only_two = len(columns) == 2
    for i in columns:
        name, content = Name(sample.names[i]), sample.content(i)
        is_time = name.is_in("times")
        # Known names count unless their columns hold times.
        holds_times = content == Content.DATES or (is_time and content == Content.EPOCH_TIMES)
        if only_two or not holds_times:
            names[i] = name
        describes = is_time or name.plain == "id" or sample.is_unnamed(i)
        describes |= content <= Content.DATES or content == Content.FRACTIONS
        if not name.is_in("attributes") and (only_two or not describes):
            possible.append(i)
    pairs = likely_ends(names) or _pairs_among(sample, possible)
    if len(pairs) == 1:
        if not only_two and not paired_ends(names):
            warn(f"read {sample.label(pairs[0][0])} as the source, since it is first")
        return pairs[0]
    raise _ask(sample, pairs or _pairs_among(sample, columns), sample.describe())


def _without_header(sample: Sample, columns: list[int]) -> Pair:
    if _is_matrix(sample):
        raise InvalidArgumentError(_IS_MATRIX)
    possible = [i for i in columns if len(columns) == 2 or sample.content(i) > Content.DATES]
    if len(possible) < 2:
        raise _ask(sample, _pairs_among(sample, columns), sample.describe())
    if len(possible) > 2 and (doubt := _doubt_of_first_two(sample, possible)):
        raise _ask(sample, _pairs_among(sample, possible), doubt)
    return possible[0], possible[1]


def _is_matrix(sample: Sample) -> bool:
    """Whether it is square, and has only zeros and ones or a diagonal of zeros."""
    size, rows = len(sample.cells), len(sample.cells[0])
    is_square = size > 2 and (rows == size if sample.complete else rows < size)
    is_binary = all(set(cells) <= {"0", "1"} for cells in sample.cells)
    return is_square and (is_binary or all(sample.cells[i][i] == "0" for i in range(rows)))


def _doubt_of_first_two(sample: Sample, columns: list[int]) -> str | None:
    first, second, third = map(sample.content, columns[:3])
    if third == Content.WORDS and third in (first, second):
        return f"{sample.label(columns[2])} holds words too"
    # A relation's name may stand between two numbers, as an item's may before a rating.
    if second == Content.WORDS and first == third and sample.share(columns[2], lambda v: v[3:]):
        return f"{sample.label(columns[1])} may name relations"
    for column, content in zip(columns, (first, second), strict=False):
        if content < Content.NUMBERS and first != second:
            return f"{sample.label(column)} holds fractions or times"
    third_may_be_ids = third >= Content.NUMBERS or third == second
    if third_may_be_ids and _counts(sample, columns[0]) and not _counts(sample, columns[1]):
        return f"{sample.label(columns[0])} may count the rows or the time"
    return None


def _counts(sample: Sample, column: int) -> bool:
    """Whether it counts the rows, or rises in ticks such as the 20 seconds of a contact log."""
    values = sample.values(column)
    if len(values) < _LEAST_COUNTED_ROWS or not all(map(str.isdecimal, values)):
        return False
    steps = [now - before for before, now in pairwise(map(int, values))]
    if set(steps) == {1}:
        return len(values) == len(sample.cells[column])
    rises = list(filter(None, steps))
    return len(rises) >= 2 and min(rises) > 0 and math.gcd(*rises) >= _LEAST_TICK


def _pairs_among(sample: Sample, columns: list[int]) -> list[Pair]:
    """The first two come first, and then those with more values in common."""

    def shared(pair: Pair) -> int:
        return len(set(sample.values(pair[0])).intersection(sample.values(pair[1])))

    pairs = [(a, b) for i, b in enumerate(columns[:12]) for a in columns[:i]]
    return pairs[:1] + sorted(pairs[1:], key=shared, reverse=True)


def _ask(sample: Sample, pairs: list[Pair], cause: str) -> InvalidArgumentError:
    return stop(
        f"cannot tell which columns are the source and the target ({cause})",
        *(keyword("columns", tuple(map(sample.key, pair))) for pair in pairs[:_MOST_CHOICES]),
    )
