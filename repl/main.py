"""The `qtlang` command. Each way of working imports what it needs when it starts, so that the others stay quick."""

import argparse
import atexit
import contextlib
import functools
import gc
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NoReturn

from .console import Console, abandon_output, prepare_streams, visible

if TYPE_CHECKING:
    from qtlang.service import Service

_USAGE = """qtlang [-i DIR] [-W] [FILE] [-e INPUT]...
       qtlang check [-i DIR] [-W] [--types] [--explain] [--json] FILE...
       qtlang run [-i DIR] [-W] FILE [ARG...]"""
_OBJECTS_BETWEEN_COLLECTIONS = 100_000  # More than loading qtlang makes, none of which is garbage.


def main() -> int:
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    prepare_streams()
    try:
        try:
            return _dispatch(sys.argv[1:])
        finally:
            sys.stdout.flush()
            atexit.register(gc.freeze)  # The last collection would walk all that was checked, to free nothing of use.
    except BrokenPipeError:
        status, message = 141, None
    except KeyboardInterrupt:
        status, message = 130, "Interrupted"
    except OSError as error:
        status, message = 2, f"error: {error.strerror or error}"
    except Exception as error:
        status, message = 2, f"error: qtlang failed, which is a bug in qtlang: {error!r}"
    if message:
        with contextlib.suppress(OSError):
            Console(sys.stderr).say(message)
    abandon_output()
    return status


def _dispatch(arguments: list[str]) -> int:
    at = 0
    while at < len(arguments) and arguments[at].startswith(("-i", "-W")):
        at += 2 if arguments[at] == "-i" else 1
    subcommand = {"check": _check, "run": _run}.get(arguments[at]) if at < len(arguments) else None
    return subcommand(arguments[:at] + arguments[at + 1 :]) if subcommand else _repl(arguments)


class _Parser(argparse.ArgumentParser):
    def __init__(self, prog: str, description: str, usage: str | None = None) -> None:
        super().__init__(prog, usage, description, allow_abbrev=False)
        self.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
        self.add_argument(
            "-i", dest="search", metavar="DIR", action="append", default=[], help="also look for imports under DIR"
        )
        self.add_argument(
            "-W", dest="all_warnings", action="store_true", help="also warn of incomplete matches and of unused names"
        )

    def error(self, message: str) -> NoReturn:
        super().error(visible(message))


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib.metadata import version

        print("qtlang", version("qtlang"))
        parser.exit()


def _service(options: argparse.Namespace) -> "Service":
    from qtlang.service import Service

    service = Service(options.search)
    service.all_warnings = options.all_warnings
    return service


def _check(arguments: list[str]) -> int:
    parser = _Parser("qtlang check", "Check each file as a program of its own, and run nothing.")
    parser.add_argument("--types", action="store_true", help="show the type of each top-level binding")
    parser.add_argument("--explain", action="store_true", help="show how the solver reached each type")
    parser.add_argument("--json", action="store_true", help="answer with one JSON object")
    parser.add_argument("files", metavar="FILE", nargs="+")
    options = parser.parse_intermixed_args(arguments)
    from .check import check

    new_service = functools.partial(_service, options)
    return check(options.files, new_service, types=options.types, explain=options.explain, as_json=options.json)


def _run(arguments: list[str]) -> int:
    parser = _Parser("qtlang run", "Run a program's `main`.", "qtlang run [-i DIR] [-W] FILE [ARG...]")
    parser.add_argument("file", metavar="FILE", help="all that follows it goes to the program")
    at = 0
    while at < len(arguments) and arguments[at].startswith("-"):
        at += 2 if arguments[at] == "-i" else 1
    options = parser.parse_args(arguments[: at + 1])
    from .shell import Shell

    shell = Shell(_service(options))
    analysis = shell.load(options.file)
    if analysis is None:
        return 2
    if analysis.failed:
        return 1
    reply = shell.session.main(arguments[at + 1 :])
    shell.report(reply.problems)
    return shell.run(reply.run).status if reply.run else 1


def _repl(arguments: list[str]) -> int:
    parser = _Parser("qtlang", "A Haskell that explains its types. With no command, the REPL.", _USAGE)
    parser.add_argument("file", metavar="FILE", nargs="?", help="load this file first")
    parser.add_argument(
        "-e", dest="inputs", metavar="INPUT", action="append", help="perform this input in place of standard input"
    )
    options = parser.parse_args(_attached(arguments))
    from .script import perform_all, perform_piped
    from .shell import Shell

    if options.inputs is None and sys.stdin.isatty():
        from .interactive import converse

        return converse(Shell(_service(options), interactive=True), options.file)
    shell = Shell(_service(options))
    if options.file is not None and shell.load(options.file) is None:
        return 2
    if options.inputs is None:
        return perform_piped(shell)
    return perform_all(shell, filter(None, options.inputs))  # argparse turns the input `--` into an empty list.


def _attached(arguments: Sequence[str]) -> list[str]:
    """What follows `-e` is an input even if it starts with a dash, which argparse would take for an option."""
    rest = iter(arguments)
    return [f"-e={text}" if each == "-e" and (text := next(rest, None)) is not None else each for each in rest]
