"""Python's limits, as a lazy program needs them for the time of a run."""

import contextlib
import gc
import mmap
import os
import signal
import sys
import threading
from collections.abc import Iterator

from qtlang.stack import RESERVED_WORDS

# Calls between Python functions use no C stack, so only memory bounds this. Endless recursion must still end soon.
STACK_FRAMES = 5_000_000
# Nearly all garbage is freed by its count of references, so the search for cycles can be rare.
_COLLECTION_THRESHOLDS = (500_000, 20, 20)
_FRAME_BYTES = 500  # With the traceback that Python builds as it unwinds.
_WATCH_SECONDS = 0.02
_USAGE = "/proc/self/statm"


@contextlib.contextmanager
def raised() -> Iterator[None]:
    frames, thresholds, digits = sys.getrecursionlimit(), gc.get_threshold(), sys.get_int_max_str_digits()
    budget = _memory_budget()
    room = max(frames, (budget - RESERVED_WORDS * 16 - _memory_in_use()) // _FRAME_BYTES) if budget else STACK_FRAMES
    sys.setrecursionlimit(min(STACK_FRAMES, room))
    gc.set_threshold(*_COLLECTION_THRESHOLDS)
    sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        sys.setrecursionlimit(frames)
        gc.set_threshold(*thresholds)
        sys.set_int_max_str_digits(digits)


@contextlib.contextmanager
def watched_memory() -> Iterator[None]:
    """Raises MemoryError while some is left. With none, the system kills the process, or Python hangs as it unwinds."""
    budget = _memory_budget()
    if budget is None or threading.current_thread() is not threading.main_thread():
        yield
        return

    def look(*_: object) -> None:
        if _memory_in_use() > budget:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)
            raise MemoryError

    handler = signal.signal(signal.SIGVTALRM, look)
    try:
        signal.setitimer(signal.ITIMER_VIRTUAL, _WATCH_SECONDS, _WATCH_SECONDS)
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, handler)


def _memory_budget() -> int | None:
    """Half of the machine's memory, or most of what the process or its container is limited to."""
    if not os.path.exists(_USAGE):
        return None
    import resource

    bounds = [resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA)]
    with contextlib.suppress(OSError, ValueError), open("/sys/fs/cgroup/memory.max") as container:
        bounds.append(int(container.read()))
    machine = os.sysconf("SC_PHYS_PAGES") * mmap.PAGESIZE
    return min([machine // 2, *(bound * 4 // 5 for bound in bounds if bound > 0)])


def _memory_in_use() -> int:
    with open(_USAGE, "rb", buffering=0) as usage:
        return int(usage.read().split()[0]) * mmap.PAGESIZE
