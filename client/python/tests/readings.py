"""What a table comes to when it is loaded, whatever its route."""

import ast
import re
import warnings

import twohop

_CHOICE = re.compile(r'(?:pass|, or) (\w+)=(\(.*?\)|"[^"]*"|True|\d+)')


def choices_in(message):
    """The keywords that a stop offers, one dict for each reading."""
    return [{name: ast.literal_eval(value)} for name, value in _CHOICE.findall(message)]


def edges_of(client):
    """The graph's edges, with their times if it has a window."""
    export = client.export()
    return {edge for edge in export.timed_edges or export if edge[0] != edge[1]}


def load(client, table, **options):
    """Returns the edges, or the message of an error that has sent nothing."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        try:
            client.ingest(table, **options)
        except twohop.InvalidArgumentError as error:
            assert client.stats().vertices == 0, error
            return error.message
    return edges_of(client)


def choices_that_load(client, make_table, message, **options):
    """Those that load the table, or lead to a stop for another cause that has such a choice."""

    def loads(choice):
        assert choice.keys().isdisjoint(options), message
        client.clear()
        outcome = load(client, make_table(), **options, **choice)
        if isinstance(outcome, str):
            return choices_that_load(client, make_table, outcome, **options, **choice)
        return client.stats().vertices > 0

    return list(filter(loads, choices_in(message)))
