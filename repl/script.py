"""The REPL without a person: inputs from `-e` or from a pipe."""

import sys
from collections.abc import Iterable

from .commands import perform
from .grouping import inputs
from .lines import PipedLines, Remainder
from .shell import Shell


def perform_all(shell: Shell, texts: Iterable[str]) -> int:
    """Goes on after an input fails. Returns the exit status."""
    failed = False
    for text in texts:
        failed |= not perform(shell, text)
        if shell.finished:
            break
    return int(failed)


def perform_piped(shell: Shell) -> int:
    lines = PipedLines(sys.stdin.fileno())
    original, sys.stdin = sys.stdin, Remainder(lines)
    try:
        return perform_all(shell, inputs(lines, shell.session.is_complete))
    finally:
        sys.stdin = original
