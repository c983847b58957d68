"""The wording of a parse failure: what was found, what was expected, and what the writer may have meant."""

import re
import unicodedata
from collections.abc import Callable

from qtlang.diagnostics import Diagnostic, Span
from qtlang.structures import dataclass
from qtlang.syntax.builder import needing, needs, needs_qt
from qtlang.syntax.dialect import Dialect
from qtlang.syntax.lexer import CONTINUING, KEYWORDS, LONG_DASHES, NESTING, Token
from qtlang.syntax.notation import is_label, opens_block, starts_field

_CLOSER_OF = {"(": ")", "[": "]", "{": "}"}
_AWAITED = (")", "]", "}", "then", "else", "of", "in", "=", "->", "`")
_LITERALS = {"STRING": "string", "CHAR": "character", "INTEGER": "number", "FLOAT": "number", "OVERLAP": "pragma"}
_CURLY_QUOTES = {**dict.fromkeys("“”„«»", '"'), **dict.fromkeys("‘’‚", "'")}
_LONGEST_QUOTATION = 40

# Syntax of extensions, by a pattern over the kinds of the declaration's tokens, with § before the one at which
# parsing failed. That one is at fault, unless a group `at` matches another.
_FOREIGN_SYNTAX = (
    (r"^(data|newtype) .*§where", "a `where` in a data declaration", "GADTs"),
    (r"^newtype [^=]*§::", "a kind signature for a whole newtype", "GADTs"),
    (
        r"^(data|newtype) .*= (.* )?((?P<at>forall) [^|]*§\.|§=>)",
        "a constructor with a `forall` or a context",
        "ExistentialQuantification",
    ),
    (r"^§deriving (VARID |newtype )?instance", "`deriving instance`", "StandaloneDeriving"),
    (r" deriving §(newtype|VARID (\(|CONID))", "a deriving strategy", "DerivingStrategies"),
    (r"^(type|data|newtype) (§instance|(?P<at>family) CONID)", "a family of types", "TypeFamilies"),
    (r"^§(type|data) ", "a type declared in a class or an instance", "TypeFamilies"),
    (r"^§# ", "a line for the C preprocessor", "CPP"),
    (r"^§default VARID ::", "a default signature", "DefaultSignatures"),
    (r"[{,] §\.\. }", "`..` in a record", "RecordWildCards"),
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
    dialect: Dialect

    @property
    def token(self) -> Token:
        return self.tokens[self.index]

    @property
    def previous(self) -> Token:
        return self.tokens[max(self.index - 1, 0)]

    @property
    def kinds(self) -> list[str]:
        """Those of the item's tokens, up to the failure."""
        return [token.kind for token in self.tokens[self.item : self.index]]


def complain(failure: Failure) -> Diagnostic:
    token = failure.token
    if token.kind.startswith("BAD_") and not (failure.cut_short and token.kind != "BAD_COMMENT"):
        return Diagnostic("syntax", token, _lexical(failure))
    if extension := _brace(failure) or _implicit_parameter(failure) or _extension(failure):
        return extension
    if failure.cut_short:
        return _cut_short(failure)
    if token.kind in CONTINUING and token.indent == failure.column > 0 and failure.item == failure.index > 0:
        return Diagnostic("syntax", token, underindented(_describe(token), failure.column))
    opener = _open_bracket(failure)
    if token.kind in _CLOSER_OF.values() and opener is None:
        return Diagnostic("syntax", token, f"this `{token.text}` has no opening bracket to close")
    expected = _expected(failure)
    message = f"unexpected {_describe(token)}" + (f"; expected {expected}" if expected else "")
    hint = _declaration_hint(failure) or _indentation_hint(failure) or _hint(failure)
    related = ((Span(opener.start, opener.end), f"this `{opener.text}` is still open"),) if opener else ()
    return Diagnostic("syntax", token, f"{message}\n{hint}" if hint else message, related=related)


def underindented(subject: str, column: int) -> str:
    return f"{subject} is not indented enough to continue the line before\nIndent it beyond column {column}."


def _cut_short(failure: Failure) -> Diagnostic:
    token, previous, opener = failure.token, failure.previous, _open_bracket(failure)
    if token.kind in CONTINUING and failure.accepts(token.kind):
        return Diagnostic("syntax", token, underindented(_describe(token), failure.column))
    if failure.tokens[failure.item].kind == "let" and not failure.keyword and failure.accepts("in"):
        return Diagnostic("syntax", failure.tokens[failure.item], "a definition at the top level has no `let`")
    hint = ""
    if token.kind != "END":
        hint = f"\nThe next line continues this one only if it is indented beyond column {failure.column}."
    if opener and (failure.accepts(_CLOSER_OF[opener.kind]) or opener is previous):
        message = f"this `{opener.text}` is never closed; expected `{_CLOSER_OF[opener.kind]}`"
        return Diagnostic("syntax", opener, message + hint)
    expected = _expected(failure) or "more"
    if previous.kind == "END":
        return Diagnostic("syntax", token, f"expected {expected}, but there is nothing here")
    if failure.accepts("::") and failure.accepts("=") and not failure.keyword and "|" not in failure.kinds:
        hint = "\nAn expression cannot stand alone at the top level: it needs a name, as in `main = ...`."
    if failure.accepts("=") and [token.text for token in failure.tokens[failure.item : failure.item + 2]][1:] == [":"]:
        hint = "\nA type signature is written with `::`."
    return Diagnostic("syntax", previous, f"expected {expected} after {_describe(previous)}{hint}")


def _describe(token: Token) -> str:
    if token.kind in _LITERALS:
        return _LITERALS[token.kind] if not token.text[0].isdigit() else f"`{token.text[:_LONGEST_QUOTATION]}`"
    return "backquote" if token.kind == "`" else f"`{token.text[:_LONGEST_QUOTATION]}`"


def _expected(failure: Failure) -> str:
    accepts = failure.accepts
    if failure.index == failure.item and accepts(";"):
        return {"do": "a statement", "of": "a pattern"}.get(failure.keyword, "a declaration")
    if accepts("COLON") and not accepts("CONSYM"):
        return "`:`"
    if failure.previous.kind not in ("(", "[", "{", ",", "VARSYM", "#", "<:", "-", "..") or not accepts("VARID"):
        awaited = [kind for kind in _AWAITED if accepts(kind)]
        if accepts(",") and {")", "]", "}"}.intersection(awaited):
            awaited.insert(0, ",")
        if accepts("->", "CONID", "=>"):
            # A type can always go on with an arrow, so that is no news.
            awaited = [kind for kind in awaited if kind != "->"]
        if awaited := [kind for kind in awaited if kind != "`" or _in_backquotes(failure)]:
            return " or ".join("a backquote" if kind == "`" else f"`{kind}`" for kind in awaited)
    if accepts(";") or accepts("END"):
        return ""
    if accepts("if"):
        return "an expression"
    if accepts("STRING") and accepts("_"):
        return "a pattern"
    if accepts("(", "->"):
        return "a constructor" if accepts("CONID", "{", "VARID", ",") else "a type"
    if accepts("VARID"):
        return "a name"
    if accepts("CONID"):
        return "a name that starts with a capital letter"
    if accepts("VARSYM"):
        return "an operator"
    return " or ".join(f"`{kind}`" for kind in ("::", ",", "(", "where") if accepts(kind))


def _in_backquotes(failure: Failure) -> bool:
    return failure.kinds.count("`") % 2 == 1


def _open_bracket(failure: Failure) -> Token | None:
    opened = []
    for token in failure.tokens[failure.declaration : failure.index]:
        if token.kind in _CLOSER_OF:
            opened.append(token)
        elif token.kind in _CLOSER_OF.values() and opened:
            opened.pop()
    return opened[-1] if opened else None


def _brace(failure: Failure) -> Diagnostic | None:
    """A failure at a brace, or within or just after one, that comes of taking one kind of brace for another."""
    tokens = failure.tokens
    brace = failure.index if failure.token.kind == "{" else _last_brace(failure)
    if brace is None or tokens[brace - 1].kind == "RECORD" or not is_label(label := tokens[brace + 1]):
        return None
    if not failure.dialect.qt:
        meant = starts_field(tokens, brace + 1) and not opens_block(tokens, brace) and brace > 0
        return Diagnostic("syntax", tokens[brace], needs_qt("an anonymous record")) if meant else None
    if opens_block(tokens, brace):
        if not starts_field(tokens, brace + 1) or failure.token.kind not in ("}", ",", "<-", "CONSYM"):
            return None
        message = f"a `{{` after `{tokens[brace - 1].text}` opens a block\nFor a record, put parentheses around it."
    elif (
        brace == failure.index != failure.item
        and tokens[brace + 2].kind in ("=", "::")
        and failure.accepts("RECORD", "{", "VARID")
    ):
        message = f"a field of an anonymous record is written `{label.text}: value`"
    else:
        return None
    return Diagnostic("syntax", tokens[brace], message)


def _last_brace(failure: Failure) -> int | None:
    """The index of the brace that was closed just before the failure, or else of the one that is open there."""
    depth = 0 if failure.previous.kind == "}" and failure.token.kind == "<-" else 1
    for index in range(failure.index - 1, failure.declaration - 1, -1):
        kind = failure.tokens[index].kind
        depth -= NESTING.get(kind, 0)
        if depth == 0 or kind == ";":
            return index if kind == "{" else None
    return None


def _implicit_parameter(failure: Failure) -> Diagnostic | None:
    for index in (failure.index, failure.index - 1):
        if index >= 0 and (mark := failure.tokens[index]).text == "?":
            word = failure.tokens[index + 1]
            if is_label(word) and mark.end == word.start:
                return needing(Span(mark.start, word.end), "`?` before a name", "ImplicitParams")
    return None


def _extension(failure: Failure) -> Diagnostic | None:
    if failure.token.kind in (",", "}") and failure.accepts("=", "VARID", ",", "VARID", "=", "VARID", "}"):
        return Diagnostic("syntax", failure.token, needs("a field without `=`", "NamedFieldPuns"))
    # The patterns may backtrack, so they see only the neighbourhood of the failure.
    before = failure.tokens[failure.declaration : failure.index]
    before = before if len(before) <= 80 else before[:20] + before[-60:]
    tokens = before + failure.tokens[failure.index : failure.index + 10]
    words = [token.text if token.text == "family" else token.kind for token in tokens]
    words[len(before)] = "§" + words[len(before)]
    kinds = " ".join(words) + " "
    for sign, what, name in _FOREIGN_SYNTAX:
        if found := re.search(sign, kinds):
            at = kinds.count(" ", 0, found.start("at")) if found.groupdict().get("at") else len(before)
            return needing(tokens[at], what, name)
    return None


def _declaration_hint(failure: Failure) -> str | None:
    kinds = [token.kind for token in failure.tokens[failure.declaration : failure.index]]
    lines = [token for token in failure.tokens[failure.item + 1 : failure.index + 1] if token.indent]
    if kinds[:1] in (["class"], ["instance"]) and "where" not in kinds and (lines or "{" in kinds):
        return "The methods come after a `where`."
    if failure.token.kind == "," and kinds[-2:-1] == ["deriving"]:
        return "Several classes go in parentheses, as in `deriving (Eq, Show)`."
    if kinds[:1] == ["type"] and failure.token.kind in ("|", "deriving"):
        return "`type` only names a type that exists. A new type is declared with `data`."
    if (
        kinds[:1] in (["data"], ["newtype"])
        and failure.token.kind == "|"
        and failure.dialect.qt
        and failure.accepts("}")
    ):
        return "A constructor's own fields are fixed. To hold an anonymous record, write `C ({x :: Int | r})`."
    return None


def _indentation_hint(failure: Failure) -> str | None:
    token, column = failure.token, failure.column
    if failure.left_column and token.indent > column:
        return (
            f"This line starts in column {token.indent}, but the block above it starts in column {failure.left_column}."
        )
    lines = [other for other in failure.tokens[failure.item + 1 : failure.index + 1] if other.indent]
    if (
        column
        and lines
        and lines[-1].kind not in CONTINUING
        and (token.indent or token.kind in ("=", "<-", "->", "::"))
    ):
        return f"This line continues the one before. To start something new, it must begin in column {column}."
    return None


def _hint(failure: Failure) -> str | None:
    token, previous = failure.token, failure.previous
    if token.kind in ("do", "\\", "case", "if", "let") and failure.accepts("VARID") and failure.accepts("VARSYM"):
        return "As an argument it needs parentheses or a `$`; qtlang does not have the extension BlockArguments."
    if token.kind == "=" and failure.keyword == "do":
        return "In a `do` block, a definition starts with `let`, and the result of an action is named with `<-`."
    if token.kind == "=" and failure.keyword == "of":
        return "An alternative of a `case` has `->` after its pattern."
    if token.kind == "=" and failure.tokens[failure.declaration].kind not in KEYWORDS and _ends_operand(previous):
        return "The test for equality is `==`."
    if token.kind == "<-":
        return "`<-` belongs in a `do` block, a list comprehension or a guard."
    if token.kind == "VARSYM" and token.text.endswith("..") and token.text[0].isalpha():
        return f"`{token.text}` is the operator `.` of a module. For a sequence, put a space before the `..`."
    if token.text == "!" and failure.accepts("!"):
        return "The `!` of a strict field has a space before it and none after it."
    if token.kind in KEYWORDS - CONTINUING - {"_"} and failure.accepts("VARID") and not token.indent:
        return f"`{token.text}` is a keyword, and cannot be used as a name."
    return None


def _ends_operand(token: Token) -> bool:
    return token.kind in ("VARID", "CONID", ")", "]", *_LITERALS)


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
