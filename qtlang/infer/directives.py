"""The declarations that speak to the solver: `improve` rules and coercions."""

from collections.abc import Sequence

from qtlang.diagnostics import Diagnostic, Rejected, Span
from qtlang.infer.annotations import Conversion, bound_variables
from qtlang.infer.context import Context
from qtlang.infer.kinding import Kinding
from qtlang.infer.signed import UnderSignature
from qtlang.names import distinct_text
from qtlang.syntax import tree
from qtlang.types.declared import Coercion, Rule
from qtlang.types.environment import COERCIONS, RULES
from qtlang.types.kinds import CONSTRAINT, KindVariable, parameter_kinds, result_kind
from qtlang.types.relations import IMPROVEMENT_RULES, SUBTYPING, WITH_INSTANCES
from qtlang.types.schemes import Scheme
from qtlang.types.terms import Bound, Con, Symbol, function, has_error, is_error, resolve


def declare_rule(cx: Context, declaration: tree.RuleDeclaration) -> None:
    kinding = Kinding(cx)
    sides = [side for equation in declaration.equations for side in (equation.left, equation.right)]
    variables = kinding.implicit([*declaration.predicates, *sides], {})
    kinding.context(declaration.predicates, variables)
    for equation in declaration.equations:
        kinding.check(equation.left, kind := KindVariable(), variables)
        kinding.check(equation.right, kind, variables)
    conversion = Conversion(kinding, bound_variables(variables))
    predicates = conversion.context(declaration.predicates)
    equations = tuple((conversion.type(each.left), conversion.type(each.right)) for each in declaration.equations)
    if has_error(*predicates, *(side for equation in equations for side in equation)):
        return
    for predicate, written in zip(predicates, declaration.predicates, strict=True):
        if predicate.symbol.system not in WITH_INSTANCES:
            cx.report("bad-declaration", written, "a rule's predicates are those of classes and overloaded names")
            return
    rule = Rule(cx.own("a rule"), conversion.bound, predicates, equations)
    if objection := cx.solver.systems[IMPROVEMENT_RULES].admit([rule])[0]:
        cx.report("bad-declaration", declaration, cx.say(objection))
    else:
        for index in (None, *dict.fromkeys(predicate.symbol for predicate in predicates)):
            cx.env.contribute(RULES, index, rule)


def _constructor(cx: Context, written: tree.TypeConstructor) -> Symbol:
    kinding = Kinding(cx)
    kinding.check(written, KindVariable(), {})
    t = resolve(Conversion(kinding).type(written))
    if is_error(t):
        raise Rejected
    if not isinstance(t, Con) or t.arguments or t.symbol.labels is not None or result_kind(t.symbol.kind) == CONSTRAINT:
        raise Rejected(Diagnostic("bad-declaration", written, f"`{written.name}` is not a type constructor"))
    return t.symbol


def _coercion(cx: Context, declaration: tree.CoercionDeclaration) -> Coercion:
    lower, upper = _constructor(cx, declaration.lower), _constructor(cx, declaration.upper)
    first, second = (distinct_text(end.name) for end in (lower, upper))
    return Coercion(cx.own(f"coercion {first} <: {second}"), lower, upper)


def declare_coercions(cx: Context, declarations: Sequence[tree.CoercionDeclaration]) -> None:
    found = {}
    for declaration in declarations:
        try:
            found[declaration] = _coercion(cx, declaration)
        except Rejected as rejected:
            cx.add(rejected.diagnostic)
    objections = cx.solver.systems[SUBTYPING].admit(list(found.values()))
    for (declaration, coercion), objection in zip(found.items(), objections, strict=True):
        cx.out.declared.append(coercion.name)
        if objection:
            span = Span(declaration.lower.start, declaration.upper.end)
            cx.report("bad-declaration", span, cx.say(objection))
        else:
            cx.env.contribute(COERCIONS, None, coercion)
            cx.out.admitted[declaration] = coercion.name


def check_coercion_body(cx: Context, declaration: tree.CoercionDeclaration) -> None:
    coercion = _coercion(cx, declaration)
    parameters = tuple(Bound(at, "", kind) for at, kind in enumerate(parameter_kinds(coercion.lower.kind)))
    scheme = Scheme(parameters, (), function([Con(coercion.lower, parameters)], Con(coercion.upper, parameters)))
    with cx.definition("the coercion"), UnderSignature(cx, scheme, "the coercion", declaration) as under:
        body = cx.check(declaration.right, under.type, ("That is the type that the coercion must have.",))
    cx.define(coercion.name, body, declaration)
