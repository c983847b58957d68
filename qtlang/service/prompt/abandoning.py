"""Stops a check that nobody waits for any more, wherever it has got to."""

import contextlib
import inspect
import sys
from collections.abc import Callable, Iterator
from types import FrameType


class _Abandoned(BaseException):
    """Like Ctrl-C, it passes the handlers that confine a bug to one declaration."""


@contextlib.contextmanager
def abandoned_if(cancelled: Callable[[], bool]) -> Iterator[None]:
    """One expression is one unit, and may take seconds. So the question is put at each call that the checker makes."""

    def on_call(frame: FrameType, *_: object) -> None:
        is_plain = not frame.f_code.co_flags & inspect.CO_GENERATOR  # A generator may be cleaning up.
        if cancelled() and is_plain and frame.f_globals.get("__name__", "").startswith("qtlang."):
            raise _Abandoned

    before = sys.gettrace()
    sys.settrace(on_call)
    try:
        yield
    except _Abandoned:
        pass
    finally:
        sys.settrace(before)
