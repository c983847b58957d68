"""The base library against GHC 9.0: each `.out` file, and each message in `errors.txt`, is what GHC printed."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

DATA = Path(__file__).parent / "base"
QTLANG = Path(sys.executable).with_name("qtlang")


def qtlang(*arguments, stdin="", cwd=None):
    return subprocess.run(
        [QTLANG, *arguments], input=stdin, cwd=cwd, capture_output=True, encoding="utf-8", timeout=300
    )


@pytest.mark.parametrize("program", sorted(DATA.glob("*.hs")), ids=lambda path: path.stem)
def test_a_program_prints_what_it_prints_under_ghc(program, tmp_path):
    given = program.with_suffix(".in")
    result = qtlang("run", program, stdin=given.read_text("utf-8") if given.exists() else "", cwd=tmp_path)
    assert result.returncode == 0, result.stderr
    assert result.stdout.splitlines() == program.with_suffix(".out").read_text("utf-8").splitlines()


def test_a_partial_function_fails_with_the_message_that_ghc_gives():
    cases = [line.split(" ==> ") for line in (DATA / "errors.txt").read_text("utf-8").splitlines()]
    modules = ["Data.Char", "Data.Ix", "Data.List", "Data.Maybe", "Data.Ratio", "Numeric"]
    setting = [f"import {module}" for module in modules] + ["data T = A | B deriving (Eq, Ord, Enum, Ix, Show)"]
    inputs = setting + [expression for expression, _ in cases]
    result = qtlang(*(word for each in inputs for word in ("-e", each)))
    assert result.stderr.splitlines() == [f"error: {message}" for _, message in cases]


def test_error_and_undefined_name_their_place(tmp_path):
    (tmp_path / "Boom.hs").write_text('main = putStrLn (error "boom")\n')
    (tmp_path / "Gap.hs").write_text("main :: IO ()\nmain = undefined\n")
    assert "Boom.hs:1:18: boom" in qtlang("run", "Boom.hs", cwd=tmp_path).stderr
    assert "Gap.hs:2:8: Prelude.undefined" in qtlang("run", "Gap.hs", cwd=tmp_path).stderr


def test_traces_and_die_write_to_standard_error(tmp_path):
    program = tmp_path / "Main.hs"
    program.write_text(
        "import Debug.Trace\nimport System.Exit\n"
        'main = traceIO "a" >> traceM "b" >> print (traceShowId 1) >> die (traceId "c")\n'
    )
    result = qtlang("run", program)
    assert (result.returncode, result.stdout, result.stderr.split()) == (1, "1\n", ["a", "b", "1", "c", "c"])


def test_a_class_that_does_not_fit_a_type_is_not_derived(tmp_path):
    refusals = {
        "data A = A Int deriving Enum": "no constructor may have fields",
        "data B = B Int | C deriving Bounded": "only one constructor, or none with fields",
        "data D deriving Eq": "has no constructors",
        "data E = E deriving Num": "only Eq, Ord, Enum, Bounded, Ix, Show and Read can",
    }
    module = tmp_path / "M.hs"
    module.write_text("\n".join(["module M where", *refusals]))
    diagnostics = json.loads(qtlang("check", "--json", module).stdout)["files"][0]["diagnostics"]
    for diagnostic, reason in zip(diagnostics, refusals.values(), strict=True):
        assert diagnostic["code"] == "bad-declaration"
        assert reason in diagnostic["message"]
