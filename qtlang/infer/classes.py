"""Class declarations: their methods' types first, and their default methods once every value has a type."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from qtlang.diagnostics import Span
from qtlang.infer.annotations import Conversion, report_extension
from qtlang.infer.context import Context
from qtlang.infer.data_types import belongs
from qtlang.infer.kinding import KindedSignature
from qtlang.infer.outcome import Observation
from qtlang.infer.signed import UnderSignature, check_clauses
from qtlang.scope.bindings import Function, gather
from qtlang.scope.free import type_names
from qtlang.scope.names import did_you_mean, near_spellings
from qtlang.solver.signatures import check_unambiguous
from qtlang.syntax import tree
from qtlang.types.declared import Class, Dependency, Method
from qtlang.types.environment import SCHEMES, TYPES
from qtlang.types.records import MERGE
from qtlang.types.relations import method_selector
from qtlang.types.schemes import ERROR_SCHEME, Scheme
from qtlang.types.terms import NAMED, Bound, Predicate, Type, has_error, is_error, leaves


def as_class(declaration: tree.ClassDeclaration | tree.OverDeclaration) -> tree.ClassDeclaration:
    """`over x :: t` is a class of one method, whose parameters are the variables of `t`."""
    if isinstance(declaration, tree.ClassDeclaration):
        return declaration
    start, end, name, t = declaration.start, declaration.end, declaration.name, declaration.type
    mentioned = {each.name: each for each in reversed(type_names(t)) if isinstance(each, tree.TypeVariable)}
    first = sorted(mentioned.values(), key=lambda variable: variable.start)
    parameters = [tree.TypeBinder(each.start, each.end, each.name, None) for each in first]
    method = tree.Signature(start, end, [name], t)
    return tree.ClassDeclaration(start, end, declaration.context, name, parameters, [], [method], frozenset({NAMED}))


def scoped(cx: Context, variables: Sequence[Bound]) -> tuple[tuple[str, Type], ...]:
    """The variables of a class's or an instance's head are in scope in its methods."""
    return tuple((variable.name, variable) for variable in variables) if cx.dialect.has("ScopedTypeVariables") else ()


def declare_class(
    cx: Context,
    declaration: tree.ClassDeclaration,
    conversion: Conversion,
    superclasses: tuple[Predicate, ...],
    signatures: Mapping[tree.Signature, KindedSignature],
) -> None:
    announced = cx.env.get(TYPES, cx.own(declaration.name.name))
    if not isinstance(announced, Class):
        return
    pairs = zip(superclasses, declaration.context, strict=False)
    superclasses = tuple(predicate for predicate, span in pairs if _may_be_superclass(cx, predicate, span))
    dependencies = _dependencies(cx, declaration)
    above = [cx.env.class_of(predicate.symbol) for predicate in superclasses]
    methods = _methods(cx, declaration, announced, conversion, signatures)
    dependent = bool(dependencies) or any(not each or each.dependent or each.symbol is MERGE for each in above)
    declared = replace(
        announced, superclasses=superclasses, dependencies=dependencies, methods=methods, dependent=dependent
    )
    cx.env.define(TYPES, announced.symbol.name, declared)
    for at, method in enumerate(methods, len(superclasses)):
        cx.out.definitions[method.name] = method_selector(at, method.name.text)
        cx.env.define(SCHEMES, method.name, method.scheme if _is_usable(cx, method, declared) else ERROR_SCHEME)


def _is_usable(cx: Context, method: Method, declared: Class) -> bool:
    """Not if its type is plainly ambiguous. That is said at the signature, and each use would only repeat it."""
    scheme = method.scheme
    may_be_determined = cx.dialect.qt or declared.dependent or len(scheme.context) > 1
    return may_be_determined or set(declared.parameters) <= set(leaves(scheme.body))


def _may_be_superclass(cx: Context, predicate: Predicate, span: Span) -> bool:
    if objection := cx.solver.premise_objection(predicate):
        cx.report("bad-declaration", span, cx.say(objection))
    return not objection and not is_error(predicate)


def _dependencies(cx: Context, declaration: tree.ClassDeclaration) -> tuple[Dependency, ...]:
    position = {parameter.name: at for at, parameter in enumerate(declaration.parameters)}
    found = []
    for written in declaration.dependencies:
        sides = (written.determining, written.determined)
        if stranger := next((ident for side in sides for ident in side if ident.name not in position), None):
            cx.report("scope", stranger, f"`{stranger.name}` is not a parameter of `{declaration.name.name}`")
        else:
            found.append(Dependency(*(tuple(position[ident.name] for ident in side) for side in sides)))
    return tuple(found)


def _methods(
    cx: Context,
    declaration: tree.ClassDeclaration,
    declared: Class,
    conversion: Conversion,
    signatures: Mapping[tree.Signature, KindedSignature],
) -> tuple[Method, ...]:
    defaults = {item.name.name for item in declaration.body if isinstance(item, tree.Clause)}
    defaults |= {ident.name for item in declaration.body if isinstance(item, tree.Broken) for ident in item.values}
    methods: dict[str, Method] = {}
    for item in declaration.body:
        if isinstance(item, tree.Signature):
            own = conversion.scheme(signatures[item])
            _check_constraints(cx, own, declared, item)
            scheme = Scheme(own.variables, (declared.head, *own.context), own.body, (), own.scoped)
            for ident in item.names:
                cx.observe(Observation(ident, ident.name, scheme, meaning=cx.own(ident.name)))
                if belongs(cx, ident, declaration.name):
                    methods.setdefault(ident.name, Method(cx.own(ident.name), scheme, ident.name in defaults))
    return tuple(methods.values())


def _check_constraints(cx: Context, scheme: Scheme, declared: Class, signature: tree.Signature) -> None:
    if cx.dialect.has("ConstrainedClassMethods"):
        return
    for predicate in scheme.context:
        if (mentioned := leaves(predicate)) and set(mentioned) <= set(declared.parameters):
            what = ("a method's predicate on the class's own variables, `{}`,", predicate)
            report_extension(cx, signature.type, what, "ConstrainedClassMethods")


def check_class_body(cx: Context, declaration: tree.ClassDeclaration) -> None:
    declared = cx.env.get(TYPES, cx.own(declaration.name.name))
    if not isinstance(declared, Class):
        return
    methods = {method.name.text: method for method in declared.methods}
    guessed = {ident.name for item in declaration.body if isinstance(item, tree.Broken) for ident in item.values}
    signed = {ident.name for item in declaration.body if isinstance(item, tree.Signature) for ident in item.names}
    for item in declaration.body:
        if isinstance(item, tree.Signature) and (method := methods.get(item.names[0].name)):
            if not has_error(method.scheme.body):
                check_unambiguous(cx.solver, method.scheme, item)
        elif isinstance(item, tree.FixityDeclaration):
            for ident in item.operators:
                if ident.name not in signed | guessed:
                    report_no_method(cx, ident, declared)
    # Repeated signatures and fixities have been reported with the module's other names.
    bodies = [replace(item, names=[]) if isinstance(item, tree.Signature) else item for item in declaration.body]
    bodies = [item for item in bodies if not isinstance(item, tree.FixityDeclaration)]
    for binding in gather(bodies, cx.out.diagnostics).bindings:
        assert isinstance(binding, Function)
        if binding.name in methods:
            _check_default(cx, binding, methods[binding.name], declared)
        elif binding.name not in signed | guessed:
            report_no_method(cx, binding, declared)


def report_no_method(cx: Context, stranger: Function | tree.Ident, declared: Class) -> None:
    hint = did_you_mean(near_spellings(stranger.name, [method.name.text for method in declared.methods]))
    cx.report("scope", stranger, f"`{stranger.name}` is not a method of `{declared.symbol.name.text}`{hint}")


def _check_default(cx: Context, function: Function, method: Method, declared: Class) -> None:
    scheme = replace(method.scheme, scoped=scoped(cx, declared.parameters) + method.scheme.scoped)
    origin = f"the signature of `{function.name}`"
    mark = len(cx.out.diagnostics)
    with cx.definition(function.name), UnderSignature(cx, scheme, origin, function) as under:
        body = check_clauses(cx, function, under.type, ("That is what {} asks for.", origin))
    under.observe(function, function.name, method.name)
    cx.define(method.default, under.abstract(body), function, mark)
