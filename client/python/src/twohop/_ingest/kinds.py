"""Tells from the names of two columns whether they hold two kinds of thing.

The rule and its words are those of client/reader/columns/kinds.cc.
"""

import re
from dataclasses import dataclass
from typing import Any

from twohop._errors import InvalidArgumentError

THINGS = """
    account actor address album anime app article artist asin author book business card client
    company course customer device disease drug email film game gene group hashtag ip isbn item
    member merchant movie page paper patient person phone place playlist post product recipe
    restaurant seller shop sku song store student subreddit supplier tag track user vendor venue
    video"""
ROLES = """
    a alter b boss child cited citing contact dest destination dst ego end father first followed
    followee follower following friend from head left manager mentioned mother neighbor neighbour
    next node object orig origin original other parent partner peer prev previous receiver
    recipient ref reference referred related reply right second sender similar source spouse src
    start subject tail target to u v vertex"""

_THINGS = frozenset(THINGS.split())
_ROLES = frozenset(ROLES.split())
_ID_WORDS = ("id", "ids", "uuid", "key", "idx")
_OTHER_SUFFIXES = ("name", "no", "number", "code")


@dataclass(frozen=True)
class _Name:
    kind: str  # "user" in "from_user_id".
    is_id: bool
    has_role: bool


def words_of(name: object) -> list[str]:
    """Both "from_user_id" and "fromUserID" give from, user and id."""
    return [word.lower() for word in re.findall(r"[A-Z]+[a-z]*|[a-z]+", str(name))]


def _parse(name: object) -> _Name:
    words = words_of(name)
    is_id = bool(words) and words[-1] in _ID_WORDS
    if len(words) > 1 and words[-1] in _ID_WORDS + _OTHER_SUFFIXES:
        words.pop()
    kind = words[-1] if words else ""
    for suffix in ("id", "s"):
        if kind.removesuffix(suffix) in _THINGS | _ROLES:
            kind = kind.removesuffix(suffix)
    return _Name(kind, is_id, not _ROLES.isdisjoint([*words, kind]))


def _two_kinds(names: list[_Name]) -> bool:
    if names[0].kind == names[1].kind:
        return False
    if all(name.kind in _THINGS for name in names):
        return True
    # A lender and a borrower are two roles of one kind.
    if all(name.kind.endswith(("er", "ee", "or")) for name in names):
        return False
    return all((name.is_id or name.kind in _THINGS) and not name.has_role for name in names)


def refuse_shared_ids(sources: Any, targets: Any) -> None:
    """Raises if two pandas series are named as two kinds of thing, and have an id in common."""
    names = [_parse(sources.name), _parse(targets.name)]
    if not _two_kinds(names):
        return
    if shared := set(map(str, sources.unique())).intersection(map(str, targets.unique())):
        raise InvalidArgumentError(
            f"the id {min(shared)!r} is in both {sources.name!r} and {targets.name!r}; pass "
            f'prefixes=("{names[0].kind}:", "{names[1].kind}:") to keep them apart, or '
            "same_ids=True if they are one vertex"
        )
