"""Turns inferred types into signatures, and the remedies of diagnostics into edits."""

import re
from collections.abc import Iterator, Sequence

from qtlang.diagnostics import Diagnostic, Remedy, Span
from qtlang.names import is_implicit, parenthesised, split_qualifier
from qtlang.scope.bindings import pattern_variables
from qtlang.service.answers import Problem
from qtlang.service.editing.answers import Action, Edit, Hint
from qtlang.service.editing.drafts import parser_for
from qtlang.service.editing.edits import (
    add_import,
    add_pragma,
    in_scope,
    insertion,
    item_before,
    joined,
    keeping_layout,
    margin,
)
from qtlang.service.editing.index import Index
from qtlang.service.editing.mentions import descendants
from qtlang.service.editing.outline import Outline
from qtlang.service.room import room
from qtlang.syntax import tree
from qtlang.syntax.dialect import PROMPT
from qtlang.syntax.lexer import NESTING, Token
from qtlang.types.schemes import Scheme
from qtlang.types.terms import has_error, without_synonyms

STUB = "undefined"


@room()
def hints(index: Index, start: int, end: int) -> list[Hint]:
    """For the top-level bindings that are named within the stretch and have no signature."""
    return [
        hint
        for item in index.outline.items_within(start, end)
        for hint in _hints(index, item)
        if start <= hint.location.end and hint.location.start <= end
    ]


def _hints(index: Index, item: Span) -> Iterator[Hint]:
    outline, block = index.outline, index.revision.top.block
    names: Sequence[tree.Ident | tree.VariablePattern] = [item.name] if isinstance(item, tree.Clause) else []
    for name in pattern_variables(item.pattern) if isinstance(item, tree.PatternBinding) else names:
        text = name.name
        if text in block.signatures or text in block.damaged or block.binders.get(text, item).start != name.start:
            continue
        scheme = index.revision.type_of(text)
        if has_error(scheme.body, *scheme.context):
            continue
        shown, edits = index.env.printer().scheme(scheme), tuple[Edit, ...]()
        if found := _writable(index, shown) or _writable(index, _expanded(index, scheme)):
            signature = item_before(outline, outline.offset(item.start), f"{parenthesised(text)} :: {found[0]}")
            edits = joined([*found[1], signature])
        yield Hint(outline.locate(name), text, shown, edits)


def _expanded(index: Index, scheme: Scheme) -> str:
    """A synonym that its module keeps private can still be written out."""
    return index.env.printer().qualified(scheme.context, without_synonyms(scheme.body))


def _writable(index: Index, shown: str) -> tuple[str, list[Edit]] | None:
    found = in_scope(index, shown)
    lacking = [each for each in _extensions(shown, index.env.dialect.qt) if not index.env.dialect.has(each)]
    return found and (found[0], [*(add_pragma(index.outline, each) for each in lacking), *found[1]])


def _extensions(shown: str, qt: bool) -> Iterator[str]:
    """Those that the context of a type needs."""
    if qt or not re.search(r"[(\[?].*=>|[A-Z].* [A-Z].*=>", shown):
        return
    signatures = parser_for(PROMPT).parse("declarations", f"x :: {shown}").value or [None]
    written = getattr(signatures[0], "type", None)
    context = written.context if isinstance(written, tree.QualifiedType) else []
    arguments = [t for each in context if isinstance(each, tree.TypeApplication) for t in each.arguments]
    if not all(isinstance(getattr(t, "head", t), tree.TypeVariable) for t in arguments):
        yield "FlexibleContexts"
    if any(isinstance(each, tree.NamedPredicate) and is_implicit(each.name.name) for each in context):
        yield "ImplicitParams"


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
    for hint in (each for item in outline.items_within(first, last) for each in _hints(index, item) if each.edits):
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
                yield f"Add `{text}`", [add_import(outline, text)]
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
    outline, place, found = index.outline, index.outline.locate(span), _writable(index, shown)
    if found is None:
        return []
    if outline.text.endswith("(", 0, place.start) and outline.text.startswith(")", place.end):
        edits = [insertion(outline, place.end, f" :: {found[0]}")]
    else:
        edits = [insertion(outline, place.start, "("), insertion(outline, place.end, f" :: {found[0]})")]
    return [*found[1], *keeping_layout(outline, edits)]


def _constrain(index: Index, span: Span, predicate: str) -> list[Edit]:
    outline, found = index.outline, _writable(index, f"({predicate}) => a")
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
    return [*found[1], *keeping_layout(outline, edits)]


def _constrained(index: Index, span: Span) -> Span:
    """For a name that is defined, the type in its signature, or else the head of its instance."""
    outline, item = index.outline, index.outline.item_of(span)
    mention = next((each for each in outline.mentions(item) if each.node.start == span.start and each.declares), None)
    if mention is None or mention.sort != "value":
        return span
    entity, nodes = index.entity(mention), list(descendants(item))
    namesakes = {each.node for each in outline.mentions(item) if each.declares and index.entity(each) == entity}
    for node in nodes:
        if isinstance(node, tree.Signature) and namesakes.intersection(node.names):
            return node.type
    for node in nodes:
        if isinstance(node, tree.InstanceDeclaration) and any(
            each.start <= span.start < each.end for each in node.body
        ):
            return node.head
    signature = index.revision.top.block.signatures.get(mention.written)
    return signature[1].type if signature else span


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
    rest = outline.text[end : outline.line_end(end)]
    below = insertion(outline, end if re.match(r"\s*[^\s-]", rest) else outline.line_end(end), lines)
    return [below] if after else [insertion(outline, whole.end, " where"), below]
