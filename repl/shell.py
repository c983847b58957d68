"""A session with the streams on which it answers. The prompt, a script, `-e` and `run` all work through it."""

import sys
from collections.abc import Callable, Iterable, Sequence

from qtlang.service import Analysis, Ending, Problem, Reply, Service, Session

from . import drawing
from .console import Console, cannot_read

INTERRUPTED = 130


class Shell:
    """A method that performs an input returns whether it succeeded."""

    def __init__(self, search: Sequence[str], *, interactive: bool = False) -> None:
        self.session = Session(Service(search))
        self.interactive = interactive
        self.out, self.err = Console(sys.stdout), Console(sys.stderr)
        self.path: str | None = None  # The file that was loaded last.
        self.finished = False

    def load(self, path: str) -> Analysis | None:
        """None if the file cannot be read."""
        try:
            analysis = self.session.load(path)
        except OSError as error:
            self.refuse(cannot_read(path, error))
            return None
        self.path = path
        self.report(analysis.problems)
        return analysis

    def answer(self, reply: Reply) -> bool:
        self.report(reply.problems)
        if reply.failed:
            return False
        for binding in reply.bindings:
            self.out.write([drawing.signature(binding), *drawing.change(binding)])
        expression = reply.expression
        if reply.run:
            if self.run(reply.run):
                return False
            if expression and self.interactive and expression.type != "IO ()":
                self.out.say(("dim", f"  :: {expression.type}"))
        elif expression:
            self.out.write([*drawing.typed(expression), *drawing.change(expression)])
        return True

    def run(self, action: Callable[[], Ending]) -> int:
        """Returns the action's exit status."""
        ending = action()
        if ending.status == INTERRUPTED and ending.message:
            raise KeyboardInterrupt
        if ending.message is not None:
            self.err.complain(ending.message)
        return ending.status

    def report(self, problems: Iterable[Problem]) -> None:
        for problem in problems:
            self.err.write(drawing.problem(problem, self.err.width))

    def refuse(self, message: str) -> bool:
        self.err.complain(message)
        return False
