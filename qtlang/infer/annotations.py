"""Turns written types, once kinded, into types, predicates and schemes."""

from collections.abc import Mapping, Sequence

from qtlang.diagnostics import Diagnostic, Remedy, Span
from qtlang.infer.context import Context
from qtlang.infer.kinding import KindedSignature, Kinding, Variables, built_in
from qtlang.infer.outcome import Observation
from qtlang.solver.signatures import check_unambiguous, improved
from qtlang.syntax import tree
from qtlang.types.declared import Class, Synonym
from qtlang.types.environment import TYPES
from qtlang.types.kinds import STAR, settled
from qtlang.types.printing import Note
from qtlang.types.records import DISJOINT, has, lacks, record_type, row_of
from qtlang.types.relations import subtype
from qtlang.types.schemes import ERROR_SCHEME, Scheme, monomorphic
from qtlang.types.terms import (
    ERROR,
    Alias,
    Bound,
    Con,
    Predicate,
    Type,
    applied,
    function,
    has_error,
    is_constructed,
    is_error,
    kind_of,
    leaves,
    list_type,
    measured,
    resolve,
    substitute,
    tuple_type,
)
from qtlang.types.unification import match


def bound_variables(variables: Variables, first: int = 0) -> tuple[Bound, ...]:
    return tuple(Bound(at, name, settled(kind)) for at, (name, kind) in enumerate(variables.items(), first))


class Conversion:
    def __init__(self, kinding: Kinding, bound: Sequence[Bound] = ()) -> None:
        self.cx = kinding.cx
        self.kinding = kinding
        self.bound = tuple(bound)
        self.variables: Mapping[str, Type] = self.cx.type_variables | {variable.name: variable for variable in bound}

    def type(self, t: tree.Type) -> Type:
        if t in self.kinding.failed:
            return ERROR
        match t:
            case tree.TypeVariable():
                return self.variables[t.name]
            case tree.FunctionType():
                return function([self.type(t.argument)], self.type(t.result))
            case tree.TypeConstructor():
                return self._applied(t, [])
            case tree.TypeApplication():
                return self._applied(t.head, [self.type(argument) for argument in t.arguments])
            case tree.ListType():
                return list_type(self.type(t.element))
            case tree.TupleType():
                return tuple_type([self.type(component) for component in t.components])
            case tree.KindedType():
                return self.type(t.type)
            case tree.RecordType():
                return self._record(t)
            case tree.Relation():
                return _relation(t, [self.type(argument) for argument in t.arguments])
            case tree.NamedPredicate():
                return self._named(t)
        return ERROR

    def _record(self, t: tree.RecordType) -> Type:
        fields = {field.label.name: field for field in reversed(t.fields)}
        rest = self.type(t.rest) if t.rest else None
        if t.rest and rest and is_constructed(rest) and not is_error(rest):
            row = row_of(rest)
            again = [label for label in row.labels if label in fields] if row else []
            if again or not row:
                fault = f"already has a field `{again[0]}`" if again else "is not an anonymous record"
                self.cx.report("kind", t.rest, self.cx.say(("the rest of this record, `{}`, {}", rest, fault)))
                return ERROR
        return record_type([(label, self.type(field.type)) for label, field in fields.items()], rest)

    def _named(self, written: tree.NamedPredicate) -> Type:
        """`name :: t` is the name's class, at the types that make its declared type `t`."""
        declared, t = self.cx.env.get(TYPES, self.kinding.meanings[written.name]), self.type(written.type)
        if not isinstance(declared, Class) or not declared.methods or has_error(t, declared.methods[0].scheme.body):
            return ERROR
        template, found = declared.methods[0].scheme, dict[int, Type]()
        self.cx.observe(Observation(written.name, written.name.name, template, meaning=declared.symbol.name))
        if match([template.body], [t], found):
            return Con(declared.symbol, tuple(found[at] for at in range(len(found))))
        note = ("`{}` does not fit the type of `{}`, which is `{}`", t, written.name.name, monomorphic(template.body))
        self.cx.report("bad-declaration", written.type, self.cx.say(note))
        return ERROR

    def _applied(self, head: tree.Type, arguments: list[Type]) -> Type:
        result: Type
        if not isinstance(head, tree.TypeConstructor):
            result = self.type(head)
        elif special := built_in(head.name):
            result = Con(special)
        elif (declared := self.cx.env.get(TYPES, self.kinding.meanings[head])) is None:
            return ERROR
        elif isinstance(declared, Synonym):
            count = len(declared.parameters)
            result, arguments = _expanded(declared, arguments[:count]), arguments[count:]
        else:
            result = Con(declared.symbol)
        for argument in arguments:
            expansion = applied(result, argument)
            result = (
                Alias(result.symbol, (*result.arguments, argument), expansion)
                if isinstance(result, Alias)
                else expansion
            )
        return result

    def predicate(self, written: tree.Type) -> Predicate:
        found = resolve(self.type(written))
        return found if isinstance(found, Con) else ERROR

    def context(self, written: Sequence[tree.Type], flexible: bool = False) -> tuple[Predicate, ...]:
        context = tuple(self.predicate(predicate) for predicate in written)
        for predicate, span in zip(context, written, strict=True) if not flexible else ():
            check_simple(self.cx, predicate, span)
        return context

    def scheme(self, signature: KindedSignature) -> Scheme:
        """Its variables come after those that are already bound."""
        own = bound_variables(signature.variables, len(self.bound))
        inner = Conversion(self.kinding, (*self.bound, *own))
        is_scoped = signature.explicit and self.cx.dialect.has("ScopedTypeVariables")
        scoped = tuple((variable.name, variable) for variable in own) if is_scoped else ()
        return Scheme(inner.bound, inner.context(signature.context), measured(inner.type(signature.body)), (), scoped)


def _relation(written: tree.Relation, arguments: list[Type]) -> Predicate:
    if written.label:
        label = written.label.name
        return has(arguments[0], label, arguments[1]) if written.notation == "has" else lacks(arguments[0], label)
    if written.notation == "#":
        return Con(DISJOINT, tuple(arguments))
    return subtype(arguments[0], arguments[1], kind_of(arguments[0]) or STAR)


def _expanded(synonym: Synonym, arguments: list[Type]) -> Type:
    expansion = measured(substitute(synonym.body, arguments))
    keeps_all = not arguments or len(leaves(synonym.body)) == len(arguments)
    return Alias(synonym.symbol, tuple(arguments), expansion) if keeps_all and not is_error(expansion) else expansion


def check_simple(cx: Context, predicate: Predicate, span: Span, inferred: bool = False) -> None:
    """Haskell 2010 lets a context constrain only variables, alone or applied."""
    if cx.dialect.has("FlexibleContexts") or predicate.symbol.notation:
        return
    if any(isinstance(resolve(argument), Con) and not is_error(argument) for argument in predicate.arguments):
        what = "the inferred predicate" if inferred else "the predicate"
        report_extension(cx, span, ("{} `{}`", what, predicate), "FlexibleContexts")


def report_extension(cx: Context, span: Span, what: Note, extension: str) -> None:
    message = (
        f"{cx.say(what)} needs the extension {extension}\nAdd `{{-# LANGUAGE {extension} #-}}` at the top of the file."
    )
    cx.add(Diagnostic("syntax", span, message, remedies=(Remedy("pragma", extension),)))


def signature_scheme(cx: Context, written: tree.Type) -> Scheme:
    """The type of whatever has this signature: improved where the dialect says so, and tested for ambiguity."""
    kinding = Kinding(cx)
    kinded = kinding.signature(written, {})
    if kinding.ill_kinded:
        return ERROR_SCHEME  # An arrow or a bracket may be missing, so no part of it can be trusted.
    scheme = Conversion(kinding).scheme(kinded)
    if kinding.failed or has_error(*scheme.context):
        return scheme
    if cx.dialect.qt:
        scheme = improved(cx.solver, scheme, written)
    if not check_unambiguous(cx.solver, scheme, written) and not cx.dialect.qt:
        return ERROR_SCHEME
    return scheme


def pattern_type(cx: Context, written: tree.Type) -> Type:
    """The variables of a pattern's annotation that are not in scope name whatever types they meet."""
    kinding = Kinding(cx)
    variables = kinding.implicit([written], {})
    kinding.check(written, STAR, variables)
    for name, kind in variables.items():
        cx.bind_type(name, cx.fresh(settled(kind), name))
    return Conversion(kinding).type(written)
