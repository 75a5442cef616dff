import os
from contextlib import ExitStack

import pyarrow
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


@pytest.fixture(params=["frame", "parquet", "arrow"])
def as_input(request, tmp_path):
    """as_input(frame) gives the same table in each form in turn."""

    def convert(frame):
        if request.param == "parquet":
            frame.to_parquet(tmp_path / "edges")
            return tmp_path / "edges"
        return pyarrow.Table.from_pandas(frame) if request.param == "arrow" else frame

    return convert
