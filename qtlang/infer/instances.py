"""Instance declarations: their heads first, and their methods once every value has a type."""

from collections.abc import Mapping, Sequence

from qtlang import core
from qtlang.diagnostics import Span
from qtlang.infer.annotations import Conversion, bound_variables, needs, signature_scheme
from qtlang.infer.classes import default_name, report_no_method, scoped
from qtlang.infer.context import Context
from qtlang.infer.kinding import Kinding
from qtlang.infer.signed import UnderSignature, check_instance_of
from qtlang.names import Name
from qtlang.scope.bindings import Function, check_accompanied, gather
from qtlang.scope.names import Scope
from qtlang.syntax import tree
from qtlang.types.declared import Class, Instance, Method
from qtlang.types.environment import CONTEXTS, HEADS
from qtlang.types.printing import Printer
from qtlang.types.schemes import Scheme
from qtlang.types.terms import (
    Alias,
    Bound,
    Con,
    Predicate,
    Type,
    Var,
    has_error,
    leaves,
    resolve,
    rewrite,
    substitute,
    substitute_in,
    without_synonyms,
)


def instance_name(cx: Context, head: Predicate) -> Name:
    """Two heads give the same text exactly when they are the same up to renaming."""
    anonymous = {leaf: Var(0, leaf.kind) for leaf in leaves(head)}
    printer = Printer(lambda name: name.text if name.module.startswith("Qt.") else f"{name.module}.{name.text}")
    renamed = rewrite(without_synonyms(head), anonymous.__getitem__)
    return cx.own(f"instance {printer.show(renamed)}")


def admit(cx: Context, instance: Instance, context: tuple[Predicate, ...], span: Span) -> bool:
    cx.out.instances.append(instance.name)
    if objection := cx.solver.objection(instance, context):
        cx.report("bad-declaration", span, cx.say(objection))
        return False
    cx.env.add_instance(instance)
    return True


def declare_instance(cx: Context, declaration: tree.InstanceDeclaration) -> None:
    kinding = Kinding(cx)
    written = [declaration.head, *declaration.context]
    variables = kinding.implicit(written, {})
    kinding.context(written, variables)
    conversion = Conversion(kinding, bound_variables(variables))
    head = conversion.predicate(declaration.head)
    if has_error(head):
        return
    _check_head(cx, head, declaration.head)
    context = conversion.context(declaration.context, flexible=cx.dialect.has("UndecidableInstances"))
    everywhere = cx.dialect.has("OverlappingInstances")
    overlapping = everywhere or declaration.overlap in ("OVERLAPPING", "OVERLAPS")
    overlappable = everywhere or declaration.overlap in ("OVERLAPPABLE", "OVERLAPS")
    instance = Instance(instance_name(cx, head), conversion.bound, head, overlapping, overlappable)
    if admit(cx, instance, tuple(p for p in context if not has_error(p)), declaration.head):
        cx.env.define(CONTEXTS, instance.name, context)


def _check_head(cx: Context, head: Predicate, span: Span) -> None:
    """Haskell 2010 has instances only for one constructor applied to distinct variables."""
    if len(head.arguments) != 1 and not cx.dialect.has("MultiParamTypeClasses"):
        extension = "MultiParamTypeClasses"
    elif not cx.dialect.has("FlexibleInstances") and not all(_is_simple(argument) for argument in head.arguments):
        extension = "FlexibleInstances"
    elif not cx.dialect.has("TypeSynonymInstances") and any(isinstance(t, Alias) for t in head.arguments):
        extension = "TypeSynonymInstances"
    else:
        return
    cx.report("syntax", span, cx.say(("the instance `{}` {}", head, needs(extension))))


def _is_simple(t: Type) -> bool:
    t = resolve(t)
    if not isinstance(t, Con) or not all(isinstance(resolve(argument), Bound) for argument in t.arguments):
        return False
    return len(leaves(t)) == len(t.arguments)


class Implementation:
    """Builds an instance's dictionary. Each method is a global of its own, so that a known one is called directly."""

    def __init__(self, cx: Context, instance: Instance, declared: Class, span: Span) -> None:
        self.cx, self.instance, self.declared, self.span = cx, instance, declared, span
        self.context = cx.env.context_of(instance)
        self.scheme = Scheme(instance.variables, self.context, instance.head)
        self.origin = cx.say(("the instance `{}`", instance.head))

    def method_name(self, method: str) -> Name:
        return self.cx.own(f"{method} of {self.instance.name.text}")

    def method_scheme(self, method: Method) -> Scheme:
        """The instance's variables and context come first, and then the method's own."""
        instance = self.instance
        others = method.scheme.variables[len(self.declared.parameters) :]
        own = [Bound(at, bound.name, bound.kind) for at, bound in enumerate(others, len(instance.variables))]
        values = [*instance.head.arguments, *own]
        context = (*self.context, *(substitute_in(predicate, values) for predicate in method.scheme.context[1:]))
        body = substitute(method.scheme.body, values)
        return Scheme((*instance.variables, *own), context, body, (), scoped(self.cx, instance.variables))

    def define_dictionary(self, defined: Sequence[str]) -> None:
        cx = self.cx
        with cx.definition(self.origin), UnderSignature(cx, self.scheme, self.origin, self.span) as under:
            arguments = substitute_in(self.instance.head, under.rigids).arguments
            reason = ("a superclass of {}", self.origin)
            fields: list[core.Expression] = [
                cx.want(substitute_in(superclass, arguments), self.span, reason)
                for superclass in self.declared.superclasses
            ]
        for method in self.declared.methods:
            if method.name.text in defined:
                fields.append(core.apply(core.Global(self.method_name(method.name.text)), list(under.dictionaries)))
            elif method.has_default:
                whole = core.apply(core.Global(self.instance.name), list(under.dictionaries))
                fields.append(core.Apply(core.Global(default_name(method.name)), [whole]))
            else:
                fields.append(cx.solver.failure(f"{self.origin} does not define `{method.name.text}`", self.span))
        cx.out.definitions[self.instance.name] = under.abstract(core.Dictionary(fields))


def implementation(cx: Context, name: Name, span: Span) -> Implementation | None:
    instance = cx.env.get(HEADS, name)
    declared = instance and cx.env.class_of(instance.head.symbol)
    return Implementation(cx, instance, declared, span) if instance and declared else None


def check_instance_body(cx: Context, declaration: tree.InstanceDeclaration, name: Name) -> None:
    built = implementation(cx, name, declaration.head)
    if built is None:
        return
    block = gather(declaration.body, cx.out.diagnostics)
    check_accompanied(block, (), cx.out.diagnostics)
    methods = {method.name.text: method for method in built.declared.methods}
    strangers = False
    for binding in block.bindings:
        assert isinstance(binding, Function)
        if binding.name in methods:
            _check_method(cx, built, binding, methods[binding.name], block.signatures)
        elif cx.env.ask(Scope.parent, built.declared.symbol.name._replace(text=binding.name)) is None:
            report_no_method(cx, binding, built.declared)
            strangers = True
    built.define_dictionary([binding.name for binding in block.bindings if isinstance(binding, Function)])
    missing = [f"`{n}`" for n, m in methods.items() if not (m.has_default or n in block.binders or n.startswith("_"))]
    if missing and not strangers:
        cx.report("missing-method", declaration.head, f"{built.origin} does not define {', '.join(missing)}", "warning")


def _check_method(
    cx: Context,
    built: Implementation,
    function: Function,
    method: Method,
    signatures: Mapping[str, tuple[tree.Ident, tree.Signature]],
) -> None:
    name, mark = function.name, len(cx.out.diagnostics)
    if cx.env.ask(Scope.parent, method.name) is None:
        cx.report("scope", function, f"the method `{name}` is not in scope\nImport it to define it.")
    why = ("That is the type of `{}` in {}.", name, built.origin)
    with cx.definition(name), UnderSignature(cx, built.method_scheme(method), built.origin, function) as under:
        if name in signatures:
            written = signatures[name][1].type
            scheme = signature_scheme(cx, written)
            with UnderSignature(cx, scheme, f"the signature of `{name}`", written) as inner:
                body = cx.check(function, inner.type, ("That is what its signature asks for.",))
            body = check_instance_of(cx, scheme, inner.abstract(body), under.type, written, name, why)
        else:
            body = cx.check(function, under.type, why)
    under.observe(function, name, method.name)
    cx.define(built.method_name(name), under.abstract(body), function, mark)
