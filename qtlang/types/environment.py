"""The facts that checking reads, and the record of which ones it read.

A `World` holds all that is known in one revision of one module. Each unit of work sees it through an `Environment`,
which notes every look-up, failed ones too. The unit need not run again while those look-ups give the same answers.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import field
from typing import Any, Generic, TypeVar, cast

from qtlang.names import OVERLOADED, Name
from qtlang.scope.names import Exports, Namespace, Scope
from qtlang.structures import dataclass
from qtlang.syntax.dialect import Dialect
from qtlang.syntax.fixity import Fixity
from qtlang.types.declared import Class, Coercion, DataConstructor, Instance, Rule, TypeDefinition
from qtlang.types.outlines import fits, outline
from qtlang.types.printing import Printer
from qtlang.types.relations import undeclared_fact
from qtlang.types.schemes import Scheme
from qtlang.types.terms import ERROR, Con, Predicate, Symbol, Type, resolve, substitute

_Value = TypeVar("_Value")
# A tag, then what is asked about. The tag "all" marks a `Collection`, "scope" a question for the `Scope`, and
# "near" the instances that fit an outline.
FactKey = tuple[Any, ...]
# The modules of the library that export a name, each with the type that it must be imported under, if any.
Providers = tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class Table(Generic[_Value]):
    """One fact for each name, held by the module that defines the name."""

    tag: str


@dataclass(frozen=True)
class Collection(Generic[_Value]):
    """Items that any module may add, and that travel with it to all that import it, directly or not."""

    tag: str


SCHEMES = Table[Scheme]("scheme")
CONSTRUCTORS = Table[DataConstructor]("constructor")
TYPES = Table[TypeDefinition]("type")
FIELDS = Table[Name]("field")  # The type that a label belongs to.
FIXITIES = Table[Fixity]("fixity")
HEADS = Table[Instance]("head")  # Under the name of its dictionary.
CONTEXTS = Table[tuple[Predicate, ...]]("context")  # Of an instance.
DEFAULTS = Table[tuple[Type, ...]]("default")  # Under the name `default` in the module that declares them.
PRIVATE = Table[bool]("private")  # For a field that its module does not export.
MISKINDED = Table[bool]("miskinded")  # Under `Environment.attempt`, for an instance whose head has an error.
INSTANCES = Collection[Instance]("instances")
RULES = Collection[Rule]("rules")
COERCIONS = Collection[Coercion]("coercions")


@dataclass(slots=True, eq=False)
class Interface:
    """What a module offers to those that import it."""

    module: str
    exports: Exports
    facts: dict[FactKey, Any]
    collected: dict[FactKey, tuple[Any, ...]]
    closure: tuple[str, ...]  # The modules whose collections it sees, itself last.


@dataclass(slots=True)
class Surroundings:
    """What a module is checked in."""

    module: str
    dialect: Dialect
    visible: list[Interface]
    find: Callable[[str], Interface | None]
    providers: Callable[[Namespace, str], Providers]
    withdrawn: frozenset[Name] = frozenset()  # Items of collections that were replaced at the prompt, or conflict.


class World(dict[FactKey, Any]):
    """The module's own facts are stored; those of its scope and its imports are fetched when first asked for."""

    def __init__(self, surroundings: Surroundings, scope: Scope) -> None:
        self.surroundings = surroundings
        self.scope = scope
        self._near: list[FactKey] = []  # These answers stand only until another instance is declared.
        self.own: dict[FactKey, Any] = {}
        self.collected: dict[FactKey, tuple[Any, ...]] = {}

    def __missing__(self, key: FactKey) -> Any:
        value = self[key] = self._fetch(key)
        if key[0] == "near":
            self._near.append(key)
        return value

    def _fetch(self, key: FactKey) -> Any:
        around = self.surroundings
        if key[0] == "scope":
            return key[1](self.scope, *key[2:])
        if key[0] == "all":
            found = (item for interface in around.visible for item in interface.collected.get(key, ()))
            return tuple(item for item in found if item.name not in around.withdrawn)
        if key[0] == "near":
            relation, arguments = key[1]
            indexes = [(relation, arguments[0][0]), (relation, None)] if arguments[0] else [relation]
            known = (instance for index in indexes for instance in self["all", INSTANCES.tag, index])
            return tuple(instance for instance in known if fits(key[1], instance.head))
        if key[1].module == OVERLOADED:
            stated = (interface.facts[key] for interface in around.visible if key in interface.facts)
            return undeclared_fact(key[0], key[1].text) or next(stated, None)
        home = None if key[1].module == around.module else around.find(key[1].module)
        return home and home.facts.get(key)

    def learn(self, facts: dict[FactKey, Any], items: Sequence[tuple[FactKey, Any]] = ()) -> None:
        self.update(facts)
        self.own.update(facts)
        while items and self._near:
            del self[self._near.pop()]
        for key, item in items:
            self[key] += (item,)
            self.collected[key] = (*self.collected.get(key, ()), item)


@dataclass(slots=True)
class Environment:
    """One unit's view of the world. What it defines reaches the world only when it is done."""

    world: World
    seen: dict[FactKey, Any] = field(default_factory=dict)
    defined: dict[FactKey, Any] = field(default_factory=dict)
    contributed: list[tuple[FactKey, Any]] = field(default_factory=list)

    @property
    def module(self) -> str:
        return self.world.surroundings.module

    @property
    def dialect(self) -> Dialect:
        return self.world.surroundings.dialect

    def _read(self, key: FactKey) -> Any:
        try:
            return self.seen[key]
        except KeyError:
            value = self.seen[key] = self.world[key]
            return value

    def get(self, table: Table[_Value], name: Name) -> _Value | None:
        return cast("_Value | None", self._read((table.tag, name)))

    def define(self, table: Table[_Value], name: Name, value: _Value) -> None:
        self.seen[table.tag, name] = self.defined[table.tag, name] = value

    def withhold(self, table: Table[_Value], name: Name) -> None:
        """Says that a declaration of this unit is left out."""
        self.seen[table.tag, name] = self.defined[table.tag, name] = None

    def attempt(self, relation: Name, subject: Name) -> Name:
        """Names this module's attempt at an instance of the class for the type."""
        return Name(self.module, f"{relation.module}.{relation.text} {subject.module}.{subject.text}")

    def items(self, collection: Collection[_Value], index: Hashable = None) -> tuple[_Value, ...]:
        return cast("tuple[_Value, ...]", self._read(("all", collection.tag, index)))

    def contribute(self, collection: Collection[_Value], index: Hashable, item: _Value) -> None:
        self.contributed.append((("all", collection.tag, index), item))

    def ask(self, question: Callable[..., _Value], *arguments: Hashable) -> _Value:
        """Calls a method of `Scope`."""
        return cast("_Value", self._read(("scope", question, *arguments)))

    def meanings(self, namespace: Namespace, written: str) -> tuple[Name, ...] | None:
        return cast("tuple[Name, ...] | None", self._read(("scope", Scope.meanings, namespace, written)))

    def providers(self, namespace: Namespace, text: str) -> Providers:
        """The library never changes, so this is no read."""
        return self.world.surroundings.providers(namespace, text)

    def printer(self) -> Printer:
        return Printer(lambda name: self.ask(Scope.display, name), self.spell)

    def spell(self, predicate: Predicate) -> tuple[str, Type]:
        """The predicate of an overloaded name, as the name and its type."""
        name, declared = predicate.symbol.name, self.class_of(predicate.symbol)
        t = substitute(declared.methods[0].scheme.body, predicate.arguments) if declared and declared.methods else ERROR
        return self.ask(Scope.spelling, "value", name) or name.text, t

    def class_of(self, relation: Symbol) -> Class | None:
        found = self.get(TYPES, relation.name) if relation.name.module else None
        return found if isinstance(found, Class) else None

    def context_of(self, instance: Instance) -> tuple[Predicate, ...]:
        return self.get(CONTEXTS, instance.name) or ()

    # Instances are indexed by their class, and again by the constructor at the head of their first argument.

    def add_instance(self, instance: Instance) -> None:
        self.define(HEADS, instance.name, instance)
        self.contribute(INSTANCES, instance.head.symbol, instance)
        self.contribute(INSTANCES, (instance.head.symbol, _first_constructor(instance.head)), instance)

    def instances(self, relation: Symbol) -> tuple[Instance, ...]:
        return self.items(INSTANCES, relation)

    def instances_matching(self, predicate: Predicate) -> tuple[Instance, ...]:
        """At least those whose head matches the predicate."""
        if _first_constructor(predicate) or len(predicate.arguments) > 1:
            return self.instances_unifying(predicate)
        return self.items(INSTANCES, (predicate.symbol, None))

    def instances_unifying(self, predicate: Predicate) -> tuple[Instance, ...]:
        """At least those whose head unifies with the predicate. Declaring any other does not disturb the reader."""
        if not predicate.arguments:
            return self.instances(predicate.symbol)
        return cast("tuple[Instance, ...]", self._read(("near", outline(predicate))))


def _first_constructor(predicate: Predicate) -> Symbol | None:
    first = resolve(predicate.arguments[0]) if predicate.arguments else None
    return first.symbol if isinstance(first, Con) else None
