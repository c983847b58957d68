"""The evidence for record predicates.

A record is found by label at run time, so `lacks`, `#` and `Merge` need no evidence. That of `has` is a pair of
functions, to read the field and to replace it, because a declared record is not found by label.
"""

import functools
from collections.abc import Sequence

from qtlang import core, names
from qtlang.names import Name
from qtlang.types.declared import Class, DataConstructor
from qtlang.types.records import relation_and_label
from qtlang.types.terms import Predicate

NOTHING = core.tuple_constructor(0)
# The one method of each class that a record defines, and the library's function for it. The others are defaults.
STRUCTURAL = {names.EQ: ("==", "equal"), names.ORD: ("compare", "order"), names.SHOW: ("showsPrec", "display")}


def anonymous_field(label: str) -> core.Expression:
    record, value = core.Local("record"), core.Local(label)
    read = core.Lambda([record], core.record_get(record, label))
    return core.Dictionary([read, core.Lambda([value, record], core.record_put(record, label, value))])


def anonymous_evidence(predicate: Predicate) -> core.Expression:
    """For any record predicate that holds of anonymous records."""
    relation, label = relation_and_label(predicate)
    return anonymous_field(label) if relation == "has" else NOTHING


def declared_field(constructors: Sequence[DataConstructor], label: str, failure: core.Fail) -> core.Expression:
    record, value = core.Local("record"), core.Local(label)
    reads, writes = [], []
    for constructor in constructors:
        parts, at = _binders(constructor.core.labels), constructor.core.labels.index(label)
        test: list[core.Test | core.Bindings] = [core.Test(core.Destructure(constructor.core, list(parts)), record)]
        reads.append(core.Branch(test, parts[at]))
        writes.append(core.Branch(test, core.Apply(constructor.core, [*parts[:at], value, *parts[at + 1 :]])))
    read = core.Lambda([record], core.Match(reads, failure))
    return core.Dictionary([read, core.Lambda([value, record], core.Match(writes, failure))])


@functools.lru_cache(maxsize=64)
def _binders(labels: tuple[str, ...]) -> tuple[core.Local, ...]:
    """The fields of a wide record share these, which is safe as no piece of evidence lies within another."""
    return tuple(core.Local(label) for label in labels)


def structural_instance(
    declared: Class, labels: Sequence[str], is_open: bool, evidence: Sequence[core.Expression]
) -> core.Expression:
    """From the evidence for each field, for the rest if there is one, and for the superclasses.

    After its methods the dictionary keeps the table of its fields, for the dictionary of an extension to build on.
    """
    method, helper = STRUCTURAL[declared.symbol.name]
    texts = [each.name.text for each in declared.methods]
    index, size = len(declared.superclasses) + texts.index(method), len(declared.superclasses) + len(texts)
    entry = core.Constructor(_library("Field").name, 0, 1, (False,) * 3)
    table = core.list_of(
        [
            core.Apply(entry, [core.label_key(label), core.Literal("String", label), core.Field(proof, index, method)])
            for label, proof in zip(labels, evidence, strict=False)
        ]
    )
    if is_open:
        table = core.Apply(_library("extend"), [table, core.Field(evidence[len(labels)], size, "fields")])
    itself, fields = core.Local("dictionary"), core.Local("fields")
    methods = [
        core.Apply(_library(helper), [fields])
        if each.name.text == method
        else core.Apply(core.Global(each.default), [itself])
        for each in declared.methods
    ]
    whole = core.Dictionary([*evidence[len(labels) + is_open :], *methods, fields])
    return core.Let(core.Bindings([(fields, table), (itself, whole)], True), itself)


def _library(text: str) -> core.Global:
    return core.Global(Name("Qt.Records", text))
