"""The typing rules for anonymous records, and for selection and update, which ask only that a record has a field."""

from collections.abc import Mapping, Sequence

from qtlang import core
from qtlang.infer.applications import infer_head
from qtlang.infer.constructors import distinct_labels
from qtlang.infer.context import Context, Rule
from qtlang.infer.outcome import Observation
from qtlang.syntax import tree
from qtlang.types.printing import Note
from qtlang.types.records import has, lacks, record_type, row_of
from qtlang.types.terms import Type, function

_READ, _WRITE = 0, 1
# A predicate holds its whole record, so one for each field costs the square of the width. Past this width, where no
# explanation would be readable either, a field that is in plain sight is selected without one.
_WIDE = 16


def _field(cx: Context, record: Type, label: tree.Ident, t: Type, what: str, advice: Mapping[str, str]) -> core.Slot:
    text = label.name.rpartition(".")[2]
    evidence = cx.want(has(record, text, t), label, ("the {} of `{}`", what, text))
    cx.wanteds[-1].advice = advice
    cx.observe(Observation(label, text, t, wanteds=cx.wanteds[-1:]))
    return evidence


def _spelled(e: tree.Expression) -> str:
    if isinstance(e, tree.Variable | tree.Constructor):
        return e.name
    if isinstance(e, tree.Selection):
        return f"{_spelled(e.record)} . {e.label.name}"
    return "..."


def _composing(text: str) -> dict[str, str]:
    return {"function": f"\nA dot with no spaces selects a field. To compose functions, write `{text}`."}


def check_selection(cx: Context, e: tree.Selection, expected: Type, why: Note) -> core.Expression:
    arguments = cx.applied_to.get(e, ())
    advice = _composing(" ".join(map(_spelled, (e, *arguments))))
    record, value = infer_head(cx, e.record)
    row = row_of(record)
    if row and len(row.labels) > _WIDE and (t := row.get(e.label.name)) and cx.unifier.attempt(expected, t):
        cx.observe(Observation(e.label, e.label.name, t))
        return core.record_get(value, e.label.name)
    evidence = _field(cx, record, e.label, expected, "selection", advice)
    return core.Apply(core.Field(evidence, _READ, e.label.name), [value])


def check_selector(cx: Context, e: tree.Selector, expected: Type, why: Note) -> core.Expression:
    subject, record = core.Local("record"), cx.fresh()
    t: Type = record
    value: core.Expression = subject
    for label in e.labels:
        evidence = _field(cx, t, label, t := cx.fresh(), "selection", _composing(f"(. {label.name})"))
        value = core.Apply(core.Field(evidence, _READ, label.name), [value])
    cx.expect(expected, function([record], t), e, why)
    return core.Lambda([subject], value)


def _check_base(cx: Context, e: tree.Expression, expected: Type, why: Note) -> core.Expression:
    """The record to update or extend is no place of coercion. But a function is, and with it its result."""
    while isinstance(e, tree.Parenthesised):
        e = e.inner
    return (cx.coerce if isinstance(e, tree.Application) else cx.check)(e, expected, why)


def check_update(cx: Context, e: tree.Update, expected: Type, why: Note) -> core.Expression:
    result = _check_base(cx, e.record, expected, why)
    for field in distinct_labels(cx, e.fields):
        label = field.label.name
        advice = (
            "\nAn update keeps a field's type. To change it, build a new value with the constructor, or for an "
            f"anonymous record `(\\{{{label}: _ | rest}} -> {{{label}: new | rest}})`."
        )
        evidence = _field(cx, expected, field.label, t := cx.fresh(), "update", {"retyped": advice})
        value = cx.coerce(field.value, t, ("That is the type of the field `{}`.", label))
        result = core.Apply(core.Field(evidence, _WRITE, label), [value, result])
    return result


def open_row(cx: Context, labels: Sequence[tree.Ident], is_open: bool) -> tuple[list[Type], Type | None, Type]:
    """Fresh types for the fields and for the rest, which must lack them, and the record's type."""
    types: list[Type] = [cx.fresh() for _ in labels]
    rest = cx.fresh() if is_open else None
    for label, t in zip(labels, types, strict=True):
        cx.observe(Observation(label, label.name, t))
        if rest:
            cx.want(lacks(rest, label.name), label, ("the field `{}` before the `|`", label.name))
    return types, rest, record_type(zip([label.name for label in labels], types, strict=True), rest)


def check_record(cx: Context, e: tree.RecordLiteral, expected: Type, why: Note) -> core.Expression:
    fields = distinct_labels(cx, e.fields)
    types, rest, whole = open_row(cx, [field.label for field in fields], e.rest is not None)
    agrees = cx.unifier.attempt(expected, whole)
    values = [cx.check(field.value, t, why) for field, t in zip(fields, types, strict=True)]
    result = _check_base(cx, e.rest, rest, why) if e.rest and rest else core.EMPTY_RECORD
    if not agrees:
        cx.expect(expected, whole, e, why)
    for field, value in zip(fields, values, strict=True):
        result = core.record_put(result, field.label.name, value)
    return result


RULES: dict[type, Rule] = {
    tree.Selection: check_selection,
    tree.Selector: check_selector,
    tree.RecordLiteral: check_record,
}
