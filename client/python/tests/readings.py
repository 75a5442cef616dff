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


def assert_choices_load(client, make_table, message, **options):
    """Each choice loads the table, or else leads to a stop for another cause, whose choices do."""
    assert choices_in(message), message
    for choice in choices_in(message):
        assert choice.keys().isdisjoint(options), message
        client.clear()
        outcome = load(client, make_table(), **options, **choice)
        if isinstance(outcome, str):
            assert_choices_load(client, make_table, outcome, **options, **choice)
        else:
            assert client.stats().vertices > 0
