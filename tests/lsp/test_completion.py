import pytest

from .editor import applied, unmarked

POINT = "data P = P {px :: Int, py :: Char}\ndata Q = Q {pz :: ()}\n"


def completions(editor, uri, marked, language="qtlang"):
    editor.open(uri, marked, language)
    items = sorted(editor.at_cursor("completion", uri)["items"], key=lambda each: each["sortText"])
    return [f"{each['label']} {each.get('detail', '')}".strip() for each in items]


@pytest.mark.parametrize(
    ("marked", "first"),
    [
        ("x = zipWi‸", "zipWith :: (a -> b -> c) -> [a] -> [b] -> [c]"),
        ("x = zW3‸", "zipWith3 :: (a -> b -> c -> d) -> [a] -> [b] -> [c] -> [d]"),
        ("zipper = 'c'\nx = zi‸", "zipper :: Char"),
        ("x = Noth‸", "Nothing :: Maybe a"),
        ("x = a >>‸", ">> :: Monad m => m a -> m b -> m b"),
        ("f flag = not flag && fl‸", "flag :: Bool"),
        ("f map = not map && ma‸", "map :: Bool"),
        ("f flag = (not flag, [fl‸", "flag :: Bool"),
        ("f flag = if not flag then fl‸", "flag :: Bool"),
        ("f x = (he‸\n  where helper = 'c'\n", "helper :: Char"),
        ("f x | he‸\n  where helper = 'c'\n", "helper :: Char"),
        ("main = do\n  line <- getLine\n  n <- pure (li‸", "line :: String"),
        ("main = do\n  line <- getLine\n  ‸\ny = 1", "line :: String"),
        ("f x = case x of\n  Just inner | not inner -> in‸", "inner :: Bool"),
        ('x = [el‸ | element <- "a"]', "element :: Char"),
        ("data T = T Int\ninstance Show T where\n  show (T inner) = (inn‸", "inner :: Int"),
        ("data T = T\ninstance Show T where\n  showsP‸", "showsPrec :: Show a => Int -> a -> ShowS"),
        ("x :: May‸", "Maybe :: * -> *"),
        ("x :: (element -> [el‸", "element"),
        ("data T = T Dou‸", "Double :: *"),
        ("import qualified Data.Char as C\nx = C.toU‸", "toUpper :: Char -> Char"),
        ("import qualified Data.IORef as R\nx :: R.‸", "IORef :: * -> *"),
        ("import qualified Data.Char as Chars\nx = Cha‸", "Chars"),
        ("import Data.Ch‸", "Char"),
        ("import Data.Char (isUp‸", "isUpper :: Char -> Bool"),
        ("{-# LANGUAGE Lamb‸", "LambdaCase"),
        ("x = ()\nnewt‸", "newtype"),
    ],
)
def test_the_best_candidate(editor, uri, marked, first):
    assert completions(editor, uri, marked)[0] == first


@pytest.mark.parametrize(
    ("marked", "fields"),
    [
        (POINT + "f :: P -> Int\nf p = p.‸", ["px :: Int", "py :: Char"]),
        (POINT + "x = P {‸", ["px :: P -> Int", "py :: P -> Char"]),
        (POINT + "f Q {p‸} = ()", ["pz :: Q -> ()"]),
        (POINT + "f :: P -> P\nf p = p {px = 1, ‸}", ["px :: Int", "py :: Char"]),
        ("r = {a: 'c', b: {c: ()}}\nx = r.‸", ["a :: Char", "b :: {c :: ()}"]),
        ("r = {a: 'c', b: {c: ()}}\nx = r.b.‸", ["c :: ()"]),
        ("f r = not r.flag && r.fl‸", ["flag :: Bool"]),
    ],
)
def test_record_fields(editor, uri, marked, fields):
    assert completions(editor, uri, marked) == fields


@pytest.mark.parametrize(
    "marked",
    [
        "f hidden = 1\ng = hidd‸",
        "f = (let hidden = 1 in 2) + hidd‸",
        "x = 1 -- ma‸",
        'x = "ma‸"',
        "{- ma‸ -}",
        "x = 1‸",
    ],
)
def test_nothing_is_offered(editor, uri, marked):
    assert completions(editor, uri, marked) == []


def test_the_modules_beside_the_file(editor, uri, tmp_path):
    (tmp_path / "Shapes").mkdir()
    (tmp_path / "Shapes" / "Round.qt").write_text("module Shapes.Round where\nradius = 'r'\n")
    assert completions(editor, uri, "import Sha‸") == ["Shapes.Round"]
    assert completions(editor, uri, "import Shapes.Round (r‸)") == ["radius :: Char"]
    assert completions(editor, uri, "import Shapes.Round (r‸") == ["radius"]


def test_an_item_replaces_the_word_and_gets_its_documentation_on_request(editor, uri):
    editor.open(uri, marked := "import qualified Data.Maybe as M\nx = ('😀', M.fromMa‸)\n")
    [item] = editor.at_cursor("completion", uri)["items"]
    assert applied(unmarked(marked), [item["textEdit"]]).endswith(" M.fromMaybe)\n")
    documentation = editor.request("completionItem/resolve", **item)["documentation"]
    assert documentation == {"kind": "markdown", "value": "The value, or else the first argument."}


def test_a_long_list_is_cut_and_says_so(editor, uri):
    editor.open(uri, "x = ‸")
    found = editor.at_cursor("completion", uri)
    assert (found["isIncomplete"], len(found["items"])) == (True, 100)


def helped(editor, uri, marked):
    editor.open(uri, marked)
    if found := editor.at_cursor("signatureHelp", uri):
        [signature] = found["signatures"]
        start, end = signature["parameters"][found["activeParameter"]]["label"]
        return f"{signature['label'][:start]}«{signature['label'][start:end]}»{signature['label'][end:]}"
    return None


@pytest.mark.parametrize(
    ("marked", "shown"),
    [
        ("x = map ‸", "map :: «(a -> b)» -> [a] -> [b]"),
        ("x = map no‸", "map :: «(a -> b)» -> [a] -> [b]"),
        ("x = map (const 1) ‸", "map :: (a -> b) -> «[a]» -> [b]"),
        ("x = map not (take 1 ‸", "take :: Int -> «[a]» -> [a]"),
        ("x = map not [True, ‸", "map :: (a -> b) -> «[a]» -> [b]"),
        ("x = map not $ ‸", "map :: (a -> b) -> «[a]» -> [b]"),
        ("x r = take r.size ‸", "take :: Int -> «[a]» -> [a]"),
        ("x = 1 + div ‸", "div :: Integral a => «a» -> a -> a"),
        ("main = do\n  print 1\n  take 1\n    ‸", "take :: Int -> «[a]» -> [a]"),
        ("x = go 'a' ‸ where go 'b' True = ()", "go :: Char -> «Bool» -> ()"),
        ("x = (take ‸\n  where take 'b' = ()", "take :: «Char» -> ()"),
        ("x = not True ‸", None),
        ("x = ma‸", None),
        ("x :: Either ‸", None),
        ("x = take 1\n‸", None),
    ],
)
def test_signature_help(editor, uri, marked, shown):
    assert helped(editor, uri, marked) == shown


def test_signature_help_for_a_plain_client(plain, uri):
    plain.open(uri, "-- | Its *own*.\nf 'a' True = ()\nx = f ‸")
    [signature] = plain.at_cursor("signatureHelp", uri)["signatures"]
    assert (signature["documentation"], signature["parameters"]) == (
        "Its *own*.",
        [{"label": "Char"}, {"label": "Bool"}],
    )
