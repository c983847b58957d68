"""Changes to a module's text that keep its layout, and that bring the imports and pragmas which they need."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from qtlang.names import split_qualifier
from qtlang.service import library
from qtlang.service.editing.answers import Edit
from qtlang.service.editing.index import Index
from qtlang.service.editing.outline import Outline
from qtlang.syntax.lexer import BLOCK_KEYWORDS, NESTING, Token
from qtlang.syntax.source import TAB_STOP, blank_end, column_at

_FIRST_WORD = re.compile(r"\S|\Z")
_QUALIFIED_TYPE = re.compile(r"(?:[A-Z][\w']*\.)+[A-Z][\w']*")


def applied(text: str, edits: Iterable[Edit], base: int = 0) -> str:
    """The text starts at the offset `base`."""
    parts, at = list[str](), 0
    for edit in sorted(edits, key=lambda edit: edit.location.start):
        parts += (text[at : edit.location.start - base], edit.text)
        at = edit.location.end - base
    return "".join([*parts, text[at:]])


def insertion(outline: Outline, offset: int, text: str) -> Edit:
    return Edit(outline.between(offset, offset), text)


def margin(outline: Outline, offset: int) -> str:
    """What a new line starts with, to go on in the column of the offset. In a literate file it has the `>`."""
    start = outline.line_start(offset)
    blanks = re.sub(r"\S", " ", outline.text[start:offset])
    return ">" + blanks[1:] if outline.literate and outline.source.text.startswith(">", start) else blanks


def item_before(outline: Outline, offset: int, text: str) -> list[Edit]:
    """A new item of a block, in front of the one that starts at the offset."""
    before = outline.tokens(min(outline.piece_at(offset)[0], offset), offset)
    if before and before[-1].kind in ("{", ";"):
        return keeping_layout(outline, [insertion(outline, offset, f"{text}; ")])
    return [insertion(outline, offset, text + outline.newline + margin(outline, offset))]


def add_pragma(outline: Outline, extension: str) -> Edit:
    first = _FIRST_WORD.search(outline.text)
    offset = first.start() if first else 0
    return insertion(outline, offset, f"{{-# LANGUAGE {extension} #-}}{outline.newline}{margin(outline, offset)}")


def add_import(outline: Outline, declaration: str) -> list[Edit]:
    parsed, newline = outline.parsed, outline.newline
    first = next((item for item in outline.items if item is not parsed.header), None)
    if first is None:
        return [insertion(outline, len(outline.text), f"{newline}{declaration}{newline}")]
    start, last = outline.offset(first.start), parsed.imports[-1] if parsed.imports else parsed.header
    is_braced = outline.text.startswith("{", outline.piece_at(start)[0])
    if last and not is_braced and (end := end_of_last_line(outline, outline.offset(last.end))):
        gap = newline if parsed.imports else newline * 2
        return [insertion(outline, end, gap + margin(outline, start) + declaration)]
    return item_before(outline, start if last else _above_comments(outline, start), declaration)


def end_of_last_line(outline: Outline, offset: int) -> int | None:
    """The end of the line, if only blanks and a line comment follow the offset."""
    end = outline.line_end(offset)
    return end if blank_end(outline.text, offset) >= end else None


def _above_comments(outline: Outline, offset: int) -> int:
    """A comment stays with the declaration under it."""
    indent = outline.text[outline.line_start(offset) : offset]
    while (line := outline.line_start(offset)) and outline.text.startswith(f"{indent}--", outline.line_start(line - 1)):
        offset = outline.line_start(line - 1) + len(indent)
    return offset


def in_scope(index: Index, written: str) -> tuple[str, list[Edit]] | None:
    """A printed type as the module can write it, with the imports for that. None if no module exports a part."""
    imports: dict[str, None] = {}
    spellings: dict[str, str] = {}
    for name in dict.fromkeys(_QUALIFIED_TYPE.findall(written)):
        if index.meaning("type", name) is None:
            qualifier, bare = split_qualifier(name)
            if not _exports(index, qualifier, bare):
                return None
            is_free = index.scope.meanings("type", bare) == () and bare not in spellings.values()
            spellings[name] = bare if is_free else name
            imports[f"import {qualifier} ({bare})" if is_free else f"import qualified {qualifier} ({bare})"] = None
    text = _QUALIFIED_TYPE.sub(lambda found: spellings.get(found[0], found[0]), written)
    return text, [edit for each in imports for edit in add_import(index.outline, each)]


def _exports(index: Index, title: str, text: str) -> bool:
    module = index.module.beneath.get(title) or (library.load(title) if library.is_public(title) else None)
    return module is not None and text in module.interface.exports.names["type"]


def joined(edits: Iterable[Edit]) -> tuple[Edit, ...]:
    """Editors disagree on the order of edits that start at one place, so these become one, in the order given."""
    found: list[Edit] = []
    for edit in sorted(edits, key=lambda edit: edit.location.start):
        if found and found[-1].location.start == found[-1].location.end == edit.location.start:
            edit = Edit(edit.location, found.pop().text + edit.text)
        found.append(edit)
    return tuple(found)


def keeping_layout(outline: Outline, edits: Sequence[Edit]) -> list[Edit]:
    """Edits within lines, with those that move each layout block as far as its first token moves."""
    pieces: dict[tuple[int, int], list[Edit]] = {}
    for edit in edits:
        pieces.setdefault(outline.piece_at(edit.location.start), []).append(edit)
    shifts = [shift for piece, inner in pieces.items() for shift in _Mover(outline, inner).shifts(*piece)]
    return [*shifts, *edits]


@dataclass(frozen=True, slots=True)
class _Block:
    """An implicit block, with its column and its keyword's before and after the edits; or else an open bracket."""

    old: int = 0
    new: int = 0
    keyword: tuple[int, int] = (0, 0)


class _Mover:
    def __init__(self, outline: Outline, edits: Sequence[Edit]) -> None:
        self.outline, self.edits = outline, list(edits)
        self.blocks: list[_Block] = []

    def shifts(self, start: int, end: int) -> Iterator[Edit]:
        tokens = self.outline.tokens(start, end)
        for at, token in enumerate(tokens):
            opens = at > 0 and token.kind != "{" and _opens_block(tokens, at - 1)
            if at and token.indent and (shift := self._indent(token)):
                self.edits.insert(0, shift)
                yield shift
            if opens:
                self.blocks.append(_Block(*self._columns(token), self._columns(tokens[at - 1])))
            if NESTING.get(token.kind, 0) > 0:
                self.blocks.append(_Block())
            elif token.kind in NESTING and _Block() in self.blocks:
                while self.blocks.pop() != _Block():
                    pass

    def _columns(self, token: Token) -> tuple[int, int]:
        text, line = self.outline.text, self.outline.line_start(token.start)
        earlier = [each for each in self.edits if line <= each.location.start < token.start]
        return column_at(text, token.start), len(
            applied(text[line : token.start], earlier, line).expandtabs(TAB_STOP)
        ) + 1

    def _indent(self, token: Token) -> Edit | None:
        """A line moves with its block, and stays to the left of the blocks that it ends."""
        ended = []
        while self.blocks and token.indent < self.blocks[-1].old:
            ended.append(self.blocks.pop())
        within = next((each for each in reversed(self.blocks) if each.old), _Block())
        column = token.indent + within.new - within.old
        if token.kind == "in":
            column = next((each.keyword[1] for each in ended if each.keyword[0] == token.indent), column)
        column = min([column, *(each.new - 1 for each in ended)])
        if column == token.indent:
            return None
        outline, line = self.outline, self.outline.line_start(token.start)
        start = line + (outline.literate and outline.source.text.startswith(">", line))
        if outline.text[start : token.start].strip(" \t"):  # A comment stands before the token.
            start = line + len(outline.text[line : token.start].rstrip(" \t"))
        return Edit(outline.between(start, token.start), " " * (column - column_at(outline.text, start)))


def _opens_block(tokens: Sequence[Token], at: int) -> bool:
    kind = tokens[at].kind
    return kind in BLOCK_KEYWORDS or (kind == "case" and at > 0 and tokens[at - 1].kind == "\\")
