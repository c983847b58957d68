"""Mistakes of the kind that learners make, each beside its one message. `UPDATE_SNAPSHOTS=1` rewrites the messages."""

import os
import re
import sys
from pathlib import Path

from qtlang_repl.main import main

SNAPSHOT = Path(__file__).with_name("mistakes.txt")
ENTRY = re.compile(r"^=== (.*)\n((?:(?!--- qtlang).*\n)*)--- qtlang\n((?:(?!=== ).*\n)*)", re.MULTILINE)


def test_each_mistake_has_its_message(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", ["qtlang", "check", "M.hs"])
    before, after = SNAPSHOT.read_text(encoding="utf-8"), ""
    for title, source, _ in ENTRY.findall(before):
        Path("M.hs").write_text(source, encoding="utf-8")
        assert main() == 1, title
        output = capsys.readouterr().out
        after += f"=== {title}\n{source}--- qtlang\n{output}\n"
    if os.environ.get("UPDATE_SNAPSHOTS"):
        SNAPSHOT.write_text(after, encoding="utf-8")
    else:
        assert after == before
    assert after.count(": error[") == after.count("\n--- qtlang\n") >= 40
