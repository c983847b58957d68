"""Values that are costly to build, kept between runs in the user's cache folder.

An entry is keyed by its inputs and by qtlang's own code, so it is never stale. It is written atomically and carries
a checksum, so it is whole or it is rebuilt. Where the folder cannot be used, every value is simply built.
"""

import contextlib
import functools
import hashlib
import os
import pickle
import re
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar, cast

import platformdirs

_Value = TypeVar("_Value")
_PACKAGE = Path(__file__).parent
_CHECKSUM_SIZE = 16
_DAY = 24 * 60 * 60
_DAYS_KEPT = 30
# An entry, or the draft of one that a killed process left. The folder may hold the user's own files too.
_OWN_FILE = r".+-[0-9a-f]{32}\.(pickle|[0-9a-f]{16})"


def digest(*parts: str | bytes) -> str:
    found = hashlib.blake2b(digest_size=_CHECKSUM_SIZE)
    for part in parts:
        data = part.encode("utf-8", "surrogatepass") if isinstance(part, str) else part
        found.update(b"%d:%b" % (len(data), data))
    return found.hexdigest()


@functools.cache
def source_digest(*patterns: str) -> str:
    """The version of a part of qtlang, taken from the files of the package that match the glob patterns."""
    paths = sorted(path for pattern in patterns for path in _PACKAGE.glob(pattern))
    return digest(sys.version, *(path.read_bytes() for path in paths))


def folder() -> Path:
    return Path(os.environ.get("QTLANG_CACHE") or platformdirs.user_cache_dir("qtlang"))


def cached(name: str, key: str, build: Callable[[], _Value]) -> _Value:
    """The value stored under this name and key, which is built and stored if need be."""
    found = load(name, key)
    if found is None:
        found = build()
        store(name, key, found)
    return cast(_Value, found)


def load(name: str, key: str) -> object | None:
    path = _path(name, key)
    try:
        if not path.is_file():  # To open a pipe would be to wait for ever.
            return None
        with path.open("rb") as file:
            status = os.fstat(file.fileno())
            if not _is_private(status):
                return None
            checksum, data = file.read(2 * _CHECKSUM_SIZE), file.read()
    except OSError:
        return None
    if checksum != digest(name, key, data).encode():
        return None
    if time.time() - status.st_mtime > _DAY:
        with contextlib.suppress(OSError):
            os.utime(path)  # Its age is that of its last use, to within a day.
    try:
        return cast(object, pickle.loads(data))
    except (AttributeError, ImportError, TypeError, ValueError):  # Another version wrote it, with other classes.
        return None


def store(name: str, key: str, value: object) -> None:
    data = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
    path = _path(name, key)
    draft = path.with_suffix(f".{os.urandom(8).hex()}")
    try:
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        _prune(path.parent)
        with open(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "wb") as file:
            file.write(digest(name, key, data).encode() + data)
        draft.replace(path)
    except OSError:
        with contextlib.suppress(OSError):
            draft.unlink()


@functools.cache
def _prune(place: Path) -> None:
    """Removes what has long been unused, such as all that an earlier version stored. Once a process is enough."""
    oldest = time.time() - _DAYS_KEPT * _DAY
    for path in place.iterdir():
        with contextlib.suppress(OSError):  # Another process may be pruning too.
            if re.fullmatch(_OWN_FILE, path.name) and path.stat().st_mtime < oldest:
                path.unlink()


def _path(name: str, key: str) -> Path:
    return folder() / f"{name}-{digest(key)}.pickle"


def _is_private(status: os.stat_result) -> bool:
    """Unpickling can run code, so an entry counts only if nobody else could have written it."""
    return not hasattr(os, "getuid") or (status.st_uid == os.getuid() and not status.st_mode & 0o022)
