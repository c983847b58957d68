"""The service's problems as the protocol's diagnostics."""

import os

from lsprotocol import types

from qtlang.service import Location, Problem

from .buffers import View

SOURCE = "qtlang"
_SEVERITIES = {"error": types.DiagnosticSeverity.Error, "warning": types.DiagnosticSeverity.Warning}


def of(view: View) -> list[types.Diagnostic]:
    return [of_problem(view, problem) for problem in view.analysis.problems]


def of_bug(error: Exception) -> types.Diagnostic:
    """Takes the place of a buffer's diagnostics when its check broke down."""
    start = types.Position(0, 0)
    message = f"a bug in qtlang stopped the check of this file: {error!r}\nThe server's log has the details."
    return types.Diagnostic(types.Range(start, start), message, _SEVERITIES["error"], code="internal", source=SOURCE)


def of_problem(view: View, problem: Problem) -> types.Diagnostic:
    message, related = problem.message, problem.related
    if problem.via:
        message = f"{_place(problem.location)}: {message}"
    if not view.client.shows_related:
        message, related = "\n".join([message, *(f"{_place(place)}: {remark}" for place, remark in related)]), ()
    elif problem.via:
        related = ((problem.location, f"the {problem.severity} in the imported module"), *related)
    places = [types.DiagnosticRelatedInformation(view.location(place), remark) for place, remark in related]
    return types.Diagnostic(
        view.range(problem.via or problem.location),
        message,
        _SEVERITIES[problem.severity],
        code=problem.code,
        source=SOURCE,
        tags=[types.DiagnosticTag.Unnecessary] if problem.code == "unused" and view.client.fades_unused else None,
        related_information=places or None,
    )


def _place(location: Location) -> str:
    line, column = location.source.line_and_column(location.start)
    return f"{os.path.basename(location.source.path)}:{line}:{column}"
