"""How a row says whether it inserts or deletes. This is the rule of common/actions.cc."""

from typing import Any

from twohop._ingest.batches import DELETE, DELETE_VERTEX, INSERT
from twohop._ingest.names import KNOWN
from twohop._ingest.options import Options, keyword, stop
from twohop._ingest.sample import Sample

_IGNORE = keyword("ignore_actions", True, "to insert every row")


def action_of(column: str, word: str) -> tuple[int, bool]:
    """Also returns whether the word is known. A lone "D" is not, as it may stand for a debit."""
    word = word.lower()
    if word == "delete_vertex":
        return DELETE_VERTEX, True
    if word == "d":
        return DELETE, column == "__op"
    if word in KNOWN["deletes"] or (word == "true" and column == "__deleted"):
        return DELETE, True
    return INSERT, not word or word in KNOWN["inserts"]


def find_actions(sample: Sample, options: Options) -> list[int]:
    if options.action_column is not None:
        return [sample.find("action_column", options.action_column)]
    for known in (KNOWN["debezium"], KNOWN["actions"]):
        if found := [i for i, name in enumerate(sample.names) if name.lower() in known]:
            return found
    return []


def check_for_other_actions(sample: Sample, taken: list[int]) -> None:
    """Stops at a column of another name, such as "event", with only words such as "delete"."""
    for i in sample.others(taken):
        actions = {word: action_of("", word) for word in sample.values(i)}
        deleting = [word for word, (action, _) in actions.items() if action != INSERT]
        if deleting and all(is_known for _, is_known in actions.values()):
            obey = keyword("action_column", sample.key(i), "to obey it")
            raise stop(f"{sample.label(i)} holds {deleting[0]!r}", obey, _IGNORE)


class ActionReader:
    """Without `delete_on`, it stops once it has seen both a word that deletes and an unknown one.

    The first may then only describe the edge.
    """

    def __init__(self, column: str, options: Options) -> None:
        self._column = column.lower()
        self._options = options
        self._deleting = self._unknown = ""

    def read(self, words: Any) -> bytes:
        actions = {word: self._action(word) for word in dict.fromkeys(words)}
        return bytes(map(actions.__getitem__, words))

    def _action(self, word: str) -> int:
        if self._options.delete_on:
            return DELETE if word.lower() in self._options.delete_on else INSERT
        action, is_known = action_of(self._column, word)
        self._deleting = self._deleting or ("" if action == INSERT else word)
        self._unknown = self._unknown or ("" if is_known else word)
        is_named = self._options.action_column is not None
        if self._unknown and (self._deleting or is_named):
            raise stop(
                f"cannot tell if the column of actions deletes, since it holds {self._unknown!r}",
                keyword("delete_on", self._deleting or self._unknown, "if such rows delete"),
                *([] if is_named else [_IGNORE]),
            )
        return action
