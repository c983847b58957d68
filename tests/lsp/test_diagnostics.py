import pytest

from .editor import CAPABLE, span

ERROR, WARNING = 1, 2
CLASH = "«f» = 'a'\ng = 'b'\nf = 'c'\n"


def test_an_error_has_its_code_severity_and_range(editor, uri):
    editor.open(uri, marked := "ok = True\nbad = not «'x'»\n")
    [found] = editor.diagnostics(uri)
    assert (found["code"], found["severity"], found["source"]) == ("type-mismatch", ERROR, "qtlang")
    assert found["range"] == span(marked)
    assert "Char" in found["message"]


def test_each_version_gets_its_diagnostics_even_if_they_are_the_same(editor, uri):
    editor.open(uri, "x = not 'x'\n")
    assert editor.codes(uri) == ["type-mismatch"]
    editor.edit(uri, "x = not 'y'\n")
    assert editor.codes(uri) == ["type-mismatch"]
    editor.edit(uri, "x = not True\n")
    assert editor.codes(uri) == []


def test_closing_clears_them_for_good(editor, uri):
    editor.open(uri, "x = not 'x'\n")
    editor.close(uri)
    assert editor.diagnostics(uri) == []
    editor.unread.clear()
    editor.open("untitled:later", "y = ()\n")
    editor.diagnostics("untitled:later")
    assert editor.unread == []


def test_a_burst_of_edits_ends_on_the_last_one(editor, uri):
    body = "".join(f"f{n} x = x + {n}\n" for n in range(200))
    editor.open(uri, body)
    for n in range(30):
        editor.edit(uri, f"{body}bad = not '{n % 10}'\n")
    editor.edit(uri, marked := f"{body}‸last = «missing»\n")
    assert [(each["code"], each["range"]) for each in editor.diagnostics(uri)] == [("scope", span(marked))]
    versions = [message["params"]["version"] for message in editor.unread]
    assert versions == sorted(versions)
    editor.unread.clear()
    editor.hover(uri)
    assert editor.unread == []


@pytest.mark.parametrize(
    ("name", "language", "severity"),
    [
        ("A.qt", "qtlang", WARNING),
        ("A.qt", "haskell", WARNING),
        ("A.hs", "qtlang", ERROR),
        ("script", "qtlang", WARNING),
        ("script", "haskell", ERROR),
        (None, "qtlang", WARNING),
        (None, "haskell", ERROR),
    ],
)
def test_the_suffix_or_else_the_language_decides_how_bad_an_ambiguity_is(editor, tmp_path, name, language, severity):
    uri = (tmp_path / name).as_uri() if name else "untitled:Untitled-1"
    editor.open(uri, "module A where\nf s = show (read s)\n", language)
    assert [(each["code"], each["severity"]) for each in editor.diagnostics(uri)] == [("ambiguous-type", severity)]


def test_a_literate_buffer(editor):
    editor.open("untitled:notes", marked := "Some prose.\n\n> module A where\n> x = not «'x'»\n", "lhaskell")
    assert [each["range"] for each in editor.diagnostics("untitled:notes")] == [span(marked)]


def test_related_places(editor):
    editor.open("untitled:clash", CLASH)
    [found] = editor.diagnostics("untitled:clash")
    assert [each["location"] for each in found["relatedInformation"]] == [
        {"uri": "untitled:clash", "range": span(CLASH)}
    ]


def test_related_places_are_in_the_message_for_a_client_that_cannot_show_them(plain, uri):
    plain.open(uri, CLASH)
    [found] = plain.diagnostics(uri)
    assert "relatedInformation" not in found
    assert found["message"].splitlines()[-1].startswith("Main.qt:1:1: ")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-32"])
def test_positions_in_each_encoding_and_with_each_line_end(start, uri, encoding):
    editor = start().initialize({**CAPABLE, "general": {"positionEncodings": [encoding]}})
    assert editor.encoding == encoding
    editor.open(uri, "")
    for end in ("\n", "\r\n", "\r"):
        editor.edit(uri, marked := f'{{- \f \u2028 \x85 -}}{end}é𝑥 = True{end}x = ("😀é→", ‸é𝑥, not «"😀"»)')
        assert [each["range"] for each in editor.diagnostics(uri)] == [span(marked, encoding)]
        assert "é𝑥 :: Bool" in editor.hover(uri)["contents"]["value"]


@pytest.mark.parametrize("first", ["\ufeff", "{- \ud800 -}\n"], ids=["byte order mark", "lone surrogate"])
def test_odd_characters_shift_nothing(editor, uri, first):
    editor.open(uri, marked := f"{first}x = not «'x'»\n")
    assert span(marked) in [each["range"] for each in editor.diagnostics(uri)]


def test_a_change_with_a_range_is_applied_to_the_text(editor, uri):
    editor.open(uri, marked := "x = ('😀', not «'x'»)\n")
    editor.change(uri, {"range": span(marked), "text": "True"})
    assert editor.codes(uri) == []


def test_optional_warnings_are_a_setting(editor, uri):
    editor.open(uri, "module A (f) where\nimport Data.Char\nf (Just x) = x\n")
    assert editor.codes(uri) == []
    editor.notify("workspace/didChangeConfiguration", settings={"qtlang": {"allWarnings": True}})
    found = editor.diagnostics(uri)
    editor.notify("workspace/didChangeConfiguration", settings={"qtlang": {"allWarnings": False}})
    assert [(each["code"], each.get("tags")) for each in found] == [("unused", [1]), ("incomplete-pattern", None)]
    assert editor.codes(uri) == []


def test_deep_nesting(editor, uri):
    editor.open(uri, "x = " + " : ".join(["'a'"] * 3000) + " : []\n")
    assert editor.codes(uri) == []
