"""Checks the options of a query, and splits long queries to fit the daemon's limits."""

import math
import operator
from collections.abc import Iterator, Sequence
from numbers import Integral, Real
from typing import Literal, TypeAlias, get_args

from twohop._errors import InvalidArgumentError
from twohop._ids import byte_length, describe
from twohop._state import Limits
from twohop._transport import wire

Mode: TypeAlias = Literal["auto", "sketch", "exact"]
Neighbourhood: TypeAlias = Literal["b1", "b2", "l2"]

_COUNTS_END = 2**32
_ID_FRAMING_BYTES = 5  # An id's tag and length, and half of its pair's.
_OPTIONS_BYTES = 16


def _choice(option: str, enum: str, value: str, choices: tuple[str, ...]) -> int:
    if value not in choices:
        raise InvalidArgumentError(f"{option} must be one of {choices}, not {describe(value)}")
    return wire.enum_number(enum, f"{enum}_{value}".upper())


def mode_number(mode: Mode) -> int:
    return _choice("mode", "Mode", mode, get_args(Mode))


def mode_and_set(mode: Mode, neighbourhood: Neighbourhood) -> dict[str, int]:
    number = _choice("set", "Neighbourhood", neighbourhood, get_args(Neighbourhood))
    return {"mode": mode_number(mode), "set": number}


def count(option: str, value: object) -> int:
    """Checks a positive integer. None becomes 0, which asks for the daemon's default."""
    if value is None:
        return 0
    if isinstance(value, Integral) and not isinstance(value, bool) and 0 < int(value) < _COUNTS_END:
        return operator.index(value)
    raise InvalidArgumentError(
        f"{option} must be an integer from 1 to {_COUNTS_END - 1}, not {describe(value)}"
    )


def number(option: str, value: object, limit: float = math.inf) -> float:
    if isinstance(value, Real) and 0 <= float(value) <= limit:
        return float(value)
    raise InvalidArgumentError(f"{option} must be from 0 to {limit}, not {describe(value)}")


def milliseconds(option: str, seconds: float) -> int:
    """Converts seconds. The result is at least 1, since 0 asks for the daemon's default."""
    return max(1, round(1000 * number(option, seconds, (_COUNTS_END - 1) // 1000)))


def split(rows: Sequence[tuple[str, ...]], limits: Limits) -> Iterator[Sequence[tuple[str, ...]]]:
    """Splits the rows into runs that each fit a request. With no rows, yields one empty run."""
    start = ids = size = 0
    for position, row in enumerate(rows):
        row_size = sum(map(byte_length, row)) + _ID_FRAMING_BYTES * len(row)
        too_many = ids + len(row) > limits.max_query_vertices
        if ids and (too_many or size + row_size > limits.max_message_bytes - _OPTIONS_BYTES):
            yield rows[start:position]
            start, ids, size = position, 0, 0
        ids += len(row)
        size += row_size
    yield rows[start:]
