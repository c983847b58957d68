"""Python's failures of input and output, as the parts of Haskell's `IOError`."""

import errno
from collections.abc import Callable
from enum import IntEnum
from typing import Any


class Kind(IntEnum):
    """In the order that `primCatchIO` documents."""

    ALREADY_EXISTS = 0
    DOES_NOT_EXIST = 1
    RESOURCE_BUSY = 2
    RESOURCE_EXHAUSTED = 3
    END_OF_FILE = 4
    ILLEGAL_OPERATION = 5
    PERMISSION_DENIED = 6
    INVALID_ARGUMENT = 7
    INAPPROPRIATE_TYPE = 8
    RESOURCE_VANISHED = 9
    FAILED = 10


_KINDS = {
    code: kind
    for kind, codes in {
        Kind.ALREADY_EXISTS: [errno.EEXIST],
        Kind.DOES_NOT_EXIST: [errno.ENOENT, errno.ENXIO],
        Kind.RESOURCE_BUSY: [errno.EBUSY],
        Kind.RESOURCE_EXHAUSTED: [errno.ENOSPC, errno.EMFILE, errno.ENFILE, errno.ENOMEM],
        Kind.PERMISSION_DENIED: [errno.EACCES, errno.EPERM, errno.EROFS, errno.EFBIG],
        Kind.INVALID_ARGUMENT: [errno.EINVAL, errno.EBADF, errno.ENAMETOOLONG, errno.ELOOP],
        Kind.INAPPROPRIATE_TYPE: [errno.EISDIR, errno.ENOTDIR],
        Kind.RESOURCE_VANISHED: [errno.EPIPE, errno.ECONNRESET],
    }.items()
    for code in codes
}


class SystemFailure(Exception):
    """An IOError that arose in the runtime. The library's handler builds its own value from these parts."""

    def __init__(self, kind: Kind, description: str = "", operation: str = "", path: str = "") -> None:
        self.kind, self.description, self.operation, self.path = kind, description, operation, path

    def __str__(self) -> str:
        detail = f" ({self.description})" if self.description else ""
        return f"{self.path}: {self.operation}: {self.kind.name.lower().replace('_', ' ')}{detail}"


def attempt(operation: str, path: str, work: Callable[..., Any], *arguments: Any) -> Any:
    """Does some work that evaluates nothing, and names the operation and the file in its failure."""
    try:
        return work(*arguments)
    except SystemFailure as failure:
        kind, description = failure.kind, failure.description
    except UnicodeError as error:
        encoding = isinstance(error, UnicodeEncodeError)
        kind, description = Kind.INVALID_ARGUMENT, "invalid character" if encoding else "invalid byte sequence"
    except OSError as error:
        kind = _KINDS.get(error.errno or 0, Kind.FAILED)
        description = "is a directory" if error.errno == errno.EISDIR else error.strerror or str(error)
    except (ValueError, OverflowError, LookupError) as error:
        kind, description = Kind.INVALID_ARGUMENT, str(error)
    raise SystemFailure(kind, description, operation, path)
