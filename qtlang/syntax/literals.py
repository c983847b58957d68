"""The values of literal tokens."""

import re
import sys
from decimal import Decimal
from fractions import Fraction

from qtlang.diagnostics import Diagnostic, Rejected, Span
from qtlang.syntax.lexer import Token

MAX_DIGITS = 100_000
MAX_EXPONENT = 100_000

_CONTROL_NAMES = (
    "NUL SOH STX ETX EOT ENQ ACK BEL BS HT LF VT FF CR SO SI DLE DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC FS GS RS "
    "US SP"
)
_NAMED = {
    **{name: chr(code) for code, name in enumerate(_CONTROL_NAMES.split())},
    **{"^" + chr(ord("@") + code): chr(code) for code in range(32)},
    **dict(zip("abfnrtv\\\"'", "\a\b\f\n\r\t\v\\\"'", strict=True)),
    "DEL": "\x7f",
    "&": "",
}
# Longer names go first, so that `\SOH` is not `\SO` and an H.
_NAME = "|".join(map(re.escape, sorted(_NAMED, key=len, reverse=True)))
_ESCAPE = re.compile(
    rf"\\(?:(?P<name>{_NAME})|(?P<code>[0-9]+|[xX][0-9a-fA-F]+|[oO][0-7]+)|(?P<gap>\s+\\)|.?)|[\x00-\x1f\x7f]"
)


def integer_value(token: Token) -> int:
    _check_length(token)
    return _natural(token.text)


def fractional_value(token: Token) -> Fraction:
    _check_length(token)
    exponent = token.text.lower().partition("e")[2].lstrip("+-")
    if exponent and _natural(exponent) > MAX_EXPONENT:
        raise Rejected(Diagnostic("limit", token, f"the exponent of a literal can be at most {MAX_EXPONENT:,}"))
    return Fraction(Decimal(token.text))


def string_value(token: Token) -> str:
    return _ESCAPE.sub(lambda escape: _unescape(escape, token.start + 1), token.text[1:-1])


def character_value(token: Token) -> str:
    value = string_value(token)
    if len(value) != 1 or "\\&" in token.text:
        raise Rejected(Diagnostic("syntax", token, "a character literal holds exactly one character"))
    return value


def _check_length(token: Token) -> None:
    if len(token.text) > MAX_DIGITS:
        raise Rejected(Diagnostic("limit", token, f"a literal can have at most {MAX_DIGITS:,} digits"))


def _natural(digits: str) -> int:
    # `int` refuses a long decimal string, but not a long `Decimal`.
    return int(Decimal(digits)) if digits.isdigit() else int(digits, 0)


def _unescape(escape: re.Match[str], base: int) -> str:
    if escape["name"]:
        return _NAMED[escape["name"]]
    if escape["gap"]:
        return ""
    if digits := escape["code"]:
        if len(digits) <= MAX_DIGITS and (code := _natural("0" + digits)) <= sys.maxunicode:
            return chr(code)
        message = f"this escape is beyond the last character, `\\{sys.maxunicode}`"
    elif escape[0] == "\t":
        message = "a literal cannot hold a tab as it is\nWrite `\\t`."
    elif not escape[0].startswith("\\"):
        message = f"a literal cannot hold a control character as it is\nWrite `\\{ord(escape[0])}`."
    else:
        message = "this is not an escape that Haskell has\nA backslash itself is written `\\\\`."
    raise Rejected(Diagnostic("syntax", Span(base + escape.start(), base + escape.end()), message))
