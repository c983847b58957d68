"""The comparison with GHC finds the disagreements that there are by design, and no others."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from type_text import Parser, same_type

AGREE = Path(__file__).with_name("agree.py")
needs_ghc = pytest.mark.skipif(not shutil.which("ghci"), reason="GHC is not installed")


def agree(folder, files, *options):
    for name, text in files.items():
        (folder / name).write_text(text)
    ran = subprocess.run([sys.executable, AGREE, folder, *options], capture_output=True, text=True, timeout=300)
    assert not ran.stderr
    return ran.returncode, ran.stdout


@needs_ghc
def test_disagreements_are_listed(tmp_path):
    files = {
        "Verdict.hs": "{-# LANGUAGE MonoLiterals #-}\nn = 1\n",
        # GHC prefers a `.hs` module, and qtlang a `.qt` one.
        "Value.hs": "module Value where\nvalue = True\n",
        "Value.qt": "module Value where\nvalue = 'a'\n",
        "Main.hs": "import Value\nsame = value\nmain = print same\n",
        "Main.args": "",
        "Beyond.hs": "import Control.Concurrent\n",
    }
    status, output = agree(tmp_path, files, "--run")
    assert status == 1
    assert "Main.hs: the type of same\n    GHC:    Bool\n    qtlang: Char\n" in output
    assert "Main.hs: the output, from character 0" in output
    assert "files that GHC rejects, and qtlang too: 0 of 1 " in output
    assert "left out: 1; Control.Concurrent 1\n" in output


@needs_ghc
def test_agreement_is_counted(tmp_path):
    text = "type Pair a = (a, a)\nfirst :: Eq a => Pair a -> Bool\nfirst (a, b) = a == b\nboth p = first p && True\n"
    status, output = agree(tmp_path, {"Pairs.hs": text}, "--mutants", "12", "--seed", "1")
    assert status == 0
    assert "unsigned bindings with GHC's type: 1 of 1 " in output
    assert "mutants with GHC's verdict: 12 of 12 " in output


def test_types_compare_up_to_synonyms():
    synonyms = {"Pair": (["a"], Parser("(a, a)").scheme()[1]), "Table": ([], Parser("Map Int").scheme()[1])}
    assert same_type("Table (Pair b) -> (->) b c", "Map Int ((,) x x) -> x -> y", synonyms)
    assert not same_type("Pair b", "(x, y)", synonyms)
