"""The rules that need several record predicates at once, which `#` and `Merge` link to one another."""

from collections.abc import Iterator, Sequence

from qtlang.solver.loop import Store
from qtlang.solver.predicates import Assumptions, Wanted
from qtlang.solver.systems.record_evidence import anonymous_evidence
from qtlang.solver.systems.record_facts import Facts, Premise
from qtlang.types.printing import Note
from qtlang.types.records import DISJOINT, MERGE, RECORDS, relation_and_label
from qtlang.types.terms import Type, key


def settle(store: Store) -> None:
    before = store.changes
    for premises in _linked_sets(store):
        for step in (_by_fields, _by_merges, _drop_entailed):
            step(store, premises)
            if store.changes != before:
                return


def _linked_sets(store: Store) -> Iterator[list[Premise]]:
    """The record predicates under each signature, given and wanted, if there is a `#` or `Merge` among them."""
    scopes: dict[Assumptions | None, list[Premise]] = {}
    for wanted in store.live:
        for predicate in store.implied(wanted):
            if predicate.symbol.system == RECORDS:
                scopes.setdefault(wanted.assumptions, []).append(Premise(predicate, wanted))
    for assumptions, wanteds in scopes.items():
        givens = assumptions.givens if assumptions else ()
        premises = [*(Premise(g.predicate, g) for g in givens if g.predicate.symbol.system == RECORDS), *wanteds]
        if any(premise.predicate.symbol in (DISJOINT, MERGE) for premise in premises):
            yield premises


def _by_fields(store: Store, premises: Sequence[Premise]) -> None:
    facts = Facts(premises)
    if found := facts.contradiction():
        label, first, second = found
        _clash(store, premises, first, second, ("one record would both have and lack the field `{}`", label))
        return
    for label, left, right, first, second in facts.equations:
        reason = ("the field `{}` has one type, by {} and {}", label, first.predicate, second.predicate)
        if not store.equate(left, right, reason):
            note = ("the field `{}` cannot have both the types `{}` and `{}`", label, left, right)
            _clash(store, premises, first, second, note)
            return


def _by_merges(store: Store, premises: Sequence[Premise]) -> None:
    """Any two arguments of `Merge` determine the third, and the order of the parts does not matter."""
    seen: dict[object, tuple[Type, Premise]] = {}
    for premise in premises:
        if premise.predicate.symbol is not MERGE:
            continue
        left, right, whole = premise.predicate.arguments
        parts = frozenset((key(left), key(right)))
        for known, third in ((parts, whole), (key(left, whole), right), (key(right, whole), left)):
            earlier, first = seen.setdefault(known, (third, premise))
            if key(earlier) != key(third):
                reason = ("two arguments of Merge determine the third: {} and {}", first.predicate, premise.predicate)
                if not store.equate(earlier, third, reason):
                    note = ("`{}` and `{}` differ, but two arguments of `Merge` determine the third", earlier, third)
                    _clash(store, premises, first, premise, note)
                return


def _drop_entailed(store: Store, premises: Sequence[Premise]) -> None:
    """What holds of one label says nothing of another, so each is tested beside its own and the links alone."""
    by_label: dict[str, list[Premise]] = {"": []}
    for premise in premises:
        by_label.setdefault(relation_and_label(premise.predicate)[1], []).append(premise)
    for premise in reversed(premises):
        wanted, (_, label) = premise.source, relation_and_label(premise.predicate)
        if isinstance(wanted, Wanted) and premise.predicate is wanted.predicate:
            relevant = by_label[""] + by_label[label] if label else premises
            if Facts(each for each in relevant if each is not premise and _stands(store, each)).entails(
                wanted.predicate
            ):
                reason = ("{} follows from the other predicates", wanted.predicate)
                store.discharge(wanted, anonymous_evidence(wanted.predicate), reason)


def _stands(store: Store, premise: Premise) -> bool:
    return not isinstance(premise.source, Wanted) or premise.source in store.live


def _clash(store: Store, premises: Sequence[Premise], first: Premise, second: Premise, note: Note) -> None:
    """Fails one of the two that is wanted, or else the last predicate that is."""
    sources = [each.source for each in (second, first, *reversed(premises))]
    wanted = next(source for source in sources if isinstance(source, Wanted))
    store.fail(wanted, "unsatisfiable", note, next((source for source in sources[:2] if source is not wanted), None))
