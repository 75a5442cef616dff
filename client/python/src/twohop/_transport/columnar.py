"""Reads the results of a query from their wire form into NumPy arrays, all rows in step.

Making a Python object for each result would take as long as the daemon takes to answer.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from twohop._transport import wire

_VARINT, _FIXED64, _DELIMITED = range(3)
_MORE = 0x80


class _NotPlainError(Exception):
    """A result has a list, a string, or a field that is unknown or out of order."""


def result_columns(responses: Sequence[Any]) -> dict[str, Any] | None:
    """An array for each field, and a dict for a nested message. None unless all are numbers."""
    rows: list[bytes] = []
    for response in responses:
        rows += wire.message("UnparsedResults").FromString(response.SerializeToString()).results
    lengths = np.fromiter(map(len, rows), "i8", len(rows))
    data = np.frombuffer(b"".join([*rows, bytes(8)]), "u1")
    kind = responses[0].DESCRIPTOR.fields_by_name["results"].message_type
    try:
        return _read_fields(kind, data, lengths.cumsum() - lengths, lengths.cumsum())
    except _NotPlainError:
        return None


def _read_fields(kind: Any, data: Any, at: Any, ends: Any) -> dict[str, Any]:
    """Each row's message runs from `at` to `ends`. A field that is zero is left out of it."""
    doubles = np.ndarray(len(data) - 7, "<f8", data, strides=1)
    columns: dict[str, Any] = {}
    for field in sorted(kind.fields, key=lambda field: field.number):
        forms = {field.TYPE_DOUBLE: _FIXED64, field.TYPE_MESSAGE: _DELIMITED}
        forms |= dict.fromkeys((field.TYPE_BOOL, field.TYPE_UINT32, field.TYPE_UINT64), _VARINT)
        if field.type not in forms:
            raise _NotPlainError
        is_set = (at < ends) & (data[at] == field.number << 3 | forms[field.type])
        at = at + is_set
        if field.type == field.TYPE_DOUBLE:
            columns[field.name], at = np.where(is_set, doubles[at], 0.0), at + 8 * is_set
            continue
        values, at = _read_varints(data, at, is_set)
        if field.type == field.TYPE_MESSAGE:
            columns[field.name] = _read_fields(field.message_type, data, at, at + values)
            at = at + values
        else:
            columns[field.name] = values.astype(bool) if field.type == field.TYPE_BOOL else values
    if (at != ends).any():
        raise _NotPlainError
    return columns


def _read_varints(data: Any, at: Any, goes_on: Any) -> tuple[Any, Any]:
    values, shift = np.zeros(len(at), "i8"), 0
    while goes_on.any():
        digits = data[at] * goes_on
        values |= (digits & 0x7F).astype("i8") << shift
        at, goes_on, shift = at + goes_on, digits >= _MORE, shift + 7
    return values, at
