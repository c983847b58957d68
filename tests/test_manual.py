"""Runs every example of README.md, docs/*.md and examples/, in process.

On a page, each heading starts afresh, and a fenced block is read by its tag:

    haskell                 a program, `Example.qt`. It must check with no error, unless the next block shows one
    haskell file=Name.hs    the same under another name or dialect. Later programs under the heading may import it
    haskell fragment        not run
    text                    if it starts with `qt> `, a transcript. Its inputs are piped to `qtlang`, with the nearest
                            program above it loaded. An input continues on lines that start with `  | `
    console                 each `$ qtlang ...` line is run beside the programs above it. Other commands are not run

Standard output and diagnostics are compared together, and a line `  ...` stands for any lines. What loading the program
prints is no part of a transcript, and a line `  :: TYPE`, which only a terminal adds, may be shown in one.

Each `examples/NAME.qt` or `.hs` must check with no diagnostic, and print `examples/NAME.out` under `qtlang run`. Its
standard input is `examples/NAME.in`, if there is one.
"""

import re
import shlex
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import pytest
from qtlang_repl.main import main

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLES = sorted(path for path in (ROOT / "examples").glob("*") if path.suffix in (".qt", ".hs"))
HEADING_OR_BLOCK = re.compile(r"^#+ [^\n]*|^```([^\n]*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
INPUT = re.compile(r"^qt> .*\n(?:  \|(?: .*)?\n)*", re.MULTILINE)


class Block(NamedTuple):
    line: int
    tags: list[str]
    text: str

    @property
    def kind(self):
        if self.tags[:1] == ["haskell"] and "fragment" not in self.tags:
            return "program"
        if self.tags == ["text"] and INPUT.match(self.text):
            return "transcript"
        return "console" if self.tags == ["console"] and re.search(r"(?m)^\$ qtlang ", self.text) else None


def sections(page):
    """The blocks under each heading that has an example."""
    text, found = page.read_text(encoding="utf-8"), [[]]
    for piece in HEADING_OR_BLOCK.finditer(text):
        if piece[1] is None:
            found.append([])
        else:
            found[-1].append(Block(text.count("\n", 0, piece.start()) + 1, piece[1].split(), piece[2]))
    return [
        pytest.param(blocks, id=f"{page.name}:{blocks[0].line}")
        for blocks in found
        if any(block.kind for block in blocks)
    ]


def qtlang(*arguments, stdin=""):
    """The command's exit status, and all that it printed."""
    with (
        tempfile.TemporaryFile("w+", encoding="utf-8") as given,
        tempfile.TemporaryFile("w+", encoding="utf-8") as printed,
        pytest.MonkeyPatch.context() as patch,
    ):
        given.write(stdin)
        given.seek(0)
        for name, value in {
            "argv": ["qtlang", *arguments],
            "stdin": given,
            "stdout": printed,
            "stderr": printed,
        }.items():
            patch.setattr(sys, name, value)
        try:
            status = main()
        except SystemExit as ending:
            status = ending.code
        printed.seek(0)
        return status, printed.read()


def assert_shown(printed, shown, block):
    def pattern(line):
        if line == "  ...":
            return r"(?:.*\n)*"
        return f"(?:{re.escape(line)}\n)" + "?" * (line.startswith("  :: ") or not line)

    lines = "".join(f"{line.rstrip()}\n" for line in printed.splitlines())
    if not re.fullmatch("".join(pattern(line.rstrip()) for line in shown), lines):
        assert lines.splitlines() == shown, f"the block at line {block.line} prints:\n{printed}"


def replay(block, program):
    loaded = [program] if program else []
    script = "".join(line[len("qt> ") :] + "\n" for typed in INPUT.findall(block.text) for line in typed.splitlines())
    printed = qtlang(*loaded, stdin=script)[1].removeprefix(qtlang(*loaded)[1])
    assert_shown(printed, INPUT.sub("", block.text).splitlines(), block)


def run_commands(block):
    for command in re.split(r"(?m)^\$ ", block.text)[1:]:
        line, *shown = command.splitlines()
        if line.startswith("qtlang "):
            assert_shown(qtlang(*shlex.split(line, comments=True)[1:])[1], shown, block)


def save_and_check(block, following):
    name = next((tag.removeprefix("file=") for tag in block.tags if tag.startswith("file=")), "Example.qt")
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(block.text, encoding="utf-8")
    status, printed = qtlang("check", name)
    shows_error = following is not None and following.kind != "program" and re.search(r"\berror\b", following.text)
    assert status == 0 or (status == 1 and shows_error), f"the program at line {block.line}:\n{printed}"
    return name


@pytest.mark.parametrize("blocks", [section for page in PAGES for section in sections(page)])
def test_the_manual_shows_what_happens(blocks, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    program = None
    for block, following in zip(blocks, [*blocks[1:], None], strict=True):
        if block.kind == "program":
            program = save_and_check(block, following)
        elif block.kind == "transcript":
            replay(block, program)
        elif block.kind == "console":
            run_commands(block)


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
def test_an_example_prints_its_output(path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    given = path.with_suffix(".in")
    assert qtlang("check", str(path)) == (0, "")
    status, printed = qtlang("run", str(path), stdin=given.read_text(encoding="utf-8") if given.exists() else "")
    assert (status, printed) == (0, path.with_suffix(".out").read_text(encoding="utf-8"))
