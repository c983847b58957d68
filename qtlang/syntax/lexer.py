"""Text to tokens. A token's kind is its terminal in the grammar: its own text if it is reserved, else a class."""

import functools
import re
import unicodedata

from qtlang.diagnostics import Span
from qtlang.structures import dataclass
from qtlang.syntax.source import ASCII_SYMBOLS, column_at, comment_end


@dataclass(slots=True, eq=False)
class Token(Span):
    kind: str
    text: str
    # The column of a token that is the first on its line, and 0 for any other.
    indent: int = 0


KEYWORDS = frozenset(
    """case class data default deriving do else foreign if import in infix infixl infixr instance let module newtype
    of then type where _""".split()  # noqa: SIM905
)
RESERVED_OPERATORS = frozenset(["..", "::", "=", "\\", "|", "<-", "->", "=>"])
# Words and symbols that are special only where the grammar asks for them, with what they are everywhere else.
SOFT = {
    **dict.fromkeys(["as", "forall", "hiding", "qualified", "using"], "VARID"),
    **dict.fromkeys([".", "*", "#", "<:"], "VARSYM"),
}
# The same for every kind of token, those that `mark_notation` gives included.
FALLBACK = {
    **SOFT,
    **dict.fromkeys(["COERCION", "HAS", "IMPROVE", "MODIFIER", "OVER"], "VARID"),
    "COLON": "CONSYM",
    "SELECT": "VARSYM",
}
NESTING = {"(": 1, "[": 1, "{": 1, ")": -1, "]": -1, "}": -1}
BLOCK_KEYWORDS = frozenset(["do", "let", "of", "where"])
# No declaration starts with one of these, so a line that does belongs to the one before, however it is indented.
CONTINUING = RESERVED_OPERATORS - {"\\"} | {
    "deriving",
    "else",
    "in",
    "of",
    "then",
    "where",
    "VARSYM",
    "CONSYM",
    "<:",
    *".*#,`)]{}",
}
LONG_DASHES = "‐‑‒–—―"

STRING_BODY = r'"(?:[^"\\\n]+|\\(?:\s+\\|\^[@-_]|.)?)*'
CHARACTER = r"'(?:[^'\\\n]|\\\^.|\\.\w*)'"

# `re` has no Unicode categories, so the pattern runs over a copy of the text with one stand-in for each category.
_STAND_INS = {
    **dict.fromkeys(["Lu", "Lt"], "Ä"),
    **dict.fromkeys(["Ll", "Lo"], "ä"),
    **dict.fromkeys(["Lm", "Mn", "Mc", "Nd", "Nl", "No"], "²"),
    **dict.fromkeys(["Sm", "Sc", "Sk", "So", "Pc", "Pd", "Po"], "±"),
    **dict.fromkeys(["Zs", "Zl", "Zp"], " "),
}
_SYMBOL = rf"[{ASCII_SYMBOLS}±]"
_REST = r"[\w'Ää²]*+"
_QUALIFIER = rf"(?:[A-ZÄ]{_REST}\.)"
_TOKEN = re.compile(
    rf"""[ \t\f\v]*+(?:
      (?P<VARID>{_QUALIFIER}*[a-z_ä]{_REST})
    | (?P<punctuation>[(),\[\]`;}}]|\{{(?!-))
    | (?P<newline>\n\s*)
    | (?P<comment>--++(?!{_SYMBOL})[^\n]*)
    | (?P<CONSYM>{_QUALIFIER}*:{_SYMBOL}*)
    | (?P<VARSYM>{_QUALIFIER}*{_SYMBOL}+)
    | (?P<CONID>{_QUALIFIER}*[A-ZÄ]{_REST})
    | (?P<BAD_NUMBER>0[bB][01]\w*|\d++_+\d\w*)
    | (?P<FLOAT>\d++(?:\.\d+(?:[eE][+-]?\d+)?|[eE][+-]?\d+))
    | (?P<INTEGER>0[xX][\da-fA-F]+|0[oO][0-7]+|\d+)
    | (?P<STRING>{STRING_BODY}(?P<quote>")?)
    | (?P<CHAR>{CHARACTER})
    | (?P<nested>\{{-)
    | (?P<BAD_CHARACTER>.)
    | (?P<END>\Z)
    )""",
    re.VERBOSE | re.ASCII,
)
_OVERLAP = re.compile(r"\{-#\s*(OVERLAPPING|OVERLAPPABLE|OVERLAPS|INCOHERENT)\s*#-\}", re.IGNORECASE)
_ENDS_TERM = re.compile(r"""(?<=[\w)\]}"'Ää²])(?<!-\})""", re.ASCII)
_STARTS_TERM = re.compile(r"""[\w(\["'Ää]|\{(?!-)""", re.ASCII)
_NON_ASCII = re.compile(r"[^\x00-\x7f]")
_OWN_KIND = {text: text for text in (*KEYWORDS, *RESERVED_OPERATORS, *SOFT, *"-(),[]`;{}")}
_OWN_KIND |= dict.fromkeys(LONG_DASHES, "BAD_CHARACTER")
_PLAIN = frozenset(["VARID", "CONID", "punctuation", "CONSYM", "INTEGER"])


def tokenise(text: str, base: int = 0, first_column: int = 1) -> list[Token]:
    """The tokens, at positions counted from `base`, and then `END`. A fault is a token of a kind `BAD_...`."""
    shape = text if text.isascii() else _NON_ASCII.sub(lambda found: _stand_in(found[0]), text)
    tokens: list[Token] = []
    at, new_line = 0, True
    while True:
        for match in _TOKEN.finditer(shape, at):
            kind = match.lastgroup or ""
            start, end = match.span(kind)
            if kind not in _PLAIN:
                if kind == "newline":
                    new_line = True
                    continue
                if kind == "comment":
                    continue
                if kind == "nested":
                    at = _skip_comment(text, start, base, tokens)
                    break
                if kind == "END":
                    last = tokens[-1].end if tokens else base
                    return [*tokens, Token(last, last, "END", "", -1)]
                if kind == "VARSYM" and shape[start:end] in "!~@":
                    kind = _kind_by_spacing(shape, start)
                elif kind == "STRING" and not match["quote"]:
                    kind = "BAD_STRING"
            written = text[start:end]
            token = Token(base + start, base + end, _OWN_KIND.get(written, kind), written)
            if new_line:
                token.indent, new_line = column_at(text, start, first_column), False
            tokens.append(token)


def class_of(token: Token) -> str:
    """The kind that a token has where it is not special."""
    return "VARSYM" if token.kind == "-" else FALLBACK.get(token.kind, token.kind)


@functools.cache
def _stand_in(character: str) -> str:
    return _STAND_INS.get(unicodedata.category(character), "¿")


def _skip_comment(text: str, start: int, base: int, tokens: list[Token]) -> int:
    """Goes past a nested comment, which leaves a token only if it is unclosed or is an instance's pragma."""
    end = comment_end(text, start)
    if end is None:
        tokens.append(Token(base + start, base + start + 2, "BAD_COMMENT", "{-"))
        return len(text)
    if tokens and tokens[-1].kind == "instance" and (pragma := _OVERLAP.match(text, start)):
        tokens.append(Token(base + start, base + end, "OVERLAP", pragma[1].upper()))
    return end


def _kind_by_spacing(shape: str, at: int) -> str:
    """As in GHC 9.0: `f !x` and `f ~x` hold patterns, and so does `x@p`, while `a ! b` and `a!b` hold operators."""
    after_term, before_term = _ENDS_TERM.match(shape, at), _STARTS_TERM.match(shape, at + 1)
    if shape[at] != "@":
        return shape[at] if before_term and not after_term else "VARSYM"
    if after_term and before_term:
        return "@"
    return "BAD_AT" if after_term or before_term else "VARSYM"
