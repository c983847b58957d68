"""One version of a text, parsed but not checked: its items, their names, and where each stands."""

import functools
import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator

from qtlang.diagnostics import Span
from qtlang.names import split_qualifier
from qtlang.scope.top_level import TopLevel, top_level
from qtlang.service.answers import Location, Source
from qtlang.service.editing.mentions import Frame, Mention, Sort, Survey, descendants, survey
from qtlang.syntax import tree
from qtlang.syntax.lexer import Token, class_of, tokenise
from qtlang.syntax.reader import ParsedModule
from qtlang.syntax.source import column_at, program_text

_BLOCKS = (
    *(tree.Clause, tree.PatternBinding, tree.Alternative, tree.Do, tree.Case, tree.LambdaCase, tree.LetStatement),
    *(tree.List, tree.Comprehension, tree.RecordLiteral, tree.Construction, tree.ConstructorDeclaration),
)
_NAME_KINDS = ("VARID", "CONID", "VARSYM", "CONSYM")
_LINE_END = re.compile(r"\r\n?|\n")


class Outline:
    def __init__(self, source: Source, parsed: ParsedModule, literate: bool, earlier: "Outline | None" = None) -> None:
        """It takes over the surveys of the `earlier` version's items that are still here."""
        self.source, self.parsed, self.literate = source, parsed, literate
        self.text = program_text(source.text, literate)[0]  # Its offsets are those of the source.
        self.offset = parsed.places.offset
        self.items: list[Span] = [*filter(None, [parsed.header]), *parsed.imports, *parsed.declarations]
        if parsed.diagnostics:  # A header or an import may be out of place.
            self.items.sort(key=self._start)
        known = earlier._surveys if earlier else {}
        self._surveys: dict[Span, Survey] = {item: known[item] for item in self.items if item in known}

    @property
    def title(self) -> str:
        return self.parsed.header.name.name if self.parsed.header else "Main"

    @functools.cached_property
    def top(self) -> TopLevel:
        return top_level(self.title, self.parsed.declarations, self.parsed.dialect.qt, [])

    @functools.cached_property
    def newline(self) -> str:
        found = _LINE_END.search(self.source.text)
        return found[0] if found else "\n"

    # Places

    def between(self, start: int, end: int) -> Location:
        return Location(self.source, start, end)

    def locate(self, span: Span) -> Location:
        return Location(self.source, self.offset(span.start), self.offset(span.end))

    def written(self, span: Span) -> str:
        return self.text[self.offset(span.start) : self.offset(span.end)]

    def name_start(self, node: Span, written: str) -> int:
        """Past a parenthesis or a backquote."""
        start = self.offset(node.start)
        return start if node.end - node.start == len(written) else max(self.text.find(written, start), start)

    def name(self, node: Span, written: str) -> Location:
        start = self.name_start(node, written)
        return Location(self.source, start, start + len(written))

    def bare(self, mention: Mention) -> Location:
        """Without its qualifier."""
        whole = self.name(mention.node, mention.written)
        if mention.sort == "module":
            return whole
        return Location(self.source, whole.end - len(split_qualifier(mention.written)[1]), whole.end)

    def line_start(self, offset: int) -> int:
        return self.text.rfind("\n", 0, offset) + 1

    def line_end(self, offset: int) -> int:
        found = _LINE_END.search(self.source.text, offset)
        return found.start() if found else len(self.text)

    def tokens(self, start: int, end: int) -> list[Token]:
        """Their positions are offsets."""
        return tokenise(self.text[start:end], start, column_at(self.text, start))[:-1]

    def piece_at(self, offset: int) -> tuple[int, int]:
        """The stretch from the start of the top-level piece at or before the offset to the start of the next."""
        starts = self.parsed.places.starts
        at = bisect_right(starts, offset)
        return starts[at - 1] if at else 0, starts[at] if at < len(starts) else len(self.text)

    # Items and names

    def _start(self, item: Span) -> int:
        return self.offset(item.start)

    def items_within(self, start: int, end: int) -> list[Span]:
        """Those that overlap or touch the stretch."""
        first = bisect_left(self.items, start, key=lambda item: self.offset(item.end))
        return self.items[first : bisect_right(self.items, end, key=self._start)]

    def item_of(self, span: Span) -> Span:
        start = self.offset(span.start)
        return self.items[max(bisect_right(self.items, start, key=self._start) - 1, 0)]

    def mentions(self, item: Span) -> list[Mention]:
        return self._survey(item).mentions

    def _survey(self, item: Span) -> Survey:
        if item not in self._surveys:
            found = self._surveys[item] = survey(item)
            if found.broken:
                guessed = [each for broken, frame in found.broken for each in self._guesses(broken, frame)]
                by_start = {each.node.start: each for each in (*guessed, *found.mentions)}
                found.mentions = [by_start[start] for start in sorted(by_start)]
        return self._surveys[item]

    def blocks(self, item: Span) -> list[Span]:
        """Its parts that take several lines and are worth folding."""
        found = self._survey(item)
        if found.blocks is None:
            parts = (node for node in descendants(item) if isinstance(node, _BLOCKS))
            found.blocks = [node for node in parts if "\n" in self.written(node)]
        return found.blocks

    def _guesses(self, broken: tree.Broken, frame: Frame | None) -> Iterator[Mention]:
        in_type = broken.form in ("type", "instance")
        for token in tokenise(self.written(broken), broken.start):
            in_type |= token.kind == "::"
            if (kind := class_of(token)) in _NAME_KINDS and token.text != ":":
                sort: Sort = "type" if in_type and kind == "CONID" else "value"
                yield Mention(token, token.text, sort, frame, is_guessed=True)

    def mention_at(self, offset: int) -> Mention | None:
        """A cursor lies between two characters, so one just after a name counts as on it."""
        touching = [
            (place.start, mention)
            for item in self.items_within(offset, offset)
            for mention in self.mentions(item)
            if (place := self.locate(mention.node)).start <= offset <= place.end
        ]
        return touching[-1][1] if touching else None

    def mentions_of(self, text: str) -> Iterator[Mention]:
        """All that are written so, under any qualifier. Only the items that contain the text are surveyed."""
        for item in self.items if text in self.text else ():
            if text in self.written(item):
                for mention in self.mentions(item):
                    if mention.written.endswith(text) and text in (
                        mention.written,
                        split_qualifier(mention.written)[1],
                    ):
                        yield mention
