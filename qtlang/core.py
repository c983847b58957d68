"""The core language: untyped and lazy, with all evidence for predicates passed explicitly.

Inference writes it and the runtime reads it. A module is a table from names to closed expressions. Overloading
leaves three marks: a binding takes one parameter for each predicate of its type, an instance is a function from the
dictionaries of its context to a `Dictionary`, and a method is a function that takes a `Field` of one.
"""

from __future__ import annotations

from fractions import Fraction
from typing import Literal as OneOf

from qtlang.names import BUILT_IN, Name
from qtlang.structures import dataclass


@dataclass(slots=True, eq=False)
class Local:
    """A local variable: binder and uses are one object, and the name is only for people to read.

    No binder lies within the scope of another for the same object, but two that are apart may share one.
    """

    name: str


@dataclass(slots=True, eq=False)
class Global:
    name: Name


@dataclass(frozen=True, slots=True)
class Constructor:
    """A data constructor, as a curried function. `tag` counts from 0 among the `siblings` of its type."""

    name: Name
    tag: int
    siblings: int
    strict: tuple[bool, ...]  # One flag for each field.
    newtype: bool = False  # It has no box: applying it and matching it evaluate nothing.
    labels: tuple[str, ...] = ()

    @property
    def arity(self) -> int:
        return len(self.strict)


@dataclass(slots=True, eq=False)
class Literal:
    """A constant that is not overloaded. A Rational is a `Qt.Real.Ratio` of Integers, and a String a list."""

    type: OneOf["Int", "Integer", "Double", "Rational", "Char", "String"]
    value: int | float | Fraction | str


@dataclass(slots=True, eq=False)
class Primitive:
    """An operation of the runtime, by the name in its `foreign import prim`."""

    name: str


@dataclass(slots=True, eq=False)
class Apply:
    function: Expression
    arguments: list[Expression]


@dataclass(slots=True, eq=False)
class Lambda:
    """One parameter or more."""

    parameters: list[Local]
    body: Expression


@dataclass(slots=True, eq=False)
class Bindings:
    """Lazy definitions. They are in scope in one another, though only a `recursive` group makes use of that."""

    definitions: list[tuple[Local, Expression]]
    recursive: bool


@dataclass(slots=True, eq=False)
class Let:
    bindings: Bindings
    body: Expression


@dataclass(slots=True, eq=False)
class Test:
    """Matches a value against a pattern, and binds the pattern's variables for what follows."""

    pattern: Pattern
    subject: Expression


@dataclass(slots=True, eq=False)
class Branch:
    """Taken if its guards pass, from left to right. If the body is more branches and none is taken, nor is this."""

    guards: list[Test | Bindings]
    body: Expression | list[Branch]


@dataclass(slots=True, eq=False)
class Match:
    """The first branch that is taken. This is the only conditional: clauses, guards, `case` and `if` all become it."""

    branches: list[Branch]
    otherwise: Expression


@dataclass(slots=True, eq=False)
class Dictionary:
    """Evidence for a class predicate: its superclasses' dictionaries, then its methods, all lazy."""

    fields: list[Expression]


@dataclass(slots=True, eq=False)
class Field:
    dictionary: Expression
    index: int
    label: str


@dataclass(slots=True, eq=False)
class Slot:
    """Stands for `content`, which inference learns later than it builds the expression around it.

    Every slot of a module is filled once the module is checked. Slots may be shared, but form no cycle.
    """

    content: Expression | None = None


@dataclass(slots=True, eq=False)
class Place:
    """A place in the source. As an expression it is a String, such as `Main.hs:3:7`."""

    module: str
    position: int


@dataclass(slots=True, eq=False)
class Fail:
    """A run-time error."""

    message: str
    place: Place


Expression = (
    Local
    | Global
    | Constructor
    | Literal
    | Primitive
    | Apply
    | Lambda
    | Let
    | Match
    | Dictionary
    | Field
    | Slot
    | Place
    | Fail
)


@dataclass(slots=True, eq=False)
class Wildcard:
    pass


@dataclass(slots=True, eq=False)
class Destructure:
    constructor: Constructor
    fields: list[Pattern]


@dataclass(slots=True, eq=False)
class As:
    variable: Local
    pattern: Pattern


@dataclass(slots=True, eq=False)
class Bang:
    pattern: Pattern


@dataclass(slots=True, eq=False)
class View:
    """Matches the result of a function of the value. An overloaded literal is a view through `(== literal)`."""

    function: Expression
    pattern: Pattern
    means: Pattern | None = None  # A plain pattern that matches the same values, for the check of coverage alone.


Pattern = Local | Wildcard | Literal | Destructure | As | Bang | View

NIL = Constructor(Name(BUILT_IN, "[]"), 0, 2, ())
CONS = Constructor(Name(BUILT_IN, ":"), 1, 2, (False, False))
FALSE = Constructor(Name("Qt.Types", "False"), 0, 2, ())
TRUE = Constructor(Name("Qt.Types", "True"), 1, 2, ())


def tuple_constructor(size: int) -> Constructor:
    """Size 0 is the unit."""
    return Constructor(Name(BUILT_IN, f"({',' * (size - 1)})"), 0, 1, (False,) * size)


def apply(function: Expression, arguments: list[Expression]) -> Expression:
    return Apply(function, arguments) if arguments else function


def abstract(parameters: list[Local], body: Expression) -> Expression:
    return Lambda(parameters, body) if parameters else body


def list_of(elements: list[Expression], tail: Expression = NIL) -> Expression:
    result = tail
    for element in reversed(elements):
        result = Apply(CONS, [element, result])
    return result


# Anonymous records, whose fields are found by label.

EMPTY_RECORD = Primitive("recordEmpty")


def label_key(label: str) -> Literal:
    """A number, which is quicker to look up than a list of characters."""
    return Literal("Integer", int.from_bytes(label.encode(), "big"))


def record_get(record: Expression, label: str) -> Expression:
    return Apply(Primitive("recordGet"), [label_key(label), record])


def record_put(record: Expression, label: str, value: Expression) -> Expression:
    return Apply(Primitive("recordPut"), [label_key(label), value, record])


def record_drop(record: Expression, label: str) -> Expression:
    return Apply(Primitive("recordDrop"), [label_key(label), record])
