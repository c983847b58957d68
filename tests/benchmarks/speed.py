#!/usr/bin/env python3
"""Times qtlang and its peers in one run, and prints a Markdown table of the ratios.

Name rows to measure only those. The exit status is 1 if a row misses its limit or cannot be measured.
"""

import argparse
import functools
import os
import random
import re
import statistics
import subprocess
import sys
import sysconfig
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import workload

TESTS = Path(__file__).resolve().parents[1]
sys.path.append(str(TESTS / "lsp"))

from editor import Editor  # noqa: E402

QTLANG = str(Path(sysconfig.get_path("scripts"), "qtlang"))
LINES = 10_000
MAXRSS_PER_MIB = 2**20 if sys.platform == "darwin" else 2**10


class Unmeasured(Exception):
    """A wrong answer has no speed."""


@dataclass(frozen=True)
class Run:
    seconds: float
    mebibytes: float


def run(command, expected):
    with tempfile.TemporaryFile("w+") as output:
        began = time.perf_counter()
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - began
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        printed = output.read()
    if process.returncode or expected not in (None, printed):
        raise Unmeasured(f"{' '.join(command)} ended with status {process.returncode}, printing {printed[:200]!r}")
    return Run(seconds, usage.ru_maxrss / MAXRSS_PER_MIB)


def replaced(text, old, new):
    assert old in text, f"the workload no longer has {old!r}"
    return text.replace(old, new, 1)


# Each edit takes the workload and the number of a block. It gives the new text, and whether that has an error.
def change_body(text, block):
    return replaced(text, f"flatten{block} t = go t []", f"flatten{block} t = go t (take {block} [])"), False


def change_type(text, block):
    return replaced(text, f"sorted{block} xs = ", f"sorted{block} xs = const id (sum xs) $ "), False


def add_lines(text, block):
    return replaced(text, f"data Tree{block} a", f"added{block} x = [x, x]\n\ndata Tree{block} a"), False


def break_syntax(text, block):
    return replaced(text, f"flatten{block} t = go t []", f"flatten{block} t = go (t []"), True


class Bench:
    """Each measurement is made once, however many rows use it."""

    def __init__(self, folder, runs, edits):
        self.runs, self.edits, self.text = runs, edits, workload.module(LINES)
        self.path = folder / "Work.hs"
        self.path.write_text(self.text)
        self._medians = {}
        # Only the library is cached: qtlang keeps nothing of a user's module between runs.
        (folder / "Small.hs").write_text(workload.module(1))
        run([QTLANG, "check", str(folder / "Small.hs")], None)
        run([QTLANG, "-e", "1+1"], "2\n")

    def median(self, *command, expected=None):
        if command not in self._medians:
            made = [run([str(word) for word in command], expected) for _ in range(self.runs)]
            self._medians[command] = Run(
                statistics.median(each.seconds for each in made), statistics.median(each.mebibytes for each in made)
            )
        return self._medians[command]

    def ghc(self):
        return self.median("ghc", "-fno-code", self.path)

    def hugs(self):
        """It loads the file, finds no input, and leaves."""
        return self.median("hugs", self.path)

    def check(self):
        return self.median(QTLANG, "check", self.path)

    @functools.cached_property
    def starts(self):
        """These runs are brief, so they are many and take turns: a change in the machine's pace meets both."""
        rounds = [[run([each, "-e", "1+1"], "2\n").seconds for each in (QTLANG, "ghc")] for _ in range(5 * self.runs)]
        return [statistics.median(times) for times in zip(*rounds, strict=True)]

    def program(self, path, *command):
        return self.median(*command, path, expected=path.with_suffix(".out").read_text()).seconds

    @functools.cached_property
    def latencies(self):
        """Seconds from writing a message to reading its answer, in one run of the server."""
        blocks = random.Random(0).choices(range(self.text.count("data Tree")), k=self.edits)
        kinds = (change_body, change_type, add_lines, break_syntax)
        with Editor() as editor:
            editor.initialize().open(self.path.as_uri(), self.text, "haskell")
            if editor.diagnostics(self.path.as_uri()):
                raise Unmeasured("the workload has diagnostics")
            return {
                "body": [each for block in blocks for each in self._edit_and_undo(editor, change_body, block)],
                "mixed": [
                    each
                    for at, block in enumerate(blocks)
                    for each in self._edit_and_undo(editor, kinds[at % 4], block)
                ],
                "hover": [self._hover(editor, block) for block in blocks],
                "completion": [self._complete(editor, block) for block in blocks],
            }

    def _edit_and_undo(self, editor, edit, block):
        for text, has_error in (edit(self.text, block), (self.text, False)):
            began = time.perf_counter()
            editor.change(self.path.as_uri(), {"text": text})
            found = editor.diagnostics(self.path.as_uri())
            seconds = time.perf_counter() - began
            if bool(found) != has_error:
                raise Unmeasured(f"{edit.__name__} in block {block} gave the diagnostics {found[:3]}")
            yield seconds

    def _hover(self, editor, block):
        line = self.text.count("\n", 0, re.search(f"^score{block} ", self.text, re.MULTILINE).start())
        cursor = {"textDocument": {"uri": self.path.as_uri()}, "position": {"line": line, "character": 0}}
        began = time.perf_counter()
        answer = editor.request("textDocument/hover", **cursor)
        seconds = time.perf_counter() - began
        if not answer or f"score{block} ::" not in answer["contents"]["value"]:
            raise Unmeasured(f"the hover on score{block} was {answer}")
        return seconds

    def _complete(self, editor, block):
        """In a word that has just been typed, whose best candidate is a local variable."""
        uri, old = self.path.as_uri(), f"mapM_ (print . weigh{block})"
        editor.edit(uri, replaced(self.text, old, f"mapM_ (b‸ . weigh{block})"))
        editor.diagnostics(uri)
        cursor = editor.cursor(uri)
        began = time.perf_counter()
        answer = editor.request("textDocument/completion", **cursor)
        seconds = time.perf_counter() - began
        if [each.get("detail") for each in answer["items"] if each["label"] == "best"] != [":: a"]:
            raise Unmeasured(f"the completion in report{block} began with {answer['items'][:3]}")
        return seconds


def duration(seconds):
    return f"{seconds:.2f} s" if seconds >= 1 else f"{seconds * 1000:.1f} ms"


def fraction(ratio):
    return f"1/{1 / ratio:.0f}" if ratio <= 0.1 else f"{ratio:.3g}"


@dataclass(frozen=True)
class Row:
    name: str
    title: str
    ours: Callable[[Bench], float]
    peer: str
    theirs: Callable[[Bench], float]
    limit: float | None
    unit: Callable[[float], str] = duration

    def measure(self, bench):
        """The line of the table, and whether the limit holds."""
        limit = fraction(self.limit) if self.limit else "none"
        try:
            ours, theirs = self.ours(bench), self.theirs(bench)
        except (Unmeasured, OSError) as error:
            print(f"{self.name}: {error}", file=sys.stderr)
            return f"| {self.title} | | `{self.peer}` | | | {limit} | not measured |", False
        holds = self.limit is None or ours / theirs <= self.limit
        verdict = "" if self.limit is None else "yes" if holds else "**no**"
        cells = [self.title, self.unit(ours), f"`{self.peer}`", self.unit(theirs), fraction(ours / theirs)]
        return f"| {' | '.join([*cells, limit, verdict])} |", holds


def checking_row(name, title, ours, limit):
    return Row(name, title, ours, "ghc -fno-code", lambda bench: bench.ghc().seconds, limit)


def latency_row(name, title, kind, summary, limit):
    return checking_row(name, title, lambda bench: summary(bench.latencies[kind]), limit)


def program_row(path, peer, limit):
    return Row(
        path.stem.lower(),
        f"`qtlang run {path.name}`",
        lambda bench: bench.program(path, QTLANG, "run"),
        peer,
        lambda bench: bench.program(path, peer),
        limit,
    )


def percentile_95(values):
    return statistics.quantiles(values, n=20, method="inclusive")[-1]


ROWS = [
    checking_row("check", f"Cold `qtlang check` of {LINES:,} lines", lambda bench: bench.check().seconds, 1),
    Row("check", "The same", lambda bench: bench.check().seconds, "hugs", lambda bench: bench.hugs().seconds, None),
    Row(
        "memory",
        "Its peak memory",
        lambda bench: bench.check().mebibytes,
        "ghc -fno-code",
        lambda bench: bench.ghc().mebibytes,
        1,
        "{:.0f} MiB".format,
    ),
    latency_row("edit", "Edit to a body until its diagnostics, median", "body", statistics.median, 1 / 50),
    latency_row("edits", "Edits of all kinds, 95th percentile", "mixed", percentile_95, 1 / 10),
    latency_row("hover", "Hover, median", "hover", statistics.median, 1 / 100),
    latency_row("completion", "Completion after an edit, median", "completion", statistics.median, 1 / 100),
    Row("start", "`qtlang -e 1+1`", lambda bench: bench.starts[0], "ghc -e 1+1", lambda bench: bench.starts[1], 1.5),
    *(
        program_row(path, peer, limit)
        for path in sorted((TESTS / "programs").glob("*.hs"))
        for peer, limit in (("runhugs", 2.5), ("runghc", None))
    ),
]


def positive(text):
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def main():
    names = list(dict.fromkeys(row.name for row in ROWS))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"any of {', '.join(names)}")
    parser.add_argument("--runs", type=positive, default=3, help="runs of each command, whose median counts (3)")
    parser.add_argument(
        "--edits", type=positive, default=40, help="edits or requests for a row; each edit is undone (40)"
    )
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.rows if name not in names]:
        parser.error(f"there is no row {unknown[0]}; choose from {', '.join(names)}")
    verdicts = []
    with tempfile.TemporaryDirectory() as folder:
        try:
            bench = Bench(Path(folder), arguments.runs, arguments.edits)
        except (Unmeasured, OSError) as error:
            return f"qtlang does not work here: {error}"
        print("| Measure | qtlang | Peer | Peer's figure | Ratio | Limit | Holds |\n|---|--:|---|--:|--:|--:|---|")
        for row in ROWS:
            if row.name in (arguments.rows or names):
                line, holds = row.measure(bench)
                print(line, flush=True)
                verdicts.append(holds)
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
