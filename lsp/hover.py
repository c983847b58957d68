"""Hover: a type, and how the solver came to it."""

from lsprotocol import types

from qtlang.names import parenthesised
from qtlang.service import Explanation, Hover, Origin

from .buffers import View
from .markup import Markup

LONGEST_LITERAL = 40


def answer(view: View, position: types.Position) -> types.Hover | None:
    found = _at(view, view.offset(position))
    if found is None:
        return None
    markup = view.client.hover_markup
    paragraphs = [markup.block(f"{_subject(found)} :: {found.type}")]
    if found.here:
        paragraphs += ["At this use:", markup.block(found.here)]
    if found.explanation:
        paragraphs += _explanation(found.explanation, markup)
    return types.Hover(markup.content(paragraphs), view.range(found.location))


def _at(view: View, offset: int) -> Hover | None:
    """A position lies between two characters, so the one just after a name counts as on it."""
    if found := view.analysis.hover(offset):
        return found
    return view.analysis.hover(offset - 1) if view.analysis.source.text[offset - 1 : offset].strip() else None


def _subject(found: Hover) -> str:
    if found.name:
        return parenthesised(found.name)
    literal = found.location.source.text[found.location.start : found.location.end]
    return literal if len(literal) <= LONGEST_LITERAL and literal.isprintable() else "_"


def _explanation(explanation: Explanation, markup: Markup) -> list[str]:
    paragraphs = []
    if explanation.steps:
        steps = [
            f"{number}. {step.kind}: {markup.prose(step.reason)}, giving {markup.code(step.type)}"
            for number, step in enumerate(explanation.steps, 1)
        ]
        paragraphs += ["Principal type:", markup.block(explanation.principal), "\n".join(steps)]
    if explanation.origins:
        paragraphs += ["Where the predicates arose:", "\n".join(_origin(each, markup) for each in explanation.origins)]
    return paragraphs


def _origin(origin: Origin, markup: Markup) -> str:
    line, _ = origin.location.source.line_and_column(origin.location.start)
    return f"- {markup.code(origin.predicate)}: {markup.prose(origin.reason)}, line {line}"
