"""What an input is, as far as its first words tell. This only decides where inputs end: the parser judges them."""

import re
from dataclasses import dataclass
from typing import Literal

_SYMBOLS = r"""(?:[^\w\s()\[\]{},;`"'])+"""
# Comments are passed over, and so are the `!` and `~` that mark a pattern.
_TOKEN = re.compile(
    rf"""\{{-.*?-\}} | (?<=\s)[!~](?=[\w(\[]) | --+(?!{_SYMBOLS})[^\n]*
       | ( "(?:\\.|[^"\\\n])*" | '(?:\\.[^'\n]*|[^'\\\n])' | \w[\w']* | `[\w'.]+` | {_SYMBOLS} | \S )""",
    re.VERBOSE | re.DOTALL,
)
_OPENERS, _CLOSERS = {"(", "[", "{"}, {")", "]", "}"}
_FIXITIES = {"infix", "infixl", "infixr"}
_DECLARERS = {"class", "data", "default", "deriving", "import", "instance", "module", "newtype", "type"}
_EXPRESSIONS = {"case", "do", "if", "let", "\\"}


@dataclass(frozen=True, slots=True)
class Outline:
    kind: Literal["signature", "fixity", "clause", "class", "declaration", "other"]  # An instance counts as a class.
    names: frozenset[str] = frozenset()  # The values that it is about.
    arity: int = 0
    may_fail: bool = False  # Whether a clause leaves cases for another.


def words(text: str) -> list[str]:
    return [word for word in _TOKEN.findall(text) if word]


def outline(text: str) -> Outline:
    parts = _outermost(words(text))
    if not parts or parts[0] in _EXPRESSIONS:
        return Outline("other")
    if parts[0] in _DECLARERS:
        return Outline("class" if parts[0] in ("class", "instance") else "declaration")
    if parts[0] in _FIXITIES:
        return Outline("fixity", frozenset(part.strip("`") for part in parts[1:] if part != "," and not part.isdigit()))
    at = next((at for at, part in enumerate(parts) if part in ("::", "=", "|")), 0)
    if not at:
        return Outline("other")
    if parts[at] != "::":
        return _clause(parts[:at], parts[at:])
    if "=" in parts:
        return Outline("declaration")
    names = [_variable(part) for part in parts[:at:2]]
    is_signature = all(names) and set(parts[1:at:2]) <= {","}
    return Outline("signature", frozenset(names)) if is_signature else Outline("other")


def _clause(head: list[str], body: list[str]) -> Outline:
    operator = next((at for at in range(1, len(head)) if _is_infix(head[at])), None)
    if operator:
        name, patterns, arity = head[operator].strip("`"), head[:operator] + head[operator + 1 :], 2
    else:
        name, patterns = _variable(head[0]), head[1:]
        arity = len(patterns) - 2 * patterns.count("@")
    if not name:
        return Outline("declaration", frozenset(word for part in head for word in words(part) if _variable(word)))
    may_fail = body[0] == "|" or not all(map(_variable, patterns))
    return Outline("clause", frozenset([name]), arity, may_fail)


def _is_infix(part: str) -> bool:
    return part[0] == "`" or (re.fullmatch(_SYMBOLS, part) is not None and part[0] != ":" and part != "@")


def _variable(part: str) -> str:
    """The name in `x` or `(+)`, and otherwise nothing."""
    if operator := re.fullmatch(rf"\( ((?!:){_SYMBOLS}) \)", part):
        return operator[1]
    return part if part[0] == "_" or (part[0].isalpha() and not part[0].isupper()) else ""


def _outermost(tokens: list[str]) -> list[str]:
    """Makes one part of each pair of brackets and all that is between them."""
    parts: list[list[str]] = []
    depth = 0
    for token in tokens:
        if not depth:
            parts.append([])
        parts[-1].append(token)
        depth = max(depth + (token in _OPENERS) - (token in _CLOSERS), 0)
    return [" ".join(part) for part in parts]
