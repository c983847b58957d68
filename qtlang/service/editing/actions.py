"""Code actions: the remedies of diagnostics as edits, and the signatures that could be added."""

import re
from collections.abc import Iterator, Sequence

from qtlang.diagnostics import Diagnostic, Remedy, Span
from qtlang.names import parenthesised, split_qualifier
from qtlang.service.answers import Problem
from qtlang.service.editing.answers import Action, Edit
from qtlang.service.editing.edits import (
    add_import,
    add_pragma,
    end_of_last_line,
    insertion,
    joined,
    keeping_layout,
    margin,
)
from qtlang.service.editing.index import Index
from qtlang.service.editing.mentions import descendants
from qtlang.service.editing.outline import Outline
from qtlang.service.editing.signatures import signatures_at, writable
from qtlang.service.room import room
from qtlang.syntax import tree
from qtlang.syntax.lexer import NESTING, Token, tokenise

STUB = "undefined"


@room()
def actions(index: Index, problems: Sequence[Problem], start: int, end: int) -> list[Action]:
    """For those of the module's problems that are on the lines of the stretch, and for the bindings there."""
    outline = index.outline
    first, last = outline.line_start(start), outline.line_end(end)
    near = {(each.location.start, each.message): each for each in problems if not each.via}
    found = []
    for diagnostic in index.module.diagnostics:
        place = outline.locate(diagnostic.span)
        problem = near.get((place.start, diagnostic.message))
        if problem and place.start <= last and first <= place.end:
            found += [Action(title, joined(edits), problem) for title, edits in _mends(index, diagnostic) if edits]
    for hint in signatures_at(index, first, last):
        found.append(Action(f"Add the signature `{parenthesised(hint.name)} :: {hint.type}`", hint.edits))
    return list({(each.title, each.edits): each for each in found}.values())


def _mends(index: Index, diagnostic: Diagnostic) -> Iterator[tuple[str, list[Edit]]]:
    outline = index.outline
    if methods := [each for each in diagnostic.remedies if each.kind == "define"]:
        yield f"Add the missing method{'s' * (len(methods) > 1)}", _define(outline, methods)
    for remedy in diagnostic.remedies:
        text, span = remedy.text, remedy.span or diagnostic.span
        match remedy.kind:
            case "respell":
                yield f"Change to `{text}`", _respell(outline, span, text)
            case "import":
                yield f"Add `{text}`", add_import(outline, text)
            case "pragma":
                yield f"Add `{{-# LANGUAGE {text} #-}}`", [add_pragma(outline, text)]
            case "constrain":
                yield f"Add the constraint `{text}`", _constrain(index, span, text)
            case "annotate":
                yield f"Annotate with the type `{text}`", _annotate(index, span, text)


def _respell(outline: Outline, span: Span, text: str) -> list[Edit]:
    """Parentheses and backquotes stay."""
    place = outline.locate(span)
    tokens = [each for each in outline.tokens(place.start, place.end) if each.kind not in ("(", ")", "`")]
    if len(tokens) == 1 and split_qualifier(text)[1][0] != "(":
        place = outline.between(tokens[0].start, tokens[0].end)
    return keeping_layout(outline, [Edit(place, text)])


def _annotate(index: Index, span: Span, shown: str) -> list[Edit]:
    outline, place, found = index.outline, index.outline.locate(span), writable(index, shown)
    if found is None:
        return []
    if outline.text.endswith("(", 0, place.start) and outline.text.startswith(")", place.end):
        edits = [insertion(outline, place.end, f" :: {found[0]}")]
    else:
        edits = [insertion(outline, place.start, "("), insertion(outline, place.end, f" :: {found[0]})")]
    return [*found[1], *keeping_layout(outline, edits)]


def _constrain(index: Index, span: Span, predicate: str) -> list[Edit]:
    outline, found = index.outline, writable(index, f"({predicate}) => a")
    if found is None:
        return []
    text, place = found[0].removeprefix("(").removesuffix(") => a"), outline.locate(_constrained(index, span))
    start, context = _context(outline.tokens(outline.piece_at(place.start)[0], place.end), place.start)
    if not context:
        is_class = re.fullmatch(r"[A-Z][^:]*", text)
        edits = [insertion(outline, start, f"{text} => " if is_class else f"({text}) => ")]
    elif context[0].kind == "(" and context[-1].kind == ")":
        edits = [insertion(outline, context[-2].end, f", {text}" if len(context) > 2 else text)]
    else:
        edits = [insertion(outline, start, "("), insertion(outline, context[-1].end, f", {text})")]
    return [*_method_pragma(index, span, text), *found[1], *keeping_layout(outline, edits)]


def _method_pragma(index: Index, span: Span, predicate: str) -> list[Edit]:
    """In Haskell 2010 a method's signature may not constrain only the variables of its class."""
    item, extension = index.outline.item_of(span), "ConstrainedClassMethods"
    if not isinstance(item, tree.ClassDeclaration) or index.env.dialect.has(extension):
        return []
    variables = {token.text for token in tokenise(predicate) if token.kind == "VARID"}
    return [add_pragma(index.outline, extension)] if variables <= {each.name for each in item.parameters} else []


def _constrained(index: Index, span: Span) -> Span:
    """For a name that is defined, the type in its signature, or else the head of its instance."""
    outline, item = index.outline, index.outline.item_of(span)
    nodes = list(descendants(item))
    instances = [node for node in nodes if isinstance(node, tree.InstanceDeclaration)]
    if instance := next((each for each in instances if each.head.start == span.start), None):
        return _head(instance)
    mention = next((each for each in outline.mentions(item) if each.node.start == span.start and each.declares), None)
    if mention is None or mention.sort != "value":
        return span
    entity = index.entity(mention)
    namesakes = {each.node for each in outline.mentions(item) if each.declares and index.entity(each) == entity}
    for node in nodes:
        if isinstance(node, tree.Signature) and namesakes.intersection(node.names):
            return node.type
    for instance in instances:
        if any(each.name is mention.node for each in instance.body if isinstance(each, tree.Clause)):
            return _head(instance)
    signature = index.revision.top.block.signatures.get(mention.written)
    return signature[1].type if signature else span


def _head(instance: tree.InstanceDeclaration) -> Span:
    """What its context stands in front of."""
    return instance.head.type if isinstance(instance.head, tree.NamedPredicate) else instance.head


def _context(tokens: list[Token], start: int) -> tuple[int, list[Token]]:
    """Where the context of the type or head at `start` begins or would begin, and its tokens. The type is last."""
    first = next(at for at, token in enumerate(tokens) if token.start >= start)
    if first and tokens[first - 1].kind == "=>":
        depth, first = 0, first - 1
        while first and (depth or tokens[first - 1].kind not in ("instance", "OVERLAP", "::", ".")):
            depth, first = depth + NESTING.get(tokens[first - 1].kind, 0), first - 1
    while tokens[first].kind == "forall":
        first = next(at for at in range(first, len(tokens)) if tokens[at].text == ".") + 1
    arrow = next((at for at in range(first, len(tokens)) if tokens[at].kind == "=>"), first)
    return tokens[first].start, tokens[first:arrow]


def _define(outline: Outline, remedies: Sequence[Remedy]) -> list[Edit]:
    head = remedies[0].span
    instance = outline.item_of(head) if head else None
    if head is None or not isinstance(instance, tree.InstanceDeclaration) or instance.head.start != head.start:
        return []
    clauses, whole = [f"{each.text} = {STUB}" for each in remedies], outline.locate(instance)
    after = outline.tokens(outline.offset(head.end), outline.piece_at(whole.start)[1])
    after = after[next((at for at, each in enumerate(after) if each.kind == "where"), len(after)) :]
    if after and after[0].start > whole.end:
        after = []
    if len(after) > 1 and after[1].kind == "{":
        return [insertion(outline, after[1].end, "".join(f" {each};" for each in clauses))]
    indent = margin(outline, after[1].start) if instance.body else margin(outline, whole.start) + "  "
    end = max(whole.end, after[0].end) if after else whole.end
    lines = "".join(outline.newline + indent + each for each in clauses)
    below = insertion(outline, end_of_last_line(outline, end) or end, lines)
    return [below] if after else [insertion(outline, whole.end, " where"), below]
