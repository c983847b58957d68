"""The one thread that calls the service, so that messages are still read while a check runs."""

import asyncio
import contextlib
import logging
import queue
import threading
import time
from collections import deque
from collections.abc import Callable
from typing import TypeVar

from pygls.exceptions import JsonRpcException

from qtlang.service import Cancelled

T = TypeVar("T")
# Says whether the work at hand should be given up.
Interrupt = Callable[[], bool]

# Checking recurses as deep as the source nests. Only the pages that it touches take memory.
STACK_SIZE = 512 * 1024 * 1024

# Seconds for which a question may keep later messages waiting.
PATIENCE = 0.3

log = logging.getLogger(__name__)


class Worker:
    """Does jobs in the order of their arrival, and chores while there is no job.

    A new job interrupts a chore. So edits need no delay to be gathered: checking is a chore, and gets to its end
    only when no newer edit waits. A question that takes long gives way too, and is put again when no job waits.
    """

    def __init__(self, chore: Callable[[Interrupt], bool]) -> None:
        """`chore` does one piece of work, and says whether it found any."""
        self._chore = chore
        self._loop = asyncio.get_running_loop()
        self._jobs: queue.SimpleQueue[Callable[[], object]] = queue.SimpleQueue()
        self._postponed: deque[tuple[object, Callable[[], object]]] = deque()  # Each with its subject.

    def start(self) -> None:
        usual = threading.stack_size(STACK_SIZE)
        threading.Thread(target=self._work, name="service", daemon=True).start()  # An exit waits for no check.
        threading.stack_size(usual)

    def tell(self, job: Callable[[], object]) -> None:
        self._jobs.put(job)

    async def ask(self, job: Callable[[Interrupt], T], subject: object = None) -> T:
        """The job's result. Cancelling the caller interrupts the job. Questions on one subject share its patience."""
        answer: asyncio.Future[T] = self._loop.create_future()

        def settle(setter: Callable[..., None], outcome: object) -> None:
            if not answer.cancelled():
                setter(outcome)

        def run(patience: float = PATIENCE) -> None:
            deadline = time.monotonic() + (0 if any(subject is each for each, _ in self._postponed) else patience)

            def interrupt() -> bool:
                return answer.cancelled() or (self._has_job() and time.monotonic() >= deadline)

            try:
                if not answer.cancelled():
                    self.reply(settle, answer.set_result, job(interrupt))
            except Cancelled:
                self._postponed.append((subject, lambda: run(0)))
            except Exception as error:
                self.reply(settle, answer.set_exception, error)
                if not isinstance(error, JsonRpcException):
                    raise

        self.tell(run)
        return await answer

    def reply(self, callback: Callable[..., object], *arguments: object) -> None:
        """From the worker's thread, has the event loop make a call."""
        with contextlib.suppress(RuntimeError):  # The loop is closed, so the process is about to end.
            self._loop.call_soon_threadsafe(callback, *arguments)

    def _work(self) -> None:
        while True:
            try:
                if self._postponed and not self._has_job():
                    self._postponed.popleft()[1]()
                elif self._has_job() or not self._chore(self._has_job):
                    self._jobs.get()()
            except Cancelled:
                pass
            except Exception:
                log.exception("a bug in qtlang")

    def _has_job(self) -> bool:
        return not self._jobs.empty()
