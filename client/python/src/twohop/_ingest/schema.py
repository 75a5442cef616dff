"""The one rule for what the columns of a table mean.

Options come first, then known names, then the only possible reading, and else a stop. Files have
the same rule in client/reader/schema, and both are held to tests/tables.json.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from twohop._errors import InvalidArgumentError, warn
from twohop._ingest.actions import check_for_other_actions, find_actions
from twohop._ingest.id_columns import find_ids
from twohop._ingest.names import Name, Pair, are_one_kind, words_of
from twohop._ingest.options import Options, keyword, stop
from twohop._ingest.sample import Content, Sample, is_number
from twohop._ingest.time_column import TimeColumn, find_times

# Later ids are compared with these, but not remembered, so that memory stays bounded.
_MAX_REMEMBERED_IDS = 900_000


@dataclass(frozen=True)
class Schema:
    ids: Pair
    prefixes: Sequence[str] | None
    actions: list[int]
    vertex: int | None  # Where a row that deletes a vertex may name it.
    time: TimeColumn | None

    def columns(self) -> list[int]:
        times = [self.time.index, self.time.time_of_day] if self.time else []
        return sorted({i for i in [*self.ids, *self.actions, self.vertex, *times] if i is not None})


def find_schema(sample: Sample, options: Options, *, reads_times: bool) -> Schema:
    actions = find_actions(sample, options)
    vertices = [i for i, name in enumerate(sample.names) if actions and name.lower() == "vertex"]
    taken = actions + vertices[:1]
    named_time = [] if options.time_column is None else [sample.find("times", options.time_column)]
    ids = find_ids(sample, taken + named_time, options)
    taken += ids
    prefixes = _prefixes(sample, ids, options)
    if not actions and options.delete_on:
        raise InvalidArgumentError(f"delete_on= needs action_column=; {sample.describe()}")
    if not actions and not options.ignore_actions:
        check_for_other_actions(sample, taken)
    time = find_times(sample, taken, options) if reads_times else None
    if time and not named_time:
        warn(f"read {sample.label(time.index)} as each edge's time")
    actions = [i for i in actions if not options.ignore_actions and i not in ids]
    return Schema(ids, prefixes, actions, vertices[0] if vertices else None, time)


def _prefixes(sample: Sample, ids: Pair, options: Options) -> Sequence[str] | None:
    """Those given, unless they seem meant the other way round, or else the names' id spaces."""
    source, target = (Name(sample.names[i]) for i in ids)
    prefixes: Sequence[str] | None = options.prefixes
    if prefixes is None and not options.same_ids and source.id_space != target.id_space:
        # In Neo4j, a column that names no id space uses the global one.
        spaces = tuple(f"{name.id_space or 'global'}:" for name in (source, target))
        warn(f"the names declare two id spaces, so ids get {keyword('prefixes', spaces)}")
        return spaces
    if prefixes is None or options.columns is not None or are_one_kind(source, target):
        return prefixes

    def names_either(*names: Name) -> bool:
        sides = zip(names, map(words_of, prefixes), strict=True)
        return any(words and name.kind.startswith(words[0]) for name, words in sides)

    if names_either(source, target) or not names_either(target, source):
        return prefixes
    raise stop(
        "the prefixes and the columns are in different orders",
        *(
            keyword("columns", tuple(map(sample.key, pair)))
            + f" to put {prefixes[0]!r} before {sample.label(pair[0])}"
            for pair in (ids[::-1], ids)
        ),
    )


def _are_ratings(cells: list[str]) -> bool:
    """Ratings lie on a scale of up to 10, and few are at its foot. Weights are as often there."""
    if len(cells) < 50 or not all(map(is_number, cells)):
        return False
    ratings = sorted(map(float, cells))
    is_scale = 0 <= ratings[0] < ratings[-1] and 4 <= ratings[-1] <= 10
    return is_scale and 4 * ratings[len(ratings) // 8] > ratings[-1]


class SharedIdCheck:
    """Keeps user 1 from being taken for film 1, unless the names say that they are one kind."""

    def __init__(self, sample: Sample, schema: Schema, options: Options) -> None:
        are_ratings = not any(sample.names) and any(map(_are_ratings, sample.cells[2:3]))
        names = ("user", "item") if are_ratings else (sample.names[i] for i in schema.ids)
        source, target = map(Name, names)
        # Numbers are shared by chance. A shared word is one thing, unless both names are of ids.
        self._checks_words = source.names_ids and target.names_ids and not are_ratings
        holds_words = all(sample.content(i) == Content.WORDS for i in schema.ids)
        is_settled = schema.prefixes or options.same_ids or are_one_kind(source, target)
        self.is_needed = not is_settled and (self._checks_words or not holds_words)
        self._labels = " and ".join(map(sample.label, schema.ids))
        self._prefixes = (f"{source.kind}:", f"{target.kind}:")
        self._seen = (set[str](), set[str]())

    def add(self, side: int, distinct_ids: Any) -> None:
        ids = set(map(str, distinct_ids))
        ids = ids if self._checks_words else set(filter(str.isdigit, ids))
        if shared := ids & self._seen[1 - side]:
            raise stop(
                f"the id {min(shared)!r} is in both {self._labels}",
                keyword("prefixes", self._prefixes, "to keep them apart"),
                keyword("same_ids", True, "if they are one vertex"),
            )
        if len(self._seen[side]) < _MAX_REMEMBERED_IDS:
            self._seen[side].update(ids)
