"""The rule for ids: exact text, or an integer that stands for its decimal digits."""

import operator
import reprlib
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from contextlib import contextmanager, suppress
from numbers import Integral
from typing import Any, SupportsIndex, TypeAlias, TypeVar

from twohop._errors import InvalidArgumentError

Id: TypeAlias = str | SupportsIndex
# An int here fits a fixed64.
CheckedId: TypeAlias = str | int

T = TypeVar("T")

# What the cells of a table lose at their ends.
PADDING = " \t\r\n\u00a0\ufeff"
MAX_ID_BYTES = 1024
_MAX_TAG_BYTES = 64
_NUMBERS_END = 2**64
_TEXT = (str, bytes, bytearray)


def describe(value: object) -> str:
    return f"{reprlib.repr(value)} ({type(value).__name__})"


def is_a(value: object, module: str, name: str) -> bool:
    """Checks a type without importing its module, which is loaded if such a value exists."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


@contextmanager
def at_row(row: int) -> Iterator[None]:
    try:
        yield
    except InvalidArgumentError as error:
        raise InvalidArgumentError(f"row {row}: {error}") from None


def each_row(convert: Callable[[Any], T], values: Iterable[Any]) -> Iterator[T]:
    """Like `map`, but an error names its row."""
    for row, value in enumerate(values):
        try:
            converted = convert(value)
        except InvalidArgumentError:
            with at_row(row):
                raise
        yield converted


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
        if length > MAX_ID_BYTES:
            raise InvalidArgumentError(f"an id has {length} bytes; the limit is {MAX_ID_BYTES}")
        return value
    if isinstance(value, str):
        return check_id(str.__str__(value))  # Its text, however the subclass prints itself.
    if isinstance(value, Integral) and not isinstance(value, bool):
        with suppress(TypeError):  # NumPy calls a timedelta integral.
            return check_id(int(operator.index(value)))
    raise not_an_id(value)


def check_tag(name: object, option: str = "a tag's name") -> str:
    if isinstance(name, str) and 0 < len(name.encode(errors="replace")) <= _MAX_TAG_BYTES:
        return str(check_id(name))
    raise InvalidArgumentError(
        f"{option} must be a string of 1 to {_MAX_TAG_BYTES} bytes, not {describe(name)}"
    )


def _rows(values: Any, what: str) -> Iterable[Any]:
    # Iterating over a data frame would yield its columns or their names, and not its rows.
    if isinstance(values, _TEXT) or hasattr(values, "columns") or not isinstance(values, Iterable):
        raise InvalidArgumentError(f"expected a list of {what}, not {describe(values)}")
    return values


def check_ids(values: object) -> Iterator[CheckedId]:
    return each_row(check_id, _rows(values, "ids"))


def _check_pair(pair: Any) -> tuple[CheckedId, CheckedId]:
    if type(pair) is tuple or not isinstance(pair, (*_TEXT, Mapping, Set)):
        try:
            source, target = pair
        except (TypeError, ValueError):
            pass
        else:
            return check_id(source), check_id(target)
    raise InvalidArgumentError(f"expected a pair of ids, not {describe(pair)}")


def check_pairs(pairs: object) -> Iterator[tuple[CheckedId, CheckedId]]:
    return each_row(_check_pair, _rows(pairs, "pairs"))


def texts(values: Any) -> list[str]:
    """Checks many ids at once if they are all plain strings or integers."""
    is_plain_array = getattr(getattr(values, "dtype", None), "kind", "?") in "iuOUT"
    ids = list(_rows(values.tolist() if is_plain_array else values, "ids"))
    kinds = set(map(type, ids))
    if kinds <= {str, int}:
        strings = list(map(str, ids)) if int in kinds else ids
        with suppress(UnicodeEncodeError):
            lengths = set(map(len, map(str.encode, strings)))
            if 0 not in lengths and max(lengths, default=0) <= MAX_ID_BYTES:
                return strings
    return list(map(str, check_ids(ids)))
