"""A session with the streams on which it answers. The prompt, a script, `-e` and `run` all work through it."""

import sys
import time
from collections.abc import Callable, Iterable

from qtlang.service import Analysis, Ending, Problem, Reply, Service, Session, cannot_read
from qtlang.syntax.encoding import GUESS, recovered

from . import drawing
from .console import Console, prepare_streams
from .progress import progress

INTERRUPTED = 130
# For the words that are commands in other REPLs.
HINTS = {"help": "`:help` lists the commands.", **dict.fromkeys(("exit", "quit"), "`:quit` leaves, as Ctrl-D does.")}


class Shell:
    """A method that performs an input returns whether it succeeded."""

    def __init__(self, service: Service, *, interactive: bool = False) -> None:
        self.session = Session(service, interactive)
        self.interactive = interactive
        self.out, self.err = Console(sys.stdout), Console(sys.stderr)
        self.path: str | None = None  # The file that was loaded last,
        self.first_error: Problem | None = None  # and where `:edit` should open it.
        self.timing = False
        self.finished = False

    def load(self, path: str) -> Analysis | None:
        """None if the file cannot be read."""
        try:
            with progress(self.err):
                analysis = self.session.load(path)
        except OSError as error:
            self.refuse(cannot_read(path, error))
            return None
        self.path = path
        self.first_error = next((each for each in analysis.problems if each.severity == "error"), None)
        self.report(analysis.problems)
        return analysis

    def submit(self, text: str) -> bool:
        if not text.strip():
            return True
        text, is_guess = recovered(text)
        if is_guess:
            self.warn(f"this input is not UTF-8, and was read as {GUESS}")
        with progress(self.err):
            reply = self.session.submit(text)
        succeeded = self.answer(reply)
        if reply.failed and (hint := HINTS.get(text.strip().removesuffix("()"))):
            self.err.say(f"  {hint}")
        return succeeded

    def answer(self, reply: Reply) -> bool:
        self.report(reply.problems)
        if reply.failed or (reply.run and not self._perform(reply.run)):
            return False
        for binding in reply.bindings:
            changes = (drawing.change(each) for each in reply.changes if each.name == binding.name)
            self.out.write([drawing.signature(binding), *changes])
        expression = reply.expression
        if expression and not reply.run:
            self.out.write(drawing.typed(expression))
        elif expression and self.out.is_terminal and self.interactive and expression.type != "IO ()":
            self.out.say(("dim", f"  :: {expression.type}"))
        return True

    def _perform(self, action: Callable[[], Ending]) -> bool:
        started = time.perf_counter()
        ending = self.run(action)
        if ending.status and ending.message is None:
            self.refuse(f"the program exited with status {ending.status}")
        if self.timing and not self.finished:
            self.out.say(("dim", f"({time.perf_counter() - started:.2f} secs)"))
        return not ending.status

    def run(self, action: Callable[[], Ending]) -> Ending:
        ending = action()
        prepare_streams()  # The program may have changed their encodings.
        if ending.status == INTERRUPTED and ending.message:
            raise KeyboardInterrupt
        if self.interactive:
            self.out.start_line()
        if ending.message is not None:
            self.err.complain(ending.message)
        self.finished |= ending.output_lost
        return ending

    def report(self, problems: Iterable[Problem]) -> None:
        for problem in problems:
            self.err.write(drawing.problem(problem, self.err.width))

    def warn(self, message: str) -> None:
        self.err.say(("warning", "warning:"), " ", message)

    def refuse(self, message: str) -> bool:
        self.err.complain(message)
        return False
