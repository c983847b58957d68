"""The function that is being applied at the cursor. It is found from tokens, as the text seldom parses just then."""

from dataclasses import dataclass

from qtlang.names import parenthesised
from qtlang.service.editing.answers import Call
from qtlang.service.editing.documentation import documentation
from qtlang.service.editing.drafts import draft, piece_being_typed
from qtlang.service.editing.index import Entity, Index, observation_of
from qtlang.service.room import room
from qtlang.syntax.lexer import BLOCK_KEYWORDS, NESTING, Token, class_of, tokenise
from qtlang.syntax.source import column_at

_NAMES = ("VARID", "CONID")
_ATOMS = (*_NAMES, "INTEGER", "FLOAT", "STRING", "BAD_STRING", "CHAR", "_")


@dataclass
class _Application:
    head: Token | None = None  # If its first atom is a name.
    atoms: int = 0
    end: int = -1  # Of its last atom.
    outer: "_Application | None" = None  # The application that has this one as its last argument, through `$`.
    in_type: bool = False


@room()
def call_at(index: Index, offset: int) -> Call | None:
    start = piece_being_typed(index, offset)[0]
    for application in reversed(_open_applications(index, start, offset)):
        active = application.atoms - (2 if application.end == offset else 1)
        if application.in_type:
            return None
        if application.head and active >= 0 and (call := _call(index, application.head, active, offset)):
            return call
    return None


def _open_applications(index: Index, start: int, offset: int) -> list[_Application]:
    """One for the top level and for each open bracket, the innermost last."""
    stack, columns, tokens = [_Application()], set(), index.outline.tokens(start, offset)
    if tokens and tokens[0].kind in ("import", "module", "data", "newtype", "type"):
        return []
    for before, token in zip([None, *tokens], tokens, strict=False):
        if before and before.kind in BLOCK_KEYWORDS:
            columns.add(column_at(index.outline.text, token.start))
        if token.indent in columns:
            stack[-1] = _Application()
        current, nesting = stack[-1], NESTING.get(token.kind, 0)
        if class_of(token) in _ATOMS and not (before and before.kind == "`"):
            current.head = current.head if current.atoms else token if class_of(token) in _NAMES else None
            current.atoms, current.end = current.atoms + 1, token.end
        elif nesting > 0:
            current.atoms, current.end = current.atoms + 1, offset
            stack.append(_Application(in_type=current.in_type))
        elif nesting < 0 and len(stack) > 1:
            stack.pop()
            stack[-1].end = token.end
        elif token.text == "." and current.end == token.start and index.env.dialect.qt:
            current.atoms -= 1  # With its label, a selection is one atom.
        elif token.text == "$":
            current.atoms, current.end = current.atoms + 1, offset
            stack[-1] = _Application(outer=current)
        else:
            stack[-1] = _Application(in_type=token.kind == "::" or (current.in_type and token.kind != "="))
    return [each for application in stack for each in (application.outer, application) if each]


def _call(index: Index, head: Token, active: int, offset: int) -> Call | None:
    shown, entity = _local_type(index, head, offset), None
    if shown is None and (name := index.meaning("value", head.text)):
        shown, entity = index.shown("value", name), Entity("value", name)
    if not shown:
        return None
    prefix = f"{parenthesised(head.text)} :: "
    parameters = _parameters(shown, len(prefix))
    described = documentation(index, entity) if entity else ""
    return Call(prefix + shown, parameters, active, described) if parameters else None


def _local_type(index: Index, head: Token, offset: int) -> str | None:
    """None if the name is not local."""
    mention = index.outline.mention_at(head.start)
    if mention and not mention.is_guessed:
        if (frame := mention.home()) is None:
            return None
        with index.observed(binder := frame.binders[head.text]) as observations:
            seen = observation_of(binder, observations)
            return index.env.printer().scheme(index.explainer.scheme(seen)) if seen else ""
    tokens = index.outline.tokens(head.start, offset)
    start = tokens[-1].start if tokens[-1].end == offset and class_of(tokens[-1]) in _ATOMS else offset
    found = draft(index, start, offset)
    mention = next((each for each in found.mentions if each.node.start == head.start), None) if found else None
    if found is None or mention is None or (frame := mention.home()) is None:
        return None
    seen = observation_of(frame.binders[head.text], found.observations)
    return index.env.printer().scheme(index.explainer.scheme(seen)) if seen else ""


def _parameters(shown: str, base: int) -> tuple[tuple[int, int], ...]:
    """The stretches before the arrows that are outside all brackets."""
    found, depth, start = [], 0, base
    for token in tokenise(shown, base):
        depth += NESTING.get(token.kind, 0)
        if depth == 0 and token.kind in ("->", "=>"):
            found += [(start, token.start - 1)] if token.kind == "->" else []
            start = token.end + 1
    return tuple(found)
