"""Runs the automaton over tokens, with the layout rule, and confines a fault to the item that holds it."""

from dataclasses import replace
from typing import Any, NamedTuple

from qtlang.diagnostics import Diagnostic, Rejected, Span
from qtlang.structures import dataclass
from qtlang.syntax.automaton import Automaton, bind_rules
from qtlang.syntax.build_overloading import OverloadingBuilder
from qtlang.syntax.complaints import Failure, complain
from qtlang.syntax.dialect import Dialect
from qtlang.syntax.extensions import may_explain
from qtlang.syntax.lexer import BLOCK_KEYWORDS, CONTINUING, Token, tokenise
from qtlang.syntax.notation import mark_notation
from qtlang.syntax.salvage import salvage
from qtlang.syntax.source import column_at

_STRUCTURAL = BLOCK_KEYWORDS | {"case", "{", "}", ";", "END"}
_AFTER_OPTIONAL_SEMICOLON = ("then", "else")
# So many open braces will not all be closed, and looking on from each of them would take quadratic time.
_HOPELESS_DEPTH = 32


class Outcome(NamedTuple):
    # None if the text failed as a whole.
    value: Any
    diagnostics: list[Diagnostic]
    tokens: list[Token]
    # The index of the token at which the first failure came to light.
    failed_at: int | None
    # Whether the grammar wanted more at the end of the text, as opposed to an action finding fault there.
    starved: bool


class Parser:
    def __init__(self, dialect: Dialect) -> None:
        self.builder = OverloadingBuilder(dialect)
        self.reductions = bind_rules(self.builder)

    def parse(self, start: str, text: str, base: int = 0, first_column: int = 1) -> Outcome:
        """Reads a text as one of the grammar's start symbols, with positions counted from `base`."""
        return _Run(self, start, text, base, first_column).finish()


@dataclass(slots=True)
class _Block:
    # 0 between explicit braces, where indentation means nothing.
    column: int
    # The keyword that opened it, if any.
    keyword: str
    # Where its current item began: in the tokens, on the automaton's stacks, and in the diagnostics.
    item: int
    height: int
    reported: int
    salvaged: bool = False


class _Run:
    def __init__(self, parser: Parser, start: str, text: str, base: int, first_column: int) -> None:
        self.start, self.text, self.base, self.first_column = start, text, base, first_column
        self.builder = parser.builder
        self.tokens = mark_notation(tokenise(text, base, first_column), self.builder.dialect, start == "declarations")
        self.builder.reset(self.tokens)
        self.automaton = Automaton(parser.reductions, start, base)
        self.blocks = [_Block(0, "", 0, 1, 0)]
        self.index = 0
        self.failed_at: int | None = None
        self.starved = False
        # The last token whose indentation ended a block, with that block.
        self.dedent: tuple[Token, _Block] | None = None

    def finish(self) -> Outcome:
        if self.start == "declarations":
            self._open("")
        while True:
            try:
                value = self._advance()
                self.builder.check_claimed()
                return Outcome(value, self.builder.diagnostics, self.tokens, self.failed_at, self.starved)
            except Rejected as rejected:
                fault = rejected.diagnostic
            except RecursionError:
                fault = Diagnostic("limit", self.tokens[self.blocks[-1].item], "this pattern is nested too deeply")
            if self.failed_at is None:
                self.failed_at = self.index
            if not self._recover(fault):
                return Outcome(None, self.builder.diagnostics, self.tokens, self.failed_at, self.starved)

    def _advance(self) -> Any:
        tokens, feed = self.tokens, self.automaton.feed
        while True:
            token = tokens[self.index]
            kind = token.kind
            if token.indent:
                self._align(token)
            if kind == ";" and tokens[self.index + 1].kind in _AFTER_OPTIONAL_SEMICOLON:
                self.index += 1
                continue
            if not feed(token):
                self._close_before(token)
            if kind == "END":
                return self.automaton.values[-2]
            self.index += 1
            if kind in _STRUCTURAL:
                self._follow(kind)

    def _follow(self, kind: str) -> None:
        """Keeps the blocks in step with the token just shifted."""
        before = self.tokens[self.index - 2].kind
        if kind == ";":
            self._next_item()
        elif kind == "{":
            self._push(0, before)
        elif kind == "}":
            self.blocks.pop()
        elif kind != "case" or before == "\\":
            self._open("of" if kind == "case" else kind)

    def _open(self, keyword: str) -> None:
        token = self.tokens[self.index]
        if token.kind == "{" or not self._imply("OPEN"):
            return
        column = token.indent or column_at(self.text, token.start - self.base, self.first_column)
        enclosing = self.blocks[-1].column
        if column > enclosing or (column == enclosing and keyword == "do"):
            self._push(column, keyword)
        else:
            self._imply("CLOSE")

    def _push(self, column: int, keyword: str) -> None:
        height, reported = len(self.automaton.values), len(self.builder.diagnostics)
        self.blocks.append(_Block(column, keyword, self.index, height, reported))

    def _next_item(self) -> None:
        block = self.blocks[-1]
        block.item, block.height = self.index, len(self.automaton.values)
        block.reported, block.salvaged = len(self.builder.diagnostics), False

    def _align(self, token: Token) -> None:
        """A line left of a block's column ends the block, and a line in that column starts its next item."""
        block = self.blocks[-1]
        while block.column and token.indent < block.column:
            if not self._imply("CLOSE"):
                raise self._failure(cut_short=True)
            self.dedent = token, self.blocks.pop()
            block = self.blocks[-1]
        if token.indent == block.column and block.item != self.index and token.kind not in _AFTER_OPTIONAL_SEMICOLON:
            if not self._imply(";"):
                raise self._failure(cut_short=True)
            self._next_item()

    def _close_before(self, token: Token) -> None:
        """The parse-error rule: an implicit block ends before a token that cannot continue it."""
        innermost = self.blocks[-1]
        while self.blocks[-1].column:
            # Nothing but a brace can follow a class's body, and leaving it would turn one bad item into a bad class.
            if (token.kind != "}" and self._is_recoverable(self.blocks[-1])) or not self._imply("CLOSE"):
                break
            self.blocks.pop()
            if self.automaton.feed(token):
                return
        raise self._failure(cut_short=token.kind == "END", within=innermost)

    def _imply(self, kind: str) -> bool:
        end = self.automaton.end
        return self.automaton.feed(Token(end, end, kind, ""))

    def _failure(self, cut_short: bool, within: _Block | None = None) -> Rejected:
        self.starved |= self.failed_at is None and self.tokens[self.index].kind == "END"
        block = within or self.blocks[-1]
        outer = next((block for block in reversed(self.blocks) if self._is_recoverable(block)), self.blocks[0])
        left = self.dedent[1] if self.dedent and self.dedent[0] is self.tokens[self.index] else None
        failure = Failure(
            tokens=self.tokens,
            declaration=outer.item,
            item=block.item,
            index=self.index,
            keyword=block.keyword,
            column=block.column,
            left_column=left.column if left else 0,
            cut_short=cut_short,
            accepts=self.automaton.accepts,
            dialect=self.builder.dialect,
        )
        return Rejected(complain(failure))

    def _is_recoverable(self, block: _Block) -> bool:
        return not block.salvaged and self.automaton.shifts_at(block.height, "BROKEN")

    def _recover(self, fault: Diagnostic | None) -> bool:
        """Puts a `Broken` in place of the innermost item that may be one, and goes on after that item."""
        while len(self.blocks) > 1 and not self._is_recoverable(self.blocks[-1]):
            self.blocks.pop()
        block = self.blocks[-1]
        if len(self.blocks) == 1:
            self._report(fault, block, self.tokens)
            return False
        self.index = _item_end(self.tokens, block, self.index)
        item = self.tokens[block.item : self.index]
        self._report(fault, block, item)
        self.automaton.unwind(block.height)
        broken = self.builder.salvaged = salvage(item or [self.tokens[self.index]])
        block.salvaged = self.automaton.feed(Token(broken.start, broken.end, "BROKEN", ""))
        return True

    def _report(self, fault: Diagnostic | None, block: _Block, item: list[Token]) -> None:
        """An item that is given up keeps one diagnostic, or none if a pragma's error already stands for it."""
        del self.builder.diagnostics[block.reported :]
        self.builder.unclaimed.clear()
        text = self.text[item[0].start - self.base : item[-1].end - self.base] if item else ""
        if fault and not (fault.code == "syntax" and may_explain(self.builder.dialect.lacking, text)):
            span = Span(fault.span.start, fault.span.end)
            self.builder.diagnostics.append(replace(fault, span=span))


def _item_end(tokens: list[Token], block: _Block, failed_at: int) -> int:
    """The first token, from the failure on, that is surely no part of the block's current item."""
    depth, nested, first_line = 0, False, None
    for index in range(block.item, len(tokens) - 1):
        token = tokens[index]
        if index >= failed_at:
            if index > block.item and 0 < token.indent <= block.column and token.kind not in CONTINUING:
                if depth == 0:
                    return index
                first_line = first_line or index
                if depth > _HOPELESS_DEPTH:
                    break
            inner = nested and (block.column or _same_line(tokens, index))
            if depth == 0 and token.kind == ";" and not inner and not _within_if(tokens, index):
                return index
            if depth == 0 and token.kind == "}" and not block.column:
                return index
        depth = max(0, depth + (token.kind == "{") - (token.kind == "}"))
        nested = nested or (token.kind in BLOCK_KEYWORDS and tokens[index + 1].kind != "{")
    return first_line or len(tokens) - 1


def _within_if(tokens: list[Token], index: int) -> bool:
    """Whether the semicolon is one of the last two before a `then` or an `else`, which can start no item."""
    return tokens[index + 1 + (tokens[index + 1].kind == ";")].kind in _AFTER_OPTIONAL_SEMICOLON


def _same_line(tokens: list[Token], index: int) -> bool:
    """A semicolon in the middle of a line more likely belongs to an implicit block that the line has opened."""
    return not tokens[index].indent and not tokens[index + 1].indent
