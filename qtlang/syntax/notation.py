"""Tells qtlang's own notation from the Haskell that it resembles, by spacing and by looking ahead in the tokens.

A token that is given a new kind here falls back to its old one wherever the grammar has no use for the new one
(see `FALLBACK`), so these tests need not know whether they are in a type, an expression or a declaration.
"""

from collections.abc import Iterator
from itertools import pairwise

from qtlang.syntax.dialect import Dialect
from qtlang.syntax.lexer import BLOCK_KEYWORDS, KEYWORDS, NESTING, Token, class_of, tokenise

# The kinds of the words that start a declaration of qtlang's own.
DECLARING = frozenset(["COERCION", "IMPROVE", "OVER"])
_MODIFIERS = frozenset(["closed", "global", "local", "overlap"])
_WORDS = frozenset(["class", "coercion", "has", "improve", "over"])


def mark_notation(tokens: list[Token], dialect: Dialect, module_body: bool) -> list[Token]:
    """Words are marked in a `.hs` file too, but only where they cannot be Haskell, so that the error can say why."""
    texts = {token.text for token in tokens}
    if "{" in texts and dialect.qt:
        tokens = list(_with_records(tokens, module_body))
    if ("?" in texts or ":?" in texts) and dialect.has("ImplicitParams"):
        tokens = _with_implicit_parameters(tokens)
    if "." in texts and dialect.qt:
        _mark_dots(tokens)
    if not _WORDS.isdisjoint(texts):
        _mark_words(tokens, dialect)
    return tokens


def is_label(token: Token) -> bool:
    return class_of(token) == "VARID" and "." not in token.text


def _touch(left: Token, right: Token) -> bool:
    return left.end == right.start


def _closer(tokens: list[Token], opener: int) -> int:
    """The index of the bracket that closes this one, or else of `END`."""
    depth = 0
    for index in range(opener, len(tokens)):
        depth += NESTING.get(tokens[index].kind, 0)
        if depth == 0:
            break
    return index


# Braces


def opens_block(tokens: list[Token], brace: int) -> bool:
    before = [token.kind for token in tokens[max(brace - 2, 0) : brace]]
    return before == ["\\", "case"] or not BLOCK_KEYWORDS.isdisjoint(before[-1:])


def starts_field(tokens: list[Token], index: int) -> bool:
    """Whether a label and a colon stand here. The colon may have run into what follows it, as in `x:-1`."""
    return is_label(tokens[index]) and tokens[index + 1].text[:1] == ":" and tokens[index + 1].text[:2] != "::"


def _with_records(tokens: list[Token], module_body: bool) -> Iterator[Token]:
    """Puts a `RECORD` before the brace of each anonymous record, and makes a `COLON` of what follows each label."""
    # The `where` of a module is in another piece, so its braces are known by holding the whole text.
    braced_body = module_body and _closer(tokens, 0) == len(tokens) - 2
    in_record: list[bool] = []
    colon = -1
    for index, token in enumerate(tokens):
        if index == colon:
            yield from _split_colon(token)
            continue
        if NESTING.get(token.kind) == 1:
            in_record.append(token.kind == "{" and (index > 0 or not braced_body) and _opens_record(tokens, index))
            if in_record[-1]:
                yield Token(token.start, token.end, "RECORD", token.text, token.indent)
                token.indent = 0
        elif token.kind in NESTING:
            del in_record[-1:]
        if token.kind in ("{", ",") and in_record[-1:] == [True] and starts_field(tokens, index + 1):
            colon = index + 2
        yield token


def _opens_record(tokens: list[Token], brace: int) -> bool:
    if opens_block(tokens, brace):
        return False
    if tokens[brace + 1].kind != "}":
        return starts_field(tokens, brace + 1)
    before = [token.kind for token in tokens[max(brace - 3, 0) : brace]]
    return before[-1:] != ["CONID"] and before != ["(", "CONSYM", ")"]


def _split_colon(token: Token) -> Iterator[Token]:
    yield Token(token.start, token.start + 1, "COLON", ":", token.indent)
    if rest := token.text[1:]:
        kind = rest if rest in ("!", "~") else tokenise(rest)[0].kind
        yield Token(token.start + 1, token.end, "VARSYM" if kind == "END" else kind, rest)


# Question marks and dots


def _with_implicit_parameters(tokens: list[Token]) -> list[Token]:
    joined = tokens[:1]
    for mark, word in pairwise(tokens):
        if mark.text == "?" and _touch(mark, word) and (is_label(word) or word.kind in KEYWORDS):
            joined[-1] = Token(mark.start, word.end, "IMPLICIT", "?" + word.text, mark.indent)
        else:
            joined.append(word)
    return joined


def _mark_dots(tokens: list[Token]) -> None:
    for index in range(1, len(tokens)):
        if tokens[index].kind == "." and _is_tight(tokens, index):
            before = class_of(tokens[index - 1])
            if before in ("VARID", "IMPLICIT", ")", "]", "}") or (before == "(" and _is_selector(tokens, index)):
                tokens[index].kind = "SELECT"


def _is_tight(tokens: list[Token], dot: int) -> bool:
    return _touch(tokens[dot - 1], tokens[dot]) and _touch(tokens[dot], tokens[dot + 1]) and is_label(tokens[dot + 1])


def _is_selector(tokens: list[Token], dot: int) -> bool:
    """`(.x)` and `(.x.y)` select, while `(.f x)` is a section of composition."""
    while tokens[dot].kind == "." and _is_tight(tokens, dot):
        dot += 2
    return tokens[dot].kind == ")"


# Words


def _mark_words(tokens: list[Token], dialect: Dialect) -> None:
    for index, token in enumerate(tokens):
        if token.text not in _WORDS:
            continue
        after = index + 1
        starts_item = index == 0 or token.indent or tokens[index - 1].kind in (";", "{")
        if token.text == "class":
            while tokens[after].text in _MODIFIERS:
                tokens[after].kind = "MODIFIER"
                after += 1
        elif (
            (token.text == "has" and _is_typed_label(tokens, after))
            or (token.text == "over" and starts_item and _is_typed_name(tokens, after))
            or (token.text == "coercion" and starts_item and _is_lower_constructor(tokens, after))
            or (token.text == "improve" and starts_item and _is_rule(tokens, after, dialect))
        ):
            token.kind = token.text.upper()


def _is_typed_label(tokens: list[Token], index: int) -> bool:
    """A label that starts a line is more likely to start a signature, and `:: *` gives a kind."""
    label = tokens[index]
    return is_label(label) and not label.indent and tokens[index + 1].kind == "::" and tokens[index + 2].kind != "*"


def _is_typed_name(tokens: list[Token], index: int) -> bool:
    kinds = [class_of(token) for token in tokens[index : index + 4]]
    return kinds[:2] == ["VARID", "::"] or kinds == ["(", "VARSYM", ")", "::"]


def _is_lower_constructor(tokens: list[Token], index: int) -> bool:
    first, last = tokens[index].kind, index
    if first in ("(", "["):
        last += 1
        while first == "(" and tokens[last].kind in (",", "->"):
            last += 1
    return tokens[last].kind in ("CONID", ")", "]") and tokens[last + 1].kind == "<:"


def _is_rule(tokens: list[Token], index: int, dialect: Dialect) -> bool:
    closer = _closer(tokens, index)
    if tokens[index].kind != "(" or tokens[closer].kind != ")" or tokens[closer + 1].text != "using":
        return False
    if dialect.qt:
        return True
    # In Haskell this starts a clause, unless it would bind a variable twice.
    inside, variable = {token.text for token in tokens[index:closer]}, tokens[closer + 2]
    return is_label(variable) and variable.text in inside and inside.isdisjoint(("::", "{"))
