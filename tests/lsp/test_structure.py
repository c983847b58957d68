from .editor import marking, offset

MODULE = """\
module Shapes where
import Data.Char
import qualified Data.List as L
-- One
-- and two.
data Shape
  = Dot
  | Box {side :: Int}
class Sized a where
  size :: a -> Int
  twice :: a -> Int
  size _ = 0
instance Sized Shape where twice = side
area :: Shape -> Int
area Dot = 0
area box = case box of
    _ -> half
  where half = L.length "é😀" + ord 'c'
{- A block
   comment. -}
broken = (
"""


def tree(symbols):
    return [(each["name"], tree(each["children"])) if "children" in each else each["name"] for each in symbols]


def test_document_symbols(editor, uri):
    editor.open(uri, MODULE)
    found = editor.about("documentSymbol", uri)
    assert tree(found) == [
        ("Shape", ["Dot", ("Box", ["side"])]),
        ("Sized", ["size", "twice"]),
        ("instance Sized Shape", ["twice"]),
        ("area", ["half"]),
        "broken",
    ]
    assert (found[3]["range"]["start"]["line"], found[3]["range"]["end"]["line"]) == (13, 17)
    assert "\n«area» Dot" in marking(MODULE, [found[3]["selectionRange"]])


def test_flat_symbols_for_a_plain_client(plain, uri):
    plain.open(uri, "data T = A\n")
    found = [
        (each["name"], each.get("containerName"), each["location"]["uri"])
        for each in plain.about("documentSymbol", uri)
    ]
    assert found == [("T", None, uri), ("A", "T", uri)]


def test_workspace_symbols(editor, tmp_path):
    for name in ("src/Shapes.hs", ".hidden/Shapes.hs"):
        (tmp_path / name).parent.mkdir()
        (tmp_path / name).write_text(MODULE)
    folder = {"uri": tmp_path.as_uri(), "name": "work"}
    editor.notify("workspace/didChangeWorkspaceFolders", event={"added": [folder], "removed": []})
    editor.open("untitled:draft", "sizeless = ()\n")
    found = editor.request("workspace/symbol", query="sze")
    editor.notify("workspace/didChangeWorkspaceFolders", event={"added": [], "removed": [folder]})
    on_disk = (tmp_path / "src/Shapes.hs").as_uri()
    assert [(each["name"], each["containerName"], each["location"]["uri"]) for each in found] == [
        ("size", "Sized", on_disk),
        ("Sized", "Shapes", on_disk),
        ("sizeless", "Main", "untitled:draft"),
    ]


def test_folding(editor, uri):
    editor.open(uri, MODULE)
    assert [(each["startLine"], each["endLine"], each.get("kind")) for each in editor.about("foldingRange", uri)] == [
        (1, 2, "imports"),
        (3, 4, "comment"),
        (5, 7, None),
        (8, 11, None),
        (14, 17, None),
        (15, 17, None),
        (18, 19, "comment"),
    ]


def coloured(editor, text, answer):
    legend, data = editor.offers["semanticTokensProvider"]["legend"], answer["data"]
    found, line, column = [], 0, 0
    for down, across, length, kind, modifiers in zip(*[iter(data)] * 5, strict=True):
        line, column = line + down, across + (0 if down else column)
        start, end = (offset(text, {"line": line, "character": at}) for at in (column, column + length))
        flags = [name for bit, name in enumerate(legend["tokenModifiers"]) if modifiers >> bit & 1]
        found.append(" ".join([text[start:end], legend["tokenTypes"][kind], *flags]))
    return found


def test_semantic_tokens(editor, uri):
    editor.open(uri, MODULE)
    found = coloured(editor, MODULE, editor.about("semanticTokens/full", uri))
    assert {
        "Data.Char namespace",
        "Shape type declaration",
        "Box enumMember declaration",
        "side property",
        "Int type defaultLibrary",
        "Sized interface",
        "a typeParameter",
        "twice method declaration",
    } <= set(found)
    lines = {"start": {"line": 16, "character": 0}, "end": {"line": 17, "character": 0}}
    assert coloured(editor, MODULE, editor.about("semanticTokens/range", uri, range=lines)) == [
        "area function declaration",
        "box parameter declaration",
        "box parameter",
        "half variable",
        "half variable declaration",
        "L namespace",
        "length method defaultLibrary",
        "+ method defaultLibrary",
        "ord function defaultLibrary",
    ]
