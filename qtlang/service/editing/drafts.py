"""The declaration that is being typed, repaired so that it parses, with a probe in the place of the cursor."""

import functools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from qtlang import core
from qtlang.infer.classes import check_class_body
from qtlang.infer.context import Context, Variable
from qtlang.infer.instances import check_instance_body
from qtlang.infer.outcome import Observation
from qtlang.infer.values import check_values
from qtlang.scope.bindings import binders, gather
from qtlang.service.editing.index import Index
from qtlang.service.editing.mentions import Mention, survey
from qtlang.service.units import Work, observe, perform
from qtlang.syntax import tree
from qtlang.syntax.dialect import Dialect
from qtlang.syntax.layout import Parser
from qtlang.syntax.lexer import Token, tokenise
from qtlang.syntax.source import column_at
from qtlang.types.kinds import STAR
from qtlang.types.schemes import Scheme
from qtlang.types.terms import Bound

# While a draft is checked these are variables of every type. A hole would set off a search for what fits it.
PROBE, FILLER = "_cursor", "_filler"
_ANY = Bound(0, "", STAR)
_AWAITS = {"(": ")", "[": "]", "{": "}", "if": "then", "then": "else", "case": "of"}
_SUPPLIES = {"then": f" then {FILLER} else {FILLER}", "else": f" else {FILLER}", "of": f" of {{ _ -> {FILLER} }}"}
_ENDINGS = [each.replace("_", FILLER) for each in ("", " = _", " in _", "; _", " -> _", " = _ in _")]


@dataclass(frozen=True)
class Draft:
    """Its positions are offsets, which agree with the text's up to the probe."""

    index: Index
    declaration: tree.Declaration
    probe: Mention
    mentions: list[Mention]

    @functools.cached_property
    def observations(self) -> list[Observation]:
        """From a check of the draft in the module as it is. Nothing of that check reaches the module."""
        index, declaration = self.index, self.declaration
        if isinstance(declaration, tree.Clause | tree.PatternBinding):
            group = gather([declaration], []).bindings
            names = [binder.name for binding in group for binder in binders(binding)]
            signed = tuple(name for name in names if name in index.revision.top.block.signatures)
            return self._observe(check_values, group, signed, False)
        original = index.outline.item_of(declaration)
        for unit in index.units_of(original) if type(original) is type(declaration) else ():
            if unit.work in (check_class_body, check_instance_body):
                return self._observe(unit.work, declaration, *unit.arguments[1:])
        return []

    def _observe(self, work: Work, *arguments: object) -> list[Observation]:
        def with_probes(cx: Context) -> None:
            for name in (PROBE, FILLER):
                cx.bind(name, Variable(Scheme((_ANY,), (), _ANY), core.Local(name), self.probe.node))
            work(cx, *arguments)

        world = self.index.revision.world
        return observe(world, perform(world, with_probes, (), [self.declaration])).observations or []


@functools.lru_cache(maxsize=8)
def parser_for(dialect: Dialect) -> Parser:
    return Parser(dialect)


def piece_being_typed(index: Index, offset: int) -> tuple[int, int]:
    """A line that is not indented starts a piece of its own."""
    text, (start, end) = index.outline.text, index.outline.piece_at(offset)
    is_first = not text[index.outline.line_start(offset) : offset].strip()
    if offset > start and is_first and column_at(text, offset) <= column_at(text, start):
        return offset, max(index.outline.line_end(offset), offset)
    return start, end


def draft(index: Index, word_start: int, word_end: int) -> Draft | None:
    """The probe takes the place of the word."""
    outline, (start, end) = index.outline, piece_being_typed(index, word_start)
    text, column = outline.text, column_at(outline.text, start)
    line_end = min(outline.line_end(word_end), end)
    before, line, below = text[start:word_start] + PROBE, text[word_end:line_end], text[line_end:end]
    for repaired in dict.fromkeys(_repairs(before, line, below)):
        outcome = parser_for(outline.parsed.dialect).parse("declarations", repaired, start, column)
        for declaration in outcome.value or ():
            mentions = survey(declaration).mentions if declaration.start <= word_start < declaration.end else []
            if probe := next((each for each in mentions if each.written == PROBE), None):
                return Draft(index, declaration, probe, mentions)
    return None


def _repairs(before: str, line: str, below: str) -> Iterator[str]:
    """Those that keep more of the text come first, since a `where` below binds names too."""
    yield before + line + below
    yield f"{before} = {FILLER}{line}{below}"
    code = tokenise(before + line)[:-1]
    whole = (before + line)[: code[-1].end] if code else before
    for kept, rest in ((whole, below), (before, below), (before, "")):
        closers = _closers(tokenise(kept)[:-1])
        for ending in _ENDINGS:
            yield f"{kept}{closers}{ending}{rest}"
            yield f"{kept}{ending}{closers}{rest}"


def _closers(tokens: Sequence[Token]) -> str:
    awaited: list[str] = []
    for before, token in zip([None, *tokens], tokens, strict=False):
        if awaited and token.kind == awaited[-1]:
            awaited.pop()
        if token.kind in _AWAITS and not (token.kind == "case" and before and before.kind == "\\"):
            awaited.append(_AWAITS[token.kind])
    return "".join(_SUPPLIES.get(each, each) for each in reversed(awaited))
