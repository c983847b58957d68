"""Types as text. One printer gives each variable one name, so a message or a trace reads consistently."""

import itertools
import string
from collections.abc import Callable, Iterator, Sequence

from qtlang.names import BUILT_IN, Name, parenthesised
from qtlang.types.schemes import Scheme
from qtlang.types.terms import ARROW, LIST, Alias, App, Con, Leaf, Predicate, Symbol, Type, Var, leaves, resolve

# A sentence that is put into words only if someone reads it: a `str.format` template, then what fills it.
Note = tuple[object, ...]

_TOP, _LEFT_OF_ARROW, _ARGUMENT = range(3)


def _letters() -> Iterator[str]:
    for round_ in itertools.count():
        for letter in string.ascii_lowercase:
            yield f"{letter}{round_ or ''}"


class Printer:
    def __init__(self, display: Callable[[Name], str]) -> None:
        self._display = display
        self._names: dict[Leaf, str] = {}
        self._taken: set[str] = set()
        self._unused = _letters()

    def introduce(self, *types: Type) -> None:
        """Names the variables in order of appearance. Those with names of their own choose first."""
        for leaf in sorted(leaves(*types), key=lambda leaf: (not leaf.name, isinstance(leaf, Var))):
            self._variable(leaf)

    def show(self, t: Type) -> str:
        self.introduce(t)
        return self._show(t, _TOP)

    def qualified(self, context: Sequence[Predicate], body: Type) -> str:
        self.introduce(body, *context)
        return f"{self.context(context)} => {self._show(body, _TOP)}" if context else self._show(body, _TOP)

    def scheme(self, scheme: Scheme) -> str:
        return self.qualified(scheme.context, scheme.body)

    def context(self, context: Sequence[Predicate]) -> str:
        shown = ", ".join(self.show(predicate) for predicate in context)
        return shown if len(context) == 1 else f"({shown})"

    def note(self, note: Note) -> str:
        template, *parts = note
        return str(template).format(*map(self._part, parts))

    def _part(self, part: object) -> object:
        if isinstance(part, Type):
            return self.show(part)
        if isinstance(part, Scheme):  # A declaration, whose variables have nothing to do with those around it.
            return Printer(self._display).scheme(part)
        return self.note(part) if type(part) is tuple else part

    def _variable(self, leaf: Leaf) -> str:
        if leaf not in self._names:
            choices = (f"{leaf.name}{n or ''}" for n in itertools.count()) if leaf.name else self._unused
            self._names[leaf] = next(name for name in choices if name not in self._taken)
            self._taken.add(self._names[leaf])
        return self._names[leaf]

    def _show(self, t: Type, position: int) -> str:
        while isinstance(t, Var) and t.ref is not None:
            t = t.ref
        if not isinstance(t, Alias):
            t = resolve(t)
        if isinstance(t, Con | Alias):
            text, binds = self._application(t.symbol, t.arguments)
        elif isinstance(t, App):
            text = f"{self._show(t.function, _LEFT_OF_ARROW)} {self._show(t.argument, _ARGUMENT)}"
            binds = _LEFT_OF_ARROW
        else:
            return self._variable(t)
        return text if binds >= position else f"({text})"

    def _application(self, head: Symbol, arguments: tuple[Type, ...]) -> tuple[str, int]:
        """The text, and the tightest position in which it needs no parentheses."""
        text = head.name.text
        if head is ARROW and len(arguments) == 2:
            return f"{self._show(arguments[0], _LEFT_OF_ARROW)} -> {self._show(arguments[1], _TOP)}", _TOP
        if head is LIST and arguments:
            return f"[{self._show(arguments[0], _TOP)}]", _ARGUMENT
        if text.startswith("(,") and len(arguments) == len(text) - 1:
            return f"({', '.join([self._show(argument, _TOP) for argument in arguments])})", _ARGUMENT
        name = parenthesised(text if head.name.module == BUILT_IN else self._display(head.name))
        words = [name, *[self._show(argument, _ARGUMENT) for argument in arguments]]
        return " ".join(words), _LEFT_OF_ARROW if arguments else _ARGUMENT
