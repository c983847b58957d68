"""Checks the kinds in written types, and finds what their names mean."""

from collections.abc import Sequence

from qtlang.diagnostics import Diagnostic, Rejected, Span
from qtlang.infer.constructors import distinct_labels
from qtlang.infer.context import Context
from qtlang.infer.mismatches import counted
from qtlang.infer.outcome import Observation
from qtlang.names import OVERLOADED, Name, is_implicit
from qtlang.scope.bindings import repeated
from qtlang.scope.free import type_names
from qtlang.scope.names import Scope
from qtlang.structures import dataclass
from qtlang.syntax import tree
from qtlang.types.declared import Synonym
from qtlang.types.environment import TYPES
from qtlang.types.kinds import (
    CONSTRAINT,
    STAR,
    Kind,
    KindVariable,
    kind_from,
    parameter_kinds,
    resolve_kind,
    result_kind,
    show_kind,
    unify_kinds,
)
from qtlang.types.terms import ARROW, ERROR, LIST, Symbol, kind_of, tuple_symbol

Variables = dict[str, Kind]


@dataclass(frozen=True, slots=True)
class Pending:
    """A type or class of the group that is being kinded."""

    kind: Kind
    arity: int = 0  # The arguments that it must have, if it is a synonym.


@dataclass(frozen=True, slots=True)
class KindedSignature:
    variables: Variables  # Those that it quantifies.
    explicit: bool
    context: list[tree.Type]
    body: tree.Type


def built_in(written: str) -> Symbol | None:
    if written[0] == "(":
        return tuple_symbol(0 if written == "()" else len(written) - 1)
    return {"[]": LIST, "->": ARROW}.get(written)


class Kinding:
    """A part with an error is noted in `failed`, and becomes the error type. The rest keeps its meaning."""

    def __init__(self, cx: Context) -> None:
        self.cx = cx
        self.pending: dict[Name, Pending] = {}
        self.meanings: dict[tree.TypeConstructor | tree.Ident, Name] = {}
        self.failed: set[tree.Type] = set()
        self.ill_kinded = False  # After one kind error in a type, the next is most likely an echo.

    def binders(self, binders: Sequence[tree.TypeBinder]) -> Variables:
        found: dict[str, tree.TypeBinder] = {}
        for binder in binders:
            if (first := found.setdefault(binder.name, binder)) is not binder:
                self.cx.add(repeated(binder, first, f"the type variable `{binder.name}` is bound twice"))
        return {name: self._kind(binder.kind) if binder.kind else KindVariable() for name, binder in found.items()}

    def implicit(self, types: Sequence[tree.Type], outer: Variables) -> Variables:
        """The variables that nothing around the types binds."""
        written = [name.name for name in type_names(*types) if isinstance(name, tree.TypeVariable)]
        return {name: KindVariable() for name in written if name not in outer and name not in self.cx.type_variables}

    def signature(self, t: tree.Type, outer: Variables) -> KindedSignature:
        explicit, self.ill_kinded = isinstance(t, tree.ForallType), False
        binders, context = [], []
        while isinstance(t, tree.ForallType):
            binders += t.binders
            t = t.body
        while isinstance(t, tree.QualifiedType):
            context += t.context
            t = t.body
        own = self.binders(binders) if explicit else self.implicit([t, *context], outer)
        self.check(t, STAR, outer | own)
        self.context(context, outer | own)
        return KindedSignature(own, explicit, context, t)

    def context(self, context: Sequence[tree.Type], variables: Variables) -> None:
        for predicate in context:
            self.check(predicate, CONSTRAINT, variables)

    def check(self, t: tree.Type, expected: Kind, variables: Variables) -> None:
        try:
            found = self._infer(t, variables, expected)
            if not unify_kinds(expected, found):
                raise Rejected(Diagnostic("kind", t, _wrong_kind(t, expected, found)))
        except Rejected as rejected:
            is_kind_error = rejected.diagnostic is not None and rejected.diagnostic.code == "kind"
            self.cx.add(None if is_kind_error and self.ill_kinded else rejected.diagnostic)
            self.ill_kinded |= is_kind_error
            self.failed.add(t)

    def _infer(self, t: tree.Type, variables: Variables, expected: Kind) -> Kind:
        match t:
            case tree.TypeVariable() | tree.TypeConstructor():
                return self._head(t, 0, variables, expected)
            case tree.TypeApplication():
                return self._application(t, variables, expected)
            case tree.FunctionType():
                parts = [t.argument, t.result]
            case tree.ListType():
                parts = [t.element]
            case tree.TupleType():
                parts = t.components
            case tree.RecordType():
                parts = [*(field.type for field in distinct_labels(self.cx, t.fields)), *filter(None, [t.rest])]
            case tree.Relation():
                kind: Kind = KindVariable() if t.notation == "<:" else STAR
                for argument in t.arguments:
                    self.check(argument, kind, variables)
                return CONSTRAINT
            case tree.NamedPredicate():
                self.check(t.type, STAR, variables)
                self.meanings[t.name] = self._overloaded(t.name)
                return CONSTRAINT
            case tree.KindedType():
                self.check(t.type, kind := self._kind(t.kind), variables)
                return kind
            case _:
                raise Rejected  # The parser has reported a `forall` or a context in this place.
        for part in parts:
            self.check(part, STAR, variables)
        return STAR

    def _overloaded(self, ident: tree.Ident) -> Name:
        if is_implicit(ident.name):
            return Name(OVERLOADED, ident.name)
        name = self.cx.lookup("value", ident.name, ident, "overloaded name")
        if self.cx.env.ask(Scope.parent, name) == name:
            return name
        if self.cx.env.ask(Scope.is_guessed, name):
            raise Rejected
        message = f"`{ident.name}` is not an overloaded name: it has a definition of its own"
        raise Rejected(Diagnostic("scope", ident, message))

    def _application(self, t: tree.TypeApplication, variables: Variables, expected: Kind) -> Kind:
        kind = whole = self._head(t.head, len(t.arguments), variables, expected)
        if isinstance(result_kind(whole), str) and len(t.arguments) > len(takes := parameter_kinds(whole)):
            message = f"{_title(t)} takes {counted(len(takes), 'argument')}, but is given {len(t.arguments)}"
            raise Rejected(Diagnostic("kind", t, message))
        for argument in t.arguments:
            known = resolve_kind(kind)
            parameter, result = known if isinstance(known, tuple) else (KindVariable(), KindVariable())
            if not unify_kinds(kind, (parameter, result)):
                raise Rejected(Diagnostic("kind", t, f"{_title(t)} is given more arguments here than elsewhere"))
            self.check(argument, parameter, variables)
            kind = result
        return kind

    def _head(self, t: tree.Type, given: int, variables: Variables, expected: Kind) -> Kind:
        if isinstance(t, tree.TypeVariable):
            if t.name in variables:
                return variables[t.name]
            if t.name in self.cx.type_variables:
                return kind_of(self.cx.type_variables[t.name]) or KindVariable()
            raise Rejected(Diagnostic("scope", t, f"the type variable `{t.name}` is not in scope"))
        if not isinstance(t, tree.TypeConstructor):
            return self._infer(t, variables, KindVariable())
        if special := built_in(t.name):
            return special.kind
        name = self.meanings[t] = self.cx.lookup("type", t.name, t, "class" if expected == CONSTRAINT else "type")
        known = self.pending.get(name) or self._declared(name)
        self.cx.observe(Observation(t, t.name, ERROR, meaning=name))
        if given < known.arity:
            message = (
                f"the synonym `{t.name}` must have its {counted(known.arity, 'argument')}, but has {given or 'none'}"
            )
            raise Rejected(Diagnostic("kind", t, message))
        return known.kind

    def _declared(self, name: Name) -> Pending:
        declared = self.cx.env.get(TYPES, name)
        if declared is None:
            raise Rejected
        return Pending(declared.symbol.kind, len(declared.parameters) if isinstance(declared, Synonym) else 0)

    def _kind(self, written: tree.Type) -> Kind:
        if isinstance(written, tree.FunctionType):
            return kind_from([self._kind(written.argument)], self._kind(written.result))
        if isinstance(written, tree.TypeConstructor) and written.name in ("*", "★"):
            return STAR
        doubtful = isinstance(written, tree.TypeConstructor) and self.cx.env.meanings("type", written.name) is None
        if not doubtful and not self.cx.dialect.lacking:
            self.cx.report("kind", written, "a kind is made of `*` and `->`")
        return KindVariable()


def _title(t: Span) -> str:
    head = t.head if isinstance(t, tree.TypeApplication) else t
    return f"`{head.name}`" if isinstance(head, tree.TypeVariable | tree.TypeConstructor) else "this type"


def _wrong_kind(t: tree.Type, expected: Kind, found: Kind) -> str:
    is_class, wants_class = result_kind(found) == CONSTRAINT, result_kind(expected) == CONSTRAINT
    if is_class and not wants_class:
        return f"{_title(t)} is a class, but a type is expected here\nA class belongs before `=>`, as in `C a => a`."
    if wants_class and not is_class:
        return f"{_title(t)} is not a class"
    missing = len(parameter_kinds(found)) - len(parameter_kinds(expected))
    kinds = f"expected kind `{show_kind(expected)}`, but found `{show_kind(found)}`"
    return f"{_title(t)} needs {counted(missing, 'more argument')}: {kinds}" if missing > 0 else kinds
