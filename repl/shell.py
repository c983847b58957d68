"""A session with the streams on which it answers. The prompt, a script, `-e` and `run` all work through it."""

import re
import sys
from collections.abc import Callable, Iterable, Sequence

from qtlang.service import Analysis, Binding, Ending, Problem, Reply, Service, Session

from . import drawing
from .console import Console, cannot_read, prepare_streams
from .outline import outline

INTERRUPTED = 130
# Nobody reads the answers any more, so there is no point in going on.
_CLOSED_PIPE = re.compile(r"<stdout>: \w+: resource vanished")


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
            self.out.write([drawing.signature(binding), *drawing.change(binding, _is_signed(binding))])
        expression = reply.expression
        if reply.run:
            ending = self.run(reply.run)
            if ending.status:
                return ending.message is None and self.refuse(f"the program exited with status {ending.status}")
            if expression and self.out.is_terminal and self.interactive and expression.type != "IO ()":
                self.out.say(("dim", f"  :: {expression.type}"))
        elif expression:
            self.out.write(drawing.typed(expression))
        return True

    def run(self, action: Callable[[], Ending]) -> Ending:
        ending = action()
        prepare_streams()  # The program may have changed their encodings.
        if ending.status == INTERRUPTED and ending.message:
            raise KeyboardInterrupt
        if self.interactive:
            self.out.start_line()
        if ending.message is not None:
            self.err.complain(ending.message)
            self.finished |= _CLOSED_PIPE.match(ending.message) is not None
        return ending

    def report(self, problems: Iterable[Problem]) -> None:
        for problem in problems:
            self.err.write(drawing.problem(problem, self.err.width))

    def refuse(self, message: str) -> bool:
        self.err.complain(message)
        return False


def _is_signed(binding: Binding) -> bool:
    lines = map(outline, re.split(r"[\n;]|^let\b", binding.location.source.text))
    return any(line.kind == "signature" and binding.name in line.names for line in lines)
