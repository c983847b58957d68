"""The commands that start with a colon. One table yields their dispatch, their completion and their help."""

import difflib
import shlex
import textwrap
from collections.abc import Callable
from dataclasses import dataclass

from qtlang.service import Refusal

from . import files, options, questions
from .console import HANG
from .grouping import CLOSE, OPEN, is_closed, is_command
from .shell import HINTS, Shell

# What a person who knows GHCi, or another REPL, may try.
_INSTEAD = {
    "!": "qtlang runs no shell commands. At a terminal, Ctrl-Z suspends it.",
    "add": "One file is loaded at a time. `import` brings in more modules.",
    "doc": "`:info` shows a name's declaration.",
    "exit": HINTS["exit"],
    "run": "`:main` runs `main` with arguments.",
    "show": "`:browse` lists the definitions, and `:set` the options.",
}


@dataclass(frozen=True, slots=True)
class Command:
    name: str
    argument: str  # One in brackets may be left out.
    summary: str
    perform: Callable[[Shell, str], bool]
    short: str = ""  # As in GHCi. A prefix that starts so means this command, whatever else it could be.

    @property
    def usage(self) -> str:
        return f":{self.name} {self.argument}".rstrip()


def perform(shell: Shell, text: str) -> bool:
    """Performs one input, be it a command or Haskell. Returns whether it succeeded."""
    if text.lstrip().startswith(OPEN):
        if not is_closed(text):
            return shell.refuse(f"`{OPEN}` is never closed: end the block with a line that holds `{CLOSE}`")
        text = textwrap.dedent(text.strip().removeprefix(OPEN).removesuffix(CLOSE)).strip("\n")
    return _dispatch(shell, *split(text)) if is_command(text) else shell.submit(text)


def _dispatch(shell: Shell, word: str, argument: str) -> bool:
    match matching(word) if word else []:
        case [command] if argument and not command.argument:
            return shell.refuse(f"`:{command.name}` takes no argument")
        case [command] if not argument and command.argument[:1].isalpha():
            return shell.refuse(f"`:{command.name}` needs an argument: {command.usage}")
        case [command]:
            try:
                return command.perform(shell, argument)
            except Refusal as refusal:
                shell.report(refusal.problems)
                return False
        case []:
            return shell.refuse(_unknown(word))
        case several:
            return shell.refuse(f"`:{word}` could be " + " or ".join(f"`:{command.name}`" for command in several))


def _unknown(word: str) -> str:
    if f":{word}" == CLOSE:
        return f"there is no `{OPEN}` for this `{CLOSE}` to close"
    slips = difflib.get_close_matches(word.lower(), [command.name for command in COMMANDS], n=1)
    hint = f"Did you mean `:{slips[0]}`?" if slips else HINTS["help"]
    return f"there is no command `:{word}`\n  {_INSTEAD.get(word) or _INSTEAD.get(word[:1], hint)}"


def split(text: str) -> tuple[str, str]:
    """A command's word, without the colon, and its argument."""
    word, *argument = text.strip().split(maxsplit=1)
    return word[1:], "".join(argument)


def matching(word: str) -> list[Command]:
    word = "help" if word == "?" else word
    found = [command for command in COMMANDS if command.name.startswith(word)]
    return [command for command in found if command.short and word.startswith(command.short)] or found


def _module(shell: Shell, argument: str) -> bool:
    if argument.startswith("-"):
        return shell.refuse("an import cannot be taken back\n  `:load` and `:reset` forget those made at the prompt.")
    return all(shell.submit(f"import {name.removeprefix('*')}") for name in argument.removeprefix("+").split())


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
            ("Tab", "complete a name, a field, a module, a command or a path"),
            ("Alt-Enter", "add a line without submitting"),
            ("Ctrl-R", "search the history"),
            ("Ctrl-C", "stop an evaluation, or drop the input"),
        ]
    width = max(len(usage) for usage, _ in rows)
    shell.out.say("Enter an expression, a definition, an import, `x <- action`, or a command:")
    shell.out.write(["  ", ("strong", f"{usage:<{width}}"), "  ", HANG, summary] for usage, summary in rows)
    shell.out.say("A unique prefix of a command is enough.")
    return True


def _reset(shell: Shell, _: str) -> bool:
    shell.session.reset()
    return True


def _quit(shell: Shell, _: str) -> bool:
    shell.finished = True
    return True


COMMANDS = (
    Command("type", "EXPRESSION", "show the type", questions.type_of, short="t"),
    Command("explain", "EXPRESSION", "show how the type of a name or an expression came about", questions.explain),
    Command("prove", "PREDICATE", "show why it holds, or where it gets stuck", questions.prove),
    Command("core", "EXPRESSION", "show the translation, with dictionaries and coercions", questions.core),
    Command("hierarchy", "[TYPE]", "draw the superclasses and the coercions", questions.hierarchy),
    Command("kind", "TYPE", "show the kind", questions.kind, short="k"),
    Command("info", "NAME...", "show the declaration, its place and its instances", questions.info, short="i"),
    Command("instances", "TYPE", "list the instances of a class, or for a type", questions.instances),
    Command("browse", "[MODULE]", "list a module's exports, or the definitions so far", questions.browse),
    Command("module", "MODULE...", "import these modules", _module, short="m"),
    Command("load", "FILE", "start afresh with the definitions of a file", files.load_named, short="l"),
    Command("reload", "", "load the same file again", files.reload, short="r"),
    Command("edit", "[FILE]", "open the file in $VISUAL or $EDITOR, then load it", files.edit, short="e"),
    Command("main", "[ARG...]", "run `main` with these arguments", _main),
    Command("save", "FILE", "write the definitions so far to a file", files.save),
    Command("reset", "", "forget the file, the definitions and the extensions", _reset),
    Command("set", "[OPTION...]", "turn on -XExtension, -W (all warnings) or +s (timing)", options.turn_on, short="s"),
    Command("unset", "OPTION...", "turn it off", options.turn_off),
    Command("help", "", "show this list", _help, short="h"),
    Command("quit", "", "leave, as Ctrl-D does", _quit, short="q"),
)
