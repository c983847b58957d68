"""qtlang from Python: one call to check a text, and one to evaluate an expression."""

import contextlib
import io
from collections.abc import Sequence

from qtlang.service import Analysis, Binding, Explanation, Location, Origin, Problem, Service, Session, Source, Step

__all__ = [
    "Analysis",
    "Binding",
    "Explanation",
    "Failure",
    "Location",
    "Origin",
    "Problem",
    "Source",
    "Step",
    "check",
    "evaluate",
]


class Failure(Exception):
    """An expression has no value. `problems` says why it was rejected, and is empty if it failed as it ran."""

    def __init__(self, message: str, problems: Sequence[Problem] = ()) -> None:
        super().__init__(message)
        self.problems = tuple(problems)


def check(text: str, path: str = "Main.qt", search: Sequence[str] = ()) -> Analysis:
    """Checks a module. The path gives its dialect and where its imports are, and is neither read nor written."""
    document = Service(search).document(path)
    document.edit(text)
    return document.check()


def evaluate(expression: str, program: str = "", path: str = "Main.qt", search: Sequence[str] = ()) -> str:
    """What the expression prints at the prompt with the program loaded, less the last newline."""
    service, output = Service(search), io.StringIO()
    service.document(path).edit(program)
    session = Session(service)
    _insist(session.load(path).problems)
    reply = session.submit(expression)
    _insist(reply.problems)
    if reply.run is None:
        raise Failure("this is not an expression that can be shown or performed")
    with contextlib.redirect_stdout(output):
        ending = reply.run()
    if ending.status:
        raise Failure(ending.message or f"exit status {ending.status}")
    return output.getvalue().removesuffix("\n")


def _insist(problems: Sequence[Problem]) -> None:
    if errors := [problem for problem in problems if problem.severity == "error"]:
        raise Failure(errors[0].message, errors)
