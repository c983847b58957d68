"""What `#` and `Merge` let one conclude about the fields of unknown records, from several predicates together."""

from collections.abc import Iterable

from qtlang.solver.predicates import Given, Wanted
from qtlang.structures import dataclass
from qtlang.types.records import EMPTY_RECORD, relation_and_label, row_of
from qtlang.types.terms import Key, Predicate, Type, key

Source = Wanted | Given
_EMPTY = key(EMPTY_RECORD)


@dataclass(frozen=True, slots=True)
class Premise:
    predicate: Predicate
    source: Source


class Facts:
    """The closure of a set of record predicates. Records are known by their keys."""

    def __init__(self, premises: Iterable[Premise]) -> None:
        self.has: dict[Key, dict[str, tuple[Type, Premise]]] = {}
        self.lacks: dict[Key, dict[str, Premise]] = {}
        self.disjoint: dict[tuple[Key, Key], Premise] = {}
        self.merges: list[tuple[Key, Key, Key, Premise]] = []
        self.anonymous: set[Key] = {_EMPTY}
        self.complete: set[Key] = set()  # Closed records, which lack whatever they do not have.
        # Two types that one field has, with the predicates that say so.
        self.equations: list[tuple[str, Type, Type, Premise, Premise]] = []
        self._size = 0
        for premise in premises:
            self._assume(premise)
        known = -1
        while known != self._size:
            known = self._size
            self._propagate()

    def _assume(self, premise: Premise) -> None:
        relation, label = relation_and_label(premise.predicate)
        arguments = premise.predicate.arguments
        if relation == "has":
            self._add_has(key(arguments[0]), label, arguments[1], premise)
            return
        records = [self._record(argument, premise) for argument in arguments]
        if relation == "lacks":
            self._add_lacks(records[0], label, premise)
            return
        first, second = records[:2]
        self.disjoint[first, second] = self.disjoint[second, first] = premise
        if relation == "Merge":
            self.merges += [(first, second, records[2], premise), (second, first, records[2], premise)]

    def _record(self, t: Type, premise: Premise) -> Key:
        record, row = key(t), row_of(t)
        self.anonymous.add(record)
        for label, field in row.fields if row else ():
            self._add_has(record, label, field, premise)
        if row and row.rest is None:
            self.complete.add(record)
        return record

    def _add_has(self, record: Key, label: str, t: Type, premise: Premise) -> None:
        fields = self.has.setdefault(record, {})
        if label not in fields:
            fields[label] = (t, premise)
            self._size += 1
        elif key(fields[label][0]) != key(t):
            self.equations.append((label, fields[label][0], t, fields[label][1], premise))

    def _add_lacks(self, record: Key, label: str, premise: Premise) -> None:
        if label not in (labels := self.lacks.setdefault(record, {})):
            labels[label] = premise
            self._size += 1

    def _propagate(self) -> None:
        for (first, second), premise in list(self.disjoint.items()):
            for label in list(self.has.get(first, ())):
                self._add_lacks(second, label, premise)
        for part, other, whole, premise in self.merges:
            for label, (t, _) in list(self.has.get(part, {}).items()):
                self._add_has(whole, label, t, premise)
                if whole in self.complete and label not in _labels(premise):
                    self._add_lacks(whole, label, premise)
            for label, (t, _) in list(self.has.get(whole, {}).items()):
                if label in self.lacks.get(other, ()):
                    self._add_has(part, label, t, premise)
            for label in list(self.lacks.get(whole, ())):
                self._add_lacks(part, label, premise)
            for label in [label for label in self.lacks.get(part, ()) if label in self.lacks.get(other, ())]:
                self._add_lacks(whole, label, premise)
            self._propagate_disjointness(part, other, whole, premise)

    def _propagate_disjointness(self, part: Key, other: Key, whole: Key, premise: Premise) -> None:
        for first, third in list(self.disjoint):
            for record in [part] * (first == whole) + [whole] * (first == part and (other, third) in self.disjoint):
                if (record, third) not in self.disjoint:
                    self.disjoint[record, third] = self.disjoint[third, record] = premise
                    self._size += 1

    def contradiction(self) -> tuple[str, Premise, Premise] | None:
        """A label that some record would both have and lack, with the reasons for each."""
        for record, labels in self.lacks.items():
            for label, lacking in labels.items():
                if having := self.has.get(record, {}).get(label):
                    return label, having[1], lacking
        return None

    def entails(self, predicate: Predicate) -> bool:
        relation, label = relation_and_label(predicate)
        first, *others = (key(argument) for argument in predicate.arguments)
        if relation == "has":
            known = self.has.get(first, {}).get(label)
            return first in self.anonymous and known is not None and key(known[0]) == others[0]
        if relation == "lacks":
            return label in self.lacks.get(first, ()) or self._outside_whole(first, label)
        if relation == "#":
            both = {first, others[0]}
            return (first, others[0]) in self.disjoint or (_EMPTY in both and both <= self.anonymous)
        return any(merge[:3] == (first, *others) for merge in self.merges)

    def _outside_whole(self, record: Key, label: str) -> bool:
        return any(
            part == record and whole in self.complete and label not in _labels(premise)
            for part, _, whole, premise in self.merges
        )


def _labels(merge: Premise) -> tuple[str, ...]:
    whole = row_of(merge.predicate.arguments[2])
    return whole.labels if whole else ()
