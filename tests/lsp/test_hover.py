import pytest
from qtlang_lsp.markup import Markdown

from .editor import span

IS_EMPTY = "«is‸Empty» xs = xs == []\n"


def shown(editor, uri, marked):
    editor.open(uri, marked)
    return editor.hover(uri)["contents"]["value"]


def test_a_definition_has_its_final_type_its_principal_type_and_the_steps(editor, uri):
    editor.open(uri, IS_EMPTY)
    hover = editor.hover(uri)
    assert hover["range"] == span(IS_EMPTY)
    assert hover["contents"]["kind"] == "markdown"
    final, title, principal, steps, _, origins = hover["contents"]["value"].split("\n\n")
    assert final == "```haskell\nisEmpty :: Eq a => [a] -> Bool\n```"
    assert (title, principal) == ("Principal type:", "```haskell\nEq [a] => [a] -> Bool\n```")
    assert steps.startswith("1. simplify: ")
    assert steps.endswith("`Eq a => [a] -> Bool`")
    assert origins.startswith("- `Eq [a]`: ")


def test_a_type_that_the_solver_left_alone_is_shown_once(editor, uri):
    assert shown(editor, uri, "‸same x = x\n") == "```haskell\nsame :: a -> a\n```"


def test_a_use_has_the_general_type_and_the_type_here(editor, uri):
    assert shown(editor, uri, "x = ‸id True\n") == (
        "```haskell\nid :: a -> a\n```\n\nAt this use:\n\n```haskell\nBool -> Bool\n```"
    )


@pytest.mark.parametrize(
    ("marked", "first_line"),
    [
        ("x = True ‸&& False", "(&&) :: Bool -> Bool -> Bool"),
        ("f ‸b = not b", "b :: Bool"),
        ("x = ‸'c'", "'c' :: Char"),
        ("x = not‸ True", "not :: Bool -> Bool"),
        ("x = True‸", "True :: Bool"),
        ("x :: ‸Maybe Int\nx = Nothing", "Maybe :: * -> *"),
    ],
)
def test_what_can_be_hovered(editor, uri, marked, first_line):
    assert shown(editor, uri, marked).splitlines()[1] == first_line


@pytest.mark.parametrize("marked", ["‸", "x = True\n\n‸\n", "-- a ‸comment\nx = True\n"])
def test_nothing_under_the_cursor(editor, uri, marked):
    editor.open(uri, marked)
    assert editor.hover(uri) is None


def test_positions_past_the_end(editor, uri):
    editor.open(uri, "x = True \ny = 'c'\n")
    for position in ({"line": 0, "character": 500}, {"line": 500, "character": 0}):
        assert editor.request("textDocument/hover", textDocument={"uri": uri}, position=position) is None


def test_a_file_that_was_broken_when_it_was_opened(editor, uri):
    assert "isEmpty :: Eq a => [a] -> Bool" in shown(editor, uri, f"broken = (1 +\n{IS_EMPTY}wrong = not 'x'\n")
    assert editor.codes(uri) == ["syntax", "type-mismatch"]


def test_it_answers_for_the_latest_text(editor, uri):
    editor.open(uri, "‸x = True\n")
    editor.edit(uri, "\n‸x = ()\n")
    editor.edit(uri, "\n\n‸x = 'c'\n")
    assert "x :: Char" in editor.hover(uri)["contents"]["value"]


@pytest.mark.parametrize(
    "capabilities", [{}, {"textDocument": {"hover": {"contentFormat": ["plaintext", "markdown"]}}}]
)
def test_plain_text(start, uri, capabilities):
    editor = start().initialize(capabilities)
    editor.open(uri, IS_EMPTY)
    contents = editor.hover(uri)["contents"]
    assert contents["kind"] == "plaintext"
    assert contents["value"].startswith("isEmpty :: Eq a => [a] -> Bool\n\nPrincipal type:\n\nEq [a] => [a] -> Bool\n")


def test_a_literal_cannot_close_its_code_block(editor, uri):
    assert shown(editor, uri, 'x = ‸"``` *a*"\n').startswith('````haskell\n"``` *a*" :: ')


@pytest.mark.parametrize(
    ("text", "written"),
    [
        ("by `a <*> b_c` or *this*", r"by `a <*> b_c` or \*this\*"),
        ("[a](b) <i> &lt;", r"\[a\](b) \<i\> \&lt;"),
        ("one ` alone\n\n# title", r"one \` alone  \# title"),
    ],
)
def test_prose_is_escaped(text, written):
    assert Markdown().prose(text) == written


def test_code_cannot_close_its_span():
    assert Markdown().code("`div`") == "`` `div` ``"
