"""`qtlang check`: diagnostics, types and explanations, as text or as JSON."""

import json
import sys
from collections.abc import Callable, Sequence
from typing import Any

from qtlang.service import Analysis, Binding, Location, Problem, Service, cannot_read

from . import drawing, explaining
from .console import Console
from .progress import progress

Json = dict[str, Any]


def check(
    paths: Sequence[str], new_service: Callable[[], Service], *, types: bool, explain: bool, as_json: bool
) -> int:
    """Returns the exit status. A file that cannot be read does not keep the others from being checked."""
    out, err = Console(sys.stdout), Console(sys.stderr)
    status, reports = 0, []
    for path in paths:
        try:
            with progress(err):
                analysis = new_service().document(path).check()
        except OSError as error:
            err.complain(cannot_read(path, error))
            status = 2
            continue
        status = max(status, int(analysis.failed))
        if as_json:
            reports.append(_report(path, analysis, explain))
            continue
        if types or explain:
            if len(paths) > 1:
                out.say(("dim", f"-- {path}"))
            _list_bindings(out, analysis.bindings(explain))
        for problem in analysis.problems:
            out.write(drawing.problem(problem, out.width))
    if as_json:
        out.say(json.dumps({"files": reports}))
    return status


def _list_bindings(out: Console, bindings: Sequence[Binding]) -> None:
    for binding in bindings:
        out.write([drawing.signature(binding), *explaining.explanation(binding, out.width)])


def _report(path: str, analysis: Analysis, explain: bool) -> Json:
    return {
        "path": path,
        "bindings": [_binding(binding) for binding in analysis.bindings(explain)],
        "diagnostics": [_diagnostic(problem) for problem in analysis.problems],
    }


def _binding(binding: Binding) -> Json:
    found: Json = {"name": binding.name, "line": _location(binding.location)["line"], "type": binding.type}
    if explanation := binding.explanation:
        found["principal"] = explanation.principal
        found["steps"] = [{"kind": step.kind, "reason": step.reason, "type": step.type} for step in explanation.steps]
        found["origins"] = [
            {"predicate": origin.predicate, "reason": origin.reason, **_location(origin.location)}
            for origin in explanation.origins
        ]
    return found


def _diagnostic(problem: Problem) -> Json:
    found = {"severity": problem.severity, "code": problem.code, "message": problem.message}
    related = [{"message": remark, **_location(location)} for location, remark in problem.related]
    return found | _location(problem.location) | ({"related": related} if related else {})


def _location(location: Location) -> Json:
    source = location.source
    (line, column), (end_line, end_column) = map(source.line_and_column, (location.start, location.end))
    return {"path": source.path, "line": line, "column": column, "end_line": end_line, "end_column": end_column}
