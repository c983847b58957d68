"""The REPL at a terminal."""

import contextlib
import signal
from collections.abc import Iterator

from qtlang.service import cause

from . import commands, files, grouping
from .editor import Editor
from .progress import progress
from .shell import Shell

_REPLACED = "  This replaces the clause before. Alt-Enter adds a clause to an input."


def converse(shell: Shell, path: str | None) -> int:
    shell.out.say(("strong", "qtlang"), ("dim", ", a Haskell that explains its types. :help lists the commands."))
    # Between one piece of work and the next, Ctrl-C has nothing to stop, and must not end the REPL.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    editor = Editor(shell.session, shell.out.has_colour)
    with _survived(shell):
        with progress(shell.err):
            shell.session.type_of("()")  # So that no keystroke has to wait for the parser or the Prelude.
        if path is not None:
            files.load(shell, path)
    latest = ""  # The input before, if it succeeded.
    while not shell.finished:
        try:
            text = editor.read()
        except KeyboardInterrupt:
            continue
        except EOFError:
            break
        with _survived(shell):
            for each in grouping.entered(text, shell.session.is_complete):
                if not shell.finished:
                    latest = _perform(shell, each, latest)
    return 0


def _perform(shell: Shell, text: str, latest: str) -> str:
    if not commands.perform(shell, text):
        return ""
    if grouping.is_next_clause(latest, text):
        shell.out.say(("dim", _REPLACED))
    return text


@contextlib.contextmanager
def _survived(shell: Shell) -> Iterator[None]:
    """Neither Ctrl-C, nor a fault of the system, nor a bug costs the definitions so far."""
    try:
        try:
            signal.signal(signal.SIGINT, signal.default_int_handler)
            yield
        finally:
            signal.signal(signal.SIGINT, signal.SIG_IGN)
    except KeyboardInterrupt:
        shell.out.start_line()
        shell.err.say("Interrupted")
    except BrokenPipeError:
        raise
    except OSError as error:
        shell.refuse(cause(error))
    except Exception as error:
        shell.refuse(f"qtlang failed on this input, which is a bug in qtlang: {error!r}")
