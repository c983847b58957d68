"""Turns the service's answers into lines of text."""

from qtlang.names import parenthesised
from qtlang.service import Binding, Change, Location, Problem

from .console import HANG, Line, Style
from .excerpts import excerpt


def place(location: Location) -> str:
    line, column = location.source.line_and_column(location.start)
    return f"{location.source.path}:{line}:{column}"


def problem(problem: Problem, width: int) -> list[Line]:
    style: Style = "error" if problem.severity == "error" else "warning"
    headline, *details = problem.message.split("\n")
    lines: list[Line] = [
        [("strong", f"{place(problem.location)}:"), " ", (style, f"{problem.severity}[{problem.code}]:"), " ", headline]
    ]
    lines += excerpt(problem.location, style, "^", width)
    lines += [[f"  {detail}".rstrip()] for detail in details]
    for location, remark in problem.related:
        lines += [["  ", ("strong", f"{place(location)}:"), " ", remark], *excerpt(location, "strong", "-", width)]
    if problem.via:
        lines.append(["  ", ("strong", f"{place(problem.via)}:"), " reached through this import"])
    return lines


def signature(binding: Binding) -> Line:
    return [("strong", parenthesised(binding.name)), " :: ", binding.type]


def typed(expression: Binding) -> list[Line]:
    return [[line] for line in f"{expression.name.expandtabs()} :: {expression.type}".split("\n")]


def change(change: Change) -> Line:
    return [("dim", f"  {change.verb} from "), HANG, ("dim", change.principal)]
