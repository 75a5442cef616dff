"""Copies messages into the dataclasses that have their fields."""

from collections import deque
from collections.abc import Callable, Iterable, Sequence
from dataclasses import is_dataclass
from functools import cache, partial
from itertools import chain, islice, repeat
from operator import attrgetter
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

from twohop._transport.wire import enum_word

T = TypeVar("T")

# The fields that hold an enum, which the dataclasses give as a word.
_ENUM_FIELDS: dict[str, Callable[[Any], object]] = {
    "sketch_direction": partial(enum_word, "Direction", "DIRECTION_"),
    "why_empty": partial(enum_word, "WhyEmpty", "WHY_EMPTY_"),
    "why_short": partial(enum_word, "WhyEmpty", "WHY_EMPTY_"),
}


def decode(kind: type[T], message: Any, **given: object) -> T:
    """Takes from the message each field that is not given."""
    key: type = kind
    for name, convert in _converters(key):
        if name not in given:
            given[name] = convert(getattr(message, name)) if convert else getattr(message, name)
    # A frozen dataclass's own __init__ takes several times as long.
    result = object.__new__(kind)
    vars(result).update(given)
    return result


def decode_all(kind: type[T], messages: Sequence[Any], **given: Iterable[Any]) -> tuple[T, ...]:
    """Like `decode` of each, with a column for each given field. No Python code runs for each."""
    if len(messages) == 1:
        return (decode(kind, messages[0], **{name: next(iter(v)) for name, v in given.items()}),)
    key: type = kind
    results: tuple[T, ...] = tuple(map(object.__new__, repeat(kind, len(messages))))
    for name, hint in hints_of(key).items():
        column = given[name] if name in given else column_of(name, hint, messages)
        deque(map(object.__setattr__, results, repeat(name), column), maxlen=0)
    return results


def column_of(name: str, hint: Any, rows: Sequence[Any]) -> Iterable[Any]:
    """One field of each message, as the dataclass has it."""
    values = map(attrgetter(name), rows)
    if name in _ENUM_FIELDS:
        return map(cache(_ENUM_FIELDS[name]), values)
    if _is_result(hint):
        return decode_all(hint, list(values))
    if get_origin(hint) is not tuple:
        return values
    if not _is_result(item := get_args(hint)[0]):
        return map(tuple, values)
    lists = list(values)
    items: Any = iter(decode_all(item, list(chain.from_iterable(lists))))
    return map(tuple, map(islice, repeat(items), map(len, lists)))


def _is_result(hint: Any) -> bool:
    return is_dataclass(hint)


def results_in(responses: Iterable[Any]) -> list[Any]:
    return list(chain.from_iterable(response.results for response in responses))


hints_of = cache(get_type_hints)


@cache
def _converters(kind: type) -> list[tuple[str, Callable[[Any], object] | None]]:
    hints = hints_of(kind).items()
    return [(name, _ENUM_FIELDS.get(name) or _converter(hint)) for name, hint in hints]


def _converter(hint: Any) -> Callable[[Any], object] | None:
    if get_origin(hint) is tuple:
        item = get_args(hint)[0]
        return (lambda each: decode_all(item, list(each))) if _is_result(item) else tuple
    return partial(decode, hint) if _is_result(hint) else None
