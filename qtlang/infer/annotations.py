"""Turns written types, once kinded, into types, predicates and schemes."""

from collections.abc import Mapping, Sequence

from qtlang.diagnostics import Span
from qtlang.infer.context import Context
from qtlang.infer.kinding import KindedSignature, Kinding, Variables, built_in
from qtlang.solver.signatures import check_unambiguous, improved
from qtlang.syntax import tree
from qtlang.types.declared import Synonym
from qtlang.types.environment import TYPES
from qtlang.types.kinds import STAR, settled
from qtlang.types.schemes import ERROR_SCHEME, Scheme
from qtlang.types.terms import (
    ERROR,
    Alias,
    Bound,
    Con,
    Predicate,
    Type,
    applied,
    function,
    is_error,
    leaves,
    list_type,
    resolve,
    substitute,
    tuple_type,
)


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
            result = applied(result, argument)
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
        return Scheme(inner.bound, inner.context(signature.context), inner.type(signature.body), (), scoped)


def _expanded(synonym: Synonym, arguments: list[Type]) -> Type:
    expansion = substitute(synonym.body, arguments)
    keeps_all = not arguments or len(leaves(synonym.body)) == len(arguments)
    return Alias(synonym.symbol, tuple(arguments), expansion) if keeps_all and not is_error(expansion) else expansion


def check_simple(cx: Context, predicate: Predicate, span: Span, inferred: bool = False) -> None:
    """Haskell 2010 lets a context constrain only variables, alone or applied."""
    if cx.dialect.has("FlexibleContexts"):
        return
    if any(isinstance(resolve(argument), Con) and not is_error(argument) for argument in predicate.arguments):
        what = "the inferred predicate" if inferred else "the predicate"
        cx.report("syntax", span, cx.say(("{} `{}` {}", what, predicate, needs("FlexibleContexts"))))


def needs(extension: str) -> str:
    return f"needs the extension {extension}\nAdd `{{-# LANGUAGE {extension} #-}}` at the top of the file."


def signature_scheme(cx: Context, written: tree.Type) -> Scheme:
    """The type of whatever has this signature: improved where the dialect says so, and tested for ambiguity."""
    kinding = Kinding(cx)
    kinded = kinding.signature(written, {})
    scheme = Conversion(kinding).scheme(kinded)
    if kinding.failed:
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
