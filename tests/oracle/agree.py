"""Holds qtlang against GHC on any folder of Haskell. Lists each disagreement, and exits with 1 if there is one.

A file for which qtlang reports `unsupported` is left out. With --run, a program is run if a file beside it, with the
suffix `.args`, holds its arguments (or nothing); one with the suffix `.stdin` holds its input.
"""

import argparse
import itertools
import os
import random
import re
import shlex
import subprocess
import sys
import traceback
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1]))

from ghc import Ghci, read, remembered
from mutants import mutants
from outline import LIBRARY_SYNONYMS, Outline
from type_text import same_type

from qtlang.service import Service

ACCEPTED = "files that GHC accepts, and qtlang too"
REJECTED = "files that GHC rejects, and qtlang too"
TYPES = "unsigned bindings with GHC's type"
MUTANTS = "mutants with GHC's verdict"
FAULTY = "mutants that GHC rejects, and qtlang too"
SINGLE = "mutants that both reject, with one error from qtlang"
PROGRAMS = "programs with GHC's output and status"


@dataclass
class Answer:
    """What qtlang says of a text."""

    errors: list[tuple[str, str]]  # Each a code and a line of text.
    types: dict[str, str] = field(default_factory=dict)
    imported: list[str] = field(default_factory=list)

    def first(self, code):
        return next((text for each, text in self.errors if each == code), None)

    def __str__(self):
        return "; ".join(f"{code}: {text}" for code, text in self.errors[:3]) or "accepted"


def ask_qtlang(path, search, text=None):
    document = Service(search).document(str(path))
    if text is not None:
        document.edit(text)
    try:
        analysis = document.check()
        types = {binding.name: binding.type for binding in analysis.bindings()}
    except Exception:
        return Answer([("internal", traceback.format_exc(limit=-2))])
    errors = [(each.code, describe(each)) for each in analysis.problems if each.severity == "error"]
    return Answer(errors, types, analysis.imported_paths)


def describe(problem):
    source = problem.location.source
    line, column = source.line_and_column(problem.location.start)
    return f"{problem.message.splitlines()[0]} ({Path(source.path).name}:{line}:{column})"


class Comparison:
    def __init__(self, ghci, search):
        self.ghci, self.search = ghci, search
        self.asked, self.agreed, self.left_out = Counter(), Counter(), Counter()
        self.internal = self.disagreements = 0
        self.valid = {}  # The files that both accept, with their outlines.
        self.imported = {}

    def count(self, measure, agrees):
        self.asked[measure] += 1
        self.agreed[measure] += agrees
        return agrees

    def disagree(self, what, theirs, ours):
        self.disagreements += 1
        print(f"{what}\n    GHC:    {str(theirs)[:400]}\n    qtlang: {str(ours)[:600]}", flush=True)

    def verdicts(self, what, theirs, ours):
        """Whether they agree. An `internal` error is listed even where they do."""
        agrees = bool(theirs.complaint) == bool(ours.errors)
        self.internal += bool(crash := ours.first("internal"))
        if crash or not agrees:
            self.disagree(what, theirs.complaint or "accepted", f"internal: {crash}" if crash else ours)
        return agrees

    def ask_ghc(self, path, outline, text):
        return self.ghci.check(text, path.suffix, [outline.root(path), *self.search], self.imported[path])

    def check(self, path):
        ours = ask_qtlang(path, self.search)
        if reason := ours.first("unsupported"):
            self.left_out[(re.findall(r"`(.*?)`", reason) or [reason.rpartition(" (")[0]])[0]] += 1
            return
        outline, self.imported[path] = Outline(read(path), path.suffix), ours.imported
        theirs = self.ask_ghc(path, outline, outline.text)
        agrees = self.count(REJECTED if theirs.complaint else ACCEPTED, self.verdicts(path, theirs, ours))
        if not theirs.complaint:
            self.compare_types(path, outline, theirs, ours)
            self.valid |= {path: outline} if agrees else {}

    def compare_types(self, path, outline, theirs, ours):
        synonyms = Outline(LIBRARY_SYNONYMS).synonyms()
        for each in (*(Outline(read(other), Path(other).suffix) for other in ours.imported), outline):
            synonyms |= each.synonyms()
        for name in sorted((ours.types.keys() & theirs.types.keys()) - outline.signed()):
            try:
                agrees = same_type(ours.types[name], theirs.types[name], synonyms)
            except (ValueError, IndexError):  # GHC's type is beyond qtlang's notation.
                agrees = False
            if not self.count(TYPES, agrees) and not ours.errors:
                self.disagree(f"{path}: the type of {name}", theirs.types[name], ours.types[name])

    def mutate(self, count, seed):
        for path, kind, change in mutants(self.valid, count, random.Random(seed)):
            outline = self.valid[path]
            text = change.apply(outline.text)
            theirs, ours = self.ask_ghc(path, outline, text), ask_qtlang(path, self.search, text)
            line = text.count("\n", 0, change.start)
            before, after = (each.split("\n")[line].strip()[:200] for each in (outline.text, text))
            what = f"{path}:{line + 1}: {kind}\n    before: {before}\n    after:  {after}"
            agrees = self.count(MUTANTS, self.verdicts(what, theirs, ours))
            if theirs.complaint and self.count(FAULTY, agrees):
                self.count(SINGLE, len(ours.errors) == 1)

    def run(self, path, seconds):
        arguments, given = shlex.split(read(path.with_suffix(".args"))), path.with_suffix(".stdin")
        stdin = read(given) if given.exists() else ""
        folders = [os.path.abspath(folder) for folder in (self.valid[path].root(path), *self.search)]
        runghc = ["runghc", "--ghc-arg=-w", *(f"-i{folder}" for folder in folders), path.name, *arguments]
        qtlang = [str(Path(sys.executable).with_name("qtlang")), "run", *(f"-i{folder}" for folder in folders)]
        inputs = [path, *self.imported[path], *(each for name in arguments if (each := path.parent / name).is_file())]
        try:
            theirs = remembered([runghc, stdin, [*map(read, inputs)]], lambda: execute(runghc, path, stdin, seconds))
        except subprocess.TimeoutExpired:
            self.left_out["too slow under runghc"] += 1
            return
        try:
            ours = execute([*qtlang, path.name, *arguments], path, stdin, seconds)
        except subprocess.TimeoutExpired:
            ours = [None, "", f"no end within {seconds} seconds"]
        if not self.count(PROGRAMS, ours[:2] == theirs[:2]):
            differences = (at for at, (a, b) in enumerate(itertools.zip_longest(ours[1], theirs[1])) if a != b)
            at = max(0, next(differences, 0) - 20)
            shown = (f"status {status}, {out[at : at + 80]!r} {err[-200:]}" for status, out, err in (theirs, ours))
            self.disagree(f"{path}: the output, from character {at}", *shown)

    def summary(self):
        print(
            f"\nleft out: {self.left_out.total()}", *(f"{why} {n}" for why, n in self.left_out.most_common()), sep="; "
        )
        for measure in filter(self.asked.get, (ACCEPTED, REJECTED, TYPES, MUTANTS, FAULTY, SINGLE, PROGRAMS)):
            agreed, asked = self.agreed[measure], self.asked[measure]
            print(f"{measure}: {agreed} of {asked} ({agreed / asked:.1%})")
        print(f"internal errors: {self.internal}")


def execute(command, program, stdin, seconds):
    ran = subprocess.run(
        command,
        input=stdin,
        cwd=program.parent,
        env={**os.environ, "LC_ALL": "C.UTF-8"},
        capture_output=True,
        encoding="utf-8",
        errors="surrogateescape",
        timeout=seconds,
    )
    return [ran.returncode, ran.stdout, ran.stderr]


def haskell_files(places):
    found = (each for place in places for each in (sorted(place.rglob("*")) if place.is_dir() else [place]))
    return [each for each in found if each.suffix in (".hs", ".lhs") and each.is_file()]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("places", nargs="+", type=Path, metavar="FOLDER", help="a folder of Haskell, or one file")
    parser.add_argument("-i", action="append", default=[], metavar="DIR", help="also look for imports under DIR")
    parser.add_argument("--mutants", type=int, default=0, metavar="N", help="also try N files with one small change")
    parser.add_argument("--seed", type=int, default=0, metavar="S", help="chooses the mutants")
    parser.add_argument("--run", action="store_true", help="also compare the programs' output with that of runghc")
    parser.add_argument("--timeout", type=int, default=120, metavar="SECONDS", help="for one run of a program")
    options = parser.parse_args()
    if missing := [place for place in options.places if not place.exists()]:
        parser.error(f"there is no {missing[0]}")
    if not (files := haskell_files(options.places)):
        parser.error("there is no .hs or .lhs file to check")
    os.nice(5)
    sys.stdout.reconfigure(errors="backslashreplace")
    with Ghci() as ghci:
        comparison = Comparison(ghci, options.i)
        for path in files:
            try:
                comparison.check(path)
            except TimeoutError:
                comparison.left_out["no answer from GHC"] += 1
        comparison.mutate(options.mutants, options.seed)
    for path in comparison.valid:
        if options.run and path.with_suffix(".args").exists():
            comparison.run(path, options.timeout)
    comparison.summary()
    return 1 if comparison.disagreements else 0


if __name__ == "__main__":
    sys.exit(main())
