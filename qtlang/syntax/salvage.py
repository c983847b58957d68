"""A guess, from its tokens alone, at what a declaration that does not parse was meant to declare."""

from collections.abc import Iterable, Iterator
from itertools import pairwise, takewhile

from qtlang.syntax.builder import is_qualified
from qtlang.syntax.lexer import BLOCK_KEYWORDS, NESTING, Token, class_of
from qtlang.syntax.notation import DECLARING
from qtlang.syntax.tree import Broken, Ident


def salvage(tokens: list[Token]) -> Broken:
    start, end, first = tokens[0].start, tokens[-1].end, tokens[0]
    kinds = [token.kind for token in tokens[:2]]
    if first.kind == "import":
        return Broken(start, end, "import", [], [])
    if first.kind in DECLARING or (first.kind == "instance" and _overloaded(tokens)):
        return Broken(start, end, "other", _idents(_overloaded(tokens)), [])
    if first.kind == "deriving" or "instance" in kinds:
        return Broken(start, end, "instance", [], [])
    if first.kind in ("data", "newtype", "type", "class"):
        head = _before(tokens, "=", "where", "|", "deriving", "::")
        body = tokens[len(head) :]
        values = () if first.kind == "type" else _methods(body) if first.kind == "class" else _members(body)
        return Broken(start, end, "type", _idents(values), _idents(_declared_type(head)))
    if first.kind == "foreign":
        names = _variables(_before(tokens, "::"))[-1:] if kinds[-1] == "import" else []
        return Broken(start, end, "binding" if names else "other", _idents(names), [])
    if first.text == "pattern" and kinds[-1] == "CONID" and _before(tokens, "=", "<-", "::") != tokens:
        return Broken(start, end, "binding", _idents(tokens[:2]), [])
    if first.kind in ("infix", "infixl", "infixr", "default", "module") or first.text.startswith("#"):
        return Broken(start, end, "other", [], [])
    if first.text == "over" and len(tokens) == 2:
        return Broken(start, end, "other", _idents(_variables(tokens[1:])), [])
    left = _before(tokens[1:] if first.kind == "let" else tokens, "=", "|", "where")
    signed = _before(left, "::")
    overindented = list(_overindented(tokens))
    if signed != left and _is_list(signed) and not overindented:
        return Broken(start, end, "signature", _idents(_variables(signed)), [])
    names = _bound(signed) + overindented
    return Broken(start, end, "binding" if names else "other", _idents(names), [])


def _is_variable(token: Token) -> bool:
    return class_of(token) in ("VARID", "VARSYM")


def _overloaded(tokens: list[Token]) -> list[Token]:
    """The name in `over name ::` or `instance name ::`."""
    head = [token for token in tokens[1:6] if token.kind not in ("(", ")", "OVERLAP")]
    named = tokens[0].kind in ("OVER", "instance") and [token.kind for token in head[1:2]] == ["::"]
    return _variables(head[:1]) if named else []


def _is_list(tokens: list[Token]) -> bool:
    """Whether these are names with commas between them, as before the `::` of a signature."""
    bare = [token for token in tokens if token.kind not in ("(", ")")]
    depths = [depth for token, depth in _with_depth(tokens) if token.kind == ","]
    return all(map(_is_variable, bare[::2])) and all(token.kind == "," for token in bare[1::2]) and not any(depths)


def _variables(tokens: list[Token]) -> list[Token]:
    return [token for token in tokens if _is_variable(token)]


def _before(tokens: list[Token], *kinds: str) -> list[Token]:
    return list(takewhile(lambda token: token.kind not in kinds, tokens))


def _with_depth(tokens: list[Token]) -> Iterator[tuple[Token, int]]:
    depth = 0
    for token in tokens:
        depth = max(0, depth + NESTING.get(token.kind, 0))
        yield token, depth


def _idents(tokens: Iterable[Token]) -> list[Ident]:
    distinct: dict[str, Ident] = {}
    for token in tokens:
        if not is_qualified(token.text):
            distinct.setdefault(token.text, Ident(token.start, token.end, token.text))
    return list(distinct.values())


def _bound(left: list[Token]) -> list[Token]:
    """The function that a left-hand side defines, or else the variables of its pattern."""
    outer = [token for token, depth in _with_depth(left) if depth == 0]
    kinds = [class_of(token) for token in left[:3]] + ["", ""]
    if kinds[0] == "VARID" and kinds[1] not in ("VARSYM", "CONSYM", "`", "@"):
        return left[:1]
    for before, token in pairwise(outer):
        if class_of(token) == "VARSYM" or (before.kind == "`" and class_of(token) == "VARID"):
            return [token]
    if kinds[:3] == ["(", "VARSYM", ")"]:
        return left[1:2]
    return _variables([token for token, after in pairwise([*left, left[0]]) if after.kind != "COLON"]) if left else []


def _overindented(tokens: list[Token]) -> Iterator[Token]:
    """The names that later lines would define, were they not indented so as to continue the first."""
    name = None
    for token, depth in _with_depth(_before(tokens, *BLOCK_KEYWORDS)[1:]):
        if token.indent:
            name = token if class_of(token) == "VARID" and depth == 0 else None
        elif name and token.kind == "=":
            yield name


def _declared_type(head: list[Token]) -> list[Token]:
    after_context = _before(head[::-1], "=>")[::-1]
    return [token for token in after_context if token.kind == "CONID"][:1]


def _signed_names(tokens: list[Token], kinds: tuple[str, ...]) -> Iterator[Token]:
    """The names that stand, with commas between them, before each `::`."""
    names: list[Token] = []
    joined = False
    for token in tokens:
        if token.kind in ("(", ")"):
            continue
        if token.kind == "::":
            yield from names
        if class_of(token) in kinds:
            names = names if joined else []
            names.append(token)
        elif token.kind != ",":
            names = []
        joined = token.kind == ","


def _methods(body: list[Token]) -> Iterator[Token]:
    column = next((token.indent for token in body[1:] if token.indent), 0)
    shallow, line = [], 0
    for token in body:
        line = token.indent or line
        if line <= column:
            shallow.append(token)
    return _signed_names(shallow, ("VARID", "VARSYM"))


def _members(body: list[Token]) -> Iterator[Token]:
    """The constructors and fields of a data type."""
    body = _before(body, "deriving")
    if any(token.kind == "where" for token in body):
        yield from _signed_names(body, ("VARID", "CONID", "CONSYM"))
        return
    alternatives: list[list[Token]] = [[]]
    for token, depth in _with_depth(body):
        if token.kind in ("=", "|"):
            alternatives.append([])
        elif token.kind == "=>" and depth == 0:
            alternatives[-1].clear()
        else:
            alternatives[-1].append(token)
    for tokens in alternatives:
        infix = [token for before, token in pairwise(tokens) if token.kind == "CONSYM" or before.kind == "`"]
        yield from (infix or [token for token in tokens if token.kind == "CONID"])[:1]
    yield from _signed_names(body, ("VARID", "VARSYM"))
