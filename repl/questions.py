"""The commands that ask the service a question, and draw its answer."""

from . import drawing, explaining
from .progress import progress
from .shell import Shell


def type_of(shell: Shell, expression: str) -> bool:
    with progress(shell.err):
        reply = shell.session.type_of(expression)
    return shell.answer(reply)


def explain(shell: Shell, text: str) -> bool:
    binding = shell.session.inquiry().explain(text)
    steps = list(explaining.explanation(binding, shell.out.width))
    shell.out.write([*drawing.typed(binding), *steps])
    if not steps:
        shell.out.say(("dim", "  No predicate arises, so the solver has nothing to do."))
    return True


def prove(shell: Shell, goal: str) -> bool:
    proof = shell.session.inquiry().prove(goal)
    shell.out.write(explaining.proof(proof))
    return True


def core(shell: Shell, text: str) -> bool:
    shell.out.write(map(explaining.marked, shell.session.inquiry().core(text, min(shell.out.width, 100))))
    return True


def hierarchy(shell: Shell, name: str) -> bool:
    found = shell.session.inquiry().hierarchy(name)
    shell.out.write(explaining.hierarchy(found))
    if not found.coercions and not (name and found.classes):
        shell.out.say(("dim", f"No coercion is from or to `{name}`." if name else "There are no coercions."))
    return True


def kind(shell: Shell, text: str) -> bool:
    shell.out.say(f"{' '.join(text.split())} :: {shell.session.inquiry().kind(text)}")
    return True


def info(shell: Shell, names: str) -> bool:
    inquiry = shell.session.inquiry()
    for name in names.split():
        for description in inquiry.describe(name):
            shell.out.write(explaining.description(description))
    return True


def instances(shell: Shell, text: str) -> bool:
    found = shell.session.inquiry().instances(text)
    shell.out.write([[each] for each in found] or [[("dim", "There are no instances.")]])
    return True


def browse(shell: Shell, module: str) -> bool:
    with progress(shell.err):
        found = shell.session.inquiry().browse(module.removeprefix("*"))
    shell.out.write([[each] for each in found] or [[("dim", "Nothing is defined.")]])
    return True
