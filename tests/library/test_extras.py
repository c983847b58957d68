"""The library beyond the Prelude: each program under extras/ prints what GHC 9.0 printed for it."""

import subprocess
import sys
from pathlib import Path

import pytest

PROGRAMS = Path(__file__).parent / "extras"
QTLANG = Path(sys.executable).with_name("qtlang")


def run(program, *arguments):
    return subprocess.run([QTLANG, "run", program, *arguments], capture_output=True, text=True, timeout=300)


@pytest.mark.parametrize("expected", sorted(PROGRAMS.glob("*.out")), ids=lambda path: path.stem)
def test_prints_what_ghc_prints(expected):
    result = run(expected.with_suffix(".hs"))
    assert (result.returncode, result.stderr) == (0, "")
    assert result.stdout == expected.read_text()


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("absent-key", "Map.!: given key is not an element in the map"),
        ("strict-value", "evaluated"),
        ("absent-element", "(Array.!): undefined array element"),
        ("overflow", "arithmetic overflow"),
        ("format", "printf: bad formatting char 'd'"),
    ],
)
def test_fails_as_ghc_does(name, message):
    result = run(PROGRAMS / "Failures.hs", name)
    assert (result.returncode, result.stdout) == (1, "")
    assert message in result.stderr
