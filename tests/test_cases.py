"""Runs the files under `cases/`, which hold their expected results in comments.

    -- @type f :: T          the type of `f`, up to variable names, predicate order and `String`
    -- @principal f :: T     its type before the solver's first step; the steps must end at its final type
    -- @uses f KIND          a step of that kind in the explanation of `f`
    -- @error CODE           that diagnostic, exactly once within this paragraph; `a|b` allows either
    -- @warning CODE         likewise
    -- @eval E ==> TEXT      what `E` prints at the prompt

Any other error, `ambiguous-type` or `deferred-instance` fails the file. Files in a folder named `modules` are there to
be imported, and are not cases.
"""

import re
from collections import Counter
from pathlib import Path

import pytest
from type_text import same_type

from qtlang.service import Service, Session

CASES = Path(__file__).parent / "cases"
FILES = sorted(
    path
    for path in CASES.rglob("*")
    if path.suffix in (".qt", ".hs", ".lhs") and "modules" not in path.relative_to(CASES).parts
)
EXPECTATION = re.compile(r"(?:> )?-- @(\w+) (.*)")
MUST_BE_EXPECTED = {"ambiguous-type", "deferred-instance"}

every_case = pytest.mark.parametrize("path", FILES, ids=lambda path: str(path.relative_to(CASES)))


def service_for(path):
    return Service([str(path.parent / "modules")])


def line_of(located):
    return located.source.line_and_column(located.start)[0]


def place(problem):
    """A problem in an imported module belongs to the line of the import."""
    return line_of(problem.via or problem.location)


def is_serious(problem):
    return problem.severity == "error" or problem.code in MUST_BE_EXPECTED


def paragraph(lines, number):
    """The numbers, from 1, of the run of non-blank lines around this one."""
    first = last = number
    while first > 1 and lines[first - 2].strip():
        first -= 1
    while last < len(lines) and lines[last].strip():
        last += 1
    return range(first, last + 1)


def binding_fault(kind, text, bindings):
    name, wanted = text.split(" " if kind == "uses" else " :: ", 1)
    if name not in bindings:
        return "no such binding"
    final, explanation = bindings[name].type, bindings[name].explanation
    if kind == "uses":
        kinds = [step.kind for step in explanation.steps]
        return None if wanted in kinds else f"the steps are {kinds}"
    got = {"type": final, "principal": explanation.principal}[kind]
    if not same_type(got, wanted):
        return f"got {got}"
    last = explanation.steps[-1].type if explanation.steps else explanation.principal
    if kind == "principal" and not same_type(last, final):
        return f"the steps end at {last}, not at the final type"
    return None


def evaluation_fault(text, session, capfd):
    expression, wanted = text.rsplit(" ==> ", 1)
    reply = session.submit(expression)
    if reply.failed:
        return f"rejected: {reply.problems[0].message}"
    if reply.run is None:
        printed = "\n".join(f"{each.name} :: {each.type}" for each in (*reply.bindings, reply.expression) if each)
    elif (ending := reply.run()).status:
        return f"exit {ending.status}: {ending.message}"
    else:
        printed = capfd.readouterr().out.strip()
    return None if printed == wanted else f"got {printed}"


@every_case
def test_expectations_hold(path, capfd):
    session = Session(service_for(path))
    analysis = session.load(str(path))
    lines = analysis.source.text.split("\n")
    bindings = {binding.name: binding for binding in analysis.bindings(explain=True)}
    stray, faults = list(analysis.problems), []
    for number, line in enumerate(lines, 1):
        if not (found := EXPECTATION.match(line)):
            continue
        kind, text = found.groups()
        if kind in ("error", "warning"):
            here = [each for each in stray if place(each) in paragraph(lines, number)]
            hits = [each for each in here if each.severity == kind and each.code in text.split("|")]
            stray = [each for each in stray if each not in hits]
            fault = None if len(hits) == 1 else f"reported {len(hits)} times"
        elif kind == "eval":
            fault = evaluation_fault(text, session, capfd)
        else:
            fault = binding_fault(kind, text, bindings)
        faults += [f"line {number}: @{kind} {text}: {fault}"] if fault else []
    faults += [f"line {place(each)}: unexpected {each.code}: {each.message}" for each in stray if is_serious(each)]
    assert not faults, "\n".join(faults)


def spelled(name):
    return name if re.match(r"\w", name) else f"({name})"


def has_signature(name, lines, margin):
    others = r"(?:[^\s,]+\s*,\s*)*"
    signature = re.compile(rf"{re.escape(margin)}{others}{re.escape(spelled(name))}\s*(?:,\s*[^\s,]+\s*)*(?:::|$)")
    return any(signature.match(line) for line in lines)


def codes(analysis):
    return Counter(problem.code for problem in analysis.problems if is_serious(problem))


@every_case
def test_inferred_types_are_accepted_as_signatures(path):
    document = service_for(path).document(str(path))
    before = document.check()
    lines = before.source.text.split("\n")
    failing = {at for each in before.problems if each.severity == "error" for at in paragraph(lines, place(each))}
    faults = []
    for binding in before.bindings():
        number = line_of(binding.location)
        margin, brace = re.match(r"(>?\s*)([{;]?)", lines[number - 1]).groups()
        is_unknown = number in failing or re.search(r"(?<![\w'])_(?![\w'])", binding.type)
        if is_unknown or brace or has_signature(binding.name, lines, margin):
            continue
        signature = f"{margin}{spelled(binding.name)} :: {binding.type}"
        document.edit("\n".join([*lines[: number - 1], signature, *lines[number - 1 :]]))
        after = document.check()
        new = [each for each in after.problems if is_serious(each) and each.code in codes(after) - codes(before)]
        if any(each.code == "scope" and "." in source_of(each.location) for each in new):
            continue  # A name that is not in scope prints with its module.
        got = next(each.type for each in after.bindings() if each.name == binding.name)
        if new or not same_type(got, binding.type):
            faults.append(f"{signature}: {[each.message for each in new] or got}")
    assert not faults, "\n".join(faults)


def source_of(location):
    return location.source.text[location.start : location.end]
