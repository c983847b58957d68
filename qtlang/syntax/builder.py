"""What all the grammar's actions share. Each action takes the start and end of its text, then its values."""

from bisect import bisect_left
from typing import TypeVar

from qtlang.diagnostics import Diagnostic, Rejected, Remedy, Span
from qtlang.syntax.dialect import Dialect
from qtlang.syntax.extensions import LACKING
from qtlang.syntax.lexer import Token
from qtlang.syntax.tree import Constructor, Ident, TypeConstructor, TypeVariable, Variable

_Value = TypeVar("_Value")


def reject(span: Span, message: str) -> Rejected:
    return Rejected(Diagnostic("syntax", span, message))


def needs(what: str, extension: str) -> str:
    """The message for syntax of an extension that is off."""
    if extension in LACKING:
        return f"{what} needs the extension {extension}, which qtlang does not have"
    return f"{what} needs the extension {extension}\nAdd `{{-# LANGUAGE {extension} #-}}` at the top of the file."


def needing(span: Span, what: str, extension: str) -> Diagnostic:
    remedies = () if extension in LACKING else (Remedy("pragma", extension),)
    return Diagnostic("syntax", span, needs(what, extension), remedies=remedies)


def needs_qt(what: str) -> str:
    return f"{what} needs a `.qt` file\nThis is qtlang's own syntax, and a `.hs` file holds only Haskell."


def is_implicit(name: str) -> bool:
    """`?x` is an implicit parameter, and `?>` an operator."""
    return name[0] == "?" and (name[1:2].isalpha() or name[1:2] == "_")


def is_qualified(name: str) -> bool:
    return "." in name and name[0].isalpha()


def binder(named: Ident | Variable | Constructor | TypeConstructor | TypeVariable) -> Ident:
    """A name in a place where it is declared."""
    if is_qualified(named.name):
        raise reject(named, f"`{named.name}` is qualified, but a name is declared without a qualifier")
    if named.name[0] in "([" or named.name in (":", "->"):
        raise reject(named, f"`{named.name}` is built in, and cannot be declared")
    return Ident(named.start, named.end, named.name)


class Builder:
    def __init__(self, dialect: Dialect) -> None:
        self.dialect = dialect
        self.reset([])

    def reset(self, tokens: list[Token]) -> None:
        self.tokens = tokens
        self.diagnostics: list[Diagnostic] = []
        # The grammar allows some forms more widely than the language does: `x@p` in any expression, `forall` in any
        # type. Each waits here, with its complaint, until a construct that may hold it claims it.
        self.unclaimed: dict[Span, str] = {}

    def check_claimed(self, start: int = 0) -> None:
        for span, message in self.unclaimed.items():
            if span.start >= start:
                raise reject(span, message)

    def line_starts(self, start: int, end: int) -> list[Token]:
        """The tokens between two positions that are the first on their lines."""
        first, after = (bisect_left(self.tokens, at, key=lambda token: token.start) for at in (start, end))
        return [token for token in self.tokens[first:after] if token.indent]

    def report(self, span: Span, message: str) -> None:
        """An error after which the node is still of use."""
        self.diagnostics.append(Diagnostic("syntax", Span(span.start, span.end), message))

    def require(self, extension: str, span: Span, what: str) -> None:
        if extension in self.dialect.lacking:
            raise Rejected
        if not self.dialect.has(extension):
            self.diagnostics.append(needing(Span(span.start, span.end), what, extension))

    def require_qt(self, span: Span, what: str) -> None:
        if not self.dialect.qt:
            raise reject(span, needs_qt(what))

    span = Span

    def empty(self, start: int, end: int) -> list[object]:
        return []

    def first(self, start: int, end: int, value: _Value) -> list[_Value]:
        return [value]

    def pair(self, start: int, end: int, left: _Value, right: _Value) -> list[_Value]:
        return [left, right]

    def append(self, start: int, end: int, values: list[_Value], value: _Value) -> list[_Value]:
        values.append(value)
        return values

    def yes(self, start: int, end: int) -> bool:
        return True

    def no(self, start: int, end: int) -> bool:
        return False

    def ident(self, start: int, end: int, token: Token) -> Ident:
        return Ident(start, end, token.text)

    def label(self, start: int, end: int, token: Token) -> Ident:
        if is_qualified(token.text):
            raise reject(token, "the label of a field is written without a qualifier")
        return Ident(start, end, token.text)
