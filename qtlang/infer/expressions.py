"""The typing rules for tuples, lists and annotations, and the table of all rules."""

from qtlang import core, names
from qtlang.infer import applications, fields, matches, records, statements
from qtlang.infer.annotations import signature_scheme
from qtlang.infer.context import Context, Rule
from qtlang.infer.literals import check_literal
from qtlang.infer.signed import UnderSignature, check_instance_of
from qtlang.syntax import tree
from qtlang.types.printing import Note
from qtlang.types.terms import ERROR, Type, Var, function, list_type, resolve, tuple_type

_SEQUENCES = {
    (False, False): names.ENUM_FROM,
    (True, False): names.ENUM_FROM_THEN,
    (False, True): names.ENUM_FROM_TO,
    (True, True): names.ENUM_FROM_THEN_TO,
}


def check_parenthesised(cx: Context, e: tree.Parenthesised, expected: Type, why: Note) -> core.Expression:
    return cx.check(e.inner, expected, why)


def check_tuple(cx: Context, e: tree.Tuple, expected: Type, why: Note) -> core.Expression:
    if not all(e.components) and not cx.dialect.has("TupleSections"):
        return cx.failed(e, expected)  # The parser has said so, and the mistake may well be a lost component.
    parts = [(cx.fresh(), component) for component in e.components]
    found = function([t for t, component in parts if component is None], tuple_type([t for t, _ in parts]))
    agrees = cx.unifier.attempt(expected, found)
    values = [core.Local("x") if component is None else cx.check(component, t, why) for t, component in parts]
    if not agrees:
        cx.expect(expected, found, e, why)
    gaps = [x for x, component in zip(values, e.components, strict=True) if not component and isinstance(x, core.Local)]
    return core.abstract(gaps, core.Apply(core.tuple_constructor(len(values)), values))


def _elements(
    cx: Context, e: tree.List | tree.Sequence, written: list[tree.Expression], expected: Type, why: Note
) -> tuple[Type, list[core.Expression]]:
    element = cx.fresh()
    agrees = cx.unifier.attempt(expected, list_type(element))
    reason = ("All elements of a list must have one type.",) if isinstance(resolve(element), Var) else why
    values = [cx.coerce(each, element, reason) for each in written]
    if not agrees:
        cx.expect(expected, list_type(element), e, why)
    return element, values


def check_list(cx: Context, e: tree.List, expected: Type, why: Note) -> core.Expression:
    return core.list_of(_elements(cx, e, e.elements, expected, why)[1])


def check_sequence(cx: Context, e: tree.Sequence, expected: Type, why: Note) -> core.Expression:
    element, bounds = _elements(cx, e, [each for each in (e.first, e.second, e.last) if each], expected, why)
    evidence = cx.want_class(names.ENUM, element, e, ("the range",))
    return core.Apply(core.Global(_SEQUENCES[e.second is not None, e.last is not None]), [evidence, *bounds])


def check_annotated(cx: Context, e: tree.Annotated, expected: Type, why: Note) -> core.Expression:
    scheme = signature_scheme(cx, e.type)
    reason, before = ("That is what its annotation says.",), cx.mismatches
    if scheme.variables or scheme.context:
        with UnderSignature(cx, scheme, "the annotation", e.type) as under:
            value = cx.coerce(e.expression, under.type, reason)
        value = under.abstract(value)
    else:
        value = cx.coerce(e.expression, scheme.body, reason)
    # An annotation that fits neither side is one mistake.
    return check_instance_of(cx, scheme, value, expected if cx.mismatches == before else ERROR, e, "::", why)


RULES: dict[type, Rule] = {
    tree.Literal: check_literal,
    tree.Parenthesised: check_parenthesised,
    tree.Tuple: check_tuple,
    tree.List: check_list,
    tree.Sequence: check_sequence,
    tree.Annotated: check_annotated,
    **applications.RULES,
    **fields.RULES,
    **matches.RULES,
    **records.RULES,
    **statements.RULES,
}
