"""A daemon of the interpreter's own."""

import os
import shutil
import subprocess
import tempfile
import time
import weakref
from contextlib import suppress
from datetime import timedelta
from pathlib import Path

from twohop._client import Client
from twohop._errors import InvalidArgumentError, TwohopError, UnavailableError, warn
from twohop._programs import find_program, program_environment
from twohop._transport.channels import File, expand_home, is_socket_path

_OWN_FLAGS = {"listen", "parent", "data_dir", "in_memory"}
_ACCESS_FLAGS = {"token_file", "read_only_token_file", "tls_cert", "tls_key", "tls_client_ca"}
_PATH_FLAGS = {"config", "from_snapshots", "kafka_properties", "peer_tls_ca"}
_BAD_USAGE = 2  # The daemon's exit code for a bad flag.
_POLL_SECONDS = 0.01


def start(
    directory: File | None = None, **flags: str | float | bool | timedelta | File | None
) -> Client:
    """Runs a private daemon, and returns a client of it once it has loaded its graph.

    The graph is kept in `directory`, or only in memory if there is none. `flags` are those of
    twohopd, such as `directed=True` or `window=timedelta(days=30)`; one that is None is left out.
    The daemon ends when the client is closed or collected, or with the interpreter. It listens on
    a socket that only this user can open, and no TWOHOP_* variable reaches it.
    """
    flags = {name: value for name, value in flags.items() if value is not None}
    if directory is not None and not os.fspath(directory):
        raise InvalidArgumentError("the directory's name is empty; pass None to stay in memory")
    if taken := _OWN_FLAGS.intersection(flags):
        raise InvalidArgumentError(f"start() sets {min(taken)} itself")
    if access := _ACCESS_FLAGS.intersection(flags):
        raise InvalidArgumentError(
            f"start() takes no {min(access)}; run twohopd yourself, and connect with twohop.Client"
        )
    arguments = ["--in-memory" if directory is None else f"--data-dir={expand_home(directory)}"]
    arguments += [_flag(*flag) for flag in ({"metrics_listen": "off"} | flags).items()]
    daemon = _Daemon(find_program("twohopd", "start()"), arguments)
    client = _OwningClient(daemon)
    try:
        client.await_serving()
        for line in daemon.log_lines():
            if line.split(" ")[1:2] == ["warning"]:
                warn(f"twohopd: {line.split(' ', 2)[2]}")
    except BaseException:
        client.close()
        raise
    return client


def _flag(name: str, value: object) -> str:
    if isinstance(value, bool):
        text = str(value).lower()
    elif isinstance(value, timedelta):
        seconds, fraction = divmod(value, timedelta(seconds=1))
        if fraction:
            raise InvalidArgumentError(f"{name} must be a whole number of seconds, not {value}")
        text = str(seconds) if name.endswith("_seconds") else f"{seconds}s"
    elif name in _PATH_FLAGS:
        paths = os.fspath(value) if isinstance(value, os.PathLike) else str(value)
        text = ",".join(map(expand_home, paths.split(",") if name == "from_snapshots" else [paths]))
    else:
        text = str(value)
    return f"--{name.replace('_', '-')}={text}"


def _private_folder() -> Path:
    """Makes a folder that only this user can enter, with a path that suits a socket."""
    usable = is_socket_path(f"{tempfile.gettempdir()}/twohop-12345678/socket")
    return Path(tempfile.mkdtemp(prefix="twohop-", dir=None if usable else "/tmp"))


class _Daemon:
    def __init__(self, program: str, arguments: list[str]) -> None:
        self._parent = os.getpid()
        self.socket = _private_folder() / "socket"
        self._log = tempfile.TemporaryFile()  # noqa: SIM115
        # In a session of its own it survives the Ctrl-C that interrupts one call or notebook cell.
        self._process = subprocess.Popen(
            [program, f"--listen=unix:{self.socket}", f"--parent={self._parent}", *arguments],
            env=program_environment(),
            stdin=subprocess.DEVNULL,
            stdout=self._log,
            stderr=self._log,
            start_new_session=True,
        )

    def log_lines(self) -> list[str]:
        """Each starts with a time and a level. This leaves the daemon's place in the file alone."""
        log = self._log.fileno()
        return os.pread(log, os.fstat(log).st_size, 0).decode(errors="replace").splitlines()

    def raise_if_ended(self) -> None:
        if (code := self._process.poll()) is None:
            return
        reasons = [line for line in self.log_lines() if line.split(" ")[1:2] != ["info"]]
        reason = "\n".join(line.split(" error ", 1)[-1] for line in reasons)
        if code == _BAD_USAGE:
            raise InvalidArgumentError(reason)
        raise TwohopError(
            f"twohopd did not start: {reason or f'its exit code was {code}'}", "FAILED_PRECONDITION"
        )

    def stop(self) -> None:
        if os.getpid() != self._parent:  # A forked child leaves its parent's daemon alone.
            return
        self._process.terminate()
        self._process.wait()
        self._log.close()
        shutil.rmtree(self.socket.parent, ignore_errors=True)


class _OwningClient(Client):
    def __init__(self, daemon: _Daemon) -> None:
        self._daemon = daemon
        super().__init__(f"unix:{daemon.socket}", retry_for=5)
        # A watch keeps the connection, and so the daemon, after the client has gone.
        self._stop = weakref.finalize(self._connection, daemon.stop)

    def await_serving(self) -> None:
        while True:
            self._daemon.raise_if_ended()
            # A call before the socket exists would start gRPC's back-off.
            if self._daemon.socket.exists():
                with suppress(UnavailableError):
                    self.stats()
                    return
            time.sleep(_POLL_SECONDS)

    def close(self) -> None:
        super().close()
        self._stop()
