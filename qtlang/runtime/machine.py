"""The door to the runtime: runs actions, and says how each ended."""

import functools
from collections.abc import Callable, Sequence
from typing import Protocol

from qtlang import core
from qtlang.names import Name
from qtlang.runtime import limits, values
from qtlang.runtime.io_errors import SystemFailure
from qtlang.runtime.linker import Linker
from qtlang.runtime.primitives import HELPERS
from qtlang.runtime.procedures import Exit, Thrown
from qtlang.runtime.process import System
from qtlang.stack import with_roomy_stack
from qtlang.structures import dataclass


class Program(Protocol):
    def definition(self, name: Name) -> core.Expression:
        """It must not change during the life of a machine."""

    def place(self, place: core.Place) -> str: ...

    def version(self, module: str) -> str | None:
        """A key under which the module's compiled code may be cached, or None for a user's module."""


@dataclass(frozen=True)
class Outcome:
    status: int
    message: str | None = None


class Machine:
    """Keeps the globals that it has evaluated from one run to the next.

    A thunk gives up what it holds as it starts, or a list could not be freed while it is consumed. So a run that is
    cut short leaves thunks that cannot start again, and the machine then forgets its globals, to compute them anew.
    A value from `bind` cannot be computed anew: from the first one on, a journal keeps what each thunk held.
    """

    def __init__(self, program: Program, interactive: bool = False) -> None:
        self._program = program
        self._system = System(interactive)
        self._journal: values.Journal | None = None
        self._linker = self._new_linker()

    def run(self, action: core.Expression, *, name: str, arguments: Sequence[str]) -> Outcome:
        self._system.name, self._system.arguments = name, arguments
        return self._supervise(lambda: self._linker.perform(action))

    def bind(self, name: Name, action: core.Expression) -> Outcome:
        """Runs the action, and makes its result the value of this global."""
        if self._journal is None:
            self._journal = values.Journal()
            self._linker = self._new_linker()
        return self._supervise(lambda: self._linker.define(name, self._linker.perform(action)))

    @property
    def output_lost(self) -> bool:
        return self._system.stdout.lost

    def _new_linker(self) -> Linker:
        helpers = {**HELPERS, "system": self._system, "place": self._program.place}
        return Linker(self._program.definition, helpers, self._journal)

    def _supervise(self, work: Callable[[], object]) -> Outcome:
        self._system.start()
        with limits.raised():
            outcome = with_roomy_stack(functools.partial(_outcome, work))
            if self._journal:
                self._journal.restore()
            elif outcome.message is not None:
                self._linker = self._new_linker()
            flushed = _outcome(self._system.finish)
        return flushed if outcome == Outcome(0) else outcome


def _outcome(work: Callable[[], object]) -> Outcome:
    try:
        return _ending(work)
    except KeyboardInterrupt:
        return Outcome(130, "Interrupted")


def _ending(work: Callable[[], object]) -> Outcome:
    """A deep stack takes a while to free, so an interrupt may also arrive as an error is handled."""
    try:
        with limits.watched_memory():
            work()
    except Exit as request:
        return Outcome(request.status)
    except Thrown as thrown:
        message = thrown.message
        return _ending(lambda: values.fail(values.text(message)))
    except (values.Failure, SystemFailure) as failure:
        return Outcome(1, str(failure))
    except ZeroDivisionError:
        return Outcome(1, "divide by zero")
    except RecursionError:
        return Outcome(1, "stack overflow")
    except (MemoryError, OverflowError):
        return Outcome(1, "out of memory")
    except Exception as error:
        return Outcome(1, f"qtlang failed while running this, which is a bug in qtlang: {error!r}")
    return Outcome(0)
