"""Cuts a module's text at its top-level declarations, without tokenising it."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from qtlang.syntax.lexer import CHARACTER, STRING_BODY
from qtlang.syntax.source import LINE_COMMENT, SYMBOL, column_at, next_token

# A token other than a brace, or near enough: it matters only that no quote or comment is mistaken.
_TOKEN = rf"""\w[\w']*|(?!{LINE_COMMENT}){SYMBOL}+|{STRING_BODY}"?|{CHARACTER}|[^\s{{}}-]"""
_ONE_TOKEN = re.compile(_TOKEN)
_TOKENS_ON_LINE = re.compile(rf"(?:{_TOKEN})(?:[^\S\n]*(?:{_TOKEN}))*")
_HEADER = re.compile(r"module(?![\w'])")
_NEVER_IN_HEADER = frozenset(["=", "::", "class", "data", "import", "instance", "newtype"])
# What no declaration starts with. Such a line stays with the one before, so that the two cost one error.
_CONTINUATION = re.compile(
    r"(?:deriving(?! +(?:\w+ +)?instance\b)|else|in|of|then|where)(?![\w'])|[])},`=|<>:$&*+./^]|->|\{(?!-)"
)
_DO = re.compile(r"(?<![\w'.])do")
_DECLARATION = r"""(?:(?:class|data|instance|newtype|type)\b|(?!let\b|\s)(?:(?!<-)[^\n"])*?\s(?:=|::)\s)"""


class Cut(NamedTuple):
    """A piece runs from the start of its first token to the end of its last."""

    start: int
    end: int
    column: int
    # Whether its end was decided by text beyond the first token of the next piece.
    far_sighted: bool


def is_header(text: str, start: int = 0) -> bool:
    return _HEADER.match(text, start) is not None


def cuts(text: str, start: int = 0) -> Iterator[Cut]:
    """The pieces from `start` on. None depends on the text before its own line."""
    unclosed: set[int] = set()
    # How far the last search for a header's `where` went. If it failed, so would any that starts on its way.
    searched, whole = 0, False
    start = next_token(text, start)[0]
    while start < len(text):
        column, header = column_at(text, start), is_header(text, start)
        if header and start >= searched:
            searched, whole = _header_end(text, start)
        if header and whole:
            end, far_sighted = searched, False
        else:
            end, far_sighted = _declaration_end(text, start, column, unclosed)
            far_sighted |= header
        yield Cut(start, end, column, far_sighted)
        start = next_token(text, end)[0]


def _header_end(text: str, at: int) -> tuple[int, bool]:
    while (token := _ONE_TOKEN.match(text, at)) and token[0] not in _NEVER_IN_HEADER:
        if token[0] == "where":
            return token.end(), True
        at = next_token(text, token.end())[0]
    return at, False


def _declaration_end(text: str, start: int, column: int, unclosed: set[int]) -> tuple[int, bool]:
    """Between braces layout is suspended, but a brace that is never closed must not take the rest of the file."""
    at, braces, far_sighted = start, list[int](), False
    while True:
        if tokens := _TOKENS_ON_LINE.match(text, at):
            end = tokens.end()
        elif text.startswith("{-", at):
            end = len(text)
        else:
            end = at + 1
            if at in unclosed:
                far_sighted = True
            elif text[at] == "{":
                braces.append(at)
            elif braces:
                braces.pop()
        at, new_line = next_token(text, end)
        if at == len(text) and braces:
            unclosed.update(braces)
            return _declaration_end(text, start, column, unclosed)
        if at == len(text):
            return end, far_sighted
        if new_line and not braces and column_at(text, at) <= column and not _CONTINUATION.match(text, at):
            if not _DO.match(text, max(end - 2, 0)):
                return end, far_sighted
            # A `do` block may stay in the column of the top level, and then has all that follows as its statements.
            if re.compile(rf"\n {{{column - 1}}}{_DECLARATION}").search(text, end):
                return end, True
            column, far_sighted = 0, True


def common_prefix(old: str, new: str) -> int:
    """Found by halving, so that the comparisons run at the speed of C."""
    low, high = 0, min(len(old), len(new))
    while low < high:
        middle = (low + high + 1) // 2
        low, high = (middle, high) if old[low:middle] == new[low:middle] else (low, middle - 1)
    return low


def common_suffix(old: str, new: str, longest: int) -> int:
    low, high = 0, longest
    while low < high:
        middle = (low + high + 1) // 2
        same = old[len(old) - middle : len(old) - low] == new[len(new) - middle : len(new) - low]
        low, high = (middle, high) if same else (low, middle - 1)
    return low
