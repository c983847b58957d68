"""The packed extension in the real workbench. Run `QTLANG_TEST_VSCODE=1 pytest tests/editors/test_vscode.py`."""

import json
import os
import shlex
import site
import subprocess
import sysconfig
from pathlib import Path

import pytest

from . import workbench
from .workbench import Window, wait_for, write_settings

# The first test also installs the workbench.
pytestmark = [
    pytest.mark.skipif(
        not os.environ.get("QTLANG_TEST_VSCODE"),
        reason="it installs VS Code and Chromium: run QTLANG_TEST_VSCODE=1 pytest tests/editors/test_vscode.py",
    ),
    pytest.mark.timeout(1800),
]

SCRIPTS = Path(sysconfig.get_path("scripts"))
SCREENSHOTS = workbench.CACHE / "screenshots"
SOURCE = """\
isEmpty xs = xs == []

roundTrip text = show (read text)

wrong = not 'x'

twice r = (r.size, r.size)
"""


@pytest.fixture(scope="module")
def tools():
    return workbench.install()


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return tmp_path_factory.mktemp("vscode")


@pytest.fixture(scope="module")
def address(tools, home):
    with workbench.serve(tools, workbench.pack(home), home, SCRIPTS) as address:
        yield address


@pytest.fixture(scope="module")
def browser(tools):
    site.addsitedir(str(tools / "python"))
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        chromium = workbench.chromium()
        with driver.chromium.launch(executable_path=chromium, args=workbench.BROWSER_FLAGS) as browser:
            yield browser.new_context(viewport={"width": 1000, "height": 600})


@pytest.fixture
def open_window(address, browser, home, tmp_path, request):
    """Opens a file in a new window, with the settings of the workspace and of the user. Keeps a last screenshot."""
    folder = tmp_path / "project"
    folder.mkdir()
    page = browser.new_page()

    def run(name, text, workspace=None, user=None):
        (folder / name).write_text(text, encoding="utf-8")
        write_settings(folder / ".vscode/settings.json", workspace or {})
        write_settings(home / "data/Machine/settings.json", user or {})
        return Window(page, address, folder, name)

    yield run
    page.screenshot(path=SCREENSHOTS / f"{request.node.name}.png")
    page.close()


def noting_server(path):
    """Writes a program that becomes the real server. Returns a function that lists the process ids it has had."""
    notes = path.with_suffix(".starts")
    notes.touch()
    path.write_text(f"#!/bin/sh\necho $$ >> {shlex.quote(str(notes))}\nexec {shlex.quote(str(SCRIPTS))}/qtlang-lsp\n")
    path.chmod(0o755)
    return lambda: notes.read_text().split()


def test_an_error_an_ambiguity_an_inlay_hint_and_a_hover(open_window):
    window = open_window("Main.qt", SOURCE)
    window.command("View: Toggle Primary Side Bar Visibility")
    assert "Char" in window.hover(window.see(".squiggly-error"), "type-mismatch").inner_text()
    assert "Read a" in window.hover(window.see(".squiggly-warning"), "ambiguous-type").inner_text()
    window.see(".view-line", "Eq a => [a] -> Bool")
    hover = window.hover(window.see(".view-line", "twice"), "Principal type")
    assert "(r has size :: a) => r -> (a, a)" in hover.inner_text()


def test_explain(open_window):
    window = open_window("Main.qt", SOURCE)
    page = window.page.frame_locator("iframe.webview").frame_locator("#active-frame")
    window.command("qtlang: Explain the Binding at the Cursor")
    page.get_by_text("Eq [a] => [a] -> Bool").wait_for()
    window.go_to(2, 1)
    window.command("qtlang: Explain the Binding at the Cursor")
    window.see(".notification-toast", "nothing to explain")
    window.go_to(7, 1)
    window.command("qtlang: Explain the Binding at the Cursor")
    page.get_by_text("(r has size :: a, r has size :: b)").first.wait_for()
    assert window.page.locator(".editor-group-container").count() == 2


def test_the_repl_gets_the_saved_file_with_an_odd_name_and_the_search_folders(open_window, tmp_path):
    (tmp_path / "Lib.qt").write_text("module Lib where\nsix = 6\n")
    name = "-é 'a' \"b\" $(echo c) $HOME; d.qt"
    window = open_window(name, "import Lib\n", workspace={"qtlang.searchFolders": [".."]})
    window.trust()
    window.go_to(2, 1)
    window.page.keyboard.insert_text("answer = six * 7011")
    window.command("qtlang: Open the File in the REPL")
    window.see(".xterm-rows", "qt>")
    window.page.keyboard.type("answer\n")
    window.see(".xterm-rows", "42066")


def test_the_repl_is_not_given_a_name_that_vs_code_would_change(open_window):
    window = open_window("${env:HOME}.qt", SOURCE)
    window.command("qtlang: Open the File in the REPL")
    window.see(".notification-toast", "cannot give the REPL")


def test_restart_replaces_the_server(open_window, tmp_path):
    starts = noting_server(tmp_path / "server")
    window = open_window("Main.qt", SOURCE, user={"qtlang.serverPath": str(tmp_path / "server")})
    window.see(".squiggly-error")
    window.command("qtlang: Restart the Server")
    wait_for(lambda: len(starts()) == 2)
    window.see(".squiggly-error")
    wait_for(lambda: [Path("/proc", each).exists() for each in starts()] == [False, True])


def test_a_missing_server_is_explained_and_can_be_tried_again(open_window, tmp_path):
    window = open_window("Main.qt", SOURCE, user={"qtlang.serverPath": str(tmp_path / "server")})
    message = window.see(".notification-toast", f"Cannot find {tmp_path}/server")
    assert "pip install ." in message.inner_text()
    window.page.screenshot(path=SCREENSHOTS / "missing_server.png")
    noting_server(tmp_path / "server")
    message.get_by_text("Try Again").click()
    window.see(".squiggly-error")


def test_a_server_that_cannot_start_can_be_restarted_once_mended(open_window, tmp_path):
    (tmp_path / "server").write_text("#!/bin/sh\nexit 1\n")
    (tmp_path / "server").chmod(0o755)
    window = open_window("Main.qt", SOURCE, user={"qtlang.serverPath": str(tmp_path / "server")})
    # The client tries five times with a message for each, and VS Code shows only a few toasts in a row.
    window.see(".statusbar-item .codicon-bell-dot").click()
    window.see(".notifications-center", "will not be restarted")
    noting_server(tmp_path / "server")
    window.command("qtlang: Restart the Server")
    window.see(".squiggly-error")


def test_only_a_trusted_workspace_chooses_the_server(open_window, tmp_path):
    starts = noting_server(tmp_path / "project" / "server")
    window = open_window("Main.qt", SOURCE, workspace={"qtlang.serverPath": str(tmp_path / "project" / "server")})
    window.see(".squiggly-error")
    assert starts() == []
    window.trust()
    wait_for(starts)


def test_a_relative_path_of_the_user_needs_trust_too(open_window, tmp_path):
    starts = noting_server(tmp_path / "project" / "server")
    window = open_window("Main.qt", SOURCE, user={"qtlang.serverPath": "./server"})
    window.see(".notification-toast", "needs a trusted workspace")
    assert starts() == []
    window.trust()
    wait_for(starts)


def test_settings_take_effect_at_once(open_window):
    window = open_window("A.hs", "module A where\nwrong = not 'x'\npartial (Just x) = x\n")
    settings = window.folder / ".vscode/settings.json"
    window.command("qtlang: Explain the Binding at the Cursor")
    window.see(".notification-toast", "qtlang.haskell")
    write_settings(settings, {"qtlang.haskell": True})
    window.see(".squiggly-error")
    assert window.page.locator(".squiggly-warning").count() == 0
    write_settings(settings, {"qtlang.haskell": True, "qtlang.allWarnings": True})
    window.hover(window.see(".squiggly-warning"), "incomplete-pattern")
    write_settings(settings, {})
    window.see_no(".squiggly-error")


def test_a_haskell_file_in_qtlang_colours_is_haskell_and_an_untitled_buffer_is_not(open_window):
    text = "module A where vague s = show (read s)"
    window = open_window("A.hs", text, workspace={"files.associations": {"*.hs": "qtlang"}})
    window.hover(window.see(".squiggly-error"), "ambiguous-type")
    window.command("File: New Untitled Text File")
    window.see(".tab.active", "Untitled")
    window.page.keyboard.insert_text(text)
    window.command("Change Language Mode")
    window.see(".quick-input-box input[placeholder*='Language']").fill("qtlang")
    window.see(".quick-input-list .monaco-list-row", "(qtlang)").click()
    window.hover(window.see(".squiggly-warning"), "ambiguous-type")


def test_comment_bracket_and_indentation_rules(open_window):
    window = open_window("Main.qt", "unit = ()\n", user={"editor.quickSuggestions": {"other": "off"}})
    window.see(".bracket-highlighting-0")  # The rules have been loaded.
    window.page.keyboard.press("Control+a")
    # At a person's speed: VS Code closes no bracket while its colouring lags behind.
    window.page.keyboard.type("main = do\nprint (x' + [1", delay=300)
    window.page.keyboard.press("Control+/")
    window.page.keyboard.press("Control+s")
    file = window.folder / "Main.qt"
    wait_for(lambda: "main" in file.read_text())
    assert file.read_text() == "main = do\n    -- print (x' + [1])"


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("class closed overlap C a", "class:keyword closed overlap:storage C:entity"),
        ("improve (V v) using v = [e]", "improve:keyword V:entity using:keyword =:keyword"),
        ("improve guess using = closed local", "improve:entity =:keyword"),
        ("over (+) :: a", "over:keyword +:keyword :::keyword"),
        ("over f x", "over:entity"),
        ("coercion (->) <: F", "coercion:keyword ->:keyword <::keyword F:entity"),
        (" (r has x :: t, r lacks y) => r", "has:keyword x:entity :::keyword lacks:keyword =>:keyword"),
        (" f (has x) (it lacks y) alias", ""),
        (" {x: a, y: b} (a, x:xs)", "x:variable ::keyword y:variable ::keyword ::keyword"),
        (" r.x (.y) (f . g)", ".:punctuation x:variable .:punctuation y:variable .:keyword"),
        (" M.map ?x `div` x1 1.5e3", "M.:entity ?x:variable `div`:keyword 1.5e3:constant"),
        (" x' 'a' '\\'' '\"' if'", "'a':string '\\'':string '\"':string"),
        (" a --> b |-- c --- d", "-->:keyword |--:keyword --- d:comment"),
        ("{- a {- b -} c -} x", "{- a {- b -} c -}:comment"),
        (' "--\\n" x', '"--:string \\n:constant ":string'),
        (' "a\\\n \\b" x', '"a:string \\:constant \\:constant b":string'),
        (' "open\n x', '"open:string'),
        ("import qualified A.B as C (as)", "import:keyword qualified:keyword A.B:entity as:keyword C:entity"),
    ],
)
def test_grammar(tools, source, expected):
    command = [workbench.node(tools), workbench.HERE / "scopes.js", tools / "node_modules/code-server/lib/vscode"]
    command += [workbench.EXTENSION / "syntaxes/qtlang.tmLanguage.json", source]
    scopes = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
    assert " ".join(f"{text}:{scope.split('.')[0]}" for text, scope in scopes) == expected
