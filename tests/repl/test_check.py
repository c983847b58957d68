import json
import re

import pytest

EMPTY = "isEmpty xs = xs == []\n"
BAD = "bad = not 'x'\n"


def test_a_sound_file_is_silent_unless_types_are_asked_for(qtlang, write):
    write("a.hs", EMPTY + "a <+> b = a && b\n")
    done = qtlang("check", "a.hs")
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
    listed = "isEmpty :: Eq a => [a] -> Bool\n(<+>) :: Bool -> Bool -> Bool\n"
    assert qtlang("check", "a.hs", "--types").stdout == listed


def test_an_error_shows_its_place_and_its_line(qtlang, write):
    write("a.hs", BAD)
    done = qtlang("check", "a.hs")
    assert done.returncode == 1
    assert done.stdout.startswith("a.hs:1:11: error[type-mismatch]: ")
    assert done.stdout.split("\n")[1:3] == ["  1 | bad = not 'x'", "    |           ^^^"]


def test_an_explanation_has_the_principal_type_the_origins_and_the_steps(qtlang, write):
    write("a.hs", EMPTY)
    _, principal, file, source, origin, step, after = qtlang("check", "--explain", "a.hs").stdout.splitlines()
    assert principal == "  principal  Eq [a] => [a] -> Bool"
    assert (file.split(), source.strip()) == (["wanted", "in", "a.hs"], "1 | isEmpty xs = xs == []")
    assert origin[source.index("==") :] == "^^ Eq [a], by the use of `==` (1:17)"
    assert step == "  simplify   by instance Eq a => Eq [a]"
    assert after.strip() == "Eq a => [a] -> Bool"


def test_json_has_a_report_for_each_file(qtlang, write):
    write("a.hs", "\n" + EMPTY)
    write("b.hs", BAD)
    done = qtlang("check", "--json", "./a.hs", "b.hs")
    sound, faulty = json.loads(done.stdout)["files"]
    assert done.returncode == 1
    binding = {"name": "isEmpty", "line": 2, "type": "Eq a => [a] -> Bool"}
    assert sound == {"path": "./a.hs", "bindings": [binding], "diagnostics": []}
    (diagnostic,) = faulty["diagnostics"]
    place = {"path": "b.hs", "line": 1, "column": 11, "end_line": 1, "end_column": 14}
    assert diagnostic.items() >= {"severity": "error", "code": "type-mismatch", **place}.items()


def test_json_explains(qtlang, write):
    write("a.hs", EMPTY)
    (binding,) = json.loads(qtlang("check", "--json", "--explain", "a.hs").stdout)["files"][0]["bindings"]
    assert binding["principal"] == "Eq [a] => [a] -> Bool"
    assert binding["steps"] == [{"kind": "simplify", "reason": "by instance Eq a => Eq [a]", "type": binding["type"]}]


@pytest.mark.parametrize(
    "call", ["check -i lib a.hs", "-i lib check a.hs", "run -ilib a.hs", "-i lib run a.hs", "a.hs -i lib -e main"]
)
def test_imports_are_found_under_the_search_folders(qtlang, write, call):
    write("lib/A/B.hs", "module A.B where\nb = True\n")
    write("a.hs", "import A.B\nmain = print b\n")
    done = qtlang(*call.split())
    assert (done.returncode, done.stdout) == (0, "" if "check" in call else "True\n")


def test_an_error_in_an_import_has_its_own_path(qtlang, write):
    write("B.hs", "module B where\n" + BAD)
    write("a.hs", "import B\n")
    assert json.loads(qtlang("check", "--json", "a.hs").stdout)["files"][0]["diagnostics"][0]["path"] == "B.hs"
    assert re.search(r"a.hs:1:\d+: reached through this import", qtlang("check", "a.hs").stdout)


def test_unreadable_files_are_named_and_the_others_checked(qtlang, write):
    write("folder/a.hs", BAD)
    done = qtlang("check", "missing.hs", "folder", "folder/a.hs")
    assert done.returncode == 2
    assert "cannot read missing.hs: No such file" in done.stderr
    assert "cannot read folder: it is a folder" in done.stderr
    assert "type-mismatch" in done.stdout


@pytest.mark.parametrize("call", ["check", "check --typo a.hs", "run", "-e", "a.hs b.hs", "check -i"])
def test_a_wrong_call_shows_the_usage(qtlang, call):
    done = qtlang(*call.split())
    assert (done.returncode, done.stderr[:13]) == (2, "usage: qtlang")


@pytest.mark.parametrize("call", ["check -W a.hs", "-W check a.hs", "run -W a.hs", "-W a.hs -e main"])
def test_further_warnings_come_only_when_asked_for(qtlang, write, call):
    write("a.hs", "f (Just x) y = x\nmain = print (f (Just 1) 2)\n")
    assert "warning" not in qtlang(*call.replace("-W", "").split(), merged=True).stdout
    done = qtlang(*call.split(), merged=True)
    assert (done.returncode, re.findall(r"warning\[(.*?)\]", done.stdout)) == (0, ["incomplete-pattern", "unused"])


def test_version(qtlang):
    assert re.fullmatch(r"qtlang \d+\.\d+\.\d+\n", qtlang("--version").stdout)


def test_output_is_utf8_and_free_of_controls_under_any_locale(process, write):
    write("a.hs", "größe = not 'x' -- \x1b[2J\x07\u202e\n")
    done = process("check", "--types", "a.hs", LC_ALL="C", PYTHONUTF8="0", PYTHONCOERCECLOCALE="0")
    assert "größe :: Bool" in done.stdout
    assert r"-- \x1b[2J\x07\x202e" in done.stdout
    assert done.stdout.replace("\n", "").isprintable()


def test_a_closed_pipe_is_quiet(start, write):
    write("a.hs", EMPTY)
    process = start("check", "--types", "a.hs")
    process.stdout.close()
    assert (process.stderr.read(), process.wait()) == ("", 141)


def test_checking_imports_neither_the_editor_nor_the_runtime(process, write):
    write("a.hs", EMPTY)
    imported = process("check", "a.hs", PYTHONPROFILEIMPORTTIME="1").stderr
    assert "qtlang.service" in imported
    assert not re.search(r"prompt_toolkit|pygments|wcwidth|qtlang\.runtime", imported)
