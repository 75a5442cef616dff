"""Checks the options of a query."""

import math
import operator
import re
from collections.abc import Callable, Iterable
from datetime import timedelta
from numbers import Integral, Real
from typing import Any, Literal, TypeAlias, get_args

from twohop._errors import InvalidArgumentError
from twohop._ids import Id, check_id, check_tag, describe, texts
from twohop._results import Direction
from twohop._transport import wire

Mode: TypeAlias = Literal["auto", "sketch", "exact"]
Neighbourhood: TypeAlias = Literal["n1", "b1", "b2", "l2", "b3"]
Method: TypeAlias = Literal[
    "auto", "common-neighbours", "adamic-adar", "resource-allocation", "jaccard", "three-hop"
]
Prefixes: TypeAlias = str | Iterable[str]
# Such as "30d", or a number of seconds.
Duration: TypeAlias = str | timedelta | float

_COUNTS_END = 2**32
_SECONDS = {"s": 1, "m": 60, "h": 3600, "d": 86_400, "w": 604_800}


def _chooser(option: str, enum: str, words: Any) -> Callable[[object], int]:
    """Returns what turns one of a Literal's words into the number that the enum has for it."""
    prefix = re.sub(r"\B(?=[A-Z])", "_", enum)
    names = {word: f"{prefix}_{word}".replace("-", "_").upper() for word in get_args(words)}
    numbers = {word: wire.enum_number(enum, name) for word, name in names.items()}

    def choose(word: object) -> int:
        if isinstance(word, str) and word in numbers:
            return numbers[word]
        raise InvalidArgumentError(f"{option} must be one of {(*numbers,)}, not {describe(word)}")

    return choose


mode_number = _chooser("mode", "Mode", Mode)
set_number = _chooser("set", "Neighbourhood", Neighbourhood)
_method_number = _chooser("method", "RecommendMethod", Method)
_direction_number = _chooser("direction", "Direction", Direction)


def mode_and_set(mode: Mode, neighbourhood: Neighbourhood) -> dict[str, Any]:
    return {"mode": mode_number(mode), "set": set_number(neighbourhood)}


def paths(arguments: dict[str, Any]) -> dict[str, Any]:
    """The fields for those of a query's arguments that choose its paths and its vertices."""
    fields: dict[str, Any] = {}
    if (direction := arguments["direction"]) is not None:
        fields["direction"] = _direction_number(direction)
    if (max_degree := arguments.get("max_degree")) is not None:
        fields["max_degree"] = count("max_degree", max_degree)
    for option, (field, check) in _FILTERS.items():
        if (value := arguments.get(option)) is not None:
            fields.setdefault("filter", {})[field] = check(option, value)
    return fields


def _prefixes(option: str, value: Any) -> list[str]:
    """An empty string is the start of every id."""
    many = isinstance(value, Iterable) and not isinstance(value, (str, bytes))
    try:
        prefixes = [p if p == "" else str(check_id(p)) for p in (value if many else [value])]
    except InvalidArgumentError as error:
        raise InvalidArgumentError(f"{option} must be the start of an id: {error}") from None
    if not prefixes:
        raise InvalidArgumentError(f"{option} is empty; pass None for any id")
    return prefixes


def _duration(option: str, value: object) -> int:
    seconds = value.total_seconds() if isinstance(value, timedelta) else value
    if isinstance(value, str) and (match := re.fullmatch(r"([0-9]{1,10})([smhdw])", value)):
        seconds = int(match[1]) * _SECONDS[match[2]]
    if (
        isinstance(seconds, Real)
        and not isinstance(seconds, bool)
        and 1 <= float(seconds) < _COUNTS_END
    ):
        return int(float(seconds))
    raise InvalidArgumentError(
        f'{option} must be at least a second, as "30d", a timedelta or seconds, '
        f"not {describe(value)}"
    )


def _tag(option: str, value: object) -> str:
    return check_tag(value, option)


# By keyword: the field of a Filter, and what makes its value.
_FILTERS: dict[str, tuple[str, Callable[[str, Any], object]]] = {
    "through": ("through", _prefixes),
    "within": ("within_seconds", _duration),
    "among": ("among", _prefixes),
    "tagged": ("tagged", _tag),
    "without": ("without", _tag),
    "tagged_within": ("tagged_within_seconds", _duration),
}


def comparison(
    n: int, candidates: Iterable[Id] | None, max_candidates: int | None, min_jaccard: float
) -> dict[str, Any]:
    """The fields of a SimilarRequest for these options."""
    ids = [] if candidates is None else texts(candidates)
    if candidates is not None and not ids:
        raise InvalidArgumentError("candidates is empty; pass None for those two hops away")
    return {
        "n": count("n", n),
        "candidates": ids,
        "max_candidates": count("max_candidates", max_candidates),
        "min_jaccard": number("min_jaccard", min_jaccard, 1),
    }


def recommendation(arguments: dict[str, Any]) -> dict[str, Any]:
    """The fields of a RecommendRequest for the options that vertices and baskets share."""
    exclude, candidates = (
        [] if arguments[name] is None else texts(arguments[name])
        for name in ("exclude", "candidates")
    )
    if arguments["candidates"] is not None and not candidates:
        raise InvalidArgumentError("candidates is empty; pass None for any vertex")
    return paths(arguments) | {
        "n": count("n", arguments["n"]) or 10,
        "method": _method_number(arguments["method"]),
        "budget": count("budget", arguments["budget"]),
        "exclude": exclude,
        "candidates": candidates,
        "fill": bool(arguments["fill"]),
    }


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
