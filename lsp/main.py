"""The command line of `qtlang-lsp`."""

import argparse
import gc
import logging
import signal
import sys
from collections.abc import Sequence
from importlib.metadata import version

# While a check runs, each step of reading a message waits this many seconds for its turn at the interpreter.
SWITCH_INTERVAL = 0.001


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="qtlang-lsp", description="The qtlang language server. An editor starts it.")
    parser.add_argument("--stdio", action="store_true", help="talk on standard input and output, as it always does")
    parser.add_argument("--version", action="version", version=f"qtlang-lsp {version('qtlang')}")
    # VS Code's client may add this. The server has no need of it, as it ends when its input does.
    parser.add_argument("--clientProcessId", help=argparse.SUPPRESS)
    parser.parse_args(arguments)

    from .handlers import server  # Importing pygls is slow, and `--version` does without it.

    logging.basicConfig(level=logging.WARNING, format="qtlang-lsp: %(message)s")
    logging.getLogger("pygls").setLevel(logging.CRITICAL)  # The server itself reports what goes wrong.
    sys.setswitchinterval(SWITCH_INTERVAL)
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Otherwise pygls waits for one more line of input.
    server.start_io()
    gc.freeze()  # Editors wait only briefly for the exit, and the last collection would walk every checked tree.
    return 0 if server.protocol.is_shut_down else 1
