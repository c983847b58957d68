import pytest
from lsprotocol import types
from qtlang_lsp.client import Client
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
    assert steps.startswith("1. simplify: by instance `Eq a => Eq [a]`")
    assert steps.endswith("`Eq a => [a] -> Bool`")
    assert origins.startswith("- `Eq [a]`: ")


def test_a_type_that_the_solver_left_alone_is_shown_once(editor, uri):
    assert shown(editor, uri, "‸same x = x\n") == "```haskell\nsame :: a -> a\n```"


def test_a_use_has_the_general_type_and_the_type_here(editor, uri):
    assert shown(editor, uri, "x = ‸id True\n").startswith(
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
        ("f x ‸y = (x, y)", "y :: b"),
        ("f x = y where ‸y z = (x, z)", "y :: c -> (a, c)"),
        ("f 0 = 'a'\n‸f _ = 'b'", "f :: (Eq a, Num a) => a -> Char"),
        ("f x = x + ‸1", "1 :: Num a => a"),
        ("f ‸'c' = ()", "'c' :: Char"),
        ("x = 'a' ‸: []", "(:) :: a -> [a] -> [a]"),
        ("x = ‸[]", "[] :: [a]"),
        ("x = 4 `d‸iv` 2", "div :: Integral a => a -> a -> a"),
        ("class ‸C f where m :: f a", "C :: (* -> *) -> Constraint"),
        ("class C f where m :: ‸f a", "f :: * -> *"),
        ("f :: ‸m a -> m a\nf x = x", "m :: * -> *"),
        ("data T = T {‸size :: Int}", "size :: T -> Int"),
        ("data T = T {size :: Int}\nf t = (t :: T).‸size", "size :: Int"),
        ("data T = T\ninstance Show T where ‸show _ = []", "show :: T -> String"),
        ("module M (‸f) where\nf = 'c'", "f :: Char"),
        ("import Data.Char (‸ord)", "ord :: Char -> Int"),
        ("import qualified Data.‸Char as C", "module Data.Char"),
        ("infixl 5 ‸+++\na +++ b = a && b", "(+++) :: Bool -> Bool -> Bool"),
        ("x = ‸not (True", "not :: Bool -> Bool"),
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


def test_the_instances_chosen(editor, uri):
    text = shown(editor, uri, "x = ‸show [Just 'c']\n")
    chosen = "`instance Show a => Show [a]`, `instance Show a => Show (Maybe a)`, `instance Show Char`"
    assert f"Instances chosen:\n\n- `Show [Maybe Char]`: {chosen}\n" in text


def test_an_instance_chosen_by_the_last_pass(editor, uri):
    editor.open("untitled:restricted", "module A where\nn = 1 ‸+ 2\nm = n + length []\n", "haskell")
    for _ in range(2):
        assert "- `instance Num Int`" in editor.hover("untitled:restricted")["contents"]["value"]


def test_the_type_at_a_use_keeps_its_context_and_the_names_of_the_binding(editor, uri):
    assert "At this use" not in shown(editor, uri, "x = 1 `‸div` 2\n")
    assert "\nEq [b] => [b] -> [b] -> Bool\n" in shown(editor, uri, "f x y = (x, [y] ‸== [])\n")


@pytest.mark.parametrize(
    "marked",
    ["‸f :: Ord a => [a] -> Bool\nf x = x == []\n", "f x = x == []\ny = ‸f 'a'\n", "y = ‸f where f x = x == []\n"],
)
def test_a_signature_and_a_use_are_explained_too(editor, uri, marked):
    assert "Principal type:\n\n```haskell\nEq [a] => [a] -> Bool" in shown(editor, uri, marked)


@pytest.mark.parametrize(
    ("marked", "ending"),
    [
        ("-- | One *two*\n-- three.\n--\n-- Four @x@.\nf :: Int\nf = 1\ng = ‸f", "One \\*two\\* three.\n\nFour `x`."),
        ("x = 1\n{- | A block. -}\n‸f = ()", "```\n\nA block."),
        ("-- | Try:\n--\n-- > f <b>\n‸f = ()", "Try:\n\n```haskell\nf <b>\n```"),
        ("-- | - no list\n‸f = ()", "\n\\- no list"),
        ("-- Not documentation.\n‸f = ()", "f :: ()\n```"),
        ("-- | Of x.\nx = 1\n‸f = ()", "f :: ()\n```"),
        ("-- | A type.\ndata ‸T = A | B", "data T = A | B\n```\n\nA type."),
        ("-- | A type.\ndata T = ‸A | B", "A :: T\n```"),
        ("data T\n  = ‸A -- ^ First.\n  | B -- ^ Second.", "```\n\nFirst."),
        ("data T = T\n  { a :: Int\n    -- | The b.\n  , ‸b :: Int }", "```\n\nThe b."),
        ("‸f :: () -- ^ An argument.\n  -> ()\nf x = x", "f :: () -> ()\n```"),
        ("class C a where\n  -- | A method.\n  m :: a\nx = ‸m", "```\n\nA method."),
        ("f = ‸g\n  where\n    -- | Local.\n    g = ()", "```\n\nLocal."),
        ("import Data.Maybe\nf = ‸fromMaybe", "The value, or else the first argument.\n\nFrom `Data.Maybe`."),
        ("infixr 5 +++\n-- | Left.\na +++ b = a\nx = (‸+++)", "infixr 5 +++\n```\n\nLeft."),
    ],
)
def test_documentation(editor, uri, marked, ending):
    assert shown(editor, uri, marked).endswith(ending)


def test_the_client_chooses_the_format():
    formats = types.HoverClientCapabilities(content_format=["plaintext", "markdown"])
    capabilities = types.ClientCapabilities(text_document=types.TextDocumentClientCapabilities(hover=formats))
    assert Client.of(capabilities, "utf-16").hover_markup.kind == "plaintext"


def test_plain_text(plain, uri):
    plain.open(uri, IS_EMPTY)
    contents = plain.hover(uri)["contents"]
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
