"""Types as text. One printer gives each variable one name, so a message or a trace reads consistently."""

import itertools
import string
from collections.abc import Callable, Iterator, Sequence

from qtlang.names import BUILT_IN, Name, parenthesised
from qtlang.structures import dataclass
from qtlang.types.records import RECORDS, record_arguments, row_of
from qtlang.types.schemes import Scheme
from qtlang.types.terms import (
    ARROW,
    LIST,
    NAMED,
    Alias,
    App,
    Con,
    Leaf,
    Predicate,
    Symbol,
    Type,
    Var,
    key,
    resolve,
)

# A sentence that is put into words only if someone reads it: a `str.format` template, then what fills it.
Note = tuple[object, ...]

_TOP, _LEFT_OF_ARROW, _ARGUMENT = range(3)
_LONGEST = 600  # Characters of one type in a sentence.


@dataclass(frozen=True, slots=True)
class Declaration:
    """Part of a note whose variables have nothing to do with those around it, as is true of a `Scheme` too."""

    note: Note


def listed(parts: Sequence[object], separator: str = ", ") -> Note:
    return (separator.join(["{}"] * len(parts)), *parts)


def _letters() -> Iterator[str]:
    for round_ in itertools.count():
        for letter in string.ascii_lowercase:
            yield f"{letter}{round_ or ''}"


class Printer:
    def __init__(self, display: Callable[[Name], str], spell: Callable[[Predicate], tuple[str, Type]]) -> None:
        """`spell` gives the name and the type that the predicate of an overloaded name stands for."""
        self._display, self._spell = display, spell
        self._names: dict[Leaf, str] = {}
        self._taken: set[str] = set()
        self._unused = _letters()

    def introduce(self, *types: Type) -> None:
        """Names the variables in order of appearance. Those with names of their own choose first."""
        parts = dict.fromkeys(key(*types))
        found = [part for part in parts if isinstance(part, Leaf) and part not in self._names]
        has_records = any(isinstance(part, Symbol) and (part.labels or part.system == RECORDS) for part in parts)
        records = _record_variables(types) if found and has_records else ()
        for leaf in sorted(found, key=lambda leaf: (not leaf.name, isinstance(leaf, Var), leaf not in records)):
            self._variable(leaf, leaf in records)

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
        return shown if len(context) == 1 and not context[0].symbol.notation else f"({shown})"

    def note(self, note: Note) -> str:
        template, *parts = note
        return str(template).format(*map(self._part, parts))

    def _part(self, part: object) -> object:
        if isinstance(part, Type):
            shown = self.show(part)
            return shown if len(shown) <= _LONGEST else f"{shown[:_LONGEST]} ..."
        if isinstance(part, Declaration):
            return Printer(self._display, self._spell).note(part.note)
        if isinstance(part, Scheme):
            return Printer(self._display, self._spell).scheme(part)
        return self.note(part) if type(part) is tuple else part

    def _variable(self, leaf: Leaf, is_record: bool = False) -> str:
        if leaf not in self._names:
            choices = (f"{leaf.name}{n or ''}" for n in itertools.count()) if leaf.name else self._unused
            preferred = "rstu" if is_record and not leaf.name else ""
            self._names[leaf] = next(name for name in itertools.chain(preferred, choices) if name not in self._taken)
            self._taken.add(self._names[leaf])
        return self._names[leaf]

    def _show(self, t: Type, position: int) -> str:
        while isinstance(t, Var) and t.ref is not None:
            t = t.ref
        if not isinstance(t, Alias):
            t = resolve(t)
        if not isinstance(t, Alias) and (row := row_of(t)):
            fields = ", ".join([f"{label} :: {self._show(field, _TOP)}" for label, field in row.fields])
            return f"{{{fields}{f' | {self._show(row.rest, _TOP)}' if row.rest else ''}}}"
        if isinstance(t, Con) and t.symbol.notation:
            text, binds = self._relation(t), _TOP
        elif isinstance(t, Con | Alias):
            text, binds = self._application(t.symbol, t.arguments)
        elif isinstance(t, App):
            text = f"{self._show(t.function, _LEFT_OF_ARROW)} {self._show(t.argument, _ARGUMENT)}"
            binds = _LEFT_OF_ARROW
        else:
            return self._variable(t)
        return text if binds >= position else f"({text})"

    def _relation(self, predicate: Predicate) -> str:
        notation = predicate.symbol.notation
        if notation == NAMED:
            name, t = self._spell(predicate)
            return f"{parenthesised(name)} :: {self._show(t, _TOP)}"
        *others, last = predicate.arguments
        shown = [self._show(argument, _LEFT_OF_ARROW) for argument in others]
        return notation.format(*shown, self._show(last, _TOP if "::" in notation else _LEFT_OF_ARROW))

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


def _record_variables(types: Sequence[Type]) -> set[Leaf]:
    """Those that stand for records, which read better as `r` and `s`."""
    records: list[Type] = []
    pending = list(types)
    while pending:
        t = resolve(pending.pop())
        if isinstance(t, Con):
            records += record_arguments(t) if t.symbol.system == RECORDS else ()
            pending += t.arguments
        elif isinstance(t, App):
            records += (t.argument,) if isinstance(t.function, Con) else ()
            pending += (t.function, t.argument)
    return {leaf for t in records if isinstance(leaf := resolve(t), Leaf)}
