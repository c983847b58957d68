"""Defines a data type's constructors and field selectors."""

from qtlang import core
from qtlang.infer.annotations import Conversion
from qtlang.infer.context import Context
from qtlang.infer.outcome import Observation
from qtlang.scope.names import Scope
from qtlang.syntax import tree
from qtlang.types.declared import DataConstructor, DataType
from qtlang.types.environment import CONSTRUCTORS, FIELDS, SCHEMES, TYPES
from qtlang.types.schemes import Scheme
from qtlang.types.terms import Con, Predicate, Type, function, has_error, key, leaves, measured


def belongs(cx: Context, member: tree.Ident, parent: tree.Ident) -> bool:
    """False if an earlier declaration took the member's name."""
    return cx.env.ask(Scope.parent, cx.own(member.name)) == cx.own(parent.name)


def declare_data(cx: Context, declaration: tree.DataDeclaration, conversion: Conversion) -> None:
    announced = cx.env.get(TYPES, cx.own(declaration.name.name))
    if announced is None:
        return
    result = Con(announced.symbol, announced.parameters)
    context = conversion.context(declaration.context)
    constructors = tuple(
        _constructor(cx, declaration, tag, conversion, context, result) for tag in range(len(declaration.constructors))
    )
    declared = DataType(announced.symbol, announced.parameters, constructors, context)
    cx.env.define(TYPES, announced.symbol.name, declared)
    fields: dict[str, list[tuple[tree.Ident, DataConstructor, Type]]] = {}
    for written, constructor in zip(declaration.constructors, constructors, strict=True):
        if belongs(cx, written.name, declaration.name):
            cx.env.define(CONSTRUCTORS, constructor.core.name, constructor)
        cx.observe(Observation(written.name, written.name.name, constructor.scheme, meaning=constructor.core.name))
        for field, t in zip(written.fields, constructor.fields, strict=True):
            if field.label and belongs(cx, field.label, declaration.name):
                fields.setdefault(field.label.name, []).append((field.label, constructor, t))
    for occurrences in fields.values():
        _selector(cx, occurrences)


def _constructor(
    cx: Context,
    declaration: tree.DataDeclaration,
    tag: int,
    conversion: Conversion,
    context: tuple[Predicate, ...],
    result: Con,
) -> DataConstructor:
    written = declaration.constructors[tag]
    fields = tuple(conversion.type(field.type) for field in written.fields)
    measured(function(fields, result))
    shape = core.Constructor(
        cx.own(written.name.name),
        tag,
        len(declaration.constructors),
        tuple(field.strict for field in written.fields),
        declaration.newtype,
        tuple(field.label.name for field in written.fields if field.label),
    )
    relevant = tuple(predicate for predicate in context if not set(leaves(predicate)).isdisjoint(leaves(*fields)))
    return DataConstructor(shape, conversion.bound, relevant, fields, result, written.form)


def _selector(cx: Context, occurrences: list[tuple[tree.Ident, DataConstructor, Type]]) -> None:
    label, first, t = occurrences[0]
    name, scheme = cx.own(label.name), Scheme(first.parameters, first.context, function([first.result], t))
    record, value = core.Local("record"), core.Local(label.name)
    branches = []
    for ident, constructor, other in occurrences:
        if key(other) != key(t) and not has_error(t, other):
            note = ("the field `{}` has type `{}` here, but `{}` in `{}`", name.text, other, t, first.core.name.text)
            cx.report("bad-declaration", ident, cx.say(note))
        at = constructor.core.labels.index(name.text)
        parts: list[core.Pattern] = [core.Wildcard()] * constructor.core.arity
        parts[at] = value
        branches.append(core.Branch([core.Test(core.Destructure(constructor.core, parts), record)], value))
        cx.observe(Observation(ident, name.text, scheme, meaning=name))
    failure = cx.solver.failure(f"the value has no field `{name.text}`", label)
    unused = [core.Local("dictionary") for _ in scheme.context]
    cx.out.definitions[name] = core.Lambda([*unused, record], core.Match(branches, failure))
    cx.env.define(SCHEMES, name, scheme)
    cx.env.define(FIELDS, name, first.result.symbol.name)
