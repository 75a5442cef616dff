"""The exceptions and warnings of the package."""

import importlib
import sys
import warnings
from typing import Any


class TwohopError(Exception):
    """Any failure. `code` is the name of its gRPC status, such as "UNAVAILABLE".

    If `enrich` had finished any rows by then, `answered` is their frame.
    """

    code = "UNKNOWN"
    answered: Any = None

    def __init__(self, message: str, code: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        if code is not None:
            self.code = code


class InvalidArgumentError(TwohopError, ValueError):
    """A bad id, row or option, refused here or by the daemon."""

    code = "INVALID_ARGUMENT"


class UnavailableError(TwohopError):
    """No daemon could be reached, or none is serving."""

    code = "UNAVAILABLE"


class DeadlineExceededError(TwohopError):
    """A call took longer than the client's timeout."""

    code = "DEADLINE_EXCEEDED"


class ResourceExhaustedError(TwohopError):
    """The daemon is at a limit, at its memory cap or out of disk."""

    code = "RESOURCE_EXHAUSTED"


class UnauthenticatedError(TwohopError):
    """The token is missing or unknown."""

    code = "UNAUTHENTICATED"


class PermissionDeniedError(TwohopError):
    """The token is read-only."""

    code = "PERMISSION_DENIED"


class DataLossError(TwohopError):
    """The daemon came back without changes that it had acknowledged. Send them all again."""

    code = "DATA_LOSS"


_BY_CODE = {kind.code: kind for kind in TwohopError.__subclasses__()}


def error_for(code: str, message: str) -> TwohopError:
    return _BY_CODE.get(code, TwohopError)(message, code)


def warn(message: str) -> None:
    """Warns at the line that called into the package."""
    level = 1
    while sys._getframe(level).f_globals.get("__name__", "").startswith("twohop."):
        level += 1
    warnings.warn(message, stacklevel=level + 1)


def require(package: str, purpose: str) -> Any:
    """Imports a package that only an extra installs."""
    try:
        return importlib.import_module(package)
    except ImportError:
        raise TwohopError(
            f"{purpose} needs another package: pip install {package}", "FAILED_PRECONDITION"
        ) from None
