"""The benchmark programs print what they should."""

import subprocess
import sysconfig
from pathlib import Path

import pytest

QTLANG = Path(sysconfig.get_path("scripts"), "qtlang")
PROGRAMS = sorted((Path(__file__).parent / "programs").glob("*.hs"))


@pytest.mark.parametrize("program", PROGRAMS, ids=lambda program: program.stem)
def test_output(program):
    done = subprocess.run([QTLANG, "run", program], capture_output=True, text=True, timeout=600)
    assert (done.returncode, done.stdout) == (0, program.with_suffix(".out").read_text()), done.stderr
