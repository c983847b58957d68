"""The state of inference within one unit, and the few operations that every rule is made of."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from qtlang import core
from qtlang.diagnostics import Code, Diagnostic, Rejected, Severity, Span
from qtlang.infer.mismatches import describe_mismatch
from qtlang.infer.outcome import Demand, Observation, Outcome
from qtlang.infer.unknown import unknown_name
from qtlang.names import Name
from qtlang.scope.free import FreeVariables
from qtlang.scope.names import Namespace, ambiguity
from qtlang.scope.unused import unused
from qtlang.solver.loop import Solver
from qtlang.solver.predicates import Assumptions, Wanted
from qtlang.solver.trace import Trace
from qtlang.structures import dataclass
from qtlang.syntax import tree
from qtlang.syntax.fixity import CONS_FIXITY, DEFAULT_FIXITY, Fixity
from qtlang.types.declared import CLASSES
from qtlang.types.environment import FIXITIES
from qtlang.types.kinds import CONSTRAINT, STAR, Kind
from qtlang.types.printing import Note
from qtlang.types.relations import subtype
from qtlang.types.schemes import OpenVariable, Scheme, fresh_variables
from qtlang.types.terms import ARROW, ERROR, Con, Predicate, Type, Var, resolve, substitute, substitute_in, symbol
from qtlang.types.unification import Mismatch

# A typing rule checks a node against the type that is expected of it, for the reason given, and returns its core.
Rule = Callable[["Context", Any, Type, Note], core.Expression]
NO_REASON: Note = ("",)


@dataclass(slots=True)
class Variable:
    """A local variable, or a top-level one while its own group is being inferred."""

    type: Type | Scheme
    value: core.Expression
    site: Span
    fixity: Fixity = DEFAULT_FIXITY
    warned: bool = False
    defining: bool = False  # Its body is being checked against its signature.
    used: bool = False


@dataclass(frozen=True, slots=True, eq=False)
class _Identity:
    note: Note

    def __hash__(self) -> int:
        return id(self.note)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Identity) and other.note is self.note


class Context:
    def __init__(self, solver: Solver, out: Outcome, rules: Mapping[type, Rule]) -> None:
        self.solver = solver
        self.env = solver.env
        self.dialect = solver.env.dialect
        self.implicit = self.dialect.has("Subtyping")
        self.unifier = solver.unifier
        self.out = out
        self.rules = rules
        self.free = FreeVariables()
        self.level = 0
        self.wanteds: list[Wanted] = out.residue
        self.assumptions: Assumptions | None = None
        self.subject = ""  # The top-level binding at hand.
        self.locals: dict[str, Variable] = {}
        self.type_variables: dict[str, Type] = {}
        self.group: dict[Name, Variable] = {}
        self.afterwards: list[Callable[[], None]] = []  # What waits for the end of the definition at hand.
        self.mismatches = 0
        self._said: dict[Hashable, int] = {}
        self.applied_to: dict[Span, Sequence[tree.Expression]] = {}  # For a selection, the arguments after it.
        self._shadowed: list[tuple[dict[str, Any], str, object] | Callable[[], None]] = []
        self._opens: dict[OpenVariable, Var] = {}

    def check(self, node: Span, expected: Type, why: Note) -> core.Expression:
        return self.rules[type(node)](self, node, expected, why)

    def infer(self, node: Span) -> tuple[Type, core.Expression]:
        found = Var(self.level)
        return found, self.check(node, found, NO_REASON)

    def coerce(self, node: Span, expected: Type, why: Note) -> core.Expression:
        """Checks a node in a place where, under `Subtyping`, a value of a subtype will do."""
        if not self.implicit:
            return self.rules[type(node)](self, node, expected, why)
        while isinstance(node, tree.Parenthesised):
            node = node.inner
        if isinstance(node, tree.If | tree.Case):  # Their branches are coerced one by one.
            return self.check(node, expected, why)
        if not isinstance(node, tree.Variable | tree.Literal) and self._is_equality(subtype(self.fresh(), expected)):
            return self.check(node, expected, why)
        found, value = self.infer(node)
        local = self.locals.get(node.name) if isinstance(node, tree.Variable) else None
        if local and isinstance(local.type, Var):  # The same type, but an error can tell from it which use fixed it.
            found = local.type
        return self.converted(value, found, expected, node, why)

    def converted(self, value: core.Expression, found: Type, expected: Type, span: Span, why: Note) -> core.Expression:
        if not self.implicit or resolve(found) is resolve(expected):
            self.expect(expected, found, span, why)
            return value
        wanted = Wanted(subtype(found, expected), span, ("this expression",), self.assumptions, why=why)
        mark = len(self.unifier.trail)
        if self._is_equality(wanted.predicate) and self.unifier.attempt(expected, found):
            self.solver.fixers.update(dict.fromkeys(self.unifier.bound_since(mark), wanted))
            return value
        self.wanteds.append(wanted)
        return core.Apply(wanted.evidence, [value])

    def _is_equality(self, predicate: Predicate) -> bool:
        return self.solver.owner(predicate).is_equality(predicate, self.assumptions)

    def fresh(self, kind: Kind = STAR, name: str = "") -> Var:
        return Var(self.level, kind, name)

    # Diagnostics

    def report(self, code: Code, span: Span, message: str, severity: Severity = "error") -> None:
        self.add(Diagnostic(code, span, message, severity))

    def add(self, diagnostic: Diagnostic | None, mistake: Hashable = None) -> None:
        """A later diagnostic for the same mistake becomes a related place of the first."""
        self.solver.faulty |= diagnostic is None or diagnostic.severity == "error"
        if diagnostic is None:
            return
        diagnostics = self.out.diagnostics
        mistake = mistake or (diagnostic.message if "is not in scope" in diagnostic.message else diagnostic)
        at = self._said.setdefault(mistake, len(diagnostics))
        if at == len(diagnostics):
            diagnostics.append(diagnostic)
        else:
            diagnostics[at] = replace(
                diagnostics[at], related=(*diagnostics[at].related, (diagnostic.span, "and here"))
            )

    def amend(self, line: str) -> None:
        """Adds a line to the latest diagnostic."""
        latest = self.out.diagnostics[-1]
        self.out.diagnostics[-1] = replace(latest, message=f"{latest.message}\n{line}")

    def say(self, note: Note) -> str:
        return self.env.printer().note(note)

    def failed(self, span: Span, expected: Type) -> core.Expression:
        """The rule for an expression whose fault has been reported."""
        self.solver.faulty = True
        self.unifier.unify(expected, ERROR)
        return self.solver.failure("this expression has an error", span)

    def has_errors(self, since: int, but: Code | None = None) -> bool:
        return any(d.severity == "error" and d.code != but for d in self.out.diagnostics[since:])

    def define(self, name: Name, value: core.Expression, span: Span, since: int = 0) -> None:
        """Core with a type error in it must never run."""
        failed = self.has_errors(since)
        self.out.definitions[name] = self.solver.failure(f"`{name.text}` has an error", span) if failed else value

    @contextlib.contextmanager
    def definition(self, subject: str) -> Iterator[None]:
        """Around one top-level binding or method. After a mismatch, its missing instances are most likely an echo."""
        if self.level:  # The methods of a local instance are part of the definition around them.
            yield
            return
        diagnostics = self.out.diagnostics
        mark, self.subject, self.solver.faulty = len(diagnostics), subject, False
        self.solver.reported.clear()
        self._said.clear()
        self.solver.supplied.clear()
        self.solver.searched, self.solver.ambiguity = 0, None
        yield
        self.solver.conclude()
        while self.afterwards:
            self.afterwards.pop(0)()
        self._said.clear()
        self.solver.ambiguity = None
        if any(d.code in ("type-mismatch", "infinite-type") for d in diagnostics[mark:]):
            diagnostics[mark:] = [d for d in diagnostics[mark:] if d.code not in ("no-instance", "ambiguous-type")]
        self.out.faulty |= self.solver.faulty

    # Types

    def expect(self, expected: Type, found: Type, span: Span, why: Note) -> None:
        try:
            self.unifier.unify(expected, found)
        except Mismatch as mismatch:
            diagnostic = describe_mismatch(self.env.printer(), mismatch, expected, found, span, why)
            self.mismatches += 1
            # One reason reaches all the branches that it is a reason for.
            self.add(diagnostic, (_Identity(why), diagnostic.message))

    def as_function(self, t: Type) -> tuple[Type, ...] | None:
        """The parameter and the result, if the type is or can become a function's."""
        shape = resolve(t)
        if isinstance(shape, Con) and shape.symbol is ARROW:
            return shape.arguments
        parts = (Var(self.level), Var(self.level))
        return parts if self.unifier.attempt(shape, Con(ARROW, parts)) else None

    def want(self, predicate: Predicate, span: Span, reason: Note) -> core.Slot:
        wanted = Wanted(predicate, span, reason, self.assumptions, core.Slot())
        self.wanteds.append(wanted)
        return wanted.evidence

    def want_class(self, name: Name, t: Type, span: Span, reason: Note, kind: Kind = STAR) -> core.Slot:
        """For the library's classes that syntax stands for, whether or not they are in scope."""
        return self.want(Con(symbol(name, (kind, CONSTRAINT), CLASSES), (t,)), span, reason)

    def instantiate(self, scheme: Scheme, span: Span, text: str) -> tuple[Type, list[core.Expression]]:
        if not scheme.variables and not scheme.context:
            return scheme.body, []
        values = fresh_variables(scheme.variables, self.level)
        for at, variable in enumerate(scheme.opens, len(values) - len(scheme.opens)):
            values[at] = self._open(variable, scheme.variables[at].kind, span)
        reason = ("the use of `{}`", text)
        return substitute(scheme.body, values), [
            self.want(substitute_in(p, values), span, reason) for p in scheme.context
        ]

    def _open(self, variable: OpenVariable, kind: Kind, span: Span) -> Var:
        if variable not in self._opens:
            self._opens[variable] = Var(0, kind)
            self.out.demands.append(Demand(variable, self._opens[variable], span, self.subject or "this declaration"))
        return self._opens[variable]

    # Names

    def mark(self) -> int:
        return len(self._shadowed)

    def bind(self, name: str, variable: Variable) -> None:
        self._shadowed.append((self.locals, name, self.locals.get(name)))
        self.locals[name] = variable

    def bind_type(self, name: str, t: Type) -> None:
        self._shadowed.append((self.type_variables, name, self.type_variables.get(name)))
        self.type_variables[name] = t

    def on_restore(self, action: Callable[[], None]) -> None:
        self._shadowed.append(action)

    def restore(self, mark: int) -> None:
        """Ends the scope of all that was bound since the mark."""
        while len(self._shadowed) > mark:
            entry = self._shadowed.pop()
            if not isinstance(entry, tuple):
                entry()
                continue
            table, name, before = entry
            if table is self.locals and not table[name].used and name[0] != "_":
                self.out.optional.append(unused(table[name].site, f"`{name}`"))
            if before is None:
                del table[name]
            else:
                table[name] = before

    def own(self, text: str) -> Name:
        return Name(self.env.module, text)

    def lookup(self, namespace: Namespace, written: str, span: Span, what: str) -> Name:
        """What a name means at the top level. Raises `Rejected` unless that is one thing."""
        meanings = self.env.meanings(namespace, written)
        if meanings is None:
            raise Rejected
        if len(meanings) == 1:
            return meanings[0]
        if meanings:
            raise Rejected(Diagnostic("scope", span, ambiguity(written, meanings)))
        raise Rejected(unknown_name(self.env, namespace, written, span, what, list(self.locals)))

    def fixity(self, written: str) -> Fixity:
        if written == ":":
            return CONS_FIXITY
        if local := self.locals.get(written):
            return local.fixity
        meanings = self.env.meanings("value", written)
        return (meanings and self.env.get(FIXITIES, meanings[0])) or DEFAULT_FIXITY

    # Explanation

    def trace(self, subjects: list[Type]) -> Trace | None:
        return None if self.out.observations is None else Trace(subjects, () if self.level else self.solver.supplied)

    def observe(self, observation: Observation) -> None:
        if self.out.observations is not None:
            self.out.observations.append(observation)
