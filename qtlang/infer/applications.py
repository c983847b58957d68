"""The typing rules for names, and for applying them: prefix, infix and in sections."""

from qtlang import core, names
from qtlang.diagnostics import Diagnostic, Rejected, Span
from qtlang.infer.constructors import find_constructor, open_constructor
from qtlang.infer.context import NO_REASON, Context, Rule, Variable
from qtlang.infer.holes import check_hole
from qtlang.infer.literals import check_literal, has_naturals
from qtlang.infer.mismatches import arity, counted, ordinal
from qtlang.infer.outcome import Observation
from qtlang.infer.slips import advise_on_minus
from qtlang.names import Name
from qtlang.syntax import tree
from qtlang.syntax.fixity import Chain
from qtlang.types.environment import SCHEMES
from qtlang.types.printing import Note
from qtlang.types.relations import subtype, undeclared_class
from qtlang.types.schemes import Scheme
from qtlang.types.terms import ARROW, ERROR, INT, Con, Type, function, is_error, resolve

# In users' code these say where they were called.
_PLACED = {names.ERROR: names.ERROR_AT, names.UNDEFINED: names.UNDEFINED_AT}
Typed = tuple[Type, core.Expression]


@tree.node
class Negation(Span):
    operand: tree.Expression


def infer_head(cx: Context, e: tree.Expression) -> Typed:
    try:
        if isinstance(e, tree.Variable):
            return _variable(cx, e)
        if isinstance(e, tree.Constructor):
            constructor = find_constructor(cx, e)
            return function(*open_constructor(cx, constructor, e)), constructor.core
    except Rejected as rejected:
        cx.add(rejected.diagnostic)
        return ERROR, cx.failed(e, ERROR)
    return cx.infer(e)


def _variable(cx: Context, e: tree.Variable) -> Typed:
    variable = cx.locals.get(e.name)
    if variable is not None:
        return _use_own(cx, e, variable, variable.site)
    if e.name[0] == "_" and cx.env.meanings("value", e.name) == ():
        t = cx.fresh()
        return t, check_hole(cx, e, t, NO_REASON)
    name = cx.lookup("value", e.name, e, "variable")
    if member := cx.group.get(name):
        return _use_own(cx, e, member, name)
    scheme = cx.env.get(SCHEMES, name)
    if scheme is None:
        raise Rejected
    if name in _PLACED and not cx.dialect.library:
        return _use(cx, e, scheme, core.Apply(core.Global(_PLACED[name]), [core.Place(cx.env.module, e.start)]), name)
    return _use(cx, e, scheme, core.Global(name), name)


def _use_own(cx: Context, e: tree.Variable, variable: Variable, meaning: Name | Span) -> Typed:
    before, variable.used = len(cx.wanteds), True
    typed = _use(cx, e, variable.type, variable.value, meaning)
    for wanted in cx.wanteds[before:] if variable.warned or variable.defining else ():
        wanted.excused, wanted.recursive = variable.warned, variable.defining
    return typed


def _use(
    cx: Context,
    e: tree.Variable | tree.ImplicitParameter,
    general: Type | Scheme,
    value: core.Expression,
    meaning: Name | Span,
) -> Typed:
    before = len(cx.wanteds)
    t, evidence = cx.instantiate(general, e, e.name) if isinstance(general, Scheme) else (general, [])
    if t is ERROR:
        cx.solver.faulty = True
    if cx.out.observations is not None:
        cx.observe(Observation(e, e.name, general, t, meaning, cx.wanteds[before:]))
    return t, core.Apply(value, evidence) if evidence else value


def check_implicit(cx: Context, e: tree.ImplicitParameter, expected: Type, why: Note) -> core.Expression:
    method = undeclared_class(e.name).methods[0]
    found, value = _use(cx, e, method.scheme, core.Global(method.name), method.name)
    cx.expect(expected, found, e, why)
    return value


def check_name(cx: Context, e: tree.Variable | tree.Constructor, expected: Type, why: Note) -> core.Expression:
    before = len(cx.wanteds)
    found, value = infer_head(cx, e)
    for wanted in cx.wanteds[before:]:
        wanted.carrier = (e, found)
    cx.expect(expected, found, e, why)
    return value


def _title(e: tree.Expression) -> str:
    return f"`{e.name}`" if isinstance(e, tree.Variable | tree.Constructor) else "this function"


def check_application(cx: Context, e: tree.Application, expected: Type, why: Note) -> core.Expression:
    """What is expected of the result reaches the arguments, so a fault is found in the smallest piece."""
    if isinstance(e.function, tree.Selection):
        cx.applied_to[e.function] = e.arguments
    before, mismatches = len(cx.wanteds), cx.mismatches
    whole, value = infer_head(cx, e.function)
    own = cx.wanteds[before:]
    title, t = _title(e.function), whole
    arguments: list[core.Expression] = []
    agrees = False
    done = 0  # The arguments that `value` has been applied to.
    while len(arguments) < len(e.arguments):
        if cx.implicit and not _is_arrow(t):
            found, t = t, function([cx.fresh()], cx.fresh())
            why_function = ("It is applied to an argument.",)
            value = cx.converted(core.apply(value, arguments[done:]), found, t, e.function, why_function)
            done = len(arguments)
        parts = cx.as_function(t)
        if parts is None:
            t = _too_many(cx, e, whole, len(arguments))
            continue
        parameters, t = _known_parameters(parts, len(e.arguments) - len(arguments))
        agrees = len(arguments) + len(parameters) == len(e.arguments) and cx.unifier.attempt(expected, t)
        for parameter in parameters:
            reason = ("This is the {} argument of {}.", ordinal(len(arguments)), title)
            # After one mismatch, an argument is likely missing or out of place, and the rest would only echo that.
            wanted_here = parameter if cx.mismatches == mismatches else ERROR
            arguments.append(cx.coerce(e.arguments[len(arguments)], wanted_here, reason))
    if not agrees and cx.mismatches == mismatches:
        cx.expect(expected, t, e, why)
    elif not agrees and arity(t) > arity(expected) and cx.out.diagnostics[-1].code == "type-mismatch":
        cx.amend(f"Is {title} given too few arguments? It takes {arity(whole)}, one after another.")
    for wanted in own:
        wanted.carrier = (e, t)
    if isinstance(value, core.Apply):
        return core.Apply(value.function, value.arguments + arguments[done:])
    return core.Apply(value, arguments[done:])


def _is_arrow(t: Type) -> bool:
    return isinstance(shape := resolve(t), Con) and shape.symbol is ARROW


def _known_parameters(first: tuple[Type, ...], most: int) -> tuple[list[Type], Type]:
    """Stops at a result that is not yet known to be a function: the arguments so far may make it one."""
    parameters, result = [first[0]], first[1]
    while len(parameters) < most and isinstance(shape := resolve(result), Con) and shape.symbol is ARROW:
        parameters.append(shape.arguments[0])
        result = shape.arguments[1]
    return parameters, result


def _too_many(cx: Context, e: tree.Application, whole: Type, taken: int) -> Type:
    given = counted(len(e.arguments), "argument")
    subject = _title(e.function).replace("this function", "this")
    note = ("{} is given {}, but its type `{}` takes {}", subject, given, whole, f"only {taken}" if taken else "none")
    cx.report(
        "type-mismatch",
        e,
        f"{cx.say(note)}\nIs a pair of parentheses or an operator missing, or a line indented too far?",
    )
    cx.mismatches += 1
    return ERROR


def _binary(left: Span, operator: tree.Variable | tree.Constructor, right: Span) -> Span:
    return tree.Application(left.start, right.end, operator, [left, right])  # type: ignore[list-item]


def _negation(minus: tree.Minus, operand: Span) -> Span:
    return Negation(minus.start, operand.end, operand)  # type: ignore[arg-type]


def _resolve(cx: Context, e: tree.Infix) -> Span:
    return Chain(cx.fixity, _binary, _negation).resolve(e.operands, e.operators, e.minuses)


def _abandon(cx: Context, e: Span, operands: list[tree.Expression], rejected: Rejected, t: Type) -> core.Expression:
    cx.add(rejected.diagnostic)
    for operand in operands:
        cx.check(operand, ERROR, NO_REASON)
    return cx.failed(e, t)


def check_infix(cx: Context, e: tree.Infix, expected: Type, why: Note) -> core.Expression:
    wanteds, diagnostics = len(cx.wanteds), len(cx.out.diagnostics)
    value = _check_chain(cx, e, expected, why)
    advise_on_minus(cx, e, wanteds, diagnostics)
    return value


def _check_chain(cx: Context, e: tree.Infix, expected: Type, why: Note) -> core.Expression:
    if len(e.operators) == 1 and not e.minuses:
        return check_application(cx, tree.Application(e.start, e.end, e.operators[0], e.operands), expected, why)
    try:
        resolved = _resolve(cx, e)
    except Rejected as rejected:
        # An operator that is unknown has no known fixity either, and the clash is only an echo of that.
        unknown = [operator for operator in e.operators if is_error(infer_head(cx, operator)[0])]
        return _abandon(cx, e, e.operands, Rejected() if unknown else rejected, expected)
    return cx.check(resolved, expected, why)


def check_negation(cx: Context, e: Negation, expected: Type, why: Note) -> core.Expression:
    operand, reason = e.operand, ("the minus sign",)
    if has_naturals(cx):
        if isinstance(operand, tree.Literal) and isinstance(operand.value, int) and operand.value:
            return check_literal(cx, tree.Literal(e.start, e.end, operand.kind, -operand.value), expected, why)
        if cx.implicit:
            cx.want(subtype(INT, expected), e, reason)
    evidence = cx.want_class(names.NUM, expected, e, reason)
    return core.Apply(core.Global(names.NEGATE), [evidence, cx.coerce(operand, expected, why)])


def _section_operand(cx: Context, e: tree.LeftSection | tree.RightSection) -> None:
    """`(a + b *)` is allowed only if `a + b * x` would be `(a + b) * x`."""
    chain = e.operand
    if not isinstance(chain, tree.Infix):
        return
    gap = tree.Hole(e.operator.start, e.operator.end)
    if isinstance(e, tree.LeftSection):
        whole = tree.Infix(e.start, e.end, [*chain.operands, gap], [*chain.operators, e.operator], chain.minuses)
    else:
        minuses = {at + 1: minus for at, minus in chain.minuses.items()}
        whole = tree.Infix(e.start, e.end, [gap, *chain.operands], [e.operator, *chain.operators], minuses)
    top = _resolve(cx, whole)
    if not (isinstance(top, tree.Application) and top.function is e.operator):
        message = (
            f"the operand of this section needs parentheses, as `{e.operator.name}` binds tighter than its operator"
        )
        raise Rejected(Diagnostic("syntax", chain, message))


def check_section(cx: Context, e: tree.LeftSection | tree.RightSection, expected: Type, why: Note) -> core.Expression:
    try:
        _section_operand(cx, e)
    except Rejected as rejected:
        return _abandon(cx, e, [e.operand], rejected, expected)
    found, operator = infer_head(cx, e.operator)
    left, right, result = cx.fresh(), cx.fresh(), cx.fresh()
    binary, reason = function([left, right], result), ("The operator of a section takes two arguments.",)
    if not (_is_arrow(found) and cx.unifier.attempt(binary, found)):
        operator = cx.converted(operator, found, binary, e.operator, reason)
    given, missing = (left, right) if isinstance(e, tree.LeftSection) else (right, left)
    agrees = cx.unifier.attempt(expected, function([missing], result))
    side = "left" if given is left else "right"
    operand = cx.coerce(e.operand, given, ("This is the {} operand of `{}`.", side, e.operator.name))
    if not agrees:
        cx.expect(expected, function([missing], result), e, why)
    if isinstance(e, tree.LeftSection):
        return core.Apply(operator, [operand])
    x, y = core.Local("x"), core.Local("operand")
    return core.Let(core.Bindings([(y, operand)], False), core.Lambda([x], core.Apply(operator, [x, y])))


RULES: dict[type, Rule] = {
    tree.Variable: check_name,
    tree.Constructor: check_name,
    tree.ImplicitParameter: check_implicit,
    tree.Hole: check_hole,
    tree.Application: check_application,
    tree.Infix: check_infix,
    Negation: check_negation,
    tree.LeftSection: check_section,
    tree.RightSection: check_section,
}
