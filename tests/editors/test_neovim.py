"""The plugin in a real, headless Neovim: the one on the path, or the one that NVIM_COMMAND names."""

import json
import os
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pytest

PATIENCE = 120  # Seconds. The first check after an install builds the library's cache.
HERE = Path(__file__).parent
PLUGIN = HERE.parents[1] / "editors" / "neovim"
SOURCE = "isEmpty xs = xs == [] -- a remark\nbad = (\"😀é\", not 'x')\nvague s = show (read s)\n"


@pytest.fixture
def neovim(tmp_path):
    """Opens a file after a call of `setup`, if there are options, and returns what a scene of neovim.lua saw."""
    command = shutil.which(os.environ.get("NVIM_COMMAND", "nvim"))
    if command is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Neovim is not installed")

    def run(scene, name, text, options=None):
        (tmp_path / name).write_text(text, encoding="utf-8")
        environment = {
            **os.environ,
            "PATH": sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"],
            "XDG_STATE_HOME": str(tmp_path),
            "PLUGIN": str(PLUGIN),
            "SCRIPT": str(HERE / "neovim.lua"),
            "SCENE": scene,
        }
        before = ["--cmd", "lua vim.opt.runtimepath:prepend(vim.env.PLUGIN)"]
        before += ["--cmd", "lua said = {}; vim.notify = function(text) table.insert(said, text) end"]
        before += ["--cmd", f"lua require('qtlang').setup({options})"] if options else []
        arguments = [command, "--headless", "--clean", "-n", *before, name, "-c", "lua dofile(vim.env.SCRIPT)"]
        done = subprocess.run(
            arguments, cwd=tmp_path, env=environment, stdin=subprocess.DEVNULL, capture_output=True, timeout=PATIENCE
        )
        assert done.returncode == 0, done.stderr.decode()
        return json.loads(done.stdout)

    return run


def test_an_error_an_ambiguity_an_inlay_hint_a_hover_and_a_mend(neovim):
    seen = neovim("edit", "mon thé.qt", SOURCE)
    assert seen["filetype"] == "qtlang"
    error, warning = seen["diagnostics"]
    assert error == ["ERROR", "type-mismatch", "'x'"]
    assert warning[:2] == ["WARN", "ambiguous-type"]
    assert ":: Eq a => [a] -> Bool" in seen["hint"]
    assert "isEmpty :: Eq a => [a] -> Bool" in seen["hover"]
    assert "Eq [a] => [a] -> Bool" in seen["hover"]
    assert seen["said"] == []


def test_haskell_files_and_search_folders_by_a_setting(neovim, tmp_path):
    (tmp_path / "vendor").mkdir()
    (tmp_path / "vendor" / "Lib.hs").write_text("module Lib where\nflag = 'c'\n")
    text = "module A where\nimport Lib\nx = not flag\n"
    seen = neovim("disk", "A.hs", text, "{ haskell = true, search_folders = { 'vendor' } }")
    assert seen["diagnostics"] == [["ERROR", "type-mismatch", "flag"]]


def test_a_later_setup_replaces_the_server(neovim):
    seen = neovim("setup_again", "A.qt", "module A where\nbad = not 'x'\npartial (Just x) = x\n")
    assert [code for _, code, _ in seen["diagnostics"]] == ["type-mismatch", "incomplete-pattern"]
    assert seen["said"] == []


def test_haskell_files_are_left_alone_by_default(neovim):
    assert neovim("look", "A.hs", SOURCE, "{ cmd = { 'no-such-server' } }")["said"] == []


def test_a_missing_server_is_explained(neovim):
    [said] = neovim("look", "A.qt", SOURCE, "{ cmd = { 'no-such-server' } }")["said"]
    assert "cannot find no-such-server" in said
    assert "pip install" in said


def test_syntax(neovim):
    text = "f' = if x --> 'a' then Just 1.5 else \"\\n--\" {- a {- b -} c -} -- d\n"
    assert neovim("look", "A.qt", text, "{ cmd = { 'no-such-server' } }")["colours"] == [
        ["Operator", "="],
        ["Keyword", "if"],
        ["Operator", "-->"],
        ["Character", "'a'"],
        ["Keyword", "then"],
        ["Type", "Just"],
        ["Number", "1.5"],
        ["Keyword", "else"],
        ["String", '"'],
        ["Escape", "\\n"],
        ["String", '--"'],
        ["BlockComment", "{- a {- b -} c -}"],
        ["Comment", "-- d"],
    ]


@pytest.mark.parametrize(
    ("text", "keywords"),
    [
        ("class closed overlap C a", "class closed overlap"),
        ("improve (V v) using v = [e]", "improve using"),
        ("over (+) :: (r has x :: t, r lacks y) => r", "over has lacks"),
        ("coercion (->) <: F = f", "coercion"),
        ("improve over using = closed (has x) (it lacks y) coercion", ""),
    ],
)
def test_new_words_are_keywords_only_in_their_constructs(neovim, text, keywords):
    colours = neovim("look", "A.qt", text, "{ cmd = { 'no-such-server' } }")["colours"]
    assert [word for group, word in colours if group == "Keyword"] == keywords.split()
