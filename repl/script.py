"""The REPL without a person: inputs from `-e` or from a pipe."""

import sys
from collections.abc import Iterable

from .shell import Shell


def perform(shell: Shell, text: str) -> bool:
    """As `commands.perform`, which is slow to import, and which most scripts do not need."""
    if not text.lstrip().startswith(":"):
        return shell.submit(text)
    from . import commands

    return commands.perform(shell, text)


def perform_all(shell: Shell, texts: Iterable[str]) -> int:
    """Goes on after an input fails. Returns the exit status."""
    failed = False
    for text in texts:
        failed |= not perform(shell, text)
        if shell.finished:
            break
    return int(failed)


def perform_piped(shell: Shell) -> int:
    from .grouping import inputs
    from .lines import PipedLines, Remainder

    lines = PipedLines(sys.stdin.fileno())
    original, sys.stdin = sys.stdin, Remainder(lines)
    try:
        return perform_all(shell, inputs(lines, shell.session.is_complete))
    finally:
        sys.stdin = original
