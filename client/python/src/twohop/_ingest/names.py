"""What the name of a column says about it. This is the rule of common/column_names.cc."""

import re
from collections import defaultdict
from collections.abc import Sequence
from importlib.resources import files
from typing import TypeAlias

# The positions of the source and the target.
Pair: TypeAlias = tuple[int, int]
# The words for the source and those for the target, from one line of the file.
_EndWords: TypeAlias = list[list[str]]

# What two names may share beside their words for the ends, the best first.
_NOTHING, _ID_WORD, _LABEL_WORD, _OTHER_WORD, _ATTRIBUTE = range(5)

KNOWN: dict[str, set[str]] = defaultdict(set)
_LINES: dict[str, list[_EndWords]] = defaultdict(list)
_FILE = files("twohop._ingest").joinpath("column_names.txt").read_text("utf-8")
for _list, _words in re.findall(r"^(\w+):(.*)", _FILE, re.MULTILINE):
    KNOWN["roles" if "/" in _words else _list].update(_words.replace("/", " ").split())
    _LINES[_list].append([side.split() for side in _words.split("/")])


def words_of(name: str) -> list[str]:
    """The runs of letters, in lower case: "fromUser_ID2" has "from", "user" and "id"."""
    spaced = re.sub("(?<=[a-z])(?=[A-Z])", " ", name)
    return re.findall("[a-z\x80-\U0010ffff]+", spaced.lower())


class Name:
    """For "from_user_id:token", `plain` is "fromuserid", `kind` is "user" and `names_ids` is true.

    `id_space` is "Person" for Neo4j's ":START_ID(Person)" and LDBC's "Person.id".
    """

    def __init__(self, name: str) -> None:
        self.id_space = self.kind = ""
        # Some programs put a column's type after a colon, and pandas puts ".1" after a repeat.
        if neo4j := re.match(r"[^:]*:(start|end)_id(?:\(([^)]*))?", name, re.IGNORECASE):
            self.id_space = neo4j[2] or ""
            name = "source" if neo4j[1].lower() == "start" else "target"
        name = name.removesuffix(".1").partition(":")[0] or name
        plain = re.sub("[^a-z0-9\x80-\U0010ffff]", "", name.lower())
        self.plain = re.sub("(?<=[12])id$", "", plain)

        words = words_of(name)
        for word in words:
            stem = word
            for suffix in ("id", "s"):
                if stem.removesuffix(suffix) in KNOWN["things"] | KNOWN["roles"]:
                    stem = stem.removesuffix(suffix)
            if stem not in KNOWN["ids"] | KNOWN["labels"] | KNOWN["roles"]:
                self.kind = stem
        ends_in_id = len(words) > 1 and words[-1] in KNOWN["ids"]
        self.names_ids = self.kind in KNOWN["things"] or ends_in_id
        # A capital letter tells a type from an Indonesian domain name.
        if words[1:] == ["id"] and re.fullmatch(r"[A-Z].*\.id", name) and self.kind:
            self.id_space = name.removesuffix(".id")

    def is_in(self, known: str) -> bool:
        return self.plain in KNOWN[known]


def likely_ends(names: Sequence[Name]) -> list[Pair]:
    """The pair of certain names, such as "source" and "target", or else each likely pair."""
    for words in _LINES["ends"]:
        if certain := _match(words, names, _LABEL_WORD):
            return certain
    pairs = paired_ends(names)
    named = [i for i, name in enumerate(names) if name.names_ids]
    if len(named) > 2:
        named = [i for i in named if names[i].kind not in KNOWN["rows"]]
    if len(named) == 2:
        pairs.append((named[0], named[1]))
    return [pair for i, pair in enumerate(pairs) if set(pair) not in map(set, pairs[:i])]


def are_one_kind(source: Name, target: Name) -> bool:
    """Whether two columns hold one kind of thing, as "user_id" and "friend_id" do."""
    if not source.kind or not target.kind or source.kind == target.kind:
        return True
    # Names such as "srcip" and "dstip" do not show their words.
    return bool(paired_ends([source, target]))


def paired_ends(names: Sequence[Name]) -> list[Pair]:
    """Each pair whose names belong together, as "payer" and "payee" do."""
    lines = _LINES["ends"] + _LINES["pairs"]
    return [pair for words in lines for pair in _match(words, names, _OTHER_WORD)]


def _match(words: _EndWords, names: Sequence[Name], worst: int) -> list[Pair]:
    """The pairs that `words` name in the best way, if that is no worse than `worst`."""
    target_rests = [_without(words[1], name.plain) for name in names]
    found: dict[int, list[Pair]] = defaultdict(list)
    for source, name in enumerate(names):
        rest = _without(words[0], name.plain)
        for target, target_rest in enumerate(target_rests):
            if rest is not None and rest == target_rest and source != target:
                found[_shared(name.plain, rest)].append((source, target))
    return found[min([*found, worst])]


def _without(words: list[str], name: str) -> str | None:
    """What is left of `name` without the longest of `words` at its start or end."""
    for word in sorted(words, key=len, reverse=True):
        if name.endswith(word):
            return name.removesuffix(word)
        if len(word) > 1 and name.startswith(word):
            return name.removeprefix(word)
    return None


def _shared(source: str, rest: str) -> int:
    if not rest:
        # On their own, "1" and "a" are far more often ids than the names of columns.
        return _ATTRIBUTE if source in ("0", "1", "a") else _NOTHING
    if rest in KNOWN["ids"]:
        return _ID_WORD
    if rest in KNOWN["labels"]:
        return _LABEL_WORD
    return _ATTRIBUTE if rest in KNOWN["attributes"] | KNOWN["times"] else _OTHER_WORD
