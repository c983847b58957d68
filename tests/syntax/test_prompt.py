import pytest

from qtlang.syntax.dialect import PROMPT
from qtlang.syntax.prompt import PromptBind, PromptExpression, is_complete, parse_input, parse_type
from qtlang.syntax.reader import ParsedModule


@pytest.mark.parametrize("text", ["1 + 1", "x :: Int", "let x = 1 in x", "do a\n   b", "f\n  x", " x -- remark"])
def test_expression(text):
    parsed = parse_input(text, PROMPT)
    assert (type(parsed), parsed.diagnostics) == (PromptExpression, [])


def test_bind():
    parsed = parse_input("x <- getLine", PROMPT)
    assert (type(parsed), parsed.statement.pattern.name) == (PromptBind, "x")


@pytest.mark.parametrize(
    ("text", "count"),
    [("", 0), ("x = 1", 1), ("let x = 1; y = 2", 2), ("f :: Int\nf = 1", 2), ("import A\ndata T", 2), ("a, b :: T", 1)],
)
def test_declarations(text, count):
    parsed = parse_input(text, PROMPT)
    assert (len(parsed.imports + parsed.declarations), parsed.diagnostics) == (count, [])


def test_pragma_extends_the_dialect():
    assert parse_input("{-# LANGUAGE MonoLiterals #-}", PROMPT).dialect.has("MonoLiterals")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1 +", "expected an expression"),
        ("f (x", "never closed"),
        ("f x = ]", "no opening bracket"),
        ("data T =", "a constructor"),
        ("x@y", "belongs in a pattern"),
        ("x <-", "expected an expression"),
        ("let x = 1 in", "expected an expression"),
        ("if a then b", "`else`"),
        ("“a”", "curly"),
        ("a = )\nb = )", "no opening bracket"),
    ],
)
def test_one_diagnostic(text, words):
    parsed = parse_input(text, PROMPT)
    assert type(parsed) is ParsedModule
    [fault] = parsed.diagnostics
    assert words in fault.message
    assert 0 <= parsed.places.offset(fault.span.start) <= len(text)


@pytest.mark.parametrize("text", ["", "Int ->", "1"])
def test_bad_type(text):
    parsed, [fault], _ = parse_type(text, PROMPT)
    assert parsed is None
    assert "a type" in fault.message


@pytest.mark.parametrize(
    "text",
    ["(1", "1 +", "x =", "f = do", "do", "case x of", "class C a where", "f = 1 where", "{- a", "\\case", "f x | x"],
)
def test_incomplete(text):
    assert not is_complete(text, PROMPT)


@pytest.mark.parametrize(
    "text",
    ["", "f x", "x = 1", "let x = 1", "data T", "1 )", ") (", '"a', "x@y", "do x <- a", "1e999999999", "] where"],
)
def test_complete(text):
    assert is_complete(text, PROMPT)
