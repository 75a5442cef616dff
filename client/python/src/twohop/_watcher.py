"""Follows the ranking on a thread, so that the caller always gets the newest."""

import threading
from collections.abc import Generator
from typing import Any

from twohop._errors import TwohopError
from twohop._results import RankedVertex, Ranking, RankingUpdate
from twohop._transport.connection import Backoff, Connection, Replica
from twohop._transport.decoding import decode


class _Watcher:
    def __init__(self, connection: Connection, request: object) -> None:
        self._connection = connection
        self._request = request
        self._stopped = threading.Event()
        # There are no retries until the first ranking has arrived.
        self._backoff = Backoff(0, self._stopped)
        self._changed = threading.Condition()  # Guards what follows.
        self._call: Any = None
        self._newest: Any = None
        self._failure: Exception | None = None
        threading.Thread(target=self._run, name="twohop-watch", daemon=True).start()

    def take_newest(self) -> Ranking:
        with self._changed:
            while self._newest is None:
                if self._failure is not None:
                    raise self._failure
                self._changed.wait()
            newest, self._newest = self._newest, None
        return decode(Ranking, newest)

    def stop(self) -> None:
        with self._changed:
            self._stopped.set()
            if self._call is not None:
                self._call.cancel()

    def _run(self) -> None:
        try:
            while not self._stopped.is_set():
                try:
                    self._connection.on_any(self._follow)
                except TwohopError as error:
                    self._backoff.wait_or_raise(error)
        except Exception as error:
            with self._changed:
                self._failure = error
                self._changed.notify_all()

    def _follow(self, replica: Replica) -> None:
        with self._changed:
            if self._stopped.is_set():
                return
            self._call = replica.call("Watch", self._request)
        with replica.translating_errors():
            for response in self._call:
                self._backoff = Backoff(self._connection.retry_for, self._stopped)
                with self._changed:
                    self._newest = response
                    self._changed.notify_all()
        raise TwohopError("the daemon ended the watch", "INTERNAL")


def _only_in(one: list[str], other: list[str]) -> tuple[str, ...]:
    others = set(other)
    return tuple(vertex for vertex in one if vertex not in others)


def updates(connection: Connection, request: object) -> Generator[RankingUpdate, None, None]:
    watcher = _Watcher(connection, request)
    try:
        seen: tuple[RankedVertex, ...] | None = None
        while True:
            newest = watcher.take_newest()
            if newest.vertices == seen:
                continue
            before = [ranked.vertex for ranked in seen or ()]
            now = [ranked.vertex for ranked in newest.vertices]
            seen = newest.vertices
            yield RankingUpdate(
                **vars(newest), entered=_only_in(now, before), left=_only_in(before, now)
            )
    finally:
        watcher.stop()
