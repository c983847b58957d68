"""What declarations say, once checked.

None of these holds a span. They compare by value, so editing a declaration disturbs its users only when its
meaning changes.
"""

from typing import Literal

from qtlang import core
from qtlang.names import Name
from qtlang.structures import dataclass
from qtlang.types.schemes import Scheme
from qtlang.types.terms import Bound, Con, Predicate, Symbol, Type, function

# The predicate system that owns the relations which `class` declares.
CLASSES = "classes"


@dataclass(frozen=True, slots=True)
class DataConstructor:
    core: core.Constructor
    parameters: tuple[Bound, ...]
    context: tuple[Predicate, ...]  # The part of a datatype context that concerns its fields. It carries no evidence.
    fields: tuple[Type, ...]
    result: Con
    form: Literal["prefix", "infix", "record"] = "prefix"

    @property
    def scheme(self) -> Scheme:
        return Scheme(self.parameters, self.context, function(self.fields, self.result))


@dataclass(frozen=True, slots=True)
class DataType:
    symbol: Symbol
    parameters: tuple[Bound, ...]
    constructors: tuple[DataConstructor, ...]
    context: tuple[Predicate, ...] = ()


@dataclass(frozen=True, slots=True)
class Synonym:
    symbol: Symbol
    parameters: tuple[Bound, ...]
    body: Type


@dataclass(frozen=True, slots=True)
class Method:
    """The scheme's first variables are the class's parameters, and its first predicate is the class's own."""

    name: Name
    scheme: Scheme
    has_default: bool

    @property
    def default(self) -> Name:
        """The default method in core, which takes the class's dictionary."""
        return Name(self.name.module, f"default {self.name.text}")


@dataclass(frozen=True, slots=True)
class Dependency:
    """Positions among a class's parameters."""

    determining: tuple[int, ...]
    determined: tuple[int, ...]

    @property
    def sides(self) -> tuple[tuple[int, ...], tuple[int, ...]]:
        return self.determining, self.determined


@dataclass(frozen=True, slots=True)
class Class:
    symbol: Symbol
    parameters: tuple[Bound, ...]
    superclasses: tuple[Predicate, ...]
    dependencies: tuple[Dependency, ...]
    methods: tuple[Method, ...]
    dependent: bool  # Whether it or a class above it has a dependency, or a superclass that is no class.
    modifiers: frozenset[str] = frozenset()

    @property
    def overlaps(self) -> bool:
        return not self.modifiers.isdisjoint(("overlap", "closed"))

    @property
    def head(self) -> Predicate:
        return Con(self.symbol, self.parameters)


@dataclass(frozen=True, slots=True)
class Instance:
    """The context is a fact of its own: a derived instance's is known only after every head is."""

    name: Name  # Of its dictionary in core.
    variables: tuple[Bound, ...]
    head: Predicate
    overlapping: bool = False
    overlappable: bool = False


@dataclass(frozen=True, slots=True)
class Rule:
    """`improve (predicates) using equations`."""

    name: Name
    variables: tuple[Bound, ...]  # Those of the predicates, then the new ones.
    predicates: tuple[Predicate, ...]
    equations: tuple[tuple[Type, Type], ...]


@dataclass(frozen=True, slots=True)
class Coercion:
    name: Name  # Of the function in core.
    lower: Symbol
    upper: Symbol


TypeDefinition = DataType | Synonym | Class
