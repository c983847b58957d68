"""The typing rules for building and updating declared records."""

from qtlang import core
from qtlang.diagnostics import Diagnostic, Rejected
from qtlang.infer import records
from qtlang.infer.constructors import field_positions, find_constructor, find_labels, open_constructor
from qtlang.infer.context import NO_REASON, Context, Rule
from qtlang.syntax import tree
from qtlang.types.declared import DataConstructor, DataType
from qtlang.types.environment import FIELDS, SCHEMES, TYPES
from qtlang.types.printing import Note
from qtlang.types.terms import ERROR, Type


def _abandon(cx: Context, e: tree.Construction | tree.Update, rejected: Rejected, expected: Type) -> core.Expression:
    cx.add(rejected.diagnostic)
    for part in [*([e.record] if isinstance(e, tree.Update) else []), *(field.value for field in e.fields)]:
        cx.check(part, ERROR, NO_REASON)
    return cx.failed(e, expected)


def _value(cx: Context, field: tree.FieldValue, t: Type) -> core.Expression:
    return cx.coerce(field.value, t, ("That is the type of the field `{}`.", field.label.name))


def check_construction(cx: Context, e: tree.Construction, expected: Type, why: Note) -> core.Expression:
    try:
        constructor = find_constructor(cx, e.constructor)
        positions = field_positions(cx, constructor, e.fields)
    except Rejected as rejected:
        return _abandon(cx, e, rejected, expected)
    types, result = open_constructor(cx, constructor, e.constructor)
    cx.expect(expected, result, e, why)
    values = {at: _value(cx, field, types[at]) for at, field in zip(positions, e.fields, strict=True)}
    shape = constructor.core
    omitted = {at: f"`{shape.labels[at]}`" if shape.labels else f"number {at + 1}" for at in range(shape.arity)}
    omitted = {at: label for at, label in omitted.items() if at not in values}
    if strict := [label for at, label in omitted.items() if shape.strict[at]]:
        cx.report("missing-field", e, f"`{shape.name.text}` must be given its strict field {', '.join(strict)}")
    elif omitted:
        message = f"`{shape.name.text}` is given no value for its field {', '.join(omitted.values())}"
        cx.report("missing-field", e, message, "warning")
    values |= {at: cx.solver.failure(f"the field {label} was given no value", e) for at, label in omitted.items()}
    return core.apply(shape, [values[at] for at in range(shape.arity)])


def _updatable(cx: Context, e: tree.Update) -> tuple[list[str], list[DataConstructor]]:
    """The labels, and the constructors that have all of them."""
    labels = find_labels(cx, [field.label for field in e.fields])
    owners = [cx.env.get(FIELDS, label) for label in labels]
    for field, label, owner in zip(e.fields, labels, owners, strict=True):
        if owner is None:
            if cx.env.get(SCHEMES, label) is None:
                raise Rejected
            raise Rejected(Diagnostic("scope", field.label, f"`{field.label.name}` is not a field"))
    declared = cx.env.get(TYPES, owners[0]) if owners[0] and len(set(owners)) == 1 else None
    texts = [label.text for label in labels]
    constructors = declared.constructors if isinstance(declared, DataType) else ()
    if found := [constructor for constructor in constructors if set(texts) <= set(constructor.core.labels)]:
        return texts, found
    listed = ", ".join(f"`{text}`" for text in texts)
    raise Rejected(Diagnostic("type-mismatch", e, f"no constructor has all of the fields {listed}"))


def check_update(cx: Context, e: tree.Update, expected: Type, why: Note) -> core.Expression:
    """As in the report, an update is a `case` that rebuilds the record, so it may change the record's type."""
    if cx.dialect.qt:
        return records.check_update(cx, e, expected, why)
    try:
        labels, constructors = _updatable(cx, e)
    except Rejected as rejected:
        return _abandon(cx, e, rejected, expected)
    before, after = cx.fresh(), cx.fresh()
    given = {label: (cx.fresh(), core.Local(label)) for label in labels}
    subject = core.Local("record")
    branches = []
    for constructor in constructors:
        (old, source), (new, target) = (open_constructor(cx, constructor, e) for _ in range(2))
        cx.unifier.unify(before, source)
        cx.unifier.unify(after, target)
        kept = [core.Local(label) for label in constructor.core.labels]
        for local, old_type, new_type in zip(kept, old, new, strict=True):
            cx.unifier.attempt(new_type, given[local.name][0] if local.name in given else old_type)
        rebuilt = core.Apply(constructor.core, [given[x.name][1] if x.name in given else x for x in kept])
        branches.append(core.Branch([core.Test(core.Destructure(constructor.core, list(kept)), subject)], rebuilt))
    cx.expect(expected, after, e, why)
    definitions = [(subject, cx.check(e.record, before, ("That is the type with the field `{}`.", labels[0])))]
    definitions += [(local, _value(cx, field, t)) for field, (t, local) in zip(e.fields, given.values(), strict=True)]
    failure = cx.solver.failure(f"the updated value has no field `{labels[0]}`", e)
    return core.Let(core.Bindings(definitions, False), core.Match(branches, failure))


RULES: dict[type, Rule] = {tree.Construction: check_construction, tree.Update: check_update}
