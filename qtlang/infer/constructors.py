"""Finds data constructors and their fields by name."""

import functools
from collections.abc import Sequence
from typing import TypeVar

from qtlang import core
from qtlang.diagnostics import Diagnostic, Rejected, Span
from qtlang.infer.context import Context
from qtlang.infer.outcome import Observation
from qtlang.names import Name
from qtlang.scope.bindings import repeated
from qtlang.scope.names import did_you_mean, near_spellings
from qtlang.syntax import tree
from qtlang.types.declared import DataConstructor, DataType
from qtlang.types.environment import CONSTRUCTORS, TYPES
from qtlang.types.kinds import STAR
from qtlang.types.schemes import Scheme, fresh_variables
from qtlang.types.terms import Bound, Type, function, list_type, substitute, substitute_in, tuple_type

_Labelled = TypeVar("_Labelled", bound=tree.FieldValue | tree.FieldPattern | tree.FieldType)
_ELEMENT = Bound(0, "a", STAR)
_LIST_CONSTRUCTORS = {
    "[]": DataConstructor(core.NIL, (_ELEMENT,), (), (), list_type(_ELEMENT)),
    ":": DataConstructor(core.CONS, (_ELEMENT,), (), (_ELEMENT, list_type(_ELEMENT)), list_type(_ELEMENT), "infix"),
}


@functools.cache
def _tuple(size: int) -> DataConstructor:
    components = tuple(Bound(at, "", STAR) for at in range(size))
    return DataConstructor(core.tuple_constructor(size), components, (), components, tuple_type(components))


def find_constructor(cx: Context, node: tree.Constructor) -> DataConstructor:
    if node.name in _LIST_CONSTRUCTORS:
        return _LIST_CONSTRUCTORS[node.name]
    if node.name[0] == "(":
        return _tuple(0 if node.name == "()" else len(node.name) - 1)
    if cx.env.meanings("value", node.name) == () and cx.env.meanings("type", node.name):
        message = f"the constructor `{node.name}` is not in scope\nThere is a type or class of that name, but no value."
        declared = cx.env.get(TYPES, (cx.env.meanings("type", node.name) or ())[0])
        if isinstance(declared, DataType) and declared.constructors:
            message += (
                f" Its constructors are {', '.join(f'`{each.core.name.text}`' for each in declared.constructors)}."
            )
        else:
            message += " A function's name starts with a small letter."
        raise Rejected(Diagnostic("scope", node, message))
    found = cx.env.get(CONSTRUCTORS, cx.lookup("value", node.name, node, "constructor"))
    if found is None:
        raise Rejected
    return found


def open_constructor(cx: Context, constructor: DataConstructor, span: Span) -> tuple[list[Type], Type]:
    """The types of its fields and of its result, at fresh variables."""
    values = fresh_variables(constructor.parameters, cx.level)
    for predicate in constructor.context:
        cx.want(substitute_in(predicate, values), span, ("the use of `{}`", constructor.core.name.text))
    fields, result = [substitute(t, values) for t in constructor.fields], substitute(constructor.result, values)
    if cx.out.observations is not None and isinstance(span, tree.Constructor):
        cx.observe(Observation(span, span.name, constructor.scheme, function(fields, result), constructor.core.name))
    return fields, result


def find_labels(cx: Context, labels: Sequence[tree.Ident]) -> list[Name]:
    found: dict[Name, tree.Ident] = {}
    for label in labels:
        if (first := found.setdefault(cx.lookup("value", label.name, label, "field"), label)) is not label:
            raise Rejected(repeated(label, first, f"the field `{label.name}` is given twice"))
    return list(found)


def distinct_labels(cx: Context, fields: Sequence[_Labelled]) -> list[_Labelled]:
    first: dict[str, _Labelled] = {}
    for field in fields:
        if (earlier := first.setdefault(field.label.name.rpartition(".")[2], field)) is not field:
            cx.add(repeated(field.label, earlier.label, f"the field `{field.label.name}` is given twice"))
    return list(first.values())


def field_positions(cx: Context, constructor: DataConstructor, fields: Sequence[_Labelled]) -> list[int]:
    """In a .qt file the constructor says what a label means. In Haskell the scope does, and must agree."""
    name, known = constructor.core.name, constructor.core.labels
    labels = [field.label for field in fields]
    texts = [label.name.rpartition(".")[2] for label in labels]
    for label, text in zip(labels, texts, strict=True):
        if text not in known:
            hint = did_you_mean(near_spellings(text, list(known)))
            listing = f"\nIts fields are {', '.join(f'`{each}`' for each in known)}." if known else ""
            raise Rejected(Diagnostic("scope", label, f"`{name.text}` has no field `{label.name}`{listing}{hint}"))
    if len(distinct_labels(cx, fields)) < len(fields):
        raise Rejected
    for label, field in zip(labels, find_labels(cx, labels), strict=True) if not cx.dialect.qt else ():
        if field.module != name.module:
            raise Rejected(Diagnostic("scope", label, f"`{label.name}` here is not the field of `{name.text}`"))
    for label, text in zip(labels, texts, strict=True) if cx.out.observations is not None else ():
        t = Scheme(constructor.parameters, (), constructor.fields[known.index(text)])
        cx.observe(Observation(label, text, t, meaning=name._replace(text=text)))
    return [known.index(text) for text in texts]
