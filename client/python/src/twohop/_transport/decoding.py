"""Copies messages into the dataclasses that have their fields."""

from collections.abc import Callable
from dataclasses import is_dataclass
from functools import cache, partial
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

from twohop._transport.wire import enum_word

T = TypeVar("T")

# The fields that hold an enum, which the dataclasses give as a word.
_ENUM_FIELDS: dict[str, Callable[[Any], object]] = {
    "sketch_direction": partial(enum_word, "Direction", "DIRECTION_"),
    "why_empty": partial(enum_word, "WhyEmpty", "WHY_EMPTY_"),
}


def decode(kind: type[T], message: Any, **given: object) -> T:
    """Takes from the message each field that is not given."""
    key: type = kind
    for name, convert in _converters(key):
        if name not in given:
            given[name] = convert(getattr(message, name))
    return kind(**given)


@cache
def _converters(kind: type) -> list[tuple[str, Callable[[Any], object]]]:
    hints = get_type_hints(kind).items()
    return [(name, _ENUM_FIELDS.get(name) or _converter(hint)) for name, hint in hints]


def _converter(hint: Any) -> Callable[[Any], object]:
    if get_origin(hint) is tuple:
        convert = _converter(get_args(hint)[0])
        return lambda values: tuple(map(convert, values))
    if isinstance(hint, type) and is_dataclass(hint):
        return partial(decode, hint)
    return lambda value: value
