"""Instance declarations: their heads first, and their methods once every value has a type."""

import itertools
from collections.abc import Container, Mapping, Sequence

from qtlang import core, names
from qtlang.diagnostics import Diagnostic, Remedy, Span
from qtlang.infer.annotations import Conversion, bound_variables, report_extension, signature_scheme
from qtlang.infer.classes import report_no_method, scoped
from qtlang.infer.context import Context
from qtlang.infer.kinding import Kinding
from qtlang.infer.signed import UnderSignature, check_clauses, check_instance_of
from qtlang.names import Name, distinct_text, parenthesised
from qtlang.scope.bindings import Function, check_accompanied, gather
from qtlang.scope.free import type_names
from qtlang.scope.names import Scope
from qtlang.solver.signatures import check_unambiguous
from qtlang.syntax import tree
from qtlang.types.declared import Class, Instance, Method
from qtlang.types.environment import CONTEXTS, HEADS, MISKINDED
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

# The library's methods whose defaults call one another, so that an instance must define one of each pair.
_EITHER = {
    names.EQ: [("==", "/=")],
    names.ORD: [("compare", "<=")],
    names.SHOW: [("show", "showsPrec")],
    names.READ: [("readsPrec", "readPrec")],
    names.NUM: [("negate", "-")],
    names.FRACTIONAL: [("/", "recip")],
    names.APPLICATIVE: [("<*>", "liftA2")],
    names.FOLDABLE: [("foldr", "foldMap")],
    names.TRAVERSABLE: [("traverse", "sequenceA")],
}


def instance_name(cx: Context, head: Predicate, context: Sequence[Predicate] = ()) -> Name:
    """Two instances give the same text if they are the same up to renaming. Only overlapping ones differ by context."""
    declared = cx.env.class_of(head.symbol)
    parts = [head, *(context if declared and declared.overlaps else ())]
    anonymous = {leaf: Var(0, leaf.kind) for leaf in leaves(*parts)}
    printer = Printer(distinct_text, cx.env.spell)
    shown = [printer.show(rewrite(without_synonyms(part), anonymous.__getitem__)) for part in parts]
    return cx.own(f"instance {' if '.join(shown)}")


def admit(cx: Context, instance: Instance, context: Sequence[Predicate], declaration: Span, span: Span) -> bool:
    cx.out.declared.append(instance.name)
    declared, env = cx.env.class_of(instance.head.symbol), cx.env
    has_dependencies = declared is not None and declared.dependencies
    earlier = env.instances(instance.head.symbol) if has_dependencies else env.instances_unifying(instance.head)
    if objection := cx.solver.objection(instance, [each for each in context if not has_error(each)], earlier):
        cx.report("bad-declaration", span, cx.say(objection))
        return False
    env.add_instance(instance)
    cx.out.admitted[declaration] = instance.name
    return True


def read_instance(cx: Context, declaration: tree.InstanceDeclaration) -> tuple[Instance, tuple[Predicate, ...]] | None:
    kinding = Kinding(cx)
    written = [declaration.head, *declaration.context]
    variables = kinding.implicit(written, {})
    kinding.context(written, variables)
    conversion = Conversion(kinding, bound_variables(variables))
    head = conversion.predicate(declaration.head)
    if has_error(head):
        meant = [kinding.meanings.get(t) for t in type_names(declaration.head) if isinstance(t, tree.TypeConstructor)]
        for relation, subject in itertools.permutations(filter(None, meant), 2) if kinding.ill_kinded else ():
            cx.env.define(MISKINDED, cx.env.attempt(relation, subject), True)
        return None
    _check_head(cx, head, declaration.head)
    context = conversion.context(declaration.context, flexible=cx.dialect.has("UndecidableInstances"))
    everywhere = cx.dialect.has("OverlappingInstances")
    overlapping = everywhere or declaration.overlap in ("OVERLAPPING", "OVERLAPS")
    overlappable = everywhere or declaration.overlap in ("OVERLAPPABLE", "OVERLAPS")
    return Instance(instance_name(cx, head, context), conversion.bound, head, overlapping, overlappable), context


def declare_instance(cx: Context, declaration: tree.InstanceDeclaration) -> None:
    read = read_instance(cx, declaration)
    if read and admit(cx, *read, declaration, declaration.head):
        cx.env.define(CONTEXTS, read[0].name, read[1])


def _check_head(cx: Context, head: Predicate, span: Span) -> None:
    """Haskell 2010 has instances only for one constructor applied to distinct variables."""
    if head.symbol.notation:
        return
    if len(head.arguments) != 1 and not cx.dialect.has("MultiParamTypeClasses"):
        extension = "MultiParamTypeClasses"
    elif not cx.dialect.has("FlexibleInstances") and not all(_is_simple(argument) for argument in head.arguments):
        extension = "FlexibleInstances"
    elif not cx.dialect.has("TypeSynonymInstances") and any(isinstance(t, Alias) for t in head.arguments):
        extension = "TypeSynonymInstances"
    else:
        return
    report_extension(cx, span, ("the instance `{}`", head), extension)


def _is_simple(t: Type) -> bool:
    t = resolve(t)
    if not isinstance(t, Con) or not all(isinstance(resolve(argument), Bound) for argument in t.arguments):
        return False
    return len(leaves(t)) == len(t.arguments)


class Implementation:
    """Checks an instance's methods, and builds its dictionary. Each takes the dictionaries of the context first."""

    def __init__(
        self, cx: Context, instance: Instance, context: tuple[Predicate, ...], declared: Class, span: Span
    ) -> None:
        self.cx, self.instance, self.context, self.declared, self.span = cx, instance, context, declared, span
        self.scheme = Scheme(instance.variables, context, instance.head)
        self.origin = cx.say(("the instance `{}`", instance.head))

    def _under(self, scheme: Scheme, origin: str, span: Span) -> UnderSignature:
        return UnderSignature(self.cx, scheme, origin, span, self.span, self.instance.variables)

    def methods(self, declaration: tree.InstanceDeclaration) -> dict[str, core.Expression]:
        cx = self.cx
        block = gather(declaration.body, cx.out.diagnostics)
        check_accompanied(block, (), cx.out.diagnostics)
        known = {method.name.text: method for method in self.declared.methods}
        bodies, strangers, mark = {}, False, len(cx.out.diagnostics)
        for binding in block.bindings:
            assert isinstance(binding, Function)
            if binding.name in known:
                bodies[binding.name] = self._method(binding, known[binding.name], block.signatures)
            elif not cx.env.ask(Scope.is_guessed, self.declared.symbol.name._replace(text=binding.name)):
                report_no_method(cx, binding, self.declared)
                strangers = True
        _merge_repeated_requests(cx.out.diagnostics, mark)
        if not strangers and not any(isinstance(item, tree.Broken) for item in declaration.body):
            self._warn_of_missing(block.binders)
        return bodies

    def _warn_of_missing(self, defined: Container[str]) -> None:
        known = {method.name.text: method for method in self.declared.methods}
        needed: list[tuple[str, ...]] = [
            (text,) for text, method in known.items() if not method.has_default and text[0] != "_"
        ]
        missing = [
            either
            for either in (*needed, *_EITHER.get(self.declared.symbol.name, ()))
            if not any(each in defined for each in either)
        ]
        if missing:
            shown = ", ".join(" or ".join(f"`{each}`" for each in either) for either in missing)
            remedies = tuple(Remedy("define", parenthesised(either[0]), self.span) for either in missing)
            message = f"{self.origin} does not define {shown}"
            self.cx.add(Diagnostic("missing-method", self.span, message, "warning", (), remedies))

    def _method_scheme(self, method: Method) -> Scheme:
        """The instance's variables and context come first, and then the method's own."""
        instance = self.instance
        others = method.scheme.variables[len(self.declared.parameters) :]
        own = [Bound(at, bound.name, bound.kind) for at, bound in enumerate(others, len(instance.variables))]
        values = [*instance.head.arguments, *own]
        context = (*self.context, *(substitute_in(predicate, values) for predicate in method.scheme.context[1:]))
        body = substitute(method.scheme.body, values)
        return Scheme((*instance.variables, *own), context, body, (), scoped(self.cx, instance.variables))

    def _method(
        self, function: Function, method: Method, signatures: Mapping[str, tuple[tree.Ident, tree.Signature]]
    ) -> core.Expression:
        cx, name, mark = self.cx, function.name, len(self.cx.out.diagnostics)
        if cx.env.ask(Scope.parent, method.name) is None:
            cx.report("scope", function, f"the method `{name}` is not in scope\nImport it to define it.")
        why = ("That is the type of `{}` in {}.", name, self.origin)
        with cx.definition(f"`{name}`"), self._under(self._method_scheme(method), self.origin, function) as under:
            if name in signatures:
                written = signatures[name][1].type
                scope = cx.mark()  # As in GHC, the head's variables are in scope here even without the extension.
                for bound, rigid in zip(self.instance.variables, under.rigids, strict=False):
                    cx.bind_type(bound.name, rigid)
                scheme = signature_scheme(cx, written)
                cx.restore(scope)
                with UnderSignature(cx, scheme, f"the signature of `{name}`", written) as inner:
                    body = check_clauses(cx, function, inner.type, ("That is what its signature asks for.",))
                body = check_instance_of(cx, scheme, inner.abstract(body), under.type, written, name, why)
            else:
                body = check_clauses(cx, function, under.type, why)
        under.observe(function, name, method.name)
        return cx.solver.failure(f"`{name}` has an error", function) if cx.has_errors(mark) else under.abstract(body)

    def dictionary(self, methods: Mapping[str, core.Expression], itself: core.Expression) -> core.Expression:
        cx = self.cx
        with cx.definition(self.origin), self._under(self.scheme, self.origin, self.span) as under:
            arguments = substitute_in(self.instance.head, under.rigids).arguments
            reason = ("a superclass of {}", self.origin)
            fields: list[core.Expression] = [
                cx.want(substitute_in(superclass, arguments), self.span, reason)
                for superclass in self.declared.superclasses
            ]
            omitted = [each for each in self.declared.methods if each.has_default and each.name.text not in methods]
            if omitted and not cx.dialect.qt and len(cx.env.instances_unifying(self.instance.head)) > 1:
                # As in GHC, a default method is a use of the instance, which another may overlap.
                use = ("the default `{}` of {}", omitted[0].name.text, self.origin)
                cx.want(Con(self.declared.symbol, arguments), self.span, use)
        dictionaries: list[core.Expression] = list(under.dictionaries)
        for method in self.declared.methods:
            if method.name.text in methods:
                fields.append(core.apply(methods[method.name.text], dictionaries))
            elif method.has_default:
                fields.append(core.Apply(core.Global(method.default), [core.apply(itself, dictionaries)]))
            else:
                fields.append(cx.solver.failure(f"{self.origin} does not define `{method.name.text}`", self.span))
        return under.abstract(core.Dictionary(fields))

    def define(self, methods: Mapping[str, core.Expression]) -> None:
        """Each method is a global of its own, so that one of a known instance can be called directly."""
        name, definitions = self.instance.name, self.cx.out.definitions
        named = {method: core.Global(name._replace(text=f"{method} of {name.text}")) for method in methods}
        definitions.update((named[method].name, body) for method, body in methods.items())
        definitions[name] = self.dictionary(named, core.Global(name))


def _merge_repeated_requests(diagnostics: list[Diagnostic], since: int) -> None:
    """A predicate that the instance's context lacks is one mistake, however many methods want it."""
    first: dict[object, Diagnostic] = {}
    for diagnostic in diagnostics[since:]:
        requests = tuple(remedy for remedy in diagnostic.remedies if remedy.kind == "constrain")
        first.setdefault(requests or diagnostic, diagnostic)
    diagnostics[since:] = first.values()


def implementation(cx: Context, name: Name, span: Span) -> Implementation | None:
    instance = cx.env.get(HEADS, name)
    declared = instance and cx.env.class_of(instance.head.symbol)
    return Implementation(cx, instance, cx.env.context_of(instance), declared, span) if instance and declared else None


def check_instance_body(cx: Context, declaration: tree.InstanceDeclaration, name: Name) -> None:
    if built := implementation(cx, name, declaration.head):
        if not cx.dialect.qt and not has_error(*built.context):
            check_unambiguous(cx.solver, built.scheme, declaration.head)
        built.define(built.methods(declaration))
