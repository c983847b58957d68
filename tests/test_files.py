"""Files as people save them, wherever one is read: checked, imported, or loaded at the prompt."""

import errno
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from qtlang_repl.main import main

CLEAN = """\
{-# LANGUAGE LambdaCase #-}
module Sample where

-- Déjà vu, for 5 €.
café :: Int -> String
café = \\case
        0 -> "naïve\\
             \\€"
        _ -> other
        where other = "ß"

pair = (café 0,
        café 1)
"""
TYPES = {"café": "Int -> String", "pair": "(String, String)"}
SHOW_PAIR, PAIR = "putStrLn (fst pair ++ snd pair)", "naïve€ß\n"

# Each turns a text into the bytes of a file.
CERTAIN = {
    "clean": str.encode,
    "utf-8-mark": lambda text: text.encode("utf-8-sig"),
    "utf-16-le-mark": lambda text: f"\ufeff{text}".encode("utf-16-le"),
    "utf-16-be-mark": lambda text: f"\ufeff{text}".encode("utf-16-be"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: text.replace(" " * 8, "\t").encode(),
    "a-tab-among-spaces": lambda text: text.replace(" " * 8 + "_", "  \t_").encode(),
    "no-break-spaces": lambda text: text.replace(" ", "\xa0").encode(),
    "trailing-spaces": lambda text: text.replace("\n", " \t \n").encode(),
    "no-last-newline": lambda text: text.rstrip().encode(),
    "script": lambda text: f"#!/usr/bin/env qtlang\n{text}".encode(),
    "notepad-script": lambda text: f"#!qtlang\n{text}".replace("\n", "\r\n").rstrip().encode("utf-16"),
}
GUESSED = ["Windows-1252", "UTF-16-LE", "UTF-16-BE"]


@pytest.fixture
def qtlang(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    Path("User.hs").write_text("module User where\nimport Sample\nboth = pair\n")

    def qtlang(*arguments):
        monkeypatch.setattr(sys, "argv", ["qtlang", *arguments])
        return subprocess.CompletedProcess(arguments, main(), *capfd.readouterr())

    return qtlang


# Each way of reading `Sample.hs`, as the arguments of the command.
WAYS = {
    "checked": ("check", "Sample.hs"),
    "imported": ("check", "User.hs"),
    "imported-at-the-prompt": ("-e", "import Sample"),
    "loaded": ("-e", ":load Sample.hs"),
}
every_way = pytest.mark.parametrize("way", WAYS.values(), ids=WAYS)


def checked(qtlang, name):
    [file] = json.loads(qtlang("check", "--json", name).stdout)["files"]
    return {each["name"]: each["type"] for each in file["bindings"]}, file["diagnostics"]


def assert_same_as_clean(qtlang):
    assert checked(qtlang, "Sample.hs")[0] == TYPES
    assert checked(qtlang, "User.hs")[0] == {"both": TYPES["pair"]}
    for arguments in (WAYS["loaded"], WAYS["imported-at-the-prompt"], ["Sample.hs"]):
        done = qtlang(*arguments, "-e", SHOW_PAIR)
        assert (done.returncode, done.stdout[-len(PAIR) :]) == (0, PAIR)


@pytest.mark.parametrize("save", CERTAIN.values(), ids=CERTAIN)
def test_the_same_as_a_clean_file(qtlang, save):
    Path("Sample.hs").write_bytes(save(CLEAN))
    assert checked(qtlang, "User.hs")[1] == []
    assert_same_as_clean(qtlang)


@pytest.mark.parametrize("save", CERTAIN.values(), ids=CERTAIN)
def test_an_error_keeps_its_line_and_column(qtlang, save):
    data = save(CLEAN + "wrong = ('é', not 'x')\n")
    Path("Sample.hs").write_bytes(data)
    [error] = checked(qtlang, "Sample.hs")[1]
    assert (error["line"] - (b"!" in data), error["column"], error["end_column"]) == (14, 19, 22)


@pytest.mark.parametrize("encoding", GUESSED)
def test_a_guessed_encoding_is_told(qtlang, encoding):
    Path("Sample.hs").write_bytes(CLEAN.encode(encoding))
    assert_same_as_clean(qtlang)
    for way in WAYS.values():
        done = qtlang(*way)
        assert (done.returncode, (done.stdout + done.stderr).count(f"was read as {encoding}")) == (0, 1)


@pytest.mark.parametrize("suffix", [".hs", ".lhs", ".qt"])
@pytest.mark.parametrize("data", [b"", b"\xef\xbb\xbf", b"\xff\xfe", b" \r\n", b"#!/usr/bin/env qtlang"])
def test_an_empty_file_is_fine(qtlang, suffix, data):
    Path(f"Empty{suffix}").write_bytes(data)
    assert checked(qtlang, f"Empty{suffix}") == ({}, [])
    assert qtlang("-e", f":load Empty{suffix}", "-e", "1 + 1").stdout.endswith("2\n")


@pytest.mark.parametrize(("name", "text"), [("OLD.HS", "x = 1"), ("Old.Lhs", "> x = 1")])
def test_a_suffix_in_capitals(qtlang, name, text):
    Path(name).write_text(text)
    assert checked(qtlang, name) == ({"x": "Integer"}, [])


HEADER = "module Sample where\npair = ()\n"
FAULTS = {
    "curly-double": ((HEADER + "x = “hello”").encode(), "curly quote"),
    "curly-single": ((HEADER + "x = ‘a’").encode(), "curly quote"),
    "curly-in-a-code-page": ((HEADER + "x = “hello”").encode("cp1252"), "curly quote"),
    "en-dash": ((HEADER + "x = 3 – 1").encode(), "long dash"),
    "em-dash": ((HEADER + "x = —1").encode(), "long dash"),
    "zero-width-space": ((HEADER + "x =\u200b 1").encode(), "zero width space"),
    "unclosed-comment": ((HEADER + "{- x = 1\ny = 2").encode(), "comment is never closed"),
    "binary": (b"\x7fELF\2\1\1" + bytes(range(256)), "binary file"),
    "cycle": (b"module Sample where\nimport User\npair = ()", "cycle"),
}


@every_way
@pytest.mark.parametrize(("data", "cause"), FAULTS.values(), ids=FAULTS)
def test_one_message_names_the_cause(qtlang, way, data, cause):
    Path("Sample.hs").write_bytes(data)
    done = qtlang(*way)
    errors = re.findall(r"\berror(?:\[[\w-]+\])?: .*", done.stdout + done.stderr)
    assert (done.returncode, [cause in each for each in errors]) == (1, [True]), errors


@every_way
def test_a_folder(qtlang, way):
    Path("Sample.hs").mkdir()
    done = qtlang(*way)
    assert done.returncode
    assert "Sample.hs: it is a folder" in done.stdout + done.stderr


@every_way
def test_an_unreadable_file(qtlang, way, monkeypatch):
    def read_bytes(path, read=Path.read_bytes):
        if path.name == "Sample.hs":  # No mode keeps the superuser out.
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        return read(path)

    Path("Sample.hs").write_bytes(CLEAN.encode())
    monkeypatch.setattr(Path, "read_bytes", read_bytes)
    done = qtlang(*way)
    assert done.returncode
    assert "cannot read Sample.hs: Permission denied" in done.stdout + done.stderr


@every_way
@pytest.mark.parametrize("control", ["\x1b[2J", "\x07", "\x08", "\x7f", "\x9b", "\x85", "\u202e", "\u2028"])
def test_control_characters_never_reach_the_terminal(qtlang, way, control):
    lines = [f"a = not 'x' -- {control}", f"b = 1 {control} )", f'c = not "{control}"']
    Path("Sample.hs").write_bytes((HEADER + "\n".join(lines) + "\n" * 99).encode())
    done = qtlang(*way)
    assert "not 'x' --" in done.stdout + done.stderr
    assert (done.stdout + done.stderr).replace("\n", "").isprintable()


def test_any_script_survives_in_the_c_locale(tmp_path):
    text = "Привет, 世界, مرحبا, नमस्ते 😀"
    (tmp_path / "Ядро.hs").write_bytes(f'module Ядро where\ndata Цвет = Алый deriving Show\n挨拶 = "{text}"'.encode())
    (tmp_path / "λ.hs").write_bytes("import Ядро\nनाम = Алый\nmain = getLine >>= putStrLn . (挨拶 ++)".encode())
    command = [sys.executable, "-c", "import sys; from qtlang_repl.main import main; sys.exit(main())"]
    done = subprocess.run(
        [*command, "λ.hs", "-e", ":type नाम", "-e", "नाम", "-e", "main", "-e", 'length "é😀"'],
        input="é😀\n".encode(),
        capture_output=True,
        cwd=tmp_path,
        env={**os.environ, "LANG": "C", "LC_ALL": "C"},
        timeout=120,
    )
    assert (done.stdout.decode(), done.stderr) == (f"नाम :: Цвет\nАлый\n{text}é😀\n2\n", b"")
