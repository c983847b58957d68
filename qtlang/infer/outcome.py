"""What checking one unit of a module yields, besides the facts that it defines."""

from collections.abc import Sequence
from dataclasses import field

from qtlang import core
from qtlang.diagnostics import Diagnostic, Span
from qtlang.names import Name
from qtlang.solver.predicates import Wanted
from qtlang.solver.trace import Trace
from qtlang.structures import dataclass
from qtlang.types.schemes import OpenVariable, Scheme
from qtlang.types.terms import Type


@dataclass(slots=True)
class Demand:
    """A unit's own copy of an open variable, as its checking left it."""

    variable: OpenVariable
    type: Type
    span: Span
    user: str  # The binding whose use made the demand; empty in the unit that owns the variable.


@dataclass(slots=True)
class Observation:
    """What a piece of source turned out to be."""

    span: Span
    text: str
    general: Type | Scheme
    here: Type | None = None  # At a use, the instance of the general type.
    meaning: Name | Span | None = None  # A top-level name, or the binder of a local one.
    wanteds: Sequence[Wanted] = ()
    trace: Trace | None = None  # At a definition, how its type came about,
    subject: int = 0  # and which of the trace's types is its own.


@dataclass(slots=True, eq=False)
class Outcome:
    diagnostics: list[Diagnostic] = field(default_factory=list)
    optional: list[Diagnostic] = field(default_factory=list)  # The warnings that are shown only on request.
    definitions: dict[Name, core.Expression] = field(default_factory=dict)
    # The types to show for top-level bindings. After an error, their users are given the error type instead.
    types: dict[str, Scheme] = field(default_factory=dict)
    declared: list[Name] = field(default_factory=list)  # The instances and coercions that it tried to declare,
    admitted: dict[Span, Name] = field(default_factory=dict)  # and by their declarations, those that stand.
    # For the module's last pass.
    demands: list[Demand] = field(default_factory=list)
    residue: list[Wanted] = field(default_factory=list)
    faulty: bool = False
    # Only when the unit is checked again in order to explain it.
    observations: list[Observation] | None = None
