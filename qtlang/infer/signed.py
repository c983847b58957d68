"""Checks something against a signature: its variables are rigid, and its context is given."""

from collections.abc import Sequence

from qtlang import core
from qtlang.diagnostics import Span
from qtlang.infer.context import Context
from qtlang.infer.outcome import Observation
from qtlang.names import Name
from qtlang.scope.bindings import Function
from qtlang.solver.signatures import meet_signature
from qtlang.syntax import tree
from qtlang.types.printing import Note
from qtlang.types.schemes import Scheme
from qtlang.types.terms import Bound, Predicate, Rigid, Type, has_error, substitute, substitute_in


class UnderSignature:
    """Whatever is checked in this `with` block may use the evidence in `dictionaries`."""

    def __init__(
        self, cx: Context, scheme: Scheme, origin: str, span: Span, site: Span | None = None, head: Sequence[Bound] = ()
    ) -> None:
        """`site` is where its context is stated, if that is not at `span`. `head` has an instance's own variables."""
        self.cx, self.scheme, self.origin, self.span = cx, scheme, origin, span
        self.rigids: Sequence[Type] = [
            Rigid(b.name, b.kind, cx.level + 1, origin, site or span, b in head) for b in scheme.variables
        ]
        self.type = substitute(scheme.body, self.rigids) if self.rigids else scheme.body
        self.context: list[Predicate] = [substitute_in(predicate, self.rigids) for predicate in scheme.context]
        self.dictionaries = [core.Local(f"d{predicate.symbol.name.text}") for predicate in self.context]
        self.trace = cx.trace([self.type])

    def __enter__(self) -> "UnderSignature":
        cx = self.cx
        self._outer = (cx.wanteds, cx.assumptions, cx.mark())
        cx.level += 1
        cx.wanteds = []
        if self.context:
            given = zip(self.context, self.dictionaries, strict=True)
            cx.assumptions = cx.solver.assume(given, self.span, self.origin, cx.assumptions)
        for name, t in self.scheme.scoped:
            cx.bind_type(name, substitute(t, self.rigids))
        return self

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        cx, trace = self.cx, self.trace
        wanteds, inside = cx.wanteds, cx.assumptions if self.context else None
        cx.wanteds, cx.assumptions, mark = self._outer
        cx.level -= 1
        cx.restore(mark)
        if failure or not (wanteds or trace):
            return
        if trace:
            trace.signature = self.context
        cx.solver.faulty |= has_error(self.type)
        cx.wanteds += meet_signature(cx.solver, wanteds, inside, self.type, cx.level, trace)
        if trace:
            trace.conclude(self.origin)

    def abstract(self, body: core.Expression) -> core.Expression:
        return core.abstract(self.dictionaries, body)

    def observe(self, span: Span, text: str, meaning: Name | Span) -> None:
        self.cx.observe(Observation(span, text, self.scheme, meaning=meaning, trace=self.trace))


def check_instance_of(
    cx: Context, general: Scheme, value: core.Expression, expected: Type, span: Span, text: str, why: Note
) -> core.Expression:
    """Uses a value of a general type where a type that should be an instance of it is expected."""
    found, evidence = cx.instantiate(general, span, text)
    cx.expect(expected, found, span, why)
    return core.apply(value, evidence)


def check_clauses(cx: Context, function: Function, expected: Type, why: Note) -> core.Expression:
    """Against a signature. Under `Subtyping`, patterns may be of supertypes of its parameters."""
    patterns = (pattern for clause in function.clauses for pattern in clause.patterns)
    is_direct = not cx.implicit or all(isinstance(p, tree.VariablePattern | tree.Wildcard) for p in patterns)
    return (cx.check if is_direct else cx.coerce)(function, expected, why)
