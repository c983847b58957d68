"""The record predicates of Jones's Figure 1, with his improvement of section 3.1, and `Merge`."""

import functools
from collections.abc import Sequence

from qtlang import core
from qtlang.scope.names import Scope, did_you_mean, near_spellings
from qtlang.solver.loop import Entailed, Store, System
from qtlang.solver.predicates import Assumptions, Given, Wanted
from qtlang.solver.systems.record_evidence import (
    NOTHING,
    STRUCTURAL,
    anonymous_field,
    declared_field,
    structural_instance,
)
from qtlang.solver.systems.record_facts import Facts, Premise
from qtlang.types.declared import DataConstructor, DataType, Instance
from qtlang.types.environment import PRIVATE, TYPES
from qtlang.types.printing import Note, listed
from qtlang.types.records import (
    DISJOINT,
    EMPTY_RECORD,
    MERGE,
    RECORDS,
    Row,
    has,
    lacks,
    record_arguments,
    record_type,
    relation_and_label,
    row_of,
)
from qtlang.types.terms import (
    ARROW,
    TRIAL,
    Con,
    Predicate,
    Type,
    Var,
    is_constructed,
    key,
    resolve,
    substitute,
    substitute_in,
)


class Records(System):
    name = RECORDS

    def consequences(self, predicate: Predicate, evidence: core.Expression) -> list[Entailed]:
        return [(Con(DISJOINT, predicate.arguments[:2]), NOTHING)] if predicate.symbol is MERGE else []

    def is_normal(self, predicate: Predicate) -> bool:
        parts = record_arguments(predicate)[:2]
        return not any(is_constructed(record) for record in parts)

    # Two predicates about one field

    def improve(self, store: Store, wanted: Wanted) -> None:
        predicate = wanted.predicate
        if predicate.symbol.name in STRUCTURAL and (row := row_of(predicate.arguments[0])):
            self._structural(store, wanted, row)
            return
        for implied in store.implied(wanted):
            if implied.symbol.system == RECORDS and relation_and_label(implied)[1] and wanted in store.live:
                self._one_field(store, wanted, implied)

    def _one_field(self, store: Store, wanted: Wanted, predicate: Predicate) -> None:
        record, label = resolve(predicate.arguments[0]), relation_and_label(predicate)[1]
        if is_constructed(record):
            if predicate is not wanted.predicate and relation_and_label(predicate)[0] == "has":
                self._agree_with_record(store, wanted, predicate)
            return
        partners: list[tuple[Predicate, Wanted | Given]] = [
            (given.predicate, given)
            for given in wanted.givens
            if given.predicate.symbol.system == RECORDS
            and relation_and_label(given.predicate)[1] == label
            and key(given.predicate.arguments[0]) == key(record)
        ]
        partners += store.index.setdefault((RECORDS, label, key(record)), [(predicate, wanted)])
        for partner, source in partners:
            reason = ("a record has one field `{}`, so {} and {} agree", label, partner, predicate)
            if partner.symbol is not predicate.symbol:
                why = "A record cannot both have and lack the field `{2}`."
            elif len(partner.arguments) == 2 and not store.equate(partner.arguments[1], predicate.arguments[1], reason):
                why = "The field `{2}` has one type."
            else:
                continue
            note = (
                "`{0}` and `{1}` cannot both hold\n" + why + "{3}",
                partner,
                predicate,
                label,
                _advice(wanted, source),
            )
            store.fail(wanted, "unsatisfiable", note, source)
            return

    # One predicate about a record whose shape is known

    def simplify(self, store: Store, wanted: Wanted) -> None:
        predicate = wanted.predicate
        relation, label = relation_and_label(predicate)
        if relation == "has":
            if is_constructed(predicate.arguments[0]):
                self._has(store, wanted, label)
        elif stranger := next((t for t in predicate.arguments if is_constructed(t) and not row_of(t)), None):
            note = ("`{}` does not hold: `{}` is not an anonymous record", predicate, stranger)
            store.fail(wanted, "no-instance", note)
        elif relation == "lacks":
            self._lacks(store, wanted, label)
        elif repeated := next(filter(None, (_repeated(t) for t in predicate.arguments)), None):
            store.fail(wanted, "unsatisfiable", ("`{}` cannot hold: the field `{}` would repeat", predicate, repeated))
        elif relation == "#":
            self._disjoint(store, wanted)
        else:
            self._merge(store, wanted)

    def _declared(self, record: Type) -> dict[str, list[DataConstructor]]:
        """The fields of a declared record that may be used here, each with the constructors that have it."""
        record = resolve(record)
        data = (
            self.env.get(TYPES, record.symbol.name) if isinstance(record, Con) and record.symbol.name.module else None
        )
        fields: dict[str, list[DataConstructor]] = {}
        for constructor in data.constructors if isinstance(data, DataType) else ():
            for label in constructor.core.labels:
                fields.setdefault(label, []).append(constructor)
        return fields

    def _is_private(self, record: Con, label: str) -> bool:
        owner = record.symbol.name
        names = (owner._replace(text=label), owner._replace(text=f"{label} of {owner.text}"))
        return any(self.env.get(PRIVATE, name) and self.env.ask(Scope.parent, name) is None for name in names)

    def _field_type(self, record: Type, label: str) -> Type | None:
        if row := row_of(record):
            return row.get(label)
        record, constructors = resolve(record), self._declared(record).get(label)
        if not constructors or not isinstance(record, Con) or self._is_private(record, label):
            return None
        return substitute(constructors[0].fields[constructors[0].core.labels.index(label)], record.arguments)

    def _agree_with_record(self, store: Store, wanted: Wanted, predicate: Predicate) -> bool:
        (record, t), label = predicate.arguments, relation_and_label(predicate)[1]
        field = self._field_type(record, label)
        if field is not None and not store.equate(field, t, ("the field `{}` of {} has type {}", label, record, field)):
            note = ("the field `{}` of `{}` has type `{}`, not `{}`{}", label, record, field, t, _advice(wanted))
            store.fail(wanted, "unsatisfiable", note)
        return field is not None

    def _has(self, store: Store, wanted: Wanted, label: str) -> None:
        (record, t), row = wanted.predicate.arguments, row_of(wanted.predicate.arguments[0])
        if not self._agree_with_record(store, wanted, wanted.predicate):
            if row and row.rest:
                reason = ("the field `{}` can only be in the rest of {}", label, record)
                store.replace(wanted, [has(row.rest, label, t)], lambda _: anonymous_field(label), reason)
            else:
                store.fail(wanted, "no-instance", self._no_field(wanted, record, label))
        elif wanted in store.live:
            failure = self.solver.failure(f"the value has no field `{label}`", wanted.span)
            evidence = anonymous_field(label) if row else declared_field(self._declared(record)[label], label, failure)
            store.discharge(wanted, evidence, ("{} has the field `{}`", record, label))

    def _no_field(self, wanted: Wanted, record: Type, label: str) -> Note:
        row, shape = row_of(record), resolve(record)
        labels = list(row.labels if row else self._declared(record))
        if label in labels:
            return ("the field `{}` of `{}` is not exported by its module", label, record)
        if labels:
            fields = listed([f"`{each}`" for each in labels])
            hint = did_you_mean(near_spellings(label, labels))
            return ("`{}` has no field `{}`\nIts fields are {}.{}", record, label, fields, hint)
        is_function = isinstance(shape, Con) and shape.symbol is ARROW
        hint = wanted.ancestry()[-1].advice.get("function", "") if is_function else ""
        return ("`{}` has no field `{}`{}", record, label, hint)

    def _lacks(self, store: Store, wanted: Wanted, label: str) -> None:
        record = wanted.predicate.arguments[0]
        row = row_of(record)
        if row and label in row.labels:
            store.fail(wanted, "no-instance", ("`{}` already has a field `{}`", record, label))
        elif row:
            premises = [lacks(row.rest, label)] if row.rest else []
            store.replace(wanted, premises, _nothing, ("`{}` is not among the known fields of {}", label, record))

    def _disjoint(self, store: Store, wanted: Wanted) -> None:
        left, right = wanted.predicate.arguments
        for one, other in ((left, right), (right, left)):
            row = row_of(one)
            if row and row.labels:
                premises = [lacks(other, label) for label in row.labels]
                premises += [Con(DISJOINT, (row.rest, other))] if row.rest else []
                store.replace(wanted, premises, _nothing, ("{} must lack each field of {}", other, one))
                return
        if row_of(left) and row_of(right):
            store.discharge(wanted, NOTHING, ("the empty record shares no label",))
        elif key(left) == key(right):
            self._require(store, wanted, left, EMPTY_RECORD, ("only the empty record shares no label with itself",))

    def _merge(self, store: Store, wanted: Wanted) -> None:
        left, right, whole = wanted.predicate.arguments
        for part, other in ((left, right), (right, left)):
            if row := row_of(part):
                self._merge_known(store, wanted, part, row, other)
                return
        for part, other in ((left, right), (right, left)):
            if key(whole) in (key(other), key(EMPTY_RECORD)) or key(part) == key(other):
                self._require(store, wanted, part, EMPTY_RECORD, ("{} leaves no field for {}", wanted.predicate, part))
                return

    def _merge_known(self, store: Store, wanted: Wanted, part: Type, row: Row, other: Type) -> None:
        """The whole is the known fields of one part, with the merge of all that remains."""
        whole = wanted.predicate.arguments[2]
        theirs = row_of(other)
        if shared := next((label for label in row.labels if theirs and label in theirs.labels), None):
            note = ("`{}` and `{}` cannot be merged: both have a field `{}`", part, other, shared)
            store.fail(wanted, "unsatisfiable", note)
            return
        remainder = other if row.rest is None else Var(TRIAL)
        if not self._require(store, wanted, whole, record_type(row.fields, remainder), ("by {}", wanted.predicate)):
            return
        premises = [lacks(other, label) for label in row.labels] or [Con(DISJOINT, (part, other))]
        premises += [Con(MERGE, (row.rest, other, remainder))] if row.rest else []
        store.replace(wanted, premises, _nothing, ("{} has the fields of {}", whole, part))

    def _require(self, store: Store, wanted: Wanted, actual: Type, needed: Type, reason: Note) -> bool:
        if store.equate(actual, needed, reason):
            return True
        store.fail(
            wanted, "unsatisfiable", ("`{}` cannot hold\n`{}` would have to be `{}`.", wanted.predicate, actual, needed)
        )
        return False

    def _structural(self, store: Store, wanted: Wanted, row: Row) -> None:
        relation, record = wanted.predicate.symbol, wanted.predicate.arguments[0]
        declared = self.env.class_of(relation)
        if declared is None or any(self.solver.unifier.unifiable(wanted.predicate, g.predicate) for g in wanted.givens):
            return
        premises = [Con(relation, (t,)) for t in row.parts]
        premises += [substitute_in(superclass, [record]) for superclass in declared.superclasses]
        conclude = functools.partial(structural_instance, declared, row.labels, row.rest is not None)
        store.replace(wanted, premises, conclude, ("a record is in {} if its fields are", relation.name.text))

    # Several predicates, linked by `#` and `Merge`

    def settle(self, store: Store) -> None:
        scopes: dict[Assumptions | None, list[Wanted]] = {}
        for wanted in store.live:
            if any(predicate.symbol.system == RECORDS for predicate in store.implied(wanted)):
                scopes.setdefault(wanted.assumptions, []).append(wanted)
        before = store.changes
        for wanteds in scopes.values():
            premises = [Premise(g.predicate, g) for g in wanteds[0].givens if g.predicate.symbol.system == RECORDS]
            premises += [Premise(p, w) for w in wanteds for p in store.implied(w) if p.symbol.system == RECORDS]
            if any(premise.predicate.symbol in (DISJOINT, MERGE) for premise in premises):
                for step in (self._refute, self._agree, self._drop):
                    step(store, premises, Facts(premises))
                    if store.changes != before:
                        return

    def _refute(self, store: Store, premises: list[Premise], facts: Facts) -> None:
        if found := facts.contradiction():
            _clash(store, premises, found[1], found[2], f"A record would both have and lack the field `{found[0]}`.")

    def _agree(self, store: Store, premises: list[Premise], facts: Facts) -> None:
        for label, left, right, first, second in facts.equations:
            reason: Note = ("the field `{}` has one type, by {} and {}", label, first.predicate, second.predicate)
            if not store.equate(left, right, reason):
                _clash(store, premises, first, second, f"The field `{label}` would have two types.")
            return
        seen: dict[object, tuple[Type, Premise]] = {}
        for premise in premises:
            if premise.predicate.symbol is MERGE:
                left, right, whole = premise.predicate.arguments
                parts = frozenset((key(left), key(right)))
                for known, third in (
                    (parts, whole),
                    ((key(left), key(whole)), right),
                    ((key(right), key(whole)), left),
                ):
                    earlier, first = seen.setdefault(known, (third, premise))
                    reason = (
                        "two arguments of Merge determine the third: {} and {}",
                        first.predicate,
                        premise.predicate,
                    )
                    if key(earlier) != key(third):
                        if not store.equate(earlier, third, reason):
                            _clash(store, premises, first, premise, "Two arguments of Merge determine the third.")
                        return

    def _drop(self, store: Store, premises: list[Premise], facts: Facts) -> None:
        for premise in reversed(premises):
            wanted = premise.source
            if isinstance(wanted, Wanted) and premise.predicate is wanted.predicate:
                others = [other for other in premises if other.source is not wanted]
                if Facts(others).entails(wanted.predicate):
                    relation, label = relation_and_label(wanted.predicate)
                    evidence = anonymous_field(label) if relation == "has" else NOTHING
                    store.discharge(wanted, evidence, ("{} follows from the other predicates", wanted.predicate))
                    premises = others

    def objection(self, instance: Instance, context: Sequence[Predicate]) -> Note | None:
        head = instance.head
        if head.symbol.system == RECORDS:
            return ("`{}` has no instances: the solver knows when it holds", head.symbol.name.text)
        if head.symbol.name in STRUCTURAL and row_of(head.arguments[0]):
            return ("every anonymous record is in `{}` already, if its fields are", head.symbol.name.text)
        return None


def _nothing(_: list[core.Expression]) -> core.Expression:
    return NOTHING


def _repeated(record: Type) -> str | None:
    row = row_of(record)
    return next((a for a, b in zip(row.labels, row.labels[1:], strict=False) if a == b), None) if row else None


def _advice(*sources: Wanted | Given) -> str:
    """For two types of one field, if one of them comes from an update."""
    return "".join(s.ancestry()[-1].advice.get("retyped", "") for s in sources if isinstance(s, Wanted))


def _clash(store: Store, premises: list[Premise], first: Premise, second: Premise, why: str) -> None:
    sources = [each.source for each in (second, first, *reversed(premises))]
    wanted = next(source for source in sources if isinstance(source, Wanted))
    other = next((source for source in sources[:2] if source is not wanted), None)
    both = ("`{}` and `{}`", first.predicate, second.predicate) if first is not second else ("`{}`", first.predicate)
    store.fail(wanted, "unsatisfiable", ("{} cannot hold together with the rest\n{}", both, why), other)
