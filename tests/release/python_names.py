"""Prints what a program can rely on in whichever `twohop` package it imports, one fact a line."""

import dataclasses
import inspect
import typing
from collections.abc import Iterator

import twohop


def facts_of_call(path: str, function: typing.Any, *, has_needs: bool = True) -> Iterator[str]:
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        yield f"{path}({parameter.name})"
        if parameter.kind is parameter.POSITIONAL_OR_KEYWORD:
            yield f"{path}({parameter.name}) at position {place}"
        if parameter.default is not parameter.empty:
            yield f"{path}({parameter.name}) is optional"
        elif has_needs and parameter.kind not in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            yield f"{path}({parameter.name}) is required"


def facts_of_class(name: str, kind: type) -> Iterator[str]:
    yield from (f"{name} is a {base.__name__}" for base in kind.__mro__ if base.__name__[0] != "_")
    # Only the client makes a Stream, and a result may gain a field at its end.
    if name != "Stream":
        yield from facts_of_call(name, kind, has_needs=not dataclasses.is_dataclass(kind))
    for member, value in inspect.getmembers(kind):
        if not member.startswith("_"):
            yield f"{name}.{member}"
            if inspect.isfunction(value):
                yield from facts_of_call(f"{name}.{member}", value)
        elif member in ("__enter__", "__getitem__", "__iter__", "__len__"):
            yield f"{name}.{member}"


def facts() -> Iterator[str]:
    for name in twohop.__all__:
        yield name
        value = getattr(twohop, name)
        if inspect.isclass(value):
            yield from facts_of_class(name, value)
        yield from (f"{name} allows {choice!r}" for choice in typing.get_args(value))


if __name__ == "__main__":
    print(twohop.__file__, *facts(), sep="\n")
