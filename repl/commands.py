"""The commands that start with a colon. One table yields their dispatch, their completion and their help."""

import difflib
import os
import shlex
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from qtlang.service import Analysis

from . import drawing
from .grouping import CLOSE, OPEN, is_closed, is_command
from .shell import Shell

_MOST_LISTED = 12


@dataclass(frozen=True, slots=True)
class Command:
    name: str
    argument: Literal["", "EXPRESSION", "FILE", "[ARG...]"]  # One in brackets may be left out.
    summary: str
    perform: Callable[[Shell, str], bool]
    short: str = ""  # As in GHCi. It means this command, whatever else starts with it.

    @property
    def usage(self) -> str:
        return f":{self.name} {self.argument}".rstrip()


def perform(shell: Shell, text: str) -> bool:
    """Performs one input, be it a command or Haskell. Returns whether it succeeded."""
    if text.lstrip().startswith(OPEN):
        if not is_closed(text):
            return shell.refuse(f"`{OPEN}` is never closed: end the block with a line that holds `{CLOSE}`")
        text = textwrap.dedent(text.strip().removeprefix(OPEN).removesuffix(CLOSE)).strip("\n")
    if not text.strip():
        return True
    if not is_command(text):
        return shell.answer(shell.session.submit(text))
    word, argument = split(text)
    match matching(word) if word else []:
        case [command] if argument and not command.argument:
            return shell.refuse(f"`:{command.name}` takes no argument")
        case [command] if not argument and command.argument[:1].isalpha():
            return shell.refuse(f"`:{command.name}` needs an argument: {command.usage}")
        case [command]:
            return command.perform(shell, argument)
        case []:
            if f":{word}" == CLOSE:
                return shell.refuse(f"there is no `{OPEN}` for this `{CLOSE}` to close")
            slips = difflib.get_close_matches(word, [command.name for command in COMMANDS], n=1)
            hint = f"Did you mean `:{slips[0]}`?" if slips else "`:help` lists the commands."
            return shell.refuse(f"there is no command `:{word}`\n  {hint}")
        case several:
            return shell.refuse(f"`:{word}` could be " + " or ".join(f"`:{command.name}`" for command in several))


def split(text: str) -> tuple[str, str]:
    """A command's word, without the colon, and its argument."""
    word, *argument = text.strip().split(maxsplit=1)
    return word[1:], "".join(argument)


def matching(word: str) -> list[Command]:
    exact = [command for command in COMMANDS if word and word in (command.name, command.short)]
    return exact or [command for command in COMMANDS if command.name.startswith(word)]


def load(shell: Shell, path: str) -> bool:
    analysis = shell.load(path)
    if analysis and shell.interactive:
        _summarise(shell, analysis)
    return analysis is not None and not analysis.failed


def _summarise(shell: Shell, analysis: Analysis) -> None:
    bindings = analysis.bindings()
    listed = bindings if len(bindings) <= _MOST_LISTED + 1 else bindings[:_MOST_LISTED]
    shell.out.write(map(drawing.signature, listed))
    if len(listed) < len(bindings):
        shell.out.say(("dim", f"... and {len(bindings) - len(listed):,} more"))
    remark = ", with errors. What does not depend on them can be used." if analysis.failed else "."
    shell.out.say(("dim", f"Loaded {analysis.source.path}{remark}"))


def _type(shell: Shell, expression: str) -> bool:
    reply = shell.session.type_of(expression)
    shell.report(reply.problems)
    if reply.expression:
        shell.out.write(drawing.typed(reply.expression))
    return not reply.failed


def _load(shell: Shell, argument: str) -> bool:
    is_quoted = len(argument) > 1 and argument[0] == argument[-1] and argument[0] in "\"'"
    path = os.path.expanduser(argument[1:-1] if is_quoted else argument)
    if "\0" in path:
        return shell.refuse("a file's name cannot hold a null character")
    return load(shell, next(filter(os.path.isfile, (path + suffix for suffix in ("", ".qt", ".hs", ".lhs"))), path))


def _reload(shell: Shell, _: str) -> bool:
    return load(shell, shell.path) if shell.path else shell.refuse("no file is loaded yet: use `:load FILE`")


def _main(shell: Shell, argument: str) -> bool:
    try:
        arguments = shlex.split(argument)
    except ValueError as error:
        return shell.refuse(f"cannot read the arguments: {str(error).lower()}")
    return shell.answer(shell.session.main(arguments))


def _help(shell: Shell, _: str) -> bool:
    rows = [(command.usage, command.summary) for command in COMMANDS]
    rows.append((":{ ... :}", "take the lines between as one input"))
    if shell.interactive:
        rows += [
            ("Alt-Enter", "add a line without submitting"),
            ("Ctrl-R", "search the history"),
            ("Ctrl-C", "stop an evaluation, or drop the input"),
        ]
    width = max(len(usage) for usage, _ in rows)
    shell.out.say("Enter an expression, a definition, an import, or a command:")
    shell.out.write(["  ", ("strong", f"{usage:<{width}}"), "  ", summary] for usage, summary in rows)
    shell.out.say("A unique prefix of a command is enough.")
    return True


def _quit(shell: Shell, _: str) -> bool:
    shell.finished = True
    return True


COMMANDS = (
    Command("type", "EXPRESSION", "show the type of an expression", _type, short="t"),
    Command("load", "FILE", "start afresh with the definitions of a file", _load, short="l"),
    Command("reload", "", "load the same file again", _reload, short="r"),
    Command("main", "[ARG...]", "run `main` with these arguments", _main),
    Command("help", "", "show this list", _help, short="?"),
    Command("quit", "", "leave, as Ctrl-D does", _quit, short="q"),
)
