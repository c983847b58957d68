"""Reads a document again and again, parsing only the top-level pieces whose text is new."""

import itertools
from bisect import bisect_left
from collections import defaultdict, deque
from collections.abc import Iterator
from dataclasses import replace

from qtlang.diagnostics import Diagnostic, Span
from qtlang.structures import dataclass
from qtlang.syntax.complaints import underindented
from qtlang.syntax.dialect import HASKELL, PROMPT, Dialect, read_pragmas
from qtlang.syntax.layout import Outcome, Parser
from qtlang.syntax.lexer import Token, tokenise
from qtlang.syntax.pieces import Cut, common_prefix, common_suffix, cuts, is_header
from qtlang.syntax.places import SERIAL_SHIFT, Places
from qtlang.syntax.salvage import salvage
from qtlang.syntax.source import program_text
from qtlang.syntax.tree import Broken, Declaration, Header, Ident, Import


@dataclass(frozen=True, slots=True)
class ParsedModule:
    dialect: Dialect
    header: Header | None
    imports: list[Import]
    declarations: list[Declaration]
    diagnostics: list[Diagnostic]
    places: Places


@dataclass(slots=True)
class _Piece:
    serial: int
    text: str
    column: int
    items: list[Declaration | Import]
    diagnostics: list[Diagnostic]
    header: Header | None = None
    starved: bool = False
    # Whether it is the whole body of a module, in braces.
    braced: bool = False
    far_sighted: bool = False

    def span(self) -> Span:
        """Its first word."""
        base = self.serial << SERIAL_SHIFT
        return Span(base, base + len(self.text[:80].split(maxsplit=1)[0]))


class Reader:
    """One document. A piece whose text is unchanged keeps its nodes, wherever it has moved."""

    def __init__(self, suffix: str, library: bool = False, dialect: Dialect | None = None) -> None:
        """`dialect` is what the pragmas start from, in place of what the suffix implies."""
        self._literate = suffix == ".lhs"
        self._initial = dialect or replace(PROMPT if suffix == ".qt" else HASKELL, library=library)
        self._serials = itertools.count(1)
        self._parser: Parser | None = None
        self._text = ""
        self._pieces: list[_Piece] = []
        self._starts: list[int] = []

    def read(self, text: str) -> ParsedModule:
        text, diagnostics = program_text(text, self._literate)
        dialect, pragma_diagnostics = read_pragmas(text, self._initial)
        if self._parser is None or self._parser.builder.dialect != dialect:
            self._parser, self._text, self._pieces, self._starts = Parser(dialect), "", [], []
        self._update(text, self._parser)
        places = Places(tuple([piece.serial for piece in self._pieces]), tuple(self._starts))
        return _assemble(self._pieces, self._parser, diagnostics + pragma_diagnostics, places)

    def _update(self, text: str, parser: Parser) -> None:
        first, fresh, resumed = self._cut_again(text)
        spare: defaultdict[tuple[str, int], deque[_Piece]] = defaultdict(deque)
        for piece in self._pieces[first:resumed]:
            spare[piece.text, piece.column].append(piece)
        pieces = []
        for cut in fresh:
            source = text[cut.start : cut.end]
            same = spare.get((source, cut.column))
            piece = same.popleft() if same else _parse_piece(parser, next(self._serials), source, cut.column)
            piece.far_sighted = cut.far_sighted
            pieces.append(piece)
        growth = len(text) - len(self._text)
        self._starts[first:] = [cut.start for cut in fresh] + [start + growth for start in self._starts[resumed:]]
        self._pieces[first:resumed] = pieces
        self._text = text

    def _cut_again(self, text: str) -> tuple[int, list[Cut], int]:
        """The cuts around the edit, between the first old piece that they replace and the first that they do not."""
        old, starts, pieces = self._text, self._starts, self._pieces
        prefix = common_prefix(old, text)
        unchanged_from = len(text) - common_suffix(old, text, min(len(old), len(text)) - prefix)
        # An edit to the start of a piece can join it to the one before.
        first = max(bisect_left(starts, prefix) - 2, 0)
        first = next((index for index in range(first) if pieces[index].far_sighted), first)
        fresh: list[Cut] = []
        for cut in cuts(text, starts[first] if first else 0):
            if cut.start >= unchanged_from:
                old_start = cut.start - len(text) + len(old)
                index = bisect_left(starts, old_start)
                if index < len(starts) and starts[index] == old_start and pieces[index].column == cut.column:
                    return first, fresh, index
            fresh.append(cut)
        return first, fresh, len(pieces)


def _parse_piece(parser: Parser, serial: int, text: str, column: int) -> _Piece:
    base = serial << SERIAL_SHIFT
    if is_header(text):
        outcome = parser.parse("header", text, base, column)
        return _Piece(serial, text, column, [], outcome.diagnostics, outcome.value or _salvage_header(outcome.tokens))
    outcome = parser.parse("declarations", text, base, column)
    items = outcome.value if outcome.value is not None else [salvage(outcome.tokens)]
    items.extend(_swallowed(outcome, text, base))
    braced = outcome.tokens[0].kind == "{"
    return _Piece(serial, text, column, items, outcome.diagnostics, starved=outcome.starved, braced=braced)


def _salvage_header(tokens: list[Token]) -> Header:
    """A broken header exports everything, under its name if it has one."""
    name = tokens[1] if tokens[1].kind == "CONID" else replace(tokens[0], text="Main")
    return Header(tokens[0].start, tokens[-1].end, Ident(name.start, name.end, name.text), None)


def _swallowed(outcome: Outcome, text: str, base: int) -> Iterator[Broken]:
    """What an unclosed comment may have hidden, so that uses of it add no errors to the comment's."""
    opening = outcome.tokens[-2]
    if opening.kind == "BAD_COMMENT":
        hidden = text[opening.start - base :].replace("{-", "  ")
        for cut in cuts(hidden, hidden.find("\n") % (len(hidden) + 1)):
            tokens = tokenise(hidden[cut.start : cut.end], opening.start + cut.start)
            if any(token.kind in ("=", "import", "class", "instance") for token in tokens):
                yield salvage(tokens)


def _assemble(pieces: list[_Piece], parser: Parser, diagnostics: list[Diagnostic], places: Places) -> ParsedModule:
    header = previous = None
    imports: list[Import] = []
    declarations: list[Declaration] = []
    for piece in pieces:
        if piece.header and (header or imports or _any_sound(declarations)):
            diagnostics.append(Diagnostic("syntax", piece.span(), "a file has one module header, before all else"))
        elif piece.header:
            header, previous = piece.header, None
            diagnostics += piece.diagnostics
        elif piece.diagnostics and previous and previous.starved and _completes(piece, previous, parser):
            diagnostics[-1] = Diagnostic("syntax", piece.span(), underindented("this line", previous.column))
        else:
            if piece.diagnostics:
                diagnostics += piece.diagnostics
            elif previous and (previous.column != piece.column or previous.braced):
                diagnostics += _misplaced(piece, previous)
            previous = piece
            for item in piece.items:
                if not isinstance(item, Import):
                    declarations.append(item)
                    continue
                imports.append(item)
                if _any_sound(declarations):
                    diagnostics.append(Diagnostic("syntax", item, "an import must come before all other declarations"))
    return ParsedModule(parser.builder.dialect, header, imports, declarations, diagnostics, places)


def _any_sound(declarations: list[Declaration]) -> bool:
    """A broken declaration may have been meant as anything, so nothing is out of order for following one."""
    return not all(isinstance(declaration, Broken) for declaration in declarations)


def _completes(piece: _Piece, previous: _Piece, parser: Parser) -> bool:
    """Whether two broken pieces are one declaration with a line that is not indented, which is one mistake."""
    joined = parser.parse("declarations", f"{previous.text} {piece.text}", 0, previous.column)
    return bool(previous.diagnostics) and joined.failed_at is None


def _misplaced(piece: _Piece, previous: _Piece) -> Iterator[Diagnostic]:
    if previous.diagnostics:
        return
    if previous.braced:
        yield Diagnostic("syntax", piece.span(), "nothing can follow the `}` that ends the module")
    elif previous.column != piece.column:
        message = (
            f"this declaration starts in column {piece.column}, but the one before it in column {previous.column}\n"
            "All top-level declarations start in the same column."
        )
        yield Diagnostic("syntax", piece.span(), message)
