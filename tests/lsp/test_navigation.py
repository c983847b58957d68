from pathlib import Path
from urllib.parse import unquote, urlparse

import pytest

from .editor import marking, unmarked

LIB = "module Lib (Shape (..), area) where\ndata Shape = Dot | Box {side :: Int}\narea :: Shape -> Int\narea = side\n"


def path_of(uri):
    return Path(unquote(urlparse(uri).path))


def lines(editor, locations):
    """Each place as its file's name and its line, with the range marked."""
    found = []
    for each in locations:
        text = unmarked(editor.texts.get(each["uri"]) or path_of(each["uri"]).read_text())
        found.append(
            (path_of(each["uri"]).name, marking(text, [each["range"]]).split("\n")[each["range"]["start"]["line"]])
        )
    return found


def marks(editor, uri, method, marked):
    editor.open(uri, marked)
    return marking(unmarked(marked), [each["range"] for each in editor.at_cursor(method, uri)])


@pytest.mark.parametrize(
    "marked",
    [
        "f :: Int\n«f» = 1\ng = ‸f",
        "x = 1\nf «x» = ‸x",
        "f x = let «x» = 1 in ‸x",
        "f «x» = do { x <- ‸x; x }",
        "f = [‸y | «y» <- []]",
        "f = ‸g where { «g» 0 = 1; g _ = 2 }",
        "a «+++» b = a\nx = (‸+++)",
        "data «T» = T\nx :: ‸T\nx = T",
        "data T = «T»\nf ‸T = 1",
        "data T = T {«a» :: ()}\ndata U = U {a :: ()}\nx = T {‸a = ()}",
        "data T = T {a :: ()}\ndata U = U {«a» :: ()}\nf :: U -> ()\nf u = u.‸a",
        "data T = T {«a» :: ()}\ndata U = U {«a» :: ()}\nf u = u.‸a",
        "class C a where «m» :: a\ninstance C () where ‸m = ()",
        "data T «a» = T [‸a]",
        "f = let «?x» = 1 in ‸?x",
        "«f» = 1\ng = (‸f +",
        "x = ‸missing",
    ],
)
def test_definition(editor, uri, marked):
    assert marks(editor, uri, "definition", marked) == marked.replace("‸", "")


@pytest.mark.parametrize(
    ("marked", "place"),
    [
        ("import qualified Lib as L\nx = L.‸area", ("Lib.qt", "«area» = side")),
        ("import Lib (Shape (‸Box))", ("Lib.qt", "data Shape = Dot | «Box» {side :: Int}")),
        ("import ‸Lib", ("Lib.qt", "module «Lib» (Shape (..), area) where")),
        ("import Data.Maybe\nx = ‸catMaybes", ("Maybe.qt", "«catMaybes» ms = [x | Just x <- ms]")),
    ],
)
def test_definition_in_another_module(editor, uri, tmp_path, marked, place):
    (tmp_path / "Lib.qt").write_text(LIB)
    editor.open(uri, marked)
    assert lines(editor, editor.at_cursor("definition", uri)) == [place]


def test_a_file_of_the_library_can_be_explored_in_turn(editor, uri):
    editor.open(uri, "import Data.Maybe\nx = ‸mapMaybe")
    [found] = editor.at_cursor("definition", uri)
    editor.open(found["uri"], path_of(found["uri"]).read_text().replace("Just y", "‸Just y"))
    assert editor.codes(found["uri"]) == []
    assert "«Just»" in lines(editor, editor.at_cursor("definition", found["uri"]))[0][1]


@pytest.mark.parametrize(
    "marked",
    [
        "module M («f») where\ninfixl 5 `«f»`\n«f» :: a\n«‸f» = M.«f» where g f = f",
        "f «x» = («‸x», \\x -> x, [x | x <- «x»])\ng x = x",
        "data «T» = T «‸T»\ninstance Show «T»",
        "f :: «‸a» -> b -> «a»\nf x _ = x\ng :: a\ng = g",
        "f :: forall «a». «‸a» -> «a»\nf x = (x :: «a»)",
        "f r = (r.«‸x», r {«x» = 1})",
    ],
)
def test_highlights(editor, uri, marked):
    assert marks(editor, uri, "documentHighlight", marked) == marked.replace("‸", "")


def test_references_in_files_that_are_not_open(editor, tmp_path):
    (tmp_path / "User.hs").write_text("module User where\nimport Lib (area)\nx = area\n")
    (tmp_path / "Other.hs").write_text("module Other where\narea = ()\n")
    editor.open(uri := (tmp_path / "Lib.qt").as_uri(), LIB.replace("area =", "‸area ="))
    uses = [
        ("Lib.qt", "module Lib (Shape (..), «area») where"),
        ("User.hs", "import Lib («area»)"),
        ("User.hs", "x = «area»"),
    ]
    assert lines(editor, editor.at_cursor("references", uri, context={"includeDeclaration": False})) == uses
    assert len(editor.at_cursor("references", uri, context={"includeDeclaration": True})) == len(uses) + 2


def test_two_programs_in_one_folder_share_no_names(editor, uri, tmp_path):
    (tmp_path / "Second.qt").write_text("helper = ()\nx = helper\n")
    editor.open(uri, "‸helper = ()\n")
    assert [each["uri"] for each in editor.at_cursor("references", uri, context={"includeDeclaration": True})] == [uri]


@pytest.mark.parametrize(
    "marked",
    [
        "class C a where { ‸m :: a; m = m }\ninstance C () where «m» = ()\ninstance «C Int»",
        "class ‸C a\nclass D a\ninstance «C ()»\ninstance C a => D [a]",
        "data ‸T = T deriving «Eq»\ninstance «Show T»\ninstance Show (a -> b)",
        "instance size :: () -> Int where «size» _ = 0\nx = ‸size",
    ],
)
def test_implementation(editor, uri, marked):
    assert marks(editor, uri, "implementation", marked) == marked.replace("‸", "")


def test_implementations_in_the_library(editor, uri):
    editor.open(uri, "data T a = T\ninstance Functor T where ‸fmap _ _ = T\n")
    own, *others = lines(editor, editor.at_cursor("implementation", uri))
    assert own == ("Main.qt", "instance Functor T where «fmap» _ _ = T")
    assert len(others) >= 5
    assert all("«fmap»" in line for _, line in others)
