"""Room for deep recursion, in checking and in running."""

from collections.abc import Callable
from typing import TypeVar

_Result = TypeVar("_Result")

RESERVED_WORDS = 1 << 20


def with_roomy_stack(work: Callable[[], _Result]) -> _Result:
    """CPython keeps frames in small chunks, and maps and unmaps one whenever the stack crosses a chunk's edge.

    This function claims a huge frame. That gets a chunk of twice its size, and the calls below it share the rest.
    """
    return work()


with_roomy_stack.__code__ = with_roomy_stack.__code__.replace(co_stacksize=RESERVED_WORDS)
