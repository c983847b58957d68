"""The top-level scope of a module: what each written name means there."""

import difflib
from dataclasses import field
from typing import Literal

from qtlang.names import Name, source_module, split_qualifier
from qtlang.structures import dataclass

Namespace = Literal["value", "type"]
NAMESPACES: tuple[Namespace, ...] = ("value", "type")


@dataclass(slots=True)
class Exports:
    """Entities by their unqualified names: those that a module exports, defines, or takes from one import."""

    names: dict[Namespace, dict[str, Name]] = field(default_factory=lambda: {"value": {}, "type": {}})
    # The type or class that each constructor, field and method belongs to.
    parents: dict[Name, Name] = field(default_factory=dict)
    guessed: set[Name] = field(default_factory=set)  # What a declaration that did not parse seems to define.

    def members(self, parent: Name) -> list[Name]:
        return [name for name in self.names["value"].values() if self.parents.get(name) == parent]


@dataclass(slots=True)
class Imported:
    """Entities by every spelling that the imports give them."""

    names: dict[Namespace, dict[str, tuple[Name, ...]]] = field(default_factory=lambda: {"value": {}, "type": {}})
    parents: dict[Name, Name] = field(default_factory=dict)
    qualifiers: dict[str, None] = field(default_factory=dict)
    modules: set[str] = field(default_factory=set)
    # What failed imports may have brought: these spellings, and anything under these qualifiers ("" for none).
    doubtful_names: set[str] = field(default_factory=set)
    doubtful_qualifiers: set[str] = field(default_factory=set)
    doubtful: bool = False  # An import did not even parse, so it may have brought anything.


@dataclass(slots=True)
class Scope:
    title: str  # The module's name as written, by which its own definitions may be qualified.
    own: Exports
    imported: Imported
    shadowing: bool  # Whether a definition hides an import of the same name, or clashes with it.

    def meanings(self, namespace: Namespace, written: str) -> tuple[Name, ...] | None:
        """More than one is an ambiguity. None means that a failed import may have been meant to bring it."""
        own = self.own.names[namespace]
        here = own.get(written) or (own.get(written.removeprefix(self.title + ".")) if "." in written else None)
        there = self.imported.names[namespace].get(written, ())
        if here:
            return (here,) if self.shadowing else (here, *there)
        if there or not self._doubtful(written):
            return there
        return None

    def _doubtful(self, written: str) -> bool:
        imported = self.imported
        by_qualifier = split_qualifier(written)[0] in imported.doubtful_qualifiers
        return imported.doubtful or by_qualifier or written in imported.doubtful_names

    def spelling(self, namespace: Namespace, name: Name) -> str | None:
        """A way to write the name that means it alone, unqualified if possible."""
        choices = (name.text, *(f"{qualifier}.{name.text}" for qualifier in (*self.imported.qualifiers, self.title)))
        return next((choice for choice in choices if self.meanings(namespace, choice) == (name,)), None)

    def display(self, name: Name) -> str:
        """How a type or a class prints: as it is in scope, and otherwise with its module."""
        return self.spelling("type", name) or f"{source_module(name)}.{name.text}"

    def parent(self, member: Name) -> Name | None:
        """The type or class of a constructor, field or method, if that is in scope under any spelling."""
        return self.own.parents.get(member) or self.imported.parents.get(member)

    def is_guessed(self, name: Name) -> bool:
        return name in self.own.guessed

    def unqualified_values(self) -> tuple[tuple[str, Name], ...]:
        """The module's own, and then the imported ones."""
        written = [text for text in (*self.own.names["value"], *self.imported.names["value"]) if " " not in text]
        found = ((text, self.meanings("value", text) or ()) for text in dict.fromkeys(written))
        return tuple((text, names[0]) for text, names in found if len(names) == 1 and names[0].text == text)

    def imports(self, module: str) -> bool:
        return module in self.imported.modules

    def is_shared_label(self, written: str) -> bool:
        known = (*self.own.parents, *self.imported.parents)
        return any(member.text != written and label_of(member) == written for member in known)

    def similar(self, namespace: Namespace, written: str) -> tuple[str, ...]:
        """The names in scope that `written` may be a slip for."""
        known = [*self.own.names[namespace], *self.imported.names[namespace]]
        bare = split_qualifier(written)[1]
        requalified = [name for name in (bare, *(f"{q}.{bare}" for q in self.imported.qualifiers)) if name in known]
        return tuple(requalified[:2] or near_spellings(written, known))


def label_of(member: Name) -> str:
    """A field that several types have is in scope as `x of T`, which no program can write."""
    return member.text.partition(" ")[0]


def near_spellings(written: str, known: list[str]) -> list[str]:
    """Up to two, of the same sort: a variable is no slip for a constructor."""
    letters = set(written.lower())
    plausible = {
        name.lower(): name
        for name in known
        if abs(len(name) - len(written)) <= 2 and len(letters.symmetric_difference(name.lower())) <= 2
        if name[0].isupper() == written[0].isupper()
    }
    close = difflib.get_close_matches(written.lower(), plausible, n=2, cutoff=0.74)
    swapped = [name for name in plausible if len(name) > 2 and sorted(name) == sorted(written.lower())]
    return [plausible[name] for name in close or swapped[:2]]


def did_you_mean(choices: tuple[str, ...] | list[str]) -> str:
    """A further line for a message, or nothing."""
    return f"\nDid you mean {' or '.join(f'`{choice}`' for choice in choices)}?" if choices else ""


def ambiguity(written: str, meanings: tuple[Name, ...]) -> str:
    choices = " or ".join(f"`{source_module(name)}.{name.text}`" for name in meanings)
    return f"`{written}` is ambiguous: it could be {choices}\nQualify it, rename it, or hide it in the import."
