"""The rule for ids: exact text, or an integer that stands for its decimal digits."""

import operator
import reprlib
from collections.abc import Iterable, Iterator, Mapping, Set
from contextlib import suppress
from numbers import Integral
from typing import Any, SupportsIndex, TypeAlias

from twohop._errors import InvalidArgumentError

Id: TypeAlias = str | SupportsIndex
# An int here fits a fixed64.
CheckedId: TypeAlias = str | int

_MAX_BYTES = 1024
_NUMBERS_END = 2**64
_TEXT = (str, bytes, bytearray)


def describe(value: object) -> str:
    return f"{reprlib.repr(value)} ({type(value).__name__})"


def at_row(row: int, problem: object) -> InvalidArgumentError:
    return InvalidArgumentError(f"row {row}: {problem}")


def not_an_id(value: object) -> InvalidArgumentError:
    return InvalidArgumentError(f"an id must be a string or an integer, not {describe(value)}")


def byte_length(text: str) -> int:
    return len(text) if text.isascii() else len(text.encode())


def check_id(value: object) -> CheckedId:
    if type(value) is int:
        return value if 0 <= value < _NUMBERS_END else check_id(str(value))
    if type(value) is str:
        try:
            length = byte_length(value)
        except UnicodeEncodeError:
            raise InvalidArgumentError(f"the id {reprlib.repr(value)} is not UTF-8") from None
        if length == 0:
            raise InvalidArgumentError("an id is empty")
        if length > _MAX_BYTES:
            raise InvalidArgumentError(f"an id has {length} bytes; the limit is {_MAX_BYTES}")
        return value
    if isinstance(value, str):
        return check_id(str.__str__(value))  # Its text, however the subclass prints itself.
    if isinstance(value, Integral) and not isinstance(value, bool):
        with suppress(TypeError):  # NumPy calls a timedelta integral.
            return check_id(int(operator.index(value)))
    raise not_an_id(value)


def _rows(values: Any, what: str) -> Iterator[tuple[int, Any]]:
    # Iterating over a data frame would yield its columns or their names, and not its rows.
    if isinstance(values, _TEXT) or hasattr(values, "columns") or not isinstance(values, Iterable):
        raise InvalidArgumentError(f"expected a list of {what}, not {describe(values)}")
    return enumerate(values)


def check_ids(values: object) -> Iterator[CheckedId]:
    for row, value in _rows(values, "ids"):
        try:
            yield check_id(value)
        except InvalidArgumentError as error:
            raise at_row(row, error) from None


def _unpack(pair: Any) -> tuple[object, object]:
    if type(pair) is tuple or not isinstance(pair, (*_TEXT, Mapping, Set)):
        try:
            source, target = pair
        except (TypeError, ValueError):
            pass
        else:
            return source, target
    raise InvalidArgumentError(f"expected a pair of ids, not {describe(pair)}")


def check_pairs(pairs: object) -> Iterator[tuple[CheckedId, CheckedId]]:
    for row, pair in _rows(pairs, "pairs"):
        try:
            source, target = _unpack(pair)
            yield check_id(source), check_id(target)
        except InvalidArgumentError as error:
            raise at_row(row, error) from None


def texts(values: object) -> list[str]:
    return [str(value) for value in check_ids(values)]
