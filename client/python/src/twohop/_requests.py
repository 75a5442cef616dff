"""Checks the options of a query."""

import math
import operator
import re
from collections.abc import Iterable
from numbers import Integral, Real
from typing import Any, Literal, TypeAlias, get_args

from twohop._errors import InvalidArgumentError
from twohop._ids import Id, check_id, describe, texts
from twohop._results import Direction
from twohop._transport import wire

Mode: TypeAlias = Literal["auto", "sketch", "exact"]
Neighbourhood: TypeAlias = Literal["n1", "b1", "b2", "l2", "b3"]
Method: TypeAlias = Literal[
    "auto", "common-neighbours", "adamic-adar", "resource-allocation", "jaccard", "three-hop"
]

_COUNTS_END = 2**32


def _choice(option: str, enum: str, value: str, choices: tuple[str, ...]) -> int:
    if value not in choices:
        raise InvalidArgumentError(f"{option} must be one of {choices}, not {describe(value)}")
    prefix = re.sub(r"\B(?=[A-Z])", "_", enum)
    return wire.enum_number(enum, f"{prefix}_{value}".replace("-", "_").upper())


def mode_number(mode: Mode) -> int:
    return _choice("mode", "Mode", mode, get_args(Mode))


def set_number(neighbourhood: Neighbourhood) -> int:
    return _choice("set", "Neighbourhood", neighbourhood, get_args(Neighbourhood))


def method_number(method: Method) -> int:
    return _choice("method", "RecommendMethod", method, get_args(Method))


def mode_and_set(mode: Mode, neighbourhood: Neighbourhood) -> dict[str, Any]:
    return {"mode": mode_number(mode), "set": set_number(neighbourhood)}


def paths(
    direction: Direction | None, max_degree: int | None = None, among: str = ""
) -> dict[str, Any]:
    """The fields for those of the three options that are given."""
    fields: dict[str, Any] = {}
    if direction is not None:
        fields["direction"] = _choice("direction", "Direction", direction, get_args(Direction))
    if max_degree is not None:
        fields["max_degree"] = count("max_degree", max_degree)
    if among != "":
        try:
            fields["among"] = str(check_id(among))
        except InvalidArgumentError as error:
            raise InvalidArgumentError(f"among must be the start of an id: {error}") from None
    return fields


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
