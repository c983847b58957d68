"""The rules for `lacks`, `#` and `Merge`, which hold of anonymous records only, once some fields are known."""

from qtlang.diagnostics import Code
from qtlang.solver.loop import Store
from qtlang.solver.predicates import Wanted
from qtlang.solver.systems.record_evidence import NOTHING
from qtlang.types.printing import Note
from qtlang.types.records import (
    DISJOINT,
    EMPTY_RECORD,
    MERGE,
    Row,
    has,
    lacks,
    record_arguments,
    record_type,
    relation_and_label,
    row_of,
)
from qtlang.types.terms import TRIAL, Con, Predicate, Type, Var, is_constructed, key, tuple_type


def improve(store: Store, wanted: Wanted, predicate: Predicate) -> None:
    """For a `#` or `Merge` predicate that the wanted one is, or implies."""
    if _stranger(predicate):
        return
    if note := _repetition(wanted, predicate):
        _fail(store, wanted, predicate, "unsatisfiable", note)
    elif (equation := _equation(predicate)) and not store.equate(*equation, ("by {}", predicate)):
        _fail(store, wanted, predicate, "unsatisfiable", _impossible(predicate, *equation))


def simplify(store: Store, wanted: Wanted) -> None:
    predicate, (_, label) = wanted.predicate, relation_and_label(wanted.predicate)
    if stranger := _stranger(predicate):
        what = "extended or have a field removed" if label else "merged" if predicate.symbol is MERGE else "disjoint"
        note: Note = ("`{}` is not an anonymous record\nOnly anonymous records can be {}.", stranger, what)
        _fail(store, wanted, predicate, "no-instance", note)
    elif label in _row(predicate.arguments[0]).labels:
        note = ("`{}` already has a field `{}`", predicate.arguments[0], label)
        _fail(store, wanted, predicate, "no-instance", note)
    elif (premises := residue(predicate)) is not None:
        store.replace(wanted, premises, lambda _: NOTHING, ("{} holds as far as the fields are known", predicate))


def _fail(store: Store, wanted: Wanted, predicate: Predicate, code: Code, note: Note) -> None:
    """The unknown rests take the error type, or every other predicate about them would fail too."""
    store.fail(wanted, code, note)
    store.poison(tuple_type([rest for record in predicate.arguments if (rest := _row(record).rest)]))


def residue(predicate: Predicate) -> list[Predicate] | None:
    """What a record predicate asks of the unknown rests of its rows. None if that is no simpler than itself."""
    relation, label = relation_and_label(predicate)
    records = record_arguments(predicate)[:2]
    if not any(row_of(record) for record in records):
        return None
    left, right = _row(records[0]), _row(records[-1])
    if label:
        if left.rest is None or label in left.labels:
            return []
        return [has(left.rest, label, predicate.arguments[1]) if relation == "has" else lacks(left.rest, label)]
    if not left.labels and not right.labels and (left.rest or right.rest):
        # Beside the empty record, `#` still says that the other is an anonymous record.
        return [Con(DISJOINT, records)] if relation == "Merge" else None
    premises = [lacks(a.rest, each) for a, b in ((right, left), (left, right)) if a.rest for each in b.labels]
    if left.rest and right.rest:
        whole, known = _row(predicate.arguments[-1]), left.labels + right.labels
        if relation == "Merge" and set(known) <= set(whole.labels):
            return [*premises, Con(MERGE, (left.rest, right.rest, record_type(whole.without(known), whole.rest)))]
        return [*premises, Con(DISJOINT, (left.rest, right.rest))]
    return premises


def _row(record: Type) -> Row:
    """An unknown record is a row that is all rest."""
    return row_of(record) or Row((), (), record)


def _stranger(predicate: Predicate) -> Type | None:
    return next((t for t in predicate.arguments if is_constructed(t) and not row_of(t)), None)


def _repetition(wanted: Wanted, predicate: Predicate) -> Note | None:
    """Merges in a cycle would hand one field round for ever. It then repeats in the predicate that they began as."""
    left, right = predicate.arguments[:2]
    if shared := set(_row(left).labels).intersection(_row(right).labels):
        what = "cannot be merged" if predicate.symbol is MERGE else "are not disjoint"
        return ("`{}` and `{}` {}: both have a field `{}`", left, right, what, min(shared))
    earlier = [link.predicate for link in wanted.ancestry() if link.predicate.symbol is MERGE]
    for merge in (predicate, *earlier):
        for labels in (_row(record).labels for record in merge.arguments):
            if len(set(labels)) < len(labels):
                return ("one record would have the field `{}` twice", max(labels, key=labels.count))
    return None


def _equation(predicate: Predicate) -> tuple[Type, Type] | None:
    """Two types that must be equal for `#` or `Merge` to hold, and that may not be yet."""
    left, right, *wholes = map(_row, predicate.arguments)
    if left.rest and _same(left.rest, right.rest):
        return left.rest, EMPTY_RECORD
    if not wholes:
        return None
    whole, fields = wholes[0], left.fields + right.fields
    if left.rest is None or right.rest is None:
        return _unequal(predicate.arguments[2], record_type(fields, left.rest or right.rest))
    others = whole.without(left.labels + right.labels)
    for rest, other in ((left.rest, right.rest), (right.rest, left.rest)):
        # One part has all of the whole that is unknown, so the other has only known fields.
        if _same(rest, whole.rest) or (whole.rest is None and not others):
            return other, record_type(others)
    if len(others) + len(fields) > len(whole.labels):
        return predicate.arguments[2], record_type(fields, Var(TRIAL))
    return _unequal(predicate.arguments[2], record_type(fields + others, whole.rest))


def _same(rest: Type, other: Type | None) -> bool:
    return other is not None and key(rest) == key(other)


def _unequal(left: Type, right: Type) -> tuple[Type, Type] | None:
    return None if _same(left, right) else (left, right)


def _impossible(predicate: Predicate, actual: Type, needed: Type) -> Note:
    if predicate.symbol is MERGE:
        claim: Note = ("merging `{}` and `{}` cannot give `{}`", *predicate.arguments)
    else:
        claim = ("`{}` and `{}` are not disjoint", *predicate.arguments)
    return ("{}\n`{}` would have to be `{}`.", claim, actual, needed)
