import pytest
from qtlang_repl.grouping import entered, inputs, is_ready, next_indent
from qtlang_repl.lines import Lines

from qtlang.service import Service, Session

is_complete = Session(Service()).is_complete


@pytest.mark.parametrize(
    "expected",
    [
        ["1 + 1", "2"],
        ["1\n  + 1", "2"],
        ["1 +", "2"],
        ["f :: Int -> Int\nf 0 = 1\nf n = 2", "f 3"],
        ["f :: Int\n\n-- why\nf = 1", "g = 2"],
        ["f, g :: Int\nf = 1\ng = 2", "f"],
        ["x :: Int", "y = 2"],
        ["x = 1", "x = 2"],
        ["f x = 1", "f x = 2"],
        ["f x = 1\nf 0 = 2"],
        ["f 0 = 1", "f 0 y = 2"],
        ["(a, b) = (1, 2)", "a = 3"],
        ["let f 0 = 1", "let f n = 2"],
        ["f n\n  | n > 0 = 1\nf _ = 2", "f 1 == 2"],
        ["f xs@(_ : _) !n = 1\nf [] n = 2"],
        ["f '=' = 1\nf c = 2", 'f "a = b"'],
        ["infixl 6 <+>\n(<+>) :: T\n[] <+> b = b\n(a : _) <+> b = b", "a <+> b"],
        ["0 `op` b = b\nop a b = a"],
        ["class C a where\n  m :: a\n\n  n :: a", "m"],
        ["let x = 1\nin x", "[1,\n2\n]"],
        ["{- one\ntwo -}", "3"],
        [":{\na = 1\n\nb = 2\n:}", ":t a"],
        ["f = (", ":t f"],
    ],
)
def test_lines_are_grouped_into_inputs(expected):
    assert list(inputs(Lines("\n".join(expected)), is_complete)) == expected


def test_an_indented_script_has_its_own_margin():
    assert list(inputs(Lines("  x =\n    1\n  x\n"), is_complete)) == ["x =\n  1", "x"]


def test_definitions_entered_at_once_stay_together():
    assert entered("a = b\nb = 1", is_complete) == ["a = b\nb = 1"]
    assert entered("a = 1\na", is_complete) == ["a = 1", "a"]
    assert entered("a = 1\na = 2", is_complete) == ["a = 1", "a = 2"]


@pytest.mark.parametrize(
    "text", ["", "1", "1 +\n  2", "1 + )", "f x = x", "1 :: Int", ":t (", ":{\nx = 1\n:}", "x :: Int\n", "1 +\n  "]
)
def test_enter_submits(text):
    assert is_ready(text, is_complete)


@pytest.mark.parametrize(
    "text",
    ["1 +", "x :: Int", "f :: T\nf = 1", "instance C T", ":{\nx = 1\n", "main = do\n  a", "f x\n  | x = 1"],
)
def test_enter_continues(text):
    assert not is_ready(text, is_complete)


@pytest.mark.parametrize(
    ("text", "indent"),
    [
        ("1 +", 2),
        ("f :: Int", 0),
        (":{", 0),
        (":{\nx = 1", 0),
        ("class C a where", 2),
        ("f = do\n  a", 2),
        ("f = do a", 7),
    ],
)
def test_a_new_line_is_indented(text, indent):
    assert next_indent(text, is_complete) == indent
