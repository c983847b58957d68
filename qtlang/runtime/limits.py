"""Python's limits, as a lazy program needs them for the time of a run."""

import contextlib
import gc
import os
import sys
from collections.abc import Callable, Iterator
from typing import TypeVar

_Result = TypeVar("_Result")

# Calls between Python functions use no C stack, so only memory bounds this. Endless recursion must still end soon.
STACK_FRAMES = 6_000_000
# Nearly all garbage is freed by its count of references, so the search for cycles can be rare.
_COLLECTION_THRESHOLDS = (500_000, 20, 20)
_RESERVED_WORDS = 1 << 20


@contextlib.contextmanager
def raised() -> Iterator[None]:
    frames, thresholds, digits = sys.getrecursionlimit(), gc.get_threshold(), sys.get_int_max_str_digits()
    sys.setrecursionlimit(STACK_FRAMES)
    gc.set_threshold(*_COLLECTION_THRESHOLDS)
    sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        sys.setrecursionlimit(frames)
        gc.set_threshold(*thresholds)
        sys.set_int_max_str_digits(digits)


@contextlib.contextmanager
def bounded_memory() -> Iterator[None]:
    """Makes an allocation fail at half of the machine's memory, before the system would kill the process."""
    if sys.platform != "linux":
        yield
        return
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_DATA)
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    with contextlib.suppress(OSError, ValueError), open("/sys/fs/cgroup/memory.max") as container:
        memory = min(memory, int(container.read()))
    if soft == resource.RLIM_INFINITY:
        resource.setrlimit(resource.RLIMIT_DATA, (memory // 2, hard))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_DATA, (soft, hard))


def with_roomy_stack(work: Callable[[], _Result]) -> _Result:
    """CPython keeps frames in small chunks, and maps and unmaps one whenever the stack crosses a chunk's edge.

    This function claims a huge frame. That gets a chunk of twice its size, and the calls below it share the rest.
    """
    return work()


with_roomy_stack.__code__ = with_roomy_stack.__code__.replace(co_stacksize=_RESERVED_WORDS)
