import os
from contextlib import ExitStack

import pytest

import twohop
from running_daemon import BIN


@pytest.fixture(autouse=True)
def programs_on_the_path(monkeypatch):
    monkeypatch.setenv("PATH", f"{BIN}:{os.environ['PATH']}")


@pytest.fixture
def connect():
    """connect(daemon or addresses, **options) gives a Client, which closes with the test."""
    with ExitStack() as clients:
        yield lambda to, **options: clients.enter_context(
            twohop.Client(getattr(to, "address", to), **options)
        )


@pytest.fixture
def daemon(start_daemon):
    return start_daemon("--in-memory")


@pytest.fixture
def client(connect, daemon):
    return connect(daemon)
