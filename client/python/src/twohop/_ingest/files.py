"""Sends an edge file through the CLI, so that both read every file alike."""

import json
import os
import re
import shlex
import subprocess
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from twohop._errors import InvalidArgumentError, TwohopError, error_for, warn
from twohop._ids import describe
from twohop._ingest.options import Options, keyword
from twohop._ingest.progress import Progress
from twohop._programs import find_program, program_environment
from twohop._state import Totals
from twohop._transport.channels import File, expand_home

PARQUET = b"PAR1"
ARROW_FILE = b"ARROW1"
_ARROW_STREAM = b"\xff\xff\xff\xff"

# The keywords that are flags of the CLI, and those of them that take no value or take columns.
_FLAGS = {
    name: f"--{name.replace('_', '-').replace('times', 'time-column')}"
    for name in Options.__annotations__
    if name != "flags"
}
_SWITCHES = ("same_ids", "ignore_actions")
_COLUMNS = ("columns", "action_column", "times")


@dataclass(frozen=True)
class Cli:
    """What the CLI needs to reach the client's daemon."""

    flags: list[str]
    retry_for: float
    token: str | None

    def __repr__(self) -> str:
        return f"Cli({self.flags})"

    def send(self, command: list[str], operands: list[str], progress: Progress) -> Totals:
        """Runs a command that changes the graph, and returns its totals."""
        if (totals := self.run(command, operands, progress, subprocess.DEVNULL)) is None:
            raise TwohopError("twohop ended with no totals", "INTERNAL")
        return totals

    def run(
        self, command: list[str], operands: list[str], progress: Progress, out: Any
    ) -> Totals | None:
        """Runs any command, whose results go to the file `out`."""
        arguments = [find_program("twohop", "reading a file"), "--json-messages", *self.flags]
        # On a command line, other users could read the token.
        with tempfile.NamedTemporaryFile("w") as token_file:
            if self.token is not None:
                print(self.token, file=token_file, flush=True)
                arguments.append(f"--token-file={token_file.name}")
            arguments += [*command, f"--retry-for={int(self.retry_for)}", "--", *operands]
            with subprocess.Popen(
                arguments,
                env=program_environment(),
                stdout=out,
                stderr=subprocess.PIPE,
                encoding="utf-8",
                errors="replace",
            ) as process:
                try:
                    totals, other_text = _follow(process.stderr or (), progress)
                except BaseException:
                    process.kill()
                    raise
        if process.returncode != 0:
            raise TwohopError(f"twohop has failed: {other_text.strip()}", "INTERNAL")
        return totals


def full_path(file: File) -> Path:
    return Path(expand_home(file)).absolute()


def is_arrow_path(path: Path) -> bool:
    """Judges a file by its first bytes, whatever its name, and a folder by its files' names."""
    if path.is_dir():
        return any(path.rglob("*.parquet"))
    return start_of(path).startswith((PARQUET, ARROW_FILE, _ARROW_STREAM))


def start_of(path: Path) -> bytes:
    """Reading a pipe would use up its bytes. The CLI reports on a file that cannot be read."""
    if not path.is_file() or not os.access(path, os.R_OK):
        return b""
    with path.open("rb") as file:
        return file.read(len(ARROW_FILE))


def connection_flags(addresses: list[str], **options: bool | File | None) -> list[str]:
    """`options` are switches and files, named as the CLI's flags are."""
    flags = [f"--server={','.join(addresses)}"]
    for name, value in options.items():
        flag = f"--{name.replace('_', '-')}"
        if value is True:
            flags.append(flag)
        elif value:
            flags.append(f"{flag}={full_path(value)}")
    return flags


def reading_flags(options: Options) -> list[str]:
    flags = []
    for name, flag in _FLAGS.items():
        value = getattr(options, name)
        if name in _SWITCHES:
            flags += [flag] if value else []
        elif value is not None:
            values = value if name in ("columns", "prefixes", "delete_on") else [value]
            texts = list(map(_column if name in _COLUMNS else str, values))
            if name in ("prefixes", "delete_on") and "," in "".join(texts):
                raise InvalidArgumentError(f"for a file, {name}= cannot hold a comma")
            flags.append(f"{flag}={','.join(texts)}")
    try:
        words = shlex.split(options.flags)
    except (AttributeError, ValueError):
        raise InvalidArgumentError(
            f"expected flags as in a shell, not {describe(options.flags)}"
        ) from None
    # Other words that start with ~, such as ~from, may be the names of columns.
    return flags + [expand_home(word) if word.startswith("~/") else word for word in words]


def _column(column: object) -> str:
    """The CLI counts from 1, and takes digits for a position and a comma for a separator."""
    if isinstance(column, int) and column >= 0:
        return str(column + 1)
    if not isinstance(column, str) or column.isdigit() or "," in column:
        raise InvalidArgumentError(f"give the column {describe(column)} by its position, from 0")
    return column


def _follow(lines: Iterable[str], progress: Progress) -> tuple[Totals | None, str]:
    """Reads the CLI's messages to their end. Also returns any text that was not a message."""
    totals: Totals | None = None
    other_text = ""
    for line in lines:
        if not line.startswith("{"):
            other_text += line
            continue
        message: dict[str, Any] = json.loads(line)
        match message.pop("level"):
            case "progress":
                progress.show(message["edges"], message["bytes"], message["total_bytes"])
            case "notice":
                warn(_with_keywords(message["message"]))
            case "totals":
                totals = Totals(**{name: message[name] for name in vars(Totals())})
            case "error":
                raise error_for(message["code"], _with_keywords(message["message"]))
    return totals, other_text


def _with_keywords(message: str) -> str:
    """Words the advice of a message for Python. What it quotes from the file comes before that."""
    cause, mark, advice = message.rpartition(" pass --")
    advice = (mark + advice).replace(" --allow-unordered", " allow_unordered=True")
    for name, flag in _FLAGS.items() if mark else ():
        value = "()" if name in _SWITCHES else r" ((?:'[^']*'|\\'|[^\s',;]|,(?=\S))+)"
        advice = re.sub(f" {flag}{value}", partial(_as_keyword, name), advice)
    hint = ' (in Python, pass such options as flags="--...")' if " --" in advice else ""
    return cause + advice + hint


def _as_keyword(name: str, flag: re.Match[str]) -> str:
    text = "".join(shlex.split(flag[1]))
    words = text.split(",") if name in ("columns", "prefixes") else [text]
    values = tuple(int(word) - 1 if name in _COLUMNS and word.isdigit() else word for word in words)
    return " " + keyword(name, name in _SWITCHES or (values if values[1:] else values[0]))
