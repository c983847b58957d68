"""The bar beneath the input, which shows the type of what is being typed."""

import contextlib
import threading
from collections.abc import Callable

from qtlang.names import parenthesised
from qtlang.service import Refusal, Session

from . import commands, grouping
from .console import visible

# No check starts while keys come faster than this.
_PAUSE_SECONDS = 0.08
# Half-typed input is full of these, so they are no news.
_PASSING_FAULTS = {"syntax", "scope"}


class Bar:
    """Each text is checked on a thread of its own, which gives up as soon as the text has changed."""

    def __init__(self, session: Session, redraw: Callable[[], None]) -> None:
        self._session, self._redraw = session, redraw
        self._stale = threading.Event()
        self._threads: list[threading.Thread] = []
        self.text = ""

    def follow(self, text: str) -> None:
        self._stale.set()
        self._stale = threading.Event()
        self._threads = [each for each in self._threads if each.is_alive()]
        if not text.strip():
            self.text = ""
            return
        self._threads.append(threading.Thread(target=self._work, args=(text, self._stale), daemon=True))
        self._threads[-1].start()

    def stop(self) -> None:
        """Afterwards no check is under way, so the service and the runtime have the process to themselves."""
        self.follow("")
        for thread in self._threads:
            thread.join()

    def _work(self, text: str, stale: threading.Event) -> None:
        if stale.wait(_PAUSE_SECONDS):
            return
        shown = ""
        with contextlib.suppress(Exception):  # If it is a bug, Enter will meet it too, and can report it.
            shown = summary(self._session, text, stale.is_set)
        if not stale.is_set():
            self.text = visible(shown)
            self._redraw()


def summary(session: Session, text: str, cancelled: Callable[[], bool]) -> str:
    text = text.removeprefix(grouping.OPEN)
    if grouping.is_command(text):
        word, text = commands.split(text)
        matches = commands.matching(word)
        if len(matches) != 1:
            return "  ".join(f":{each.name}" for each in matches)
        if not text or matches[0].argument != "EXPRESSION":
            return f"{matches[0].usage}  {matches[0].summary}"
    try:
        bindings = session.inquiry().preview(text, cancelled)
    except Refusal as refusal:
        errors = [each for each in refusal.problems if each.severity == "error"]
        return "" if any(each.code in _PASSING_FAULTS for each in errors) else errors[0].message.partition("\n")[0]
    return "; ".join(
        f"{parenthesised(each.name)} :: {each.type}" if each.name else f":: {each.type}" for each in bindings
    )
