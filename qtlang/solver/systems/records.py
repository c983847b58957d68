"""The record predicates of Jones's Figure 1, with his improvement of section 3.1, and `Merge`.

This module only says which rule applies when. `record_fields` has the rules for `has` and `lacks`, `record_rows` those
for `#` and `Merge`, and `record_sets` those that need several predicates at once.
"""

import functools
from collections.abc import Sequence

from qtlang import core
from qtlang.diagnostics import Code
from qtlang.solver.loop import Entailed, Store, System
from qtlang.solver.predicates import Wanted
from qtlang.solver.systems import record_fields, record_rows, record_sets
from qtlang.solver.systems.record_evidence import STRUCTURAL, anonymous_evidence, structural_instance
from qtlang.types.declared import Instance
from qtlang.types.printing import Note
from qtlang.types.records import DISJOINT, MERGE, RECORDS, Row, record_arguments, relation_and_label, row_of
from qtlang.types.terms import Con, Predicate, Rigid, is_constructed, substitute_in


class Records(System):
    name = RECORDS

    def consequences(self, predicate: Predicate, evidence: core.Expression) -> list[Entailed]:
        """A superclass is given as it stands, so what it says of the rest of a row has to be drawn from it."""
        found = record_rows.residue(predicate)
        if found is None and predicate.symbol is MERGE:
            found = [Con(DISJOINT, predicate.arguments[:2])]
        return [(each, anonymous_evidence(each)) for each in found or ()]

    def is_normal(self, predicate: Predicate) -> bool:
        return not any(is_constructed(record) for record in record_arguments(predicate)[:2])

    def improve(self, store: Store, wanted: Wanted) -> None:
        if wanted.predicate.symbol.name in STRUCTURAL and (row := row_of(wanted.predicate.arguments[0])):
            self._structural(store, wanted, row)
            return
        for predicate in store.implied(wanted):
            if predicate.symbol.system != RECORDS or wanted not in store.live:
                continue
            if relation_and_label(predicate)[1]:
                record_fields.improve(store, wanted, predicate)
            else:
                record_rows.improve(store, wanted, predicate)

    def simplify(self, store: Store, wanted: Wanted) -> None:
        if relation_and_label(wanted.predicate)[0] == "has":
            record_fields.simplify(store, wanted)
        else:
            record_rows.simplify(store, wanted)

    def settle(self, store: Store) -> None:
        record_sets.settle(store)

    def _structural(self, store: Store, wanted: Wanted, row: Row) -> None:
        """No instance declaration could cover every record, so this stands in for one."""
        relation, record = wanted.predicate.symbol, wanted.predicate.arguments[0]
        declared = self.env.class_of(relation)
        if declared is None or any(self.solver.unifier.unifiable(wanted.predicate, g.predicate) for g in wanted.givens):
            return
        premises = [Con(relation, (t,)) for t in row.parts]
        premises += [substitute_in(superclass, [record]) for superclass in declared.superclasses]
        conclude = functools.partial(structural_instance, declared, row.labels, row.rest is not None)
        store.replace(wanted, premises, conclude, ("a record is in {} if its fields are", relation.name.text))

    def explain(self, wanted: Wanted) -> tuple[Code, Note] | None:
        predicate = wanted.predicate
        rigid = max((leaf for leaf in wanted.free() if isinstance(leaf, Rigid)), key=lambda r: r.level, default=None)
        if rigid is None:
            return None
        relation, label = relation_and_label(predicate)
        doubt = (_DOUBTS[relation], *predicate.arguments[: 1 if label else 2], label)
        return "no-instance", ("{}\nAdd `{}` to the context of {}.", doubt, predicate, rigid.origin)

    def objection(self, instance: Instance, context: Sequence[Predicate]) -> Note | None:
        head = instance.head
        if head.symbol.system == RECORDS:
            return ("`{}` has no instances: the solver knows when it holds", head.symbol.name.text)
        if head.symbol.name in STRUCTURAL and row_of(head.arguments[0]):
            return ("every anonymous record is in `{}` already, if its fields are", head.symbol.name.text)
        return None


_DOUBTS = {
    "has": "`{}` is not known to have a field `{}`",
    "lacks": "`{}` is not known to lack the field `{}`",
    "#": "`{}` and `{}` are not known to be records that share no label",
    "Merge": "the merge of `{}` and `{}` is not known",
}
