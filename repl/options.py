"""`:set` and `:unset`. The options are spelt as in GHCi, or in words."""

import functools

from .shell import Shell

_WARNINGS, _TIMING = ("-W", "-Wall", "warnings"), ("+s", "timing")
NAMES = ("-W", "+s", "timing", "warnings")


def _turn(on: bool, shell: Shell, options: str) -> bool:
    if not options:
        _show(shell)
    return all(_turn_one(on, shell, option) for option in options.split())


def _turn_one(on: bool, shell: Shell, option: str) -> bool:
    extension = option.removeprefix("-X")
    if option in _WARNINGS:
        shell.session.service.all_warnings = on
    elif option in _TIMING:
        shell.timing = on
    elif extension.isalnum() and extension[0].isupper():
        opposite = extension.removeprefix("No") if extension.startswith("No") else f"No{extension}"
        return shell.answer(shell.session.switch(extension if on else opposite))
    else:
        return shell.refuse(
            f"there is no option `{option}`\n  There are -XExtension, -W (all warnings) and +s (timing)."
        )
    return True


def _show(shell: Shell) -> None:
    words = {True: "on", False: "off"}
    shell.out.say(f"all warnings (-W): {words[shell.session.service.all_warnings]}")
    shell.out.say(f"timing (+s): {words[shell.timing]}")
    shell.out.say(f"extensions: {', '.join(sorted(shell.session.extensions))}")


turn_on, turn_off = functools.partial(_turn, True), functools.partial(_turn, False)
