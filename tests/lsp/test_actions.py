import pytest

from .editor import applied, position, unmarked


def offered(editor, uri, **context):
    at = position(editor.texts[uri])
    return editor.about("codeAction", uri, range={"start": at, "end": at}, context={"diagnostics": [], **context})


def take(editor, uri, title):
    """Applies the first action with such a title, and returns it."""
    actions = offered(editor, uri)
    action = next((each for each in actions if title in each["title"]), None)
    assert action, [each["title"] for each in actions]
    [change] = action["edit"]["documentChanges"]
    assert change["textDocument"] == {"uri": uri, "version": editor.versions[uri]}
    editor.edit(uri, applied(unmarked(editor.texts[uri]), change["edits"]))
    return action


@pytest.mark.parametrize(
    ("title", "marked", "mended"),
    [
        ("Change to `length`", "x = ‸lenght []\n", "x = length []\n"),
        ("Change to `elem`", "x = 'a' `‸elme` []\n", "x = 'a' `elem` []\n"),
        ("Change to `Maybe`", "x :: ‸Mabye ()\nx = Nothing\n", "x :: Maybe ()\nx = Nothing\n"),
        (
            "Change to `print`",
            "x = ‸prnt () >> do x\n                  x\n",
            "x = print () >> do x\n                   x\n",
        ),
        ("import Data.Char", "x = ‸ord 'a'\n", "import Data.Char (ord)\nx = ord 'a'\n"),
        ("import Data.Char", "-- | X.\nx = ‸ord 'a'\n", "import Data.Char (ord)\n-- | X.\nx = ord 'a'\n"),
        (
            "import Data.Char",
            "module A where\r\nx = ‸ord 'a'\r\n",
            "module A where\r\n\r\nimport Data.Char (ord)\r\nx = ord 'a'\r\n",
        ),
        (
            "import Data.Char",
            "import Data.List -- why\nx = ‸ord 'a'\n",
            "import Data.List -- why\nimport Data.Char (ord)\nx = ord 'a'\n",
        ),
        (
            "import Data.Char",
            "module A where { x = ‸ord 'a' }\n",
            "module A where { import Data.Char (ord); x = ord 'a' }\n",
        ),
        ("LambdaCase", "f = ‸\\case { () -> () }\n", "{-# LANGUAGE LambdaCase #-}\nf = \\case { () -> () }\n"),
        ("ImplicitParams", "f () = ‸?x\n", "{-# LANGUAGE ImplicitParams #-}\nf () = ?x\n"),
        (
            "FlexibleInstances",
            "#!/bin/run\nclass C a\ninstance ‸C [Int]\n",
            "#!/bin/run\n{-# LANGUAGE FlexibleInstances #-}\nclass C a\ninstance C [Int]\n",
        ),
        ("`Eq a`", "f :: a -> Bool\nf x = x ‸== x\n", "f :: Eq a => a -> Bool\nf x = x == x\n"),
        ("`Eq a`", "f :: Num a => a -> Bool\nf x = x ‸== x\n", "f :: (Num a, Eq a) => a -> Bool\nf x = x == x\n"),
        ("`Eq a`", "f :: (Num a) => a -> Bool\nf x = x ‸== x\n", "f :: (Num a, Eq a) => a -> Bool\nf x = x == x\n"),
        (
            "`Eq a`",
            "{-# LANGUAGE ExplicitForAll #-}\ng = f 'a' where\n f :: forall a. a -> Bool\n f x = x ‸== x\n",
            "{-# LANGUAGE ExplicitForAll #-}\ng = f 'a' where\n f :: forall a. Eq a => a -> Bool\n f x = x == x\n",
        ),
        (
            "`Show a`",
            "data T a = T a\ninstance Eq a => Show (T a) where show (T x) = ‸show x\n",
            "data T a = T a\ninstance (Eq a, Show a) => Show (T a) where show (T x) = show x\n",
        ),
        (
            "`Eq a`",
            "data T a = T a\ninstance Eq (T a) where T x == _ = x ‸== x\n                        _ /= _ = True\n",
            "data T a = T a\ninstance Eq a => Eq (T a) where T x == _ = x == x\n"
            "                                _ /= _ = True\n",
        ),
        (
            "`Show a`",
            "class C a where\n m :: a -> String\n m = ‸show\n",
            "{-# LANGUAGE ConstrainedClassMethods #-}\nclass C a where\n m :: Show a => a -> String\n m = show\n",
        ),
        ("Annotate", "f s = show (‸read s)\n", "f s = show (read s :: Int)\n"),
    ],
)
def test_a_remedy_removes_its_diagnostic(editor, title, marked, mended):
    editor.open(uri := "untitled:remedy", marked, "haskell")
    [found] = editor.diagnostics(uri)
    action = take(editor, uri, title)
    assert (action["kind"], action["diagnostics"]) == ("quickfix", [found])
    assert editor.texts[uri] == mended
    assert editor.codes(uri) == []


@pytest.mark.parametrize(
    ("marked", "mended"),
    [
        ("instance ‸C ()\n", "instance C () where\n  m = undefined\n  (%) = undefined\n"),
        ("instance ‸C () where -- to do\n", "instance C () where -- to do\n  m = undefined\n  (%) = undefined\n"),
        ("instance ‸C () where\n    m = ()\nx = 1\n", "instance C () where\n    m = ()\n    (%) = undefined\nx = 1\n"),
        ("instance ‸C () where m = ()", "instance C () where m = ()\n                    (%) = undefined"),
        ("instance ‸C () where { m = () }\n", "instance C () where { (%) = undefined; m = () }\n"),
    ],
)
def test_missing_methods(editor, uri, marked, mended):
    declared = "class C a where { m :: a; (%) :: a -> a -> a }\n"
    editor.open(uri, declared + marked)
    assert editor.codes(uri) == ["missing-method"]
    take(editor, uri, "missing method")
    assert editor.texts[uri] == declared + mended
    assert editor.codes(uri) == []


@pytest.mark.parametrize(
    ("language", "marked", "signed"),
    [
        ("qtlang", "-- | F.\nf x = x ‸== []\n", "-- | F.\nf :: Eq a => [a] -> Bool\nf x = x == []\n"),
        ("qtlang", "a ‸&&& b = a && b\n", "(&&&) :: Bool -> Bool -> Bool\na &&& b = a && b\n"),
        ("qtlang", "‸f r = r.x\n", "f :: (r has x :: a) => r -> a\nf r = r.x\n"),
        ("qtlang", "‸(a, _) = ('a', ())\n", "a :: Char\n(a, _) = ('a', ())\n"),
        ("qtlang", "data T = T; ‸y = T\n", "data T = T; y :: T; y = T\n"),
        (
            "qtlang",
            "data T; ‸y = do y\n               y\n",
            "data T; y :: Monad m => m a; y = do y\n" + " " * 36 + "y\n",
        ),
        ("qtlang", "x = g where ‸g y = not y\n", "x = g where g :: Bool -> Bool\n            g y = not y\n"),
        ("qtlang", "f x = g where ‸g = x\n", "f :: a -> a\nf x = g where g = x\n"),
        ("lhaskell", "Prose.\n\n> ‸x = ()\n", "Prose.\n\n> x :: ()\n> x = ()\n"),
        (
            "haskell",
            "import Data.IORef (newIORef)\n‸x = newIORef ()\n",
            "import Data.IORef (newIORef)\nimport Data.IORef (IORef)\nx :: IO (IORef ())\nx = newIORef ()\n",
        ),
        (
            "haskell",
            "import Data.IORef (newIORef)\ndata IORef\n‸x = newIORef ()\n",
            "import Data.IORef (newIORef)\nimport qualified Data.IORef (IORef)\ndata IORef\n"
            "x :: IO (Data.IORef.IORef ())\nx = newIORef ()\n",
        ),
    ],
)
def test_adding_the_signature(editor, language, marked, signed):
    editor.open(uri := "untitled:signature", marked, language)
    assert take(editor, uri, "Add the signature")["kind"] == "refactor.rewrite"
    assert editor.texts[uri] == signed
    assert editor.codes(uri) == []


@pytest.mark.parametrize(
    ("marked", "mended"),
    [
        ("instance say :: [a] -> String where say = ‸show", "instance say :: Show a => [a] -> String where say = show"),
        (
            "instance say :: Eq a => [a] -> String where say = ‸show",
            "instance say :: (Eq a, Show a) => [a] -> String where say = show",
        ),
        (
            "class C a where\n  m :: a -> String\n  m = ‸show",
            "class C a where\n  m :: Show a => a -> String\n  m = show",
        ),
        ("f :: r -> ()\nf r = r.‸x", "f :: (r has x :: ()) => r -> ()\nf r = r.x"),
        (
            'instance Show (a -> b) where\n show _ = g "" where\n  g :: [c] -> String\n  g = ‸show',
            'instance Show (a -> b) where\n show _ = g "" where\n  g :: Show c => [c] -> String\n  g = show',
        ),
    ],
)
def test_where_a_constraint_goes(editor, uri, marked, mended):
    editor.open(uri, marked)
    take(editor, uri, "Add the constraint")
    assert editor.texts[uri] == mended
    assert editor.codes(uri) == []


def test_a_signature_brings_its_pragma(editor, tmp_path):
    (tmp_path / "Lib.qt").write_text("module Lib where\nclass C a b where m :: a -> b -> ()\n")
    editor.open(uri := (tmp_path / "Main.hs").as_uri(), "import Lib (m)\n‸f x = m 'c' x\n")
    take(editor, uri, "Add the signature")
    assert editor.texts[uri] == (
        "{-# LANGUAGE FlexibleContexts #-}\nimport Lib (m)\nimport Lib (C)\nf :: C Char a => a -> ()\nf x = m 'c' x\n"
    )
    assert editor.codes(uri) == []


def test_a_type_that_cannot_be_named_gets_a_hint_but_no_action(editor, uri, tmp_path):
    (tmp_path / "Lib.qt").write_text("module Lib (t) where\ndata T = T\nt = T\n")
    editor.open(uri, "import Lib\n‸x = t\n")
    assert offered(editor, uri) == []
    [hint] = editor.about("inlayHint", uri, range=editor.whole(uri))
    assert (hint["label"], hint.get("textEdits")) == (":: Lib.T", None)


def test_only_the_kinds_asked_for(editor, uri):
    editor.open(uri, "class C a where m :: a\nx = (); instance ‸C ()\n")
    assert [each["kind"] for each in offered(editor, uri, only=["refactor"])] == ["refactor.rewrite"]
    assert [each["kind"] for each in offered(editor, uri, only=["quickfix"])] == ["quickfix"]


def test_a_client_that_takes_only_commands(plain, uri):
    plain.open(uri, "‸x = ()\n")
    [command] = offered(plain, uri)
    plain.request("workspace/executeCommand", command=command["command"], arguments=command["arguments"])
    assert applied("x = ()\n", plain.message("workspace/applyEdit")["edit"]["changes"][uri]) == "x :: ()\nx = ()\n"


def test_inlay_hints(editor, uri):
    editor.open(uri, marked := "signed :: ()\nsigned = ()\nf [] = True‸\nf xs = xs == []\nbad = missing\nlast' = 'c'\n")
    first, second = editor.about("inlayHint", uri, range=editor.whole(uri))
    assert (first["label"], first["position"], second["label"]) == (
        "f :: Eq a => [a] -> Bool",
        position(marked),
        ":: Char",
    )
    editor.edit(uri, applied(unmarked(marked), first["textEdits"]))
    assert [each["label"] for each in editor.about("inlayHint", uri, range=editor.whole(uri))] == [":: Char"]
    top = {"start": {"line": 0, "character": 0}, "end": {"line": 3, "character": 0}}
    assert editor.about("inlayHint", uri, range=top) == []
