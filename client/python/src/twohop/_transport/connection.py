"""Calls to any of several daemons that serve one graph."""

import random
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import grpc
from google.protobuf.wrappers_pb2 import Int32Value, StringValue

from twohop._errors import ResourceExhaustedError, TwohopError, UnavailableError, error_for
from twohop._transport import wire
from twohop._transport.channels import Access

T = TypeVar("T")
Metadata = tuple[tuple[str, str], ...]

_SERVING = 1
_BUSY = "the daemon is busy"
# The refusals that the daemon's gRPC library makes by itself, and what they mean.
_OVERLOADS = {
    "Threadpool Exhausted": "it has no free thread",
    "error code 11": "its buffers for requests are full (--max-memory)",
}


class Replica:
    """One daemon."""

    def __init__(self, address: str, access: Access) -> None:
        self._address = address
        self._tls = access.tls is not None
        self._metadata = access.metadata()
        self._channel = access.channel(address)
        self._stubs = wire.stubs(self._channel)
        # These two wrappers have the wire form of the health service's messages.
        self._stubs["Health"] = self._channel.unary_unary(
            "/grpc.health.v1.Health/Check", StringValue.SerializeToString, Int32Value.FromString
        )
        self._closed = False

    def close(self) -> None:
        self._closed = True
        self._channel.close()

    def call(
        self, method: str, request: object, timeout: float | None = None, metadata: Metadata = ()
    ) -> Any:
        """Returns the response, or a stream to be read under `translating_errors`."""
        if self._closed:
            raise TwohopError("the client is closed", "FAILED_PRECONDITION")
        try:
            return self._stubs[method](request, timeout=timeout, metadata=self._metadata + metadata)
        except grpc.RpcError as error:
            raise self._translated(error) from None

    def is_serving(self, service: str, timeout: float | None) -> bool:
        return bool(self.call("Health", StringValue(value=service), timeout).value == _SERVING)

    @contextmanager
    def translating_errors(self) -> Iterator[None]:
        """Turns gRPC's errors into the package's."""
        try:
            yield
        except grpc.RpcError as error:
            raise self._translated(error) from None

    def _translated(self, error: grpc.RpcError) -> TwohopError:
        code, message = error.code().name, error.details() or error.code().name
        if code == UnavailableError.code:
            how = "with" if self._tls else "without"
            message = f"twohopd at {self._address}, {how} TLS, is unavailable: {message}"
        for sign, meaning in _OVERLOADS.items():
            if code == ResourceExhaustedError.code and sign in message:
                message = f"{_BUSY}: {meaning}"
        return error_for(code, message)


class Connection:
    """Makes calls with the timeout, and fails over among the replicas. Thread-safe."""

    def __init__(self, replicas: list[Replica], timeout: float | None, retry_for: float) -> None:
        self.timeout = timeout
        self.retry_for = retry_for
        self._replicas = replicas
        self._current = 0

    def close(self) -> None:
        for replica in self._replicas:
            replica.close()

    def on_any(self, attempt: Callable[[Replica], T]) -> T:
        """Tries each daemon once, starting with the last that answered, until one is available."""
        first, failures = self._current, []
        for replica in self._replicas[first:] + self._replicas[:first]:
            try:
                return attempt(replica)
            except UnavailableError as error:
                failures.append(error.message)
                self.move_on_from(replica)
        raise UnavailableError("; ".join(failures))

    def move_on_from(self, replica: Replica) -> None:
        self._current = (self._replicas.index(replica) + 1) % len(self._replicas)

    def patiently(self, attempt: Callable[[Replica, float | None], T]) -> T:
        """Like `on_any`, but backs off and tries again while the daemon is busy.

        `attempt` is given what is left of the timeout.
        """
        start, timeout, backoff = time.monotonic(), self.timeout, None

        def in_time(replica: Replica) -> T:
            return attempt(replica, timeout)

        while True:
            try:
                return self.on_any(in_time)
            except ResourceExhaustedError as error:
                backoff = backoff or Backoff(self.retry_for, threading.Event())
                backoff.wait_or_raise(error)
                if self.timeout is not None:
                    timeout = self.timeout - (time.monotonic() - start)
                    if timeout <= 0:
                        raise

    def call(self, method: str, /, **fields: object) -> Any:
        request = wire.message(f"{method}Request")(**fields)
        return self.patiently(lambda replica, timeout: replica.call(method, request, timeout))


def is_busy(error: TwohopError) -> bool:
    return isinstance(error, ResourceExhaustedError) and _BUSY in error.message


def is_worth_retrying(error: TwohopError) -> bool:
    # A daemon ends a stream with CANCELLED when it stops, or when it gives the stream's slot away.
    return error.code in {UnavailableError.code, "CANCELLED"} or is_busy(error)


class Backoff:
    """Paces the attempts to reach a lost or busy daemon. Its time runs from the first failure."""

    def __init__(self, seconds: float, stopped: threading.Event) -> None:
        self._seconds = seconds
        self._stopped = stopped
        self._give_up: float | None = None
        self._pause = 0.02

    def wait_or_raise(self, error: TwohopError) -> None:
        now = time.monotonic()
        if self._give_up is None:
            self._give_up = now + self._seconds
        # Clients that failed together drift apart.
        pause = self._pause * random.uniform(0.5, 1)
        if not is_worth_retrying(error) or now >= self._give_up or self._stopped.wait(pause):
            raise error
        self._pause = min(2 * self._pause, 1)
