"""The value declarations of a module's top level."""

from collections.abc import Sequence

from qtlang import core, names
from qtlang.diagnostics import Span
from qtlang.infer.annotations import Conversion, signature_scheme
from qtlang.infer.context import Context, Variable
from qtlang.infer.groups import Home, check_group
from qtlang.infer.kinding import Kinding
from qtlang.infer.outcome import Demand, Observation
from qtlang.infer.signed import check_instance_of
from qtlang.scope.bindings import Binding, binders
from qtlang.syntax import tree
from qtlang.types.environment import DEFAULTS, SCHEMES
from qtlang.types.kinds import STAR
from qtlang.types.schemes import ERROR_SCHEME, Scheme
from qtlang.types.terms import ERROR, IO, Bound, Con, Leaf, Type, has_error, rewrite, rewrite_in, variables


def declare_signature(cx: Context, signature: tree.Signature, idents: Sequence[tree.Ident]) -> None:
    scheme = signature_scheme(cx, signature.type)
    for ident in idents:
        cx.env.define(SCHEMES, cx.own(ident.name), scheme)
        cx.observe(Observation(ident, ident.name, scheme, meaning=cx.own(ident.name)))


def declare_primitive(cx: Context, declaration: tree.PrimitiveDeclaration) -> None:
    name = cx.own(declaration.name.name)
    cx.env.define(SCHEMES, name, signature_scheme(cx, declaration.type))
    cx.out.definitions[name] = core.Primitive(declaration.primitive)


def declare_defaults(cx: Context, declaration: tree.DefaultDeclaration) -> None:
    kinding = Kinding(cx)
    for written in declaration.types:
        kinding.check(written, STAR, {})
    types = [Conversion(kinding).type(written) for written in declaration.types]
    for t, written in zip(types, declaration.types, strict=True):
        cx.want_class(names.NUM, t, written, ("the `default` declaration",))
    cx.env.define(DEFAULTS, cx.own("default"), tuple(t for t in types if not has_error(t)))


def check_values(cx: Context, group: Sequence[Binding], signed: Sequence[str], damaged: bool) -> None:
    """`damaged` says that a part of the group did not parse, or was left out."""
    members = {binder.name: binder for binding in group for binder in binders(binding)}
    signatures = {name: cx.env.get(SCHEMES, cx.own(name)) or ERROR_SCHEME for name in signed}
    own = {name: Variable(signatures.get(name, ERROR), core.Global(cx.own(name)), at) for name, at in members.items()}
    cx.group = {cx.own(name): variable for name, variable in own.items()}
    home = Home(own, signatures, lambda name: core.Global(cx.own(name)), _Hidden(cx, next(iter(members), "_")))
    with cx.definition(", ".join(f"`{name}`" for name in members)):
        cx.solver.faulty = damaged
        check_group(cx, group, home)
    for target, value in home.definitions:
        site = members.get(target.name.text, group[0])
        cx.define(
            target.name, cx.solver.failure(f"`{target.name.text}` has an error", site) if damaged else value, site
        )
    trusted = not damaged and not cx.has_errors(0, but="scope")
    if not trusted:
        cx.out.demands.clear()
        cx.out.residue.clear()
    for name, variable in own.items():
        assert isinstance(variable.type, Scheme)
        scheme = cx.out.types[name] = _with_opens(cx, name, variable.type, variable.site)
        if name not in signatures:
            cx.env.define(SCHEMES, cx.own(name), scheme if trusted else ERROR_SCHEME)


class _Hidden:
    """Names for the values that the binders of one group share. No program can write them."""

    def __init__(self, cx: Context, first: str) -> None:
        self.cx, self.first, self.count = cx, first, 0

    def __call__(self) -> core.Global:
        self.count += 1
        return core.Global(self.cx.own(f"group {self.count} of {self.first}"))


def _with_opens(cx: Context, text: str, scheme: Scheme, span: Span) -> Scheme:
    """Names the variables that were not generalised, so that the scheme holds nothing mutable."""
    free = variables(scheme.body, *scheme.context)
    if not free:
        return scheme
    bound: dict[Leaf, Bound] = {v: Bound(at, v.name, v.kind) for at, v in enumerate(free, len(scheme.variables))}
    opens = tuple((cx.own(text), at) for at in range(len(free)))
    cx.out.demands += [Demand(variable, t, span, "") for variable, t in zip(opens, free, strict=True)]

    def replace(leaf: Leaf) -> Type:
        return bound.get(leaf, leaf)

    context = tuple(rewrite_in(predicate, replace) for predicate in scheme.context)
    return Scheme((*scheme.variables, *bound.values()), context, rewrite(scheme.body, replace), opens)


def check_main(cx: Context, name: names.Name, span: Span) -> core.Expression:
    """`main` as an action. In `.qt` an ambiguous type has had its warning, and the missing choice fails when run."""
    cx.subject = "the program's entry"
    scheme = cx.env.get(SCHEMES, name) or ERROR_SCHEME
    why = ("`main` must be an `IO` action.",)
    action = check_instance_of(cx, scheme, core.Global(name), Con(IO, (cx.fresh(),)), span, "main", why)
    for wanted in cx.wanteds:
        wanted.excused = cx.dialect.qt or cx.has_errors(0)
    return action
