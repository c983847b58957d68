"""Compares a saved file with the session, so that whatever one module cannot express is told and not just lost."""

import re
from collections.abc import Iterator

from qtlang import core
from qtlang.names import Name
from qtlang.service.answers import Problem
from qtlang.service.modules import Module
from qtlang.service.prompt.selection import Selection, entities
from qtlang.service.prompt.state import Input, revision_of
from qtlang.service.prompt.translation import parts
from qtlang.syntax import tree
from qtlang.types.environment import SCHEMES, Environment
from qtlang.types.printing import Printer
from qtlang.types.terms import has_error


def errors(file: Module) -> list[Problem]:
    return [each for each in file.all_problems() if each.severity == "error"]


def differences(selection: Selection, file: Module) -> Iterator[str]:
    for each in selection.left_out:
        names = ", ".join(f"`{name.text}`" for _, name in entities(each)) or "an instance"
        yield f"what an action returned cannot be saved, so the input for {names} is only a comment"
    for error in errors(file):
        line = error.location.source.line_and_column(error.location.start)[0]
        yield f"{error.location.source.path}:{line} has an error: {error.message.splitlines()[0]}"
    for each in selection.kept:
        yield from _older_evidence(selection, each)
        yield from _renamed_constructors(selection, each)
    for name, was, now in other_types(selection, file):
        yield f"`{selection.saved_as(name)}` has the type `{now}` in the file, and not `{was}`"


def _older_evidence(selection: Selection, entered: Input) -> Iterator[str]:
    for name, value in entered.module.definitions.items():
        used = {part.name for part in parts(value) if isinstance(part, core.Global)} & selection.state.withdrawn
        if used and not any(name.text.endswith(each.text) for each in used):
            user, older = (re.sub(r"Input\d+ \(at the prompt\)\.", "", each.text) for each in (name, min(used)))
            yield f"`{user}` uses the earlier `{older}`, but a file has room for only the later one"


def _renamed_constructors(selection: Selection, entered: Input) -> Iterator[str]:
    for declaration in entered.syntax:
        if isinstance(declaration, tree.DataDeclaration) and {"Show", "Read"} & {c.name for c in declaration.deriving}:
            members = [name for name, parent in entered.names.parents.items() if parent.text == declaration.name.name]
            if renamed := [name for name in members if ("value", name) in selection.renamed]:
                old, new = renamed[0].text, selection.renamed["value", renamed[0]]
                yield f"the earlier `{old}` is shown and read as `{new}`"


def other_types(selection: Selection, file: Module) -> Iterator[tuple[Name, str, str]]:
    """Each value whose type in the file is not the one that it has here, with both."""
    here, there = Environment(selection.present.world), Environment(revision_of(file).world)
    for name in (name for each in selection.kept for namespace, name in entities(each) if namespace == "value"):
        before, after = here.get(SCHEMES, name), there.get(SCHEMES, Name(file.name, selection.saved_as(name)))
        if before and after and not has_error(before.body, after.body):
            was = Printer(lambda each: selection.renamed.get(("type", each), each.text), here.spell).scheme(before)
            now = Printer(lambda each: each.text, there.spell).scheme(after)
            yield from [(name, was, now)] if was != now else ()
