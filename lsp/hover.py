"""Hover: a type, and how the solver came to it."""

from lsprotocol import types

from qtlang.names import parenthesised
from qtlang.service import Choice, Explanation, Hover, Origin

from .buffers import View
from .markup import Markup

LONGEST_LITERAL = 40


def answer(view: View, position: types.Position) -> types.Hover | None:
    found = view.analysis.hover(view.offset(position))
    if found is None:
        return None
    markup = view.client.hover_markup
    paragraphs = [markup.block(f"{_subject(found)} :: {found.type}" if found.type else f"module {found.name}")]
    if found.here:
        paragraphs += ["At this use:", markup.block(found.here)]
    if found.choices:
        paragraphs += ["Instances chosen:", "\n".join(_choice(each, markup) for each in found.choices)]
    if found.explanation:
        paragraphs += _explanation(found.explanation, markup)
    if found.declaration:
        paragraphs.append(markup.block(found.declaration))
    paragraphs += markup.documentation(found.documentation)
    if found.module:
        paragraphs.append(f"From {markup.code(found.module)}.")
    return types.Hover(markup.content(paragraphs), view.range(found.location))


def _choice(choice: Choice, markup: Markup) -> str:
    instances = ", ".join(markup.code(f"instance {each}") for each in choice.instances)
    return (
        f"- {instances}"
        if choice.instances == (choice.predicate,)
        else f"- {markup.code(choice.predicate)}: {instances}"
    )


def _subject(found: Hover) -> str:
    if found.name[:1] in "([":
        return found.name or _literal(found)
    return parenthesised(found.name)


def _literal(found: Hover) -> str:
    literal = found.location.source.text[found.location.start : found.location.end]
    return literal if len(literal) <= LONGEST_LITERAL and literal.isprintable() else "_"


def _explanation(explanation: Explanation, markup: Markup) -> list[str]:
    paragraphs = []
    if explanation.steps:
        steps = [
            f"{number}. {step.kind}: {markup.prose(step.quoted or step.reason)}, giving {markup.code(step.type)}"
            for number, step in enumerate(explanation.steps, 1)
        ]
        paragraphs += ["Principal type:", markup.block(explanation.principal), "\n".join(steps)]
    if explanation.origins:
        paragraphs += ["Where the predicates arose:", "\n".join(_origin(each, markup) for each in explanation.origins)]
    return paragraphs


def _origin(origin: Origin, markup: Markup) -> str:
    line, _ = origin.location.source.line_and_column(origin.location.start)
    return f"- {markup.code(origin.predicate)}: {markup.prose(origin.reason)}, line {line}"
