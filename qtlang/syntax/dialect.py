"""The language that one module is written in, from its suffix and its `LANGUAGE` pragmas."""

import re
from collections.abc import Iterator
from dataclasses import replace

from qtlang.diagnostics import Diagnostic, Span
from qtlang.structures import dataclass
from qtlang.syntax.extensions import FORMER_NAMES, HARMLESS, IMPLIED, LACKING, LIST_A, SWITCHABLE
from qtlang.syntax.source import LINE_COMMENT, blank_end, comment_end


@dataclass(frozen=True, slots=True)
class Dialect:
    qt: bool
    extensions: frozenset[str]
    # Named by a pragma, but not in qtlang.
    lacking: frozenset[str] = frozenset()
    library: bool = False

    def has(self, extension: str) -> bool:
        return extension in self.extensions


PROMPT = Dialect(qt=True, extensions=LIST_A)
HASKELL = Dialect(qt=False, extensions=frozenset())

_KNOWN = SWITCHABLE | HARMLESS | LACKING
_PRAGMA = re.compile(r"\{-#\s*(LANGUAGE|OPTIONS_GHC)\b", re.IGNORECASE)
_ENTRY = re.compile(rf"{LINE_COMMENT}|\{{-(?s:.*?)-\}}|(\w+|\S)")
_FLAG = re.compile(r"(?<=\s-X)\w+")


def read_pragmas(text: str, dialect: Dialect) -> tuple[Dialect, list[Diagnostic]]:
    """The dialect after the pragmas that stand before the first token. Positions are plain offsets."""
    diagnostics: list[Diagnostic] = []
    for span in _extension_names(text, diagnostics):
        name = text[span.start : span.end]
        name = FORMER_NAMES.get(name, name)
        if name in LACKING and name not in dialect.lacking:
            diagnostics.append(Diagnostic("unsupported", span, f"qtlang does not have the extension {name}"))
        if name in _KNOWN:
            dialect = _switch_on(name, dialect)
        elif (opposite := name[2:] if name.startswith("No") else "No" + name) in _KNOWN:
            dialect = replace(dialect, extensions=dialect.extensions - {opposite})
        else:
            diagnostics.append(Diagnostic("unsupported", span, _unknown(name)))
    return dialect, diagnostics


def _switch_on(name: str, dialect: Dialect) -> Dialect:
    for implied in IMPLIED.get(name, ()):
        dialect = replace(dialect, extensions=_switch_on(implied, dialect).extensions)
    if name in LACKING:
        return replace(dialect, lacking=dialect.lacking | {name})
    return replace(dialect, extensions=dialect.extensions | ({name} & SWITCHABLE))


def _unknown(name: str) -> str:
    from difflib import get_close_matches  # Slow to import, and seldom needed.

    hints = [f"\nDid you mean {close}?" for close in get_close_matches(name, sorted(_KNOWN), n=1, cutoff=0.8)]
    return f"there is no extension called {name}" + "".join(hints)


def _extension_names(text: str, diagnostics: list[Diagnostic]) -> Iterator[Span]:
    at = blank_end(text, 0)
    while text.startswith("{-", at) and (end := comment_end(text, at)):
        if pragma := _PRAGMA.match(text, at):
            if pragma[1].upper() == "OPTIONS_GHC":
                yield from (Span(*flag.span()) for flag in _FLAG.finditer(text, pragma.end(), end))
            else:
                entries = [entry for entry in _ENTRY.finditer(text, pragma.end(), end) if entry[1]]
                if not re.fullmatch(r"\w+( , \w+)* # - \}", " ".join(entry[1] for entry in entries)):
                    message = "a pragma for extensions has the form `{-# LANGUAGE Name, Name #-}`"
                    diagnostics.append(Diagnostic("syntax", Span(at, end), message))
                yield from (Span(*entry.span()) for entry in entries if entry[1][0].isalpha())
        at = blank_end(text, end)
