"""Turns the service's answers into lines of text."""

from qtlang.names import parenthesised
from qtlang.service import Binding, Explanation, Location, Problem

from .console import Line, Style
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


def change(binding: Binding, is_signed: bool) -> list[Line]:
    """What the type was before the solver changed it. Meeting a signature is no change, short of an improvement."""
    explanation = binding.explanation
    if explanation is None or explanation.principal == binding.type:
        return []
    kinds = {step.kind for step in explanation.steps} - {"given"}
    if not kinds or (is_signed and "improve" not in kinds):
        return []
    verb = "improved" if "improve" in kinds else "defaulted" if "default" in kinds else "simplified"
    return [[("dim", f"  {verb} from {explanation.principal}")]]


def explanation(explanation: Explanation) -> list[Line]:
    lines: list[Line] = []
    if explanation.steps or explanation.origins:
        lines.append(_labelled("principal", explanation.principal))
    for origin in explanation.origins:
        lines.append(_labelled("", f"{origin.predicate}  ", f"{origin.reason}, at {place(origin.location)}"))
    for step in explanation.steps:
        lines += [_labelled(step.kind, "", step.reason), _labelled("", step.type)]
    return lines


def _labelled(label: str, text: str, remark: str = "") -> Line:
    return [f"  {label:<11}{text}", ("dim", remark)] if remark else [f"  {label:<11}{text}"]
