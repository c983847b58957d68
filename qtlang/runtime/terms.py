"""The language that the passes work on: core with its patterns taken apart and its evaluation order in the open.

Within one function, each `Var` has one binder. Terms are never changed once built, so passes may share them.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable
from dataclasses import field

from qtlang.runtime.values import Value
from qtlang.structures import dataclass

_numbers = itertools.count()


class Var:
    """A local variable. All but its number is filled in by `occurrences`."""

    __slots__ = ("captured", "demanded", "level", "number", "uses")

    def __init__(self) -> None:
        self.number = next(_numbers)
        self.level = 0  # How many lambdas lie around its binder.
        self.uses = 0
        self.captured = False  # It is used under a further lambda, so perhaps many times.
        self.demanded = False  # Evaluating it is the first thing that its scope does.


@dataclass(slots=True, eq=False)
class Const:
    """A value with no thunk in it."""

    value: Value


@dataclass(slots=True, eq=False)
class Ref:
    definition: Definition


@dataclass(slots=True, eq=False)
class Fall:
    """Goes on to the second term of the nearest `Or`. It only stands in tail position of the first."""


@dataclass(slots=True, eq=False)
class _Compound:
    free: frozenset[Var] | None = field(default=None, init=False)


@dataclass(slots=True, eq=False)
class Con(_Compound):
    """A constructor with one field or more, or a dictionary."""

    tag: int
    fields: list[Term]
    is_dictionary: bool = False


@dataclass(slots=True, eq=False)
class Lam(_Compound):
    parameters: list[Var]
    body: Term


@dataclass(slots=True, eq=False)
class App(_Compound):
    """A call of a function whose arity shows only at run time."""

    function: Term
    arguments: list[Term]


@dataclass(slots=True, eq=False)
class Call(_Compound):
    """A call of a known function, with exactly its arguments."""

    function: Function
    arguments: list[Term]


@dataclass(slots=True, eq=False)
class Prim(_Compound):
    operator: Operator
    arguments: list[Term]


@dataclass(slots=True, eq=False)
class Is(_Compound):
    """Whether the subject has this constructor, as a Bool."""

    subject: Term
    tag: int
    siblings: int
    template: str  # The test in Python, of the subject `A` and the tag `B`.


@dataclass(slots=True, eq=False)
class If(_Compound):
    condition: Term
    yes: Term
    no: Term


@dataclass(slots=True, eq=False)
class Or(_Compound):
    first: Term
    second: Term


@dataclass(slots=True, eq=False)
class Block(_Compound):
    statements: list[Statement]
    result: Term


@dataclass(slots=True, eq=False)
class Let:
    variable: Var
    term: Term


@dataclass(slots=True, eq=False)
class Eval:
    """Evaluates now. If that is an `effect`, nothing that follows may be evaluated before it."""

    variable: Var
    term: Term
    effect: bool = False


@dataclass(slots=True, eq=False)
class Unpack:
    """Evaluates a value whose constructor is known, and names its fields."""

    term: Term
    fields: list[Var]
    strict: tuple[bool, ...]


@dataclass(slots=True, eq=False)
class Rec:
    """Definitions in scope in one another. The `functions` are only ever called, with exactly their arguments."""

    values: list[tuple[Var, Term]]
    functions: list[tuple[Var, Lam]]


Atom = Var | Const | Ref
Term = Var | Const | Ref | Fall | Con | Lam | App | Call | Prim | Is | If | Or | Block
Statement = Let | Eval | Unpack | Rec


@dataclass(frozen=True, slots=True, eq=False)
class Operator:
    """A primitive operation, as a Python expression of the operands `A`, `B` and `C`."""

    template: str
    operands: str  # A letter for each: `n` a number, `v` any other evaluated value, `_` one left unevaluated.
    arithmetic: bool = False  # Numbers to a number or a Bool, so it can be folded, and nested in others.
    total: bool = False  # It is cheap and cannot fail, so it may be done before it is needed.
    divides: bool = False  # It is total when `B` is a positive constant.
    wraps: bool = False  # The result is yet to be cut to 64 bits.
    lazy: bool = False  # The result may be a thunk.

    @property
    def repeats_operands(self) -> bool:
        return " if " in self.template


class Definition:
    """A global, or a global applied to constant dictionaries. Its source is lowered when it is first asked for."""

    def __init__(self, label: str, load: Callable[[], tuple[Term, int]]) -> None:
        self.label = label  # For whoever debugs a pass.
        self._load = load
        self._source: Term | None = None
        self.size = 0
        self.dictionaries: dict[Var, Ref] = {}  # The free variables of the source.
        self.depth = 0  # How deeply the dictionaries nest.
        self.simplified = False
        self.performed = False
        self.specialisations: dict[tuple[Definition, ...], Definition] = {}
        self.functions: dict[int, Function] = {}

    def source(self) -> Term:
        if self._source is None:
            self._source, self.size = self._load()
        return self._source

    def replace(self, source: Term, size: int) -> None:
        self._source, self.size = source, size


@dataclass(slots=True, eq=False)
class Function:
    """Closed code of a fixed arity: a definition applied to so many arguments, or a lifted local function.

    Each pass adds what it learns, when that is first asked for.
    """

    arity: int
    definition: Definition | None = None
    simplified: Lam | None = None
    size: int = 0
    recursive: bool = False
    fixed: frozenset[int] = frozenset()  # The parameters that it passes on unchanged whenever it calls itself.
    lifted: Lam | None = None
    scheduled: Lam | None = None
    strict: tuple[bool, ...] = ()  # Callers evaluate these arguments.
    gives_value: bool | None = None  # It never returns a thunk.
    bounces: frozenset[Function] = frozenset()  # It returns its tail calls of these as thunks.
    busy: bool = False  # A pass is at work on it, so a call that the pass meets closes a cycle.


FALL = Fall()
FALLING = Var()  # It counts as free in a term that may fall.
FIRST_WORLD = Const(0)  # What the action of a run is applied to. Code that sees this very term runs only once.
_NOTHING: frozenset[Var] = frozenset()


def block(statements: list[Statement], result: Term) -> Term:
    if not statements:
        return result
    if isinstance(result, Block):
        return Block(statements + result.statements, result.result)
    return Block(statements, result)


def construct(tag: int, fields: list[Term]) -> Term:
    constants = [field.value for field in fields if isinstance(field, Const)]
    return Const((tag, *constants)) if len(constants) == len(fields) else Con(tag, fields)


def fresh(count: int) -> list[Var]:
    return [Var() for _ in range(count)]


def in_order(variables: Iterable[Var]) -> list[Var]:
    return sorted(variables, key=lambda variable: variable.number)


def free(term: Term) -> frozenset[Var]:
    if isinstance(term, _Compound):
        if term.free is None:
            term.free = _free(term)
        return term.free
    if isinstance(term, Var):
        return frozenset((term,))
    return frozenset((FALLING,)) if term is FALL else _NOTHING


def _free(term: Term) -> frozenset[Var]:
    match term:
        case Lam():
            return free(term.body).difference(term.parameters)
        case Or():
            return free(term.first) - {FALLING} | free(term.second)
        case Block():
            found = set(free(term.result))
            for statement in reversed(term.statements):
                if not isinstance(statement, Let) or statement.variable in found:
                    found |= mentioned(statement)
                    found.difference_update(binders(statement))
            return frozenset(found)
    return _NOTHING.union(*[free(child) for child in children(term)])


def children(term: Term) -> list[Term]:
    """The parts of a term that binds nothing."""
    match term:
        case Call() | Prim():
            return term.arguments
        case App():
            return [term.function, *term.arguments]
        case Con():
            return term.fields
        case Is():
            return [term.subject]
        case If():
            return [term.condition, term.yes, term.no]
        case Or():
            return [term.first, term.second]
    return []


def binders(statement: Statement) -> list[Var]:
    if isinstance(statement, Rec):
        return [variable for variable, _ in (*statement.values, *statement.functions)]
    return statement.fields if isinstance(statement, Unpack) else [statement.variable]


def mentioned(statement: Statement) -> frozenset[Var]:
    if isinstance(statement, Rec):
        return _NOTHING.union(*[free(term) for _, term in (*statement.values, *statement.functions)])
    return free(statement.term)
