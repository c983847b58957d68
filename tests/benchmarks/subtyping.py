#!/usr/bin/env python3
"""Measures what implicit coercion costs the checker, in CPU time, and prints a Markdown table of two ratios.

The exit status is 1 if a ratio misses its limit, or if a program does not check.
"""

import gc
import re
import sys
import time

import workload

from qtlang.service import Service

ROUNDS = 5
COERCION = "coercion Int <: Double = fromIntegral\n"


def work(pragma):
    text = re.sub(r"(?m)^(report\d+ :: ).*", r"\1[Int] -> IO ()", workload.module(2000))
    return f"{{-# LANGUAGE {pragma} #-}}\n{text}{COERCION}"


def nested(application, depth):
    """The function is a parameter, so no type is known until the solver has seen the whole chain."""
    return f"{{-# LANGUAGE Subtyping #-}}\n{COERCION}nested f x = {f'{application} (' * depth}x{')' * depth}\n"


def seconds(service, text):
    """A new document has no earlier revision to draw on."""
    document = service.untitled("Work")
    document.edit(text)
    gc.collect()
    began = time.process_time()
    problems = document.check().problems
    spent = time.process_time() - began
    if errors := [problem.message for problem in problems if problem.severity == "error"]:
        sys.exit(errors[0])
    return spent


def main():
    rows = [("2,000 lines, `Subtyping` against `MonoLiterals`", work("Subtyping"), work("MonoLiterals"), 3)]
    for application in ("f", "negate", "1 +", "Just", "1 :"):
        title = f"200 nested applications of `{application}` against 20"
        rows.append((title, nested(application, 200), nested(application, 20), 20))
    service, missed = Service(), False
    print("| Check | Time | Baseline | Ratio | Limit |\n|---|---|---|---|---|")
    for title, text, baseline, limit in rows:
        rounds = [(seconds(service, text), seconds(service, baseline)) for _ in range(ROUNDS)]
        ours, theirs = (min(times) for times in zip(*rounds, strict=True))
        print(f"| {title} | {ours * 1000:.0f} ms | {theirs * 1000:.1f} ms | {ours / theirs:.1f} | {limit} |")
        missed |= ours > limit * theirs
    return missed


if __name__ == "__main__":
    sys.exit(main())
