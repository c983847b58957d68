"""Fuzzes the lexer, the layout, the parser and the checker behind them, from the case files. Needs `atheris`.

No input may crash, hang, give an `internal` error or a span outside the text, or be read differently as an edit of the
input before it. The first input of each fault is saved, the search goes on, and the exit status is 1 if there is one.
"""

import argparse
import hashlib
import os
import random
import re
import signal
import sys
import tempfile
import time
import traceback
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["qtlang.syntax"]):
    import qtlang.syntax.prompt
    import qtlang.syntax.reader

from qtlang.service import Service
from qtlang.service.room import room
from qtlang.syntax.dialect import PROMPT
from qtlang.syntax.encoding import decode

TESTS = Path(__file__).parent
SUFFIXES = (".qt", ".hs", ".lhs")  # An input's first byte chooses one.
LONGEST_INPUT = 1500
HANG_SECONDS = 10  # Of CPU.
WORD = re.compile(rb"[\w']+|\s+|[-!#$%&*+./<=>?@\\^|~:]+|.", re.DOTALL)
ODDITIES = [
    *b"{- -} {-# #-} -- \\begin{code} \\end{code} #! 1e9 0x \\1114112 \xe9 \x1b".split(),
    *(each.encode() for each in [*"“–éλ\ufeff\xa0\u2028\t\r\f\v\n", "\r\n", "\n ", "\n> "]),
]


class Hang(BaseException):
    """Not an `Exception`, which the checker would take for a bug of its own."""


def seeds():
    """Each run of a few paragraphs of a case, under the case's pragmas and imports."""
    for path in sorted((TESTS / "cases").rglob("*")):
        if path.suffix in SUFFIXES:
            text = re.sub(rb"(?m)^-- .*\n", b"", path.read_bytes())
            top = b"".join(re.findall(rb"(?m)^(?:\{-# LANGUAGE|import) .*\n", text))
            paragraphs = text.split(b"\n\n")
            for at in range(0, len(paragraphs), 4):
                yield bytes([SUFFIXES.index(path.suffix)]) + (top if at else b"") + b"\n".join(paragraphs[at : at + 5])
    for path in sorted((TESTS / "syntax").glob("*.txt")):
        for section in re.sub("[⟦⟧]", "", path.read_text(encoding="utf-8")).split("\n=== ")[1:]:
            yield b"\1" + section.partition("\n")[2].encode()


class Fuzzer:
    def __init__(self, folder, seconds):
        self.folder, self.deadline = folder, time.monotonic() + seconds
        self.seeds = [seed[:LONGEST_INPUT] for seed in seeds()]
        self.documents = [Service().untitled("Fuzz", suffix) for suffix in SUFFIXES]
        self.faults, self.inputs = set(), 0

    def mutate(self, data, longest, seed):
        """libFuzzer changes bytes, which seldom gets past the lexer, so most changes here are of whole words."""
        chance = random.Random(seed)
        if not data or chance.random() < 0.2:
            return atheris.Mutate(data, longest)
        words, others = WORD.findall(data[1:]), WORD.findall(chance.choice(self.seeds)[1:])
        for _ in range(chance.choice([1, 1, 2, 4])):
            donor = chance.choice([words, words, others, ODDITIES])
            at, source = chance.randint(0, len(words)), chance.randint(0, len(donor))
            words[at : at + chance.choice([0, 1, 1, 3])] = donor[source : source + chance.choice([0, 1, 1, 2, 9])]
        return (data[:1] + b"".join(words))[:longest]

    def test(self, data):
        self.inputs += 1
        signal.setitimer(signal.ITIMER_VIRTUAL, HANG_SECONDS)
        try:
            self.check(sum(data[:1]) % len(SUFFIXES), decode(data[1:])[0])
        except (Exception, Hang) as error:
            self.record(data, error)
        finally:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        if time.monotonic() > self.deadline:
            print(f"{self.inputs} inputs, {time.process_time():.0f} s of CPU, {len(self.faults)} faults", flush=True)
            os._exit(bool(self.faults))  # libFuzzer never returns.

    def check(self, choice, text):
        fresh, edited = Service().untitled("Fuzz", SUFFIXES[choice]), self.documents[choice]
        fresh.edit(text)
        analysis = fresh.check()
        for problem in analysis.problems:
            assert problem.code != "internal", problem.message
            assert 0 <= problem.location.start <= problem.location.end <= len(text), "a span lies outside the text"
        before = edited.check().source.text
        edited.edit(text)
        again = edited.check()
        same = (again.problems, again.bindings()) == (analysis.problems, analysis.bindings())
        assert same, f"it differs as an edit of {before!r}"
        with room():
            qtlang.syntax.prompt.is_complete(text.rpartition("=")[2], PROMPT)

    def record(self, data, error):
        frame = traceback.extract_tb(error.__traceback__)[-1]
        fault = f"{error!r} at {Path(frame.filename).name}:{frame.lineno}"
        if fault not in self.faults:
            self.faults.add(fault)
            choice = sum(data[:1]) % len(SUFFIXES)
            path = self.folder / (hashlib.sha256(data).hexdigest()[:8] + SUFFIXES[choice])
            path.write_bytes(data[1:])
            print(f"FAULT {path}: {fault}", flush=True)


def give_up(*_):
    raise Hang


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=1200, help="how long to run")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--folder", type=Path, help="where to keep the corpus and the faults")
    options = parser.parse_args()
    folder = options.folder or Path(tempfile.mkdtemp(prefix="qtlang-fuzz-"))
    corpus, fuzzer = folder / "corpus", Fuzzer(folder, options.seconds)
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(fuzzer.seeds):
        (corpus / f"seed{number}").write_bytes(seed)
    signal.signal(signal.SIGVTALRM, give_up)
    flags = [f"-seed={options.seed}", f"-max_len={LONGEST_INPUT}", f"-artifact_prefix={folder}/", "-verbosity=0"]
    atheris.Setup([sys.argv[0], str(corpus), *flags], fuzzer.test, custom_mutator=fuzzer.mutate)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
