"""Checking recurses as deep as the source nests, and allocates much that lives long."""

import contextlib
import gc
import sys
import threading
from collections.abc import Iterator

# Calls from Python to Python take no C stack. A chain of 5,000 operators takes about 15,000 of these.
RECURSION_LIMIT = 100_000
# The library's modules are shared by all documents, so checks take turns.
_TURN = threading.RLock()
_MANY_OBJECTS = 100_000
_promoted = False


@contextlib.contextmanager
def room() -> Iterator[None]:
    """The collector is paused, as it would walk the growing tree again and again and find nothing."""
    with _TURN:
        limit, collecting = sys.getrecursionlimit(), gc.isenabled()
        sys.setrecursionlimit(max(limit, RECURSION_LIMIT))
        gc.disable()
        try:
            yield
        finally:
            sys.setrecursionlimit(limit)
            if collecting:
                _promote_first_check()
                gc.enable()


def _promote_first_check() -> None:
    """Moves all objects to the oldest generation with no walk over them, which would take a fifth of a check's time.

    The collector does not count them towards its next full pass. So this is done once, and garbage cannot pile up.
    """
    global _promoted
    if not _promoted and gc.get_count()[0] > _MANY_OBJECTS and not gc.get_freeze_count():
        gc.freeze()
        gc.unfreeze()
        _promoted = True
