"""The rules about one field: a record determines its type, and cannot both have and lack it."""

from qtlang.scope.names import Scope, did_you_mean, near_spellings
from qtlang.solver.loop import Store
from qtlang.solver.predicates import Given, Wanted
from qtlang.solver.systems.record_evidence import anonymous_field, declared_field
from qtlang.types.declared import DataConstructor, DataType
from qtlang.types.environment import PRIVATE, TYPES, Environment
from qtlang.types.printing import Note
from qtlang.types.records import RECORDS, field_relations, has, relation_and_label, row_of
from qtlang.types.terms import ARROW, Con, Predicate, Type, is_constructed, key, resolve, substitute, tuple_type

_COMPOSE = "\nA dot with no spaces selects a field. To compose functions, put spaces around it."


def improve(store: Store, wanted: Wanted, predicate: Predicate) -> None:
    """For a `has` or `lacks` predicate that the wanted one is, or implies."""
    relation, label = relation_and_label(predicate)
    if not is_constructed(predicate.arguments[0]):
        for partner, source in _partners(store, wanted, predicate, label):
            if note := _disagreement(store, partner, predicate, label):
                store.fail(wanted, "unsatisfiable", ("{}{}", note, _advice("retyped", wanted, source)), source)
                return
    elif relation == "has" and (field := _field_type(store.solver.env, predicate.arguments[0], label)):
        record, t = predicate.arguments
        if not store.equate(field, t, ("the field `{}` of {} has type {}", label, record, field)):
            note = ("the field `{}` of `{}` has type `{}`, not `{}`", label, record, field, t)
            store.fail(wanted, "unsatisfiable", ("{}{}", note, _advice("retyped", wanted)))


def _partners(store: Store, wanted: Wanted, predicate: Predicate, label: str) -> list[tuple[Predicate, Wanted | Given]]:
    """The given predicates about the same field of the same record, and the first wanted one."""
    record, relations = key(predicate.arguments[0]), field_relations(label)
    given = [
        (each.predicate, each)
        for each in wanted.givens
        if each.predicate.symbol in relations and key(each.predicate.arguments[0]) == record
    ]
    return [*given, *store.index.setdefault((RECORDS, label, record), [(predicate, wanted)])]


def _disagreement(store: Store, first: Predicate, second: Predicate, label: str) -> Note | None:
    """Makes the two agree if they can."""
    record, *types = *first.arguments, *second.arguments[1:]
    if first.symbol is not second.symbol:
        return ("`{}` cannot both have and lack the field `{}`", record, label)
    reason = ("a record has one field `{}`, so {} and {} agree", label, first, second)
    if types and not store.equate(types[0], types[1], reason):
        return ("the field `{}` of `{}` cannot have both the types `{}` and `{}`", label, record, *types)
    return None


def simplify(store: Store, wanted: Wanted) -> None:
    """For a `has` predicate, which improvement has given the field's type if the record has the field."""
    (record, t), (_, label), env = wanted.predicate.arguments, relation_and_label(wanted.predicate), store.solver.env
    if not is_constructed(record):
        return
    row = row_of(record)
    if _field_type(env, record, label):
        failure = store.solver.failure(f"the value has no field `{label}`", wanted.span)
        evidence = anonymous_field(label) if row else declared_field(_owners(env, record, label), label, failure)
        store.discharge(wanted, evidence, ("{} has the field `{}`", record, label))
    elif row and row.rest:
        reason = ("the field `{}` can only be in the rest of {}", label, record)
        store.replace(wanted, [has(row.rest, label, t)], lambda _: anonymous_field(label), reason)
    else:
        store.fail(wanted, "no-instance", _no_field(env, wanted, record, label))
        store.poison(tuple_type([t]))


def _field_type(env: Environment, record: Type, label: str) -> Type | None:
    if row := row_of(record):
        return row.get(label)
    record, owners = resolve(record), _owners(env, record, label)
    if not owners or not isinstance(record, Con) or _is_private(env, record, label):
        return None
    return substitute(owners[0].fields[owners[0].core.labels.index(label)], record.arguments)


def _constructors(env: Environment, record: Type) -> tuple[DataConstructor, ...]:
    record = resolve(record)
    data = env.get(TYPES, record.symbol.name) if isinstance(record, Con) and record.symbol.name.module else None
    return tuple(data.constructors) if isinstance(data, DataType) else ()


def _owners(env: Environment, record: Type, label: str) -> list[DataConstructor]:
    return [constructor for constructor in _constructors(env, record) if label in constructor.core.labels]


def _is_private(env: Environment, record: Con, label: str) -> bool:
    """An abstract type keeps its fields to its own module. A field whose name repeats goes by the second name."""
    owner = record.symbol.name
    names = (owner._replace(text=label), owner._replace(text=f"{label} of {owner.text}"))
    return any(env.get(PRIVATE, name) and env.ask(Scope.parent, name) is None for name in names)


def _no_field(env: Environment, wanted: Wanted, record: Type, label: str) -> Note:
    if _owners(env, record, label):
        return ("the field `{}` of `{}` is not exported by its module", label, record)
    row, shape, hint = row_of(record), resolve(record), ""
    declared = dict.fromkeys(each for constructor in _constructors(env, record) for each in constructor.core.labels)
    usable = [each for each in (row.labels if row else declared) if _field_type(env, record, each)]
    if usable:
        fields = ", ".join(f"`{each}`" for each in usable)
        hint = f"\nIts {'fields are' if usable[1:] else 'only field is'} {fields}."
        hint += did_you_mean(near_spellings(label, usable))
    elif isinstance(shape, Con) and shape.symbol is ARROW:
        hint = _advice("function", wanted) or _COMPOSE
    return ("`{}` has no field `{}`{}", record, label, hint)


def _advice(topic: str, *sources: Wanted | Given) -> str:
    """What the expressions that want the predicates have to say on this way of failing."""
    hints = (source.ancestry()[-1].advice.get(topic) for source in sources if isinstance(source, Wanted))
    return next(filter(None, hints), "")
