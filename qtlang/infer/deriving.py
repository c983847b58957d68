"""`deriving` clauses: which instances they declare, and the contexts that those need."""

import functools
from collections.abc import Sequence

from qtlang import core
from qtlang.diagnostics import Diagnostic, Rejected
from qtlang.infer.context import Context
from qtlang.infer.derived import DerivedConstructor, DerivedType, derive, obstacle
from qtlang.infer.instances import Implementation, admit, implementation, instance_name
from qtlang.infer.outcome import Observation
from qtlang.infer.signed import UnderSignature
from qtlang.names import Name
from qtlang.solver.ambiguity import trial
from qtlang.syntax import tree
from qtlang.syntax.fixity import DEFAULT_FIXITY
from qtlang.types.declared import Class, DataType, Instance
from qtlang.types.environment import CONTEXTS, FIXITIES, TYPES
from qtlang.types.kinds import parameter_kinds
from qtlang.types.terms import (
    ERROR,
    App,
    Bound,
    Con,
    Leaf,
    Predicate,
    Rigid,
    Type,
    key,
    kind_of,
    rewrite_in,
    substitute,
    substitute_in,
)

# A class in a `deriving` clause, with the name of the instance that it declared.
Derivation = tuple[tree.DataDeclaration, tree.TypeConstructor, Name]


def _subject(cx: Context, data: DataType) -> DerivedType:
    constructors = [
        DerivedConstructor(each.core, each.form, (cx.env.get(FIXITIES, each.core.name) or DEFAULT_FIXITY).precedence)
        for each in data.constructors
    ]
    return DerivedType(data.symbol.name, tuple(constructors))


def declare_derived(cx: Context, declaration: tree.DataDeclaration, written: tree.TypeConstructor) -> None:
    """A class that cannot be derived still gets its instance, with no methods, so that its uses raise no echo."""
    data = cx.env.get(TYPES, cx.own(declaration.name.name))
    try:
        declared = cx.env.get(TYPES, name := cx.lookup("type", written.name, written, "class"))
        cx.observe(Observation(written, written.name, ERROR, meaning=name))
        if not isinstance(data, DataType) or declared is None:
            raise Rejected
        if not isinstance(declared, Class):
            raise Rejected(Diagnostic("kind", written, f"`{written.name}` is not a class"))
    except Rejected as rejected:
        cx.add(rejected.diagnostic)
        return
    if (reason := obstacle(name, _subject(cx, data))) and not cx.dialect.lacking:
        cx.report("bad-declaration", written, reason.removesuffix("."))
    if len(declared.parameters) == 1:
        kind = declared.parameters[0].kind
        kept = data.parameters[: len(data.parameters) - len(parameter_kinds(kind))]
        if kind_of(subject := Con(data.symbol, kept)) == kind:
            head = Con(declared.symbol, (subject,))
            admit(cx, Instance(instance_name(cx, head), kept, head), (), written, written)


def derive_instances(cx: Context, derivations: Sequence[Derivation]) -> None:
    """For one group of types. The contexts are the least fixed point, reached from empty ones."""
    derivers = []
    for declaration, written, name in derivations:
        data, built = cx.env.get(TYPES, cx.own(declaration.name.name)), implementation(cx, name, written)
        if isinstance(data, DataType) and built:
            cx.env.define(CONTEXTS, name, ())
            derivers.append(_Deriver(cx, data, built))
    while sum(deriver.widen() for deriver in derivers):
        pass
    for deriver in derivers:
        deriver.define()


class _Deriver:
    def __init__(self, cx: Context, data: DataType, built: Implementation) -> None:
        self.cx, self.data, self.built = cx, data, built
        self.instance, self.relation = built.instance, built.declared.symbol
        self.subject = _subject(cx, data)
        self.possible = obstacle(self.relation.name, self.subject) is None
        self.known: set[object] = set()

    def widen(self) -> bool:
        """Adds to the context what the fields need of the type's parameters. True if that is anything new."""
        if not self.possible or not self.data.parameters:
            return False
        rigids = [Rigid(bound.name, bound.kind, 1, "") for bound in self.data.parameters]
        bounds: dict[Leaf, Type] = dict(zip(rigids, self.data.parameters, strict=True))
        needed = [Con(self.relation, (t,)) for constructor in self.data.constructors for t in constructor.fields]
        needed += self.data.context
        needed += [substitute_in(above, self.instance.head.arguments) for above in self.built.declared.superclasses]
        left = trial(self.cx.solver, [substitute_in(predicate, rigids) for predicate in needed]).live
        residue = [rewrite_in(wanted.predicate, lambda leaf: bounds.get(leaf, leaf)) for wanted in left]
        context = tuple(predicate for predicate in residue if _is_simple(predicate))
        fresh = not self.known.issuperset(map(key, context))
        self.known.update(map(key, context))
        self.cx.env.define(CONTEXTS, self.instance.name, context)
        return fresh

    def define(self) -> None:
        cx = self.cx
        built = Implementation(
            cx, self.instance, cx.env.context_of(self.instance), self.built.declared, self.built.span
        )
        if not self.possible:
            cx.out.definitions[self.instance.name] = cx.solver.failure("this class cannot be derived", built.span)
            return
        origin = "an `instance` written out in full; `deriving` cannot infer it"
        with cx.definition(built.origin), UnderSignature(cx, built.scheme, origin, built.span) as under:
            methods = derive(self.relation.name, self.subject, functools.cache(lambda c, f: self._field(under, c, f)))
        built.define({method: under.abstract(body) for method, body in methods.items()})

    def _field(self, under: UnderSignature, tag: int, position: int) -> core.Expression:
        constructor = self.data.constructors[tag]
        predicate = Con(self.relation, (substitute(constructor.fields[position], under.rigids),))
        return self.cx.want(predicate, self.built.span, ("deriving it for `{}`", constructor.core.name.text))


def _is_simple(predicate: Predicate) -> bool:
    """As in GHC, a derived context has only distinct variables, alone or applied to one another."""
    parts = [part for part in key(*predicate.arguments) if part is not App]
    return all(isinstance(part, Bound) for part in parts) and len(set(parts)) == len(parts)
