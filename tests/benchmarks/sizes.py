#!/usr/bin/env python3
"""Checks very large inputs with the `qtlang` command, and prints a Markdown table of the time and memory of each.

Name rows to measure only those. The exit status is 1 if a row passes a cap or gets a wrong answer.
"""

import json
import os
import subprocess
import sys
import sysconfig
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

QTLANG = str(Path(sysconfig.get_path("scripts"), "qtlang"))
MAXRSS_PER_MIB = 2**20 if sys.platform == "darwin" else 2**10
SECONDS, MEBIBYTES = 15, 2048


class Input(NamedTuple):
    """A `.hs` file that defines `x`."""

    text: str
    answer: str  # The type of `x`, or `limit` for that one error.
    probe: str | None = None  # An expression that is true.


def doubling(count):
    """The type of each function has the square of the size of the one before."""
    return "f0 a = (a, a)\n" + "".join(f"f{n + 1} a = f{n} (f{n} a)\n" for n in range(count))


INPUTS = {
    "list": Input(f"x = {list(range(20_000))}", "[Integer]", "sum x == 199990000"),
    "operators": Input("x = 0" + " + 1" * 5_000, "Integer", "x == 5000"),
    "right-operators": Input("x = " + "'a' : " * 5_000 + "[]", "[Char]", "length x == 5000"),
    "statements": Input(
        "x = do\n  v0 <- Just 0\n"
        + "".join(f"  v{n + 1} <- return (v{n} + 1)\n" for n in range(2_998))
        + "  Just v2998",
        "Maybe Integer",
        "x == Just 2998",
    ),
    "actions": Input("x = do\n" + "".join(f"  print {n}\n" for n in range(3_000)), "IO ()"),
    "definitions": Input(
        "x = f4999 0\n" + "".join(f"f{n} a = f{n - 1} a + 1\n" for n in range(4_999, 0, -1)) + "f0 a = a",
        "Integer",
        "x == 4999",
    ),
    "constants": Input(
        "v0 = 0\n" + "".join(f"v{n + 1} = v{n} + 1\n" for n in range(4_998)) + "x = v4998", "Integer", "x == 4998"
    ),
    "parentheses": Input("x = " + "(1 + " * 300 + "0" + ")" * 300, "Integer", "x == 300"),
    "digits": Input("x = " + "9" * 10_000, "Integer", "length (show (x + 1)) == 10001"),
    "endless-parentheses": Input("x = " + "(" * 200_000 + "'a'" + ")" * 200_000, "limit"),
    "exponent": Input("x = 1e999999999", "limit"),
    "exponential-type": Input(doubling(30) + "x = f30 'a'", "limit"),
    "exponential-synonym": Input(
        "type T0 a = (a, a)\n"
        + "".join(f"type T{n + 1} a = T{n} (T{n} a)\n" for n in range(30))
        + "x = [] :: [T30 ()]",
        "limit",
    ),
}


def measure(path):
    """The answer, the seconds by the clock and of CPU, and the mebibytes."""
    with tempfile.TemporaryFile("w+") as output:
        began = time.perf_counter()
        process = subprocess.Popen([QTLANG, "check", "--json", path], stdin=subprocess.DEVNULL, stdout=output)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - began
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        answer = answer_in(output.read()) if process.returncode in (0, 1) else f"status {process.returncode}"
    return answer, seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / MAXRSS_PER_MIB


def answer_in(printed):
    [file] = json.loads(printed)["files"]
    codes = " ".join(each["code"] for each in file["diagnostics"])
    return codes or next(each["type"] for each in file["bindings"] if each["name"] == "x")


def main(names):
    if unknown := [name for name in names if name not in INPUTS]:
        sys.exit(f"there is no row {unknown[0]}; the rows are {', '.join(INPUTS)}")
    missed = False
    print("| Input | Answer | Seconds | CPU seconds | MiB |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "Large.hs")
        path.write_text("x = ()")
        measure(path)  # Fills the cache.
        for name in names or INPUTS:
            path.write_text(INPUTS[name].text)
            answer, seconds, cpu, mebibytes = measure(path)
            miss = answer != INPUTS[name].answer or seconds > SECONDS or mebibytes > MEBIBYTES
            print(
                f"| {name}{' (MISSED)' * miss} | `{answer}` | {seconds:.1f} | {cpu:.1f} | {mebibytes:.0f} |", flush=True
            )
            missed |= miss
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
