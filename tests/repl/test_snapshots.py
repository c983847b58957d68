"""Each file in `snapshots/` shows inputs beside their answers. `UPDATE_SNAPSHOTS=1` writes the answers anew."""

import os
import re
import sys
from pathlib import Path

import pytest
from qtlang_repl.script import perform
from qtlang_repl.shell import Shell

from qtlang.service import Service

INPUT = re.compile(r"^qt> .*\n(?:\.\.> .*\n)*", re.MULTILINE)
# The wording of a diagnostic has tests of its own.
DIAGNOSTIC = re.compile(r"^(<prompt>:\d+:\d+: \w+\[.*?\]):.*\n(?:  .*\n)*", re.MULTILINE)


@pytest.mark.parametrize("path", sorted(Path(__file__).with_name("snapshots").iterdir()), ids=lambda path: path.stem)
def test_snapshot(path, capsys, monkeypatch):
    monkeypatch.setattr("sys.stderr", sys.stdout)
    shell, expected, transcript = Shell(Service()), path.read_text(encoding="utf-8"), ""
    for typed in INPUT.findall(expected):
        perform(shell, "\n".join(line[len("qt> ") :] for line in typed.splitlines()))
        transcript += typed + DIAGNOSTIC.sub(r"\1\n", capsys.readouterr().out)
    if os.environ.get("UPDATE_SNAPSHOTS"):
        path.write_text(transcript, encoding="utf-8")
    else:
        assert transcript == expected
