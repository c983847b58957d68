"""The wording of a parse failure: what was found, what was expected, and what the writer may have meant."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass

from qtlang.diagnostics import Diagnostic, Span
from qtlang.syntax.builder import needs
from qtlang.syntax.lexer import CONTINUING, KEYWORDS, LONG_DASHES, Token

_CLOSER_OF = {"(": ")", "[": "]", "{": "}"}
_AWAITED = (")", "]", "}", "then", "else", "of", "in", "=", "->", "`")
_LITERALS = {"STRING": "string", "CHAR": "character", "INTEGER": "number", "FLOAT": "number", "OVERLAP": "pragma"}
_CURLY_QUOTES = {**dict.fromkeys("“”„«»", '"'), **dict.fromkeys("‘’‚", "'")}
_LONGEST_QUOTATION = 40

# Syntax of extensions, by a pattern over the kinds of the declaration's tokens, with § before the one at fault.
_FOREIGN_SYNTAX = (
    (r"^(data|newtype) .*§where", "a `where` in a data declaration", "GADTs"),
    (r"^(data|newtype) [^=]*§::", "a kind signature for a whole data type", "GADTs"),
    (
        r"^(data|newtype) .*= (.* )?(forall .*§\.|§=>)",
        "a constructor with a `forall` or a context",
        "ExistentialQuantification",
    ),
    (r"^§deriving (VARID |newtype )?instance", "`deriving instance`", "StandaloneDeriving"),
    (r" deriving §(newtype|VARID (\(|CONID))", "a deriving strategy", "DerivingStrategies"),
    (r"^(type|data|newtype) §instance|^type VARID CONID", "a family of types", "TypeFamilies"),
    (r"^§(type|data) ", "a type declared in a class or an instance", "TypeFamilies"),
    (r"^§default VARID ::", "a default signature", "DefaultSignatures"),
    (r"[{,] §\.\. }", "`..` in a record", "RecordWildCards"),
    (r"^(?!data|newtype).*\{ ([^{}]* , )?VARID §[,}]", "a field without `=`", "NamedFieldPuns"),
    (r"if §\|", "an `if` with guards", "MultiWayIf"),
    (r"^[^=\\]*\( (?!.* :: )[^=\\]*§-> ", "`->` in a pattern", "ViewPatterns"),
    (r"\[ [^][]* \| [^][]* <- [^][]*§\| [^]=]* <- ", "a second `|` in a comprehension", "ParallelListComp"),
    (r"^import CONID §qualified", "`qualified` after the module's name", "ImportQualifiedPost"),
    (r"^import (qualified )?§STRING", "a package's name in an import", "PackageImports"),
    (r"(^type|::) [^=]*(VARID|CONID) §CONSYM", "an operator in a type", "TypeOperators"),
)


@dataclass(frozen=True)
class Failure:
    tokens: list[Token]
    # Indices into the tokens: the start of the declaration, that of the innermost block's item, and the failure.
    declaration: int
    item: int
    index: int
    # The innermost block.
    keyword: str
    column: int
    # The column of a block that this token has just ended by its indentation, or 0.
    left_column: int
    # Layout ended the item before the token, which is not itself at fault.
    cut_short: bool
    accepts: Callable[..., bool]

    @property
    def token(self) -> Token:
        return self.tokens[self.index]

    @property
    def previous(self) -> Token:
        return self.tokens[max(self.index - 1, 0)]


def complain(failure: Failure) -> Diagnostic:
    token = failure.token
    if token.kind.startswith("BAD_") and not (failure.cut_short and token.kind != "BAD_COMMENT"):
        return Diagnostic("syntax", token, _lexical(failure))
    if failure.cut_short:
        return _cut_short(failure)
    if extension := _extension(failure):
        return Diagnostic("syntax", token, extension)
    opener = _open_bracket(failure)
    if token.kind in _CLOSER_OF.values() and opener is None:
        return Diagnostic("syntax", token, f"this `{token.text}` has no opening bracket to close")
    expected = _expected(failure)
    message = f"unexpected {_describe(token)}" + (f"; expected {expected}" if expected else "")
    hint = _hint(failure)
    related = ((Span(opener.start, opener.end), f"this `{opener.text}` is still open"),) if opener else ()
    return Diagnostic("syntax", token, f"{message}\n{hint}" if hint else message, related=related)


def _cut_short(failure: Failure) -> Diagnostic:
    token, previous, opener = failure.token, failure.previous, _open_bracket(failure)
    if token.kind in CONTINUING and failure.accepts(token.kind):
        message = f"{_describe(token)} is not indented enough to continue the line before"
        return Diagnostic("syntax", token, f"{message}\nIndent it beyond column {failure.column}.")
    hint = ""
    if token.kind != "END":
        hint = f"\nThe next line continues this one only if it is indented beyond column {failure.column}."
    if opener and (failure.accepts(_CLOSER_OF[opener.kind]) or opener is previous):
        message = f"this `{opener.text}` is never closed; expected `{_CLOSER_OF[opener.kind]}`"
        return Diagnostic("syntax", opener, message + hint)
    expected = _expected(failure) or "more"
    if previous.kind == "END":
        return Diagnostic("syntax", token, f"expected {expected}, but there is nothing here")
    if failure.accepts("=") and failure.accepts(",") and not failure.keyword:
        hint = "\nAn expression cannot stand alone at the top level: it needs a name, as in `main = ...`."
    return Diagnostic("syntax", previous, f"expected {expected} after {_describe(previous)}{hint}")


def _describe(token: Token) -> str:
    if token.kind in _LITERALS:
        return _LITERALS[token.kind] if not token.text[0].isdigit() else f"`{token.text[:_LONGEST_QUOTATION]}`"
    return "backquote" if token.kind == "`" else f"`{token.text[:_LONGEST_QUOTATION]}`"


def _expected(failure: Failure) -> str:
    accepts = failure.accepts
    if failure.index == failure.item and accepts(";"):
        return {"do": "a statement", "of": "a pattern"}.get(failure.keyword, "a declaration")
    if failure.previous.kind not in ("(", "[", "{", ",", "VARSYM", "-", "..") or not accepts("VARID"):
        awaited = [kind for kind in _AWAITED if accepts(kind)]
        if accepts(",") and {")", "]", "}"}.intersection(awaited):
            awaited.insert(0, ",")
        if accepts("->", "CONID", "=>"):
            # A type can always go on with an arrow, so that is no news.
            awaited = [kind for kind in awaited if kind != "->"]
        if awaited := [kind for kind in awaited if kind != "`" or not accepts("VARSYM")]:
            return " or ".join("a backquote" if kind == "`" else f"`{kind}`" for kind in awaited)
    if accepts(";") or accepts("END"):
        return ""
    if accepts("if"):
        return "an expression"
    if accepts("STRING") and accepts("_"):
        return "a pattern"
    if accepts("(", "->"):
        return "a constructor" if accepts("CONID", "{") else "a type"
    if accepts("VARID"):
        return "a name"
    if accepts("CONID"):
        return "a name that starts with a capital letter"
    if accepts("VARSYM"):
        return "an operator"
    return " or ".join(f"`{kind}`" for kind in ("::", ",", "(", "where") if accepts(kind))


def _open_bracket(failure: Failure) -> Token | None:
    opened = []
    for token in failure.tokens[failure.declaration : failure.index]:
        if token.kind in _CLOSER_OF:
            opened.append(token)
        elif token.kind in _CLOSER_OF.values() and opened:
            opened.pop()
    return opened[-1] if opened else None


def _extension(failure: Failure) -> str | None:
    # The patterns may backtrack, so they see only the neighbourhood of the failure.
    first, index = failure.declaration, failure.index
    before = failure.tokens[first:index]
    before = before if len(before) <= 80 else before[:20] + before[-60:]
    kinds = "".join(f"{token.kind} " for token in before) + "§"
    kinds += "".join(f"{token.kind} " for token in failure.tokens[index : index + 10])
    return next((needs(what, name) for sign, what, name in _FOREIGN_SYNTAX if re.search(sign, kinds)), None)


def _hint(failure: Failure) -> str | None:
    token, previous = failure.token, failure.previous
    line = next(
        (other for other in reversed(failure.tokens[failure.item + 1 : failure.index + 1]) if other.indent), None
    )
    if failure.left_column and token.indent > failure.column:
        return (
            f"This line starts in column {token.indent}, but the block above it starts in column {failure.left_column}."
        )
    if token.kind in CONTINUING and token.indent and token.indent == failure.column:
        return f"To continue the line before, indent it beyond column {failure.column}."
    if token.kind in ("do", "\\", "case", "if", "let") and failure.accepts("VARID") and not token.indent:
        return "As an argument it needs parentheses or a `$`; qtlang does not have the extension BlockArguments."
    if (
        line
        and line.kind not in CONTINUING
        and failure.column
        and (token is line or token.kind in ("=", "<-", "->", "::"))
    ):
        return f"This line continues the one before. To start something new, it must begin in column {failure.column}."
    if token.kind == "=" and failure.keyword == "do":
        return "In a `do` block, a definition starts with `let`, and the result of an action is named with `<-`."
    if token.kind == "=" and failure.keyword == "of":
        return "An alternative of a `case` has `->` after its pattern."
    if token.kind == "=" and failure.accepts("VARSYM"):
        return "The test for equality is `==`."
    if token.kind == "<-":
        return "`<-` belongs in a `do` block, a list comprehension or a guard."
    if previous.kind == "VARSYM" and previous.text.endswith("..") and previous.text[0].isalpha():
        return f"`{previous.text}` is the operator `.` of a module. For a sequence, put a space before the `..`."
    if token.text == "!" and failure.accepts("!"):
        return "The `!` of a strict field has a space before it and none after it."
    if token.kind == "let" and not failure.keyword and failure.index == failure.item:
        return "A definition at the top level has no `let`."
    if token.kind in KEYWORDS - CONTINUING - {"_"} and failure.accepts("VARID") and not token.indent:
        return f"`{token.text}` is a keyword, and cannot be used as a name."
    return None


def _lexical(failure: Failure) -> str:
    token = failure.token
    match token.kind:
        case "BAD_COMMENT":
            return "this comment is never closed; expected `-}`\nComments nest, so each `{-` needs a `-}` of its own."
        case "BAD_STRING":
            return 'this string is not closed on its line; expected `"`'
        case "BAD_NUMBER" if "_" in token.text:
            return needs("an underscore in a number", "NumericUnderscores")
        case "BAD_NUMBER":
            return needs("a binary literal", "BinaryLiterals")
        case "BAD_AT" if failure.previous.end == token.start:
            return "the `@` of an as-pattern has no space on either side"
        case "BAD_AT":
            return (
                needs("a type argument with `@`", "TypeApplications")
                + "\nIn an as-pattern, `@` has no space before it."
            )
    character = token.text
    if character == "'":
        return "a character literal is one character between single quotes\nA string is written in double quotes."
    if character in _CURLY_QUOTES:
        return f"`{character}` is a curly quote\nWrite the straight quote `{_CURLY_QUOTES[character]}` instead."
    if character in LONG_DASHES:
        return f"`{character}` is a long dash\nWrite `-` for a minus, and `--` to start a comment."
    name = unicodedata.name(character, "a control character" if character < "\xa0" else "unnamed").lower()
    return f"the character U+{ord(character):04X} ({name}) cannot stand outside a string or a comment"
