"""One input at the prompt, which may be declarations, an expression or a statement."""

from dataclasses import replace

from qtlang.diagnostics import Diagnostic
from qtlang.structures import dataclass
from qtlang.syntax.build_declarations import STRAY_IMPLICIT_BINDING
from qtlang.syntax.dialect import Dialect, read_pragmas
from qtlang.syntax.layout import Outcome, Parser
from qtlang.syntax.lexer import BLOCK_KEYWORDS
from qtlang.syntax.notation import DECLARING
from qtlang.syntax.places import Places
from qtlang.syntax.reader import ParsedModule, Reader
from qtlang.syntax.source import program_text
from qtlang.syntax.tree import Expression, Generator, ImplicitBinding, LetStatement, Type


@dataclass(frozen=True, slots=True)
class PromptExpression:
    expression: Expression
    diagnostics: list[Diagnostic]
    places: Places


@dataclass(frozen=True, slots=True)
class PromptBind:
    statement: Generator
    diagnostics: list[Diagnostic]
    places: Places


def parse_input(text: str, dialect: Dialect) -> ParsedModule | PromptExpression | PromptBind:
    """As in GHCi, what can be read as a statement is one: `x :: Int` is an expression, not a signature."""
    program = program_text(text)[0]
    extended, diagnostics = read_pragmas(program, dialect)
    parser = Parser(extended)
    statement = _as_statement(parser, program)
    diagnostics += statement.diagnostics
    match statement.value:
        case None:
            pass
        case LetStatement(declarations=[ImplicitBinding(name=name), *_]):
            diagnostics.append(Diagnostic("syntax", name, STRAY_IMPLICIT_BINDING))
            return ParsedModule(extended, None, [], [], diagnostics, Places())
        case LetStatement(declarations=declarations):
            return ParsedModule(extended, None, [], declarations, diagnostics, Places())
        case Generator():
            return PromptBind(statement.value, diagnostics, Places())
        case expression:
            return PromptExpression(expression, diagnostics, Places())
    module = Reader(".qt", dialect=dialect).read(text)
    failed_at = parser.parse("declarations", program).failed_at
    if failed_at is None or module.header:
        return module
    if statement.failed_at and statement.failed_at >= failed_at:
        return ParsedModule(extended, None, [], [], diagnostics, Places())
    return replace(module, diagnostics=module.diagnostics[:1])


def parse_type(text: str, dialect: Dialect) -> tuple[Type | None, list[Diagnostic], Places]:
    """A type, a predicate, or either after a context."""
    outcome = Parser(replace(dialect, lacking=frozenset())).parse("type", program_text(text)[0])
    return outcome.value, outcome.diagnostics, Places()


def is_complete(text: str, dialect: Dialect) -> bool:
    """False if the input is right so far and needs more. An input with an error is complete: more would not mend it."""
    program = program_text(text)[0]
    parser = Parser(read_pragmas(program, dialect)[0])
    outcomes = [_as_statement(parser, program), parser.parse("declarations", program)]
    if any(map(_fits_grammar, outcomes)):
        return not _awaits_block(outcomes[0])
    return not any(map(_ran_out, outcomes))


def _as_statement(parser: Parser, program: str) -> Outcome:
    """`over x :: t` could be read as an expression, but is a declaration."""
    outcome = parser.parse("statement", program)
    return Outcome(None, [], outcome.tokens, 0, False) if outcome.tokens[0].kind in DECLARING else outcome


def _fits_grammar(outcome: Outcome) -> bool:
    """Whether the text parsed, or at worst an action found fault with it at its very end."""
    return outcome.failed_at is None or (outcome.tokens[outcome.failed_at].kind == "END" and not outcome.starved)


def _awaits_block(outcome: Outcome) -> bool:
    return any(token.kind in BLOCK_KEYWORDS or token.kind == "case" for token in outcome.tokens[-2:])


def _ran_out(outcome: Outcome) -> bool:
    token = outcome.tokens[outcome.failed_at or 0]
    in_gap = token.kind == "BAD_STRING" and token is outcome.tokens[-2] and token.text.rstrip().endswith("\\")
    return in_gap or token.kind in ("BAD_COMMENT", "END")
