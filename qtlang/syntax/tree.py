"""The syntax tree. Every node is a span, and no stage changes a node once it is built.

A name is the text as written, qualifier included and without parentheses or backquotes: `x`, `M.lookup`, `+`, `M.!`.
The constructors with syntax of their own are `()`, `[]`, `:`, `(,)`, `(,,)` and so on, and `->`.
"""

from __future__ import annotations

from fractions import Fraction
from typing import Literal as OneOf
from typing import TypeVar, dataclass_transform

from qtlang.diagnostics import Span
from qtlang.structures import dataclass

_Node = TypeVar("_Node")


@dataclass_transform(eq_default=False)
def node(cls: type[_Node]) -> type[_Node]:
    """Nodes compare by identity, which is what the incremental service keys its work on."""
    return dataclass(slots=True, eq=False)(cls)


@node
class Ident(Span):
    """A name where it is declared or listed."""

    name: str


# Types. A kind is written as a type, over the constructor `*`. A class predicate is a type application.


@node
class TypeVariable(Span):
    name: str


@node
class TypeConstructor(Span):
    name: str


@node
class TypeApplication(Span):
    """The head is never itself an application."""

    head: Type
    arguments: list[Type]


@node
class FunctionType(Span):
    argument: Type
    result: Type


@node
class ListType(Span):
    element: Type


@node
class TupleType(Span):
    """Two components or more."""

    components: list[Type]


@node
class KindedType(Span):
    type: Type
    kind: Type


@node
class TypeBinder(Span):
    name: str
    kind: Type | None


@node
class ForallType(Span):
    binders: list[TypeBinder]
    body: Type


@node
class QualifiedType(Span):
    context: list[Type]
    body: Type


@node
class FieldType(Span):
    label: Ident
    type: Type


@node
class RecordType(Span):
    """`{x :: a, y :: b | rest}`. There is a rest only after a field."""

    fields: list[FieldType]
    rest: Type | None


@node
class Relation(Span):
    """A predicate with a notation of its own: `r has l :: t`, `r lacks l`, `r # s` or `a <: b`."""

    notation: OneOf["has", "lacks", "#", "<:"]
    label: Ident | None
    arguments: list[Type]


@node
class NamedPredicate(Span):
    """`(name :: t)` for an overloaded name, or `(?x :: t)` for an implicit parameter, whose name has its `?`."""

    name: Ident
    type: Type


Type = (
    TypeVariable
    | RecordType
    | Relation
    | NamedPredicate
    | TypeConstructor
    | TypeApplication
    | FunctionType
    | ListType
    | TupleType
    | KindedType
    | ForallType
    | QualifiedType
)

# Expressions


@node
class Variable(Span):
    name: str


@node
class Constructor(Span):
    name: str


@node
class Literal(Span):
    """An expression, and a pattern too. Only in a pattern can a number be negative."""

    kind: OneOf["integer", "fractional", "character", "string"]
    value: int | Fraction | str


@node
class Application(Span):
    function: Expression
    arguments: list[Expression]


@node
class Minus(Span):
    """A prefix minus in a chain of operators."""


@node
class Infix(Span):
    """A chain of operators, flat because their fixities depend on the scope.

    `operators[i]` stands between `operands[i]` and `operands[i + 1]`, and `minuses[i]` before `operands[i]`.
    """

    operands: list[Expression]
    operators: list[Variable | Constructor]
    minuses: dict[int, Minus]


@node
class Parenthesised(Span):
    inner: Expression


@node
class LeftSection(Span):
    operand: Expression
    operator: Variable | Constructor


@node
class RightSection(Span):
    operator: Variable | Constructor
    operand: Expression


@node
class Lambda(Span):
    patterns: list[Pattern]
    body: Expression


@node
class LambdaCase(Span):
    alternatives: list[Alternative]


@node
class Let(Span):
    declarations: list[Declaration]
    body: Expression


@node
class If(Span):
    condition: Expression
    consequent: Expression
    alternative: Expression


@node
class Case(Span):
    scrutinee: Expression
    alternatives: list[Alternative]


@node
class Do(Span):
    """The last statement is always an expression, so it stands apart."""

    statements: list[Statement]
    last: Expression


@node
class Tuple(Span):
    """Two components or more. A section leaves some out."""

    components: list[Expression | None]


@node
class List(Span):
    """One element or more."""

    elements: list[Expression]


@node
class Sequence(Span):
    first: Expression
    second: Expression | None
    last: Expression | None


@node
class Comprehension(Span):
    element: Expression
    statements: list[Statement]


@node
class Annotated(Span):
    expression: Expression
    type: Type


@node
class FieldValue(Span):
    label: Ident
    value: Expression


@node
class Construction(Span):
    constructor: Constructor
    fields: list[FieldValue]


@node
class Update(Span):
    """One field or more."""

    record: Expression
    fields: list[FieldValue]


@node
class Hole(Span):
    """`_` in an expression."""


@node
class RecordLiteral(Span):
    """`{x: a, y: b | rest}`. There is a rest only after a field."""

    fields: list[FieldValue]
    rest: Expression | None


@node
class Selection(Span):
    record: Expression
    label: Ident


@node
class Selector(Span):
    """`(.x)`, or `(.x.y)`."""

    labels: list[Ident]


@node
class ImplicitParameter(Span):
    name: str  # With its `?`.


Expression = (
    Variable
    | RecordLiteral
    | Selection
    | Selector
    | ImplicitParameter
    | Constructor
    | Literal
    | Application
    | Infix
    | Parenthesised
    | LeftSection
    | RightSection
    | Lambda
    | LambdaCase
    | Let
    | If
    | Case
    | Do
    | Tuple
    | List
    | Sequence
    | Comprehension
    | Annotated
    | Construction
    | Update
    | Hole
)

# Statements: of a `do`, a comprehension or a guard


@node
class Generator(Span):
    pattern: Pattern
    source: Expression


@node
class LetStatement(Span):
    declarations: list[Declaration]


Statement = Generator | LetStatement | Expression


@node
class Guarded(Span):
    """A plain right-hand side has no guards."""

    guards: list[Statement]
    body: Expression


@node
class RightHandSide(Span):
    choices: list[Guarded]
    where: list[Declaration]


@node
class Alternative(Span):
    pattern: Pattern
    right: RightHandSide


# Patterns. Parentheses leave no node.


@node
class VariablePattern(Span):
    name: str


@node
class Wildcard(Span):
    pass


@node
class ConstructorPattern(Span):
    constructor: Constructor
    arguments: list[Pattern]


@node
class InfixPattern(Span):
    """A flat chain, as `Infix` is."""

    operands: list[Pattern]
    operators: list[Constructor]


@node
class FieldPattern(Span):
    label: Ident
    pattern: Pattern


@node
class LabelledPattern(Span):
    constructor: Constructor
    fields: list[FieldPattern]


@node
class TuplePattern(Span):
    components: list[Pattern]


@node
class ListPattern(Span):
    elements: list[Pattern]


@node
class AsPattern(Span):
    variable: VariablePattern
    pattern: Pattern


@node
class LazyPattern(Span):
    pattern: Pattern


@node
class BangPattern(Span):
    pattern: Pattern


@node
class AnnotatedPattern(Span):
    pattern: Pattern
    type: Type


@node
class RecordPattern(Span):
    fields: list[FieldPattern]
    rest: Pattern | None


Pattern = (
    VariablePattern
    | RecordPattern
    | Wildcard
    | Literal
    | ConstructorPattern
    | InfixPattern
    | LabelledPattern
    | TuplePattern
    | ListPattern
    | AsPattern
    | LazyPattern
    | BangPattern
    | AnnotatedPattern
)

# Declarations


@node
class Signature(Span):
    names: list[Ident]
    type: Type


@node
class FixityDeclaration(Span):
    associativity: OneOf["infixl", "infixr", "infix"]
    precedence: int
    operators: list[Ident]


@node
class Clause(Span):
    """One equation of a function. `x = e` is a clause with no patterns."""

    name: Ident
    patterns: list[Pattern]
    right: RightHandSide
    # Where the name stands between two patterns, those of them that are chains with no parentheses around them.
    bare_operands: tuple[InfixPattern, ...] = ()


@node
class PatternBinding(Span):
    pattern: Pattern
    right: RightHandSide


@node
class Field(Span):
    """`x, y :: Int` is two fields that share one type node."""

    label: Ident | None
    type: Type
    strict: bool


@node
class ConstructorDeclaration(Span):
    name: Ident
    fields: list[Field]
    form: OneOf["prefix", "infix", "record"]


@node
class DataDeclaration(Span):
    newtype: bool
    context: list[Type]
    name: Ident
    parameters: list[TypeBinder]
    constructors: list[ConstructorDeclaration]
    deriving: list[TypeConstructor]


@node
class SynonymDeclaration(Span):
    name: Ident
    parameters: list[TypeBinder]
    type: Type


@node
class Dependency(Span):
    determining: list[Ident]
    determined: list[Ident]


@node
class ClassDeclaration(Span):
    context: list[Type]
    name: Ident
    parameters: list[TypeBinder]
    dependencies: list[Dependency]
    body: list[Declaration]
    modifiers: frozenset[str] = frozenset()  # Of `overlap`, `closed`, `local` and `global`.


@node
class InstanceDeclaration(Span):
    """The head of `instance name :: P => t` is the `NamedPredicate` for `name :: t`. An instance may be in a `let`."""

    overlap: OneOf["OVERLAPPING", "OVERLAPPABLE", "OVERLAPS"] | None
    context: list[Type]
    head: Type
    body: list[Declaration]


@node
class OverDeclaration(Span):
    name: Ident
    context: list[Type]
    type: Type


@node
class Equation(Span):
    left: Type
    right: Type


@node
class RuleDeclaration(Span):
    """`improve (predicates) using equations`."""

    predicates: list[Type]
    equations: list[Equation]


@node
class CoercionDeclaration(Span):
    lower: TypeConstructor
    upper: TypeConstructor
    right: RightHandSide


@node
class ImplicitBinding(Span):
    """`?x = e`. A block that has one has nothing else."""

    name: Ident
    right: RightHandSide


@node
class DefaultDeclaration(Span):
    types: list[Type]


@node
class PrimitiveDeclaration(Span):
    """`foreign import prim "intAdd" primIntAdd :: Int -> Int -> Int`, which only the library may write."""

    primitive: str
    name: Ident
    type: Type


@node
class Broken(Span):
    """A declaration that did not parse, with a guess at the names that it declares, so that their uses stay silent."""

    form: OneOf["signature", "binding", "type", "instance", "import", "other"]
    values: list[Ident]
    types: list[Ident]


Declaration = (
    Signature
    | FixityDeclaration
    | Clause
    | PatternBinding
    | DataDeclaration
    | SynonymDeclaration
    | ClassDeclaration
    | InstanceDeclaration
    | OverDeclaration
    | RuleDeclaration
    | CoercionDeclaration
    | ImplicitBinding
    | DefaultDeclaration
    | PrimitiveDeclaration
    | Broken
)

# Modules


@node
class Item(Span):
    """An entry of an import or export list. `T(..)` has `everything`; `T` and `x` have None for `members`."""

    namespace: OneOf["value", "type", "module"]
    name: Ident
    members: list[Ident] | None
    everything: bool


@node
class Import(Span):
    module: Ident
    qualified: bool
    alias: Ident | None
    hiding: bool
    items: list[Item] | None


@node
class Header(Span):
    name: Ident
    exports: list[Item] | None
