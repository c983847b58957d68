import pytest

from .editor import applied, marking, unmarked
from .test_navigation import path_of

REQUEST_FAILED = -32803


def renamed(editor, uri, new):
    """The new texts, by the names of their files."""
    texts = {}
    for change in editor.at_cursor("rename", uri, newName=new)["documentChanges"]:
        each = change["textDocument"]["uri"]
        assert change["textDocument"].get("version") == editor.versions.get(each)
        texts[path_of(each).name] = applied(
            unmarked(editor.texts.get(each) or path_of(each).read_text("utf-8-sig")), change["edits"]
        )
    return texts


def refusal(editor, uri, new):
    error = editor.response(editor.ask("textDocument/rename", **editor.cursor(uri), newName=new))["error"]
    assert error["code"] == REQUEST_FAILED
    return error["message"]


@pytest.mark.parametrize(
    ("marked", "new", "result"),
    [
        ("f ‸x = (x, \\x -> x)", "y", "f y = (y, \\x -> x)"),
        ("f ‸x = (x, \\y -> y)", "y", "f y = (y, \\y -> y)"),
        ("f ‸x = x", "map", "f map = map"),
        ("‸f :: a\nf = 1 `f` f -- f", "g", "g :: a\ng = 1 `g` g -- f"),
        ("infixl 5 +++\na ‸+++ b = (+++) b a", "<+>", "infixl 5 <+>\na <+> b = (<+>) b a"),
        ("data T = T\nx :: ‸T\nx = T", "U", "data U = T\nx :: U\nx = T"),
        ("f :: ‸a -> a\nf x = x", "t", "f :: t -> t\nf x = x"),
        (
            "class C a where m :: a\ninstance C () where ‸m = m",
            "n",
            "class C a where n :: a\ninstance C () where n = n",
        ),
        (
            "data T = T {‸a :: ()}\nf t@T {a = _} = (a t, t.a, t {a = ()}, {a: 1}.a)",
            "b",
            "data T = T {b :: ()}\nf t@T {b = _} = (b t, t.b, t {b = ()}, {a: 1}.a)",
        ),
        ("‸f = do f\n       f", "long", "long = do long\n          long"),
        ("‸long = do long\n          long", "f", "f = do f\n       f"),
        ("‸f = do\n  f\n  f", "long", "long = do\n  long\n  long"),
        (
            "‸f x = let a = do x\n                 x\n          b = 1\n      in a\n  where c = 2",
            "foo",
            "foo x = let a = do x\n                   x\n            b = 1\n        in a\n  where c = 2",
        ),
        (
            "‸longer x = case x of 1 -> 2\n                     _ -> 3\n                 + 4",
            "f",
            "f x = case x of 1 -> 2\n                _ -> 3\n               + 4",
        ),
        ("‸f = do\tf\n\tf", "longer", "longer = do\tlonger\n                longer"),
        (
            "x = ('😀', ‸y) where y = 1\r\n" + " " * 19 + "z = y",
            "é𝑥",
            "x = ('😀', é𝑥) where é𝑥 = 1\r\n" + " " * 20 + "z = é𝑥",
        ),
    ],
)
def test_rename(editor, uri, marked, new, result):
    editor.open(uri, marked)
    before = editor.codes(uri)
    assert "syntax" not in before
    assert renamed(editor, uri, new) == {"Main.qt": result}
    editor.edit(uri, result)
    assert editor.codes(uri) == before


def test_a_literate_file_keeps_its_tracks(editor, tmp_path):
    editor.open(uri := (tmp_path / "A.lhs").as_uri(), "About f.\n\n> ‸f = do f\n>        f\n")
    assert renamed(editor, uri, "go") == {"A.lhs": "About f.\n\n> go = do go\n>         go\n"}


@pytest.mark.parametrize(
    ("marked", "new", "reason"),
    [
        ("f ‸x = \\y -> x", "y", "already bound"),
        ("f ‸x y = ()", "y", "already bound"),
        ("f y = \\‸x -> y", "y", "no longer mean"),
        ("f ‸x = map", "map", "no longer mean"),
        ("‸f = 1\ng y = f", "y", "already bound"),
        ("‸f = 1\ng = 2", "g", "already defines"),
        ("‸f = 1\ng = map", "map", "no longer mean"),
        ("f :: ‸a -> b\nf = f", "b", "no longer mean"),
        ("‸f = 1", "G", "small letter"),
        ("‸f = 1", "where", "reserved"),
        ("‸f = 1", "M.g", "qualified"),
        ("‸f = 1", "", "small letter"),
        ("a ‸% b = a%b", ".", "read differently"),
        ("x = ‸map", "m", "library"),
        ("x = ‸missing", "m", "not in scope"),
        ("import ‸Data.Char", "C", "module"),
        ("module Main where\n‸main = pure ()", "start", "starts at `main`"),
        ("‸f = 1\ng = (f", "h", "does not parse"),
        ("data T = T {‸a :: ()}\nf r = r.a", "b", "any record"),
        ("x = {‸a: 1}", "b", "anonymous record"),
    ],
)
def test_refusals(editor, uri, marked, new, reason):
    editor.open(uri, marked)
    assert reason in refusal(editor, uri, new)


def test_across_modules(editor, uri, tmp_path):
    (tmp_path / "Lib.hs").write_text("module Lib (old) where\nold = ()\n")
    (tmp_path / "Again.hs").write_text("module Again (module Lib) where\nimport Lib\ntaken = old\n")
    (tmp_path / "Hides.hs").write_text("module Hides where\nimport Lib hiding (old)\nold = 'c'\n")
    editor.open(uri, marked := "import qualified Again as A (old)\nx = A.«o‸ld»\n")
    assert marking(unmarked(marked), [editor.at_cursor("prepareRename", uri)]) == marked.replace("‸", "")
    assert renamed(editor, uri, "new") == {
        "Main.qt": "import qualified Again as A (new)\nx = A.new\n",
        "Lib.hs": "module Lib (new) where\nnew = ()\n",
        "Again.hs": "module Again (module Lib) where\nimport Lib\ntaken = new\n",
        "Hides.hs": "module Hides where\nimport Lib hiding (new)\nold = 'c'\n",
    }
    assert "of `Again`, `taken` is already in scope" in refusal(editor, uri, "taken")
    assert "already in scope" in refusal(editor, uri, "map")


@pytest.mark.parametrize("suffix", [".hs", ".qt"])
def test_an_importer_that_has_the_new_name_and_never_uses_the_old(editor, tmp_path, suffix):
    (tmp_path / f"User{suffix}").write_text("module User where\nimport Lib\nnew = ()\nx = new\n")
    editor.open(uri := (tmp_path / "Lib.hs").as_uri(), "module Lib where\n‸old = ()\n")
    if suffix == ".hs":
        assert "the `new` at line 4 of `User`" in refusal(editor, uri, "new")
    else:
        assert renamed(editor, uri, "new") == {"Lib.hs": "module Lib where\nnew = ()\n"}


def test_an_editor_does_not_count_the_byte_order_mark_of_a_file_on_disk(editor, uri, tmp_path):
    (tmp_path / "Lib.hs").write_text("module Lib (old) where\nold = ()\n", encoding="utf-8-sig")
    editor.open(uri, "import Lib\nx = ‸old\n")
    assert renamed(editor, uri, "new")["Lib.hs"] == "module Lib (new) where\nnew = ()\n"
