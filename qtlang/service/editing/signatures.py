"""Inferred types as signatures that can be inserted."""

import re
from collections.abc import Iterator

from qtlang.diagnostics import Span
from qtlang.names import is_implicit, parenthesised
from qtlang.service.editing.answers import Edit, Hint
from qtlang.service.editing.drafts import parser_for
from qtlang.service.editing.edits import (
    add_pragma,
    in_scope,
    item_before,
    joined,
)
from qtlang.service.editing.index import Index, observation_of
from qtlang.service.editing.mentions import bound_by, descendants
from qtlang.service.room import room
from qtlang.syntax import tree
from qtlang.syntax.dialect import PROMPT
from qtlang.types.schemes import Scheme
from qtlang.types.terms import Bound, has_error, leaves, without_synonyms


@room()
def hints(index: Index, start: int, end: int) -> list[Hint]:
    """For the top-level bindings that are named within the stretch and have no signature."""
    return [
        hint
        for item in index.outline.items_within(start, end)
        for hint in _top_level(index, item)
        if start <= hint.place and hint.location.start <= end
    ]


def signatures_at(index: Index, start: int, end: int) -> list[Hint]:
    """Those that can be inserted: for local bindings named in the stretch, and for the top-level ones around it."""
    items = index.outline.items_within(start, end)
    found = (hint for item in items for hint in (*_local(index, item, start, end), *_top_level(index, item)))
    return [hint for hint in found if hint.edits]


def _top_level(index: Index, item: Span) -> Iterator[Hint]:
    block = index.revision.top.block
    for name in bound_by(item) if isinstance(item, tree.Clause | tree.PatternBinding) else ():
        text, site = name.name, index.revision.top.sites["value"][name.name]
        if text not in block.signatures and text not in block.damaged and site.start == name.start:
            yield from _hint(index, item, name, index.revision.type_of(text))


def _local(index: Index, item: Span, start: int, end: int) -> Iterator[Hint]:
    """A type that mentions the variables of the code around it is left out, as a signature would generalise them."""
    outline, nodes = index.outline, list(descendants(item))
    signed = {name for node in nodes if isinstance(node, tree.Signature) for name in node.names}
    frames = {each.node: each.home() for each in outline.mentions(item) if each.declares}
    for node in nodes:
        if not isinstance(node, tree.Clause) or not start <= outline.offset(node.name.start) <= end:
            continue
        frame, text = frames.get(node.name), node.name.name
        if (
            frame
            and frame.binders[text] is node.name
            and not any(frames[each] is frame and each.name == text for each in signed)
        ):
            with index.observed(node.name) as observations:
                seen = observation_of(node.name, observations)
                scheme = index.explainer.scheme(seen) if seen else None
                if scheme and all(isinstance(leaf, Bound) for leaf in leaves(scheme.body, *scheme.context)):
                    yield from _hint(index, node, node.name, scheme)


def _hint(index: Index, binding: Span, name: tree.Ident | tree.VariablePattern, scheme: Scheme) -> Iterator[Hint]:
    if has_error(scheme.body, *scheme.context):
        return
    outline, shown, edits = index.outline, index.env.printer().scheme(scheme), tuple[Edit, ...]()
    if found := writable(index, shown) or writable(index, _expanded(index, scheme)):
        signature = item_before(outline, outline.offset(binding.start), f"{parenthesised(name.name)} :: {found[0]}")
        edits = joined([*found[1], *signature])
    location = outline.locate(name)
    has_parameters = isinstance(binding, tree.Clause) and bool(binding.patterns)
    yield Hint(location, outline.line_end(location.end) if has_parameters else location.end, name.name, shown, edits)


def _expanded(index: Index, scheme: Scheme) -> str:
    """A synonym that its module keeps private can still be written out."""
    return index.env.printer().qualified(scheme.context, without_synonyms(scheme.body))


def writable(index: Index, shown: str) -> tuple[str, list[Edit]] | None:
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
