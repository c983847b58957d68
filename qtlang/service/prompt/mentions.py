"""The places in an input that name something at the top level, and how to change them without upsetting the layout."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from qtlang.diagnostics import Span
from qtlang.infer import prompt
from qtlang.infer.outcome import Observation
from qtlang.names import Name
from qtlang.scope.bindings import pattern_variables
from qtlang.scope.names import Namespace
from qtlang.service.modules import Module
from qtlang.service.prompt.state import Input, revision_of
from qtlang.service.prompt.translation import parts
from qtlang.service.units import observe
from qtlang.syntax import tree
from qtlang.types.records import relation_and_label
from qtlang.types.terms import Con, resolve

_Named = tree.Ident | tree.Variable | tree.Constructor | tree.TypeConstructor | tree.VariablePattern


class Mention(NamedTuple):
    start: int  # An offset.
    written: str
    namespace: Namespace
    meaning: Name
    may_be_qualified: bool


class Edit(NamedTuple):
    start: int
    end: int
    text: str


def mentions(entered: Input) -> list[Mention]:
    module, revision = entered.module, revision_of(entered.module)
    units = [unit for unit in revision.units if unit.work not in prompt.PLANS]
    observed = [each for unit in units for each in observe(revision.world, unit).observations or ()]
    local = {each.span.start for each in observed if isinstance(each.meaning, Span)}
    uses = [(node, namespace, True) for node, namespace in _uses(entered.syntax) if node.start not in local]
    binders = [(node, namespace, False) for each in entered.syntax for node, namespace in _binders(each)]
    found = {}
    for node, namespace, is_use in (*uses, *binders):
        meanings = revision.scope.meanings(namespace, node.name) or ()
        place = module.locate(node)
        start = module.source.text.find(node.name, place.start, place.end)  # Past a parenthesis or a backquote.
        if len(meanings) == 1 and start >= 0:
            found[start] = Mention(start, node.name, namespace, meanings[0], is_use)
    return list((found | {each.start: each for each in _selections(module, observed)}).values())


def _selections(module: Module, observed: Sequence[Observation]) -> Iterator[Mention]:
    """Which field a label means depends on the type of the record, and not on the scope."""
    for each in observed:
        for wanted in each.wanteds if isinstance(each.span, tree.Ident) else ():
            relation, label = relation_and_label(wanted.predicate)
            record = resolve(wanted.predicate.arguments[0]) if relation == "has" else None
            if isinstance(record, Con) and record.symbol.labels is None:
                field = Name(record.symbol.name.module, label)
                yield Mention(module.locate(each.span).start, label, "value", field, False)


def _uses(syntax: Sequence[Span]) -> Iterator[tuple[_Named, Namespace]]:
    for node in parts(syntax):
        match node:
            case tree.Variable() | tree.Constructor():
                yield node, "value"
            case tree.TypeConstructor():
                yield node, "type"
            case tree.NamedPredicate():
                yield node.name, "value"
            case tree.Construction() | tree.Update() | tree.LabelledPattern():
                yield from ((field.label, "value") for field in node.fields)


def _binders(declaration: Span) -> Iterator[tuple[_Named, Namespace]]:
    values: list[_Named] = []
    match declaration:
        case tree.Clause() | tree.OverDeclaration():
            values = [declaration.name]
        case tree.Signature():
            values = [*declaration.names]
        case tree.FixityDeclaration():
            values = [*declaration.operators]
        case tree.PatternBinding():
            values = [*pattern_variables(declaration.pattern)]
        case tree.DataDeclaration():
            values = [each.name for each in declaration.constructors]
            values += [field.label for each in declaration.constructors for field in each.fields if field.label]
    yield from ((each, "value") for each in values)
    if isinstance(declaration, tree.DataDeclaration | tree.SynonymDeclaration | tree.ClassDeclaration):
        yield declaration.name, "type"
    if isinstance(declaration, tree.ClassDeclaration | tree.InstanceDeclaration):
        yield from (binder for member in declaration.body for binder in _binders(member))


def edited(text: str, edits: Sequence[Edit]) -> str:
    """A longer name moves the rest of its line, and so the lines below that are aligned with some of that."""
    for start, end, new in sorted(edits, reverse=True):
        column = len(text[text.rfind("\n", 0, start) + 1 : start].expandtabs())
        rest, *below = text[end:].split("\n")
        growth = len(new) - (end - start) if new and rest.strip() else 0
        for at, line in enumerate(below if growth > 0 else ()):
            code = line.lstrip()
            indent = len(line[: len(line) - len(code)].expandtabs())
            if code and indent > column + (end - start):
                below[at] = " " * (indent + growth) + code
            elif code and not code.startswith("--"):
                break
        text = "\n".join([text[:start] + new + " " * max(-growth, 0) + rest, *below])
    return text
