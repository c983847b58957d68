"""Anonymous record types, and the relations of Jones's Figure 1.

A closed record is a `Con` whose symbol holds its sorted labels. An open one, `{x :: a | r}`, is an `App` of an
extension symbol, with its fields, to the rest. `terms.applied` merges the two as soon as the rest is known.
"""

import functools
from collections.abc import Iterable

from qtlang.names import BUILT_IN, Name
from qtlang.structures import dataclass
from qtlang.types.kinds import CONSTRAINT, STAR, kind_from
from qtlang.types.terms import App, Con, Predicate, Symbol, Type, applied, record_head, resolve, symbol

RECORDS = "records"
MERGE_NAME = Name("Qt", "Merge")
EMPTY_RECORD = record_head([], extension=False)


@dataclass(frozen=True, slots=True)
class Row:
    """A record type taken apart. A label repeats only where a `lacks` predicate fails."""

    labels: tuple[str, ...]
    types: tuple[Type, ...]
    rest: Type | None

    @property
    def fields(self) -> list[tuple[str, Type]]:
        return list(zip(self.labels, self.types, strict=True))

    @property
    def parts(self) -> tuple[Type, ...]:
        """The types of the fields, and then the rest if there is one."""
        return self.types if self.rest is None else (*self.types, self.rest)

    def get(self, label: str) -> Type | None:
        return self.types[self.labels.index(label)] if label in self.labels else None

    def without(self, labels: Iterable[str]) -> list[tuple[str, Type]]:
        """The other fields. Each label takes away one field."""
        fields, remaining = self.fields, list(self.labels)
        for label in labels:
            if label in remaining:
                del fields[at := remaining.index(label)], remaining[at]
        return fields


def row_of(t: Type) -> Row | None:
    t = resolve(t)
    head = t.function if isinstance(t, App) else t
    if not isinstance(head, Con) or head.symbol.labels is None:
        return None
    return Row(head.symbol.labels, head.arguments, t.argument if isinstance(t, App) else None)


def record_type(fields: Iterable[tuple[str, Type]], rest: Type | None = None) -> Type:
    fields = list(fields)
    if rest is None:
        return record_head(fields, extension=False)
    return applied(record_head(fields, extension=True), rest) if fields else rest


def _relation(text: str, arity: int, notation: str) -> Symbol:
    return symbol(Name(BUILT_IN, text), kind_from([STAR] * arity, CONSTRAINT), RECORDS, notation)


DISJOINT = _relation("#", 2, "{} # {}")
MERGE = symbol(MERGE_NAME, kind_from([STAR] * 3, CONSTRAINT), RECORDS)


@functools.cache
def field_relations(label: str) -> tuple[Symbol, Symbol]:
    """`has` and `lacks`, which are a relation each for every label."""
    return _relation(f"has {label}", 2, f"{{}} has {label} :: {{}}"), _relation(
        f"lacks {label}", 1, f"{{}} lacks {label}"
    )


def has(record: Type, label: str, t: Type) -> Predicate:
    return Con(field_relations(label)[0], (record, t))


def lacks(record: Type, label: str) -> Predicate:
    return Con(field_relations(label)[1], (record,))


def relation_and_label(predicate: Predicate) -> tuple[str, str]:
    """Such as ("has", "x"), or ("#", "")."""
    relation, _, label = predicate.symbol.name.text.partition(" ")
    return relation, label


def record_arguments(predicate: Predicate) -> tuple[Type, ...]:
    """The arguments of a record predicate that are records."""
    return predicate.arguments[:1] if relation_and_label(predicate)[1] else predicate.arguments
