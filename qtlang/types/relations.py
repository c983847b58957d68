"""The relations that the language has without any declaration, and the systems that own declared ones."""

import functools
from typing import Any

from qtlang import core
from qtlang.names import BUILT_IN, OVERLOADED, Name
from qtlang.types.declared import CLASSES, Class, Dependency, Method
from qtlang.types.kinds import CONSTRAINT, STAR, Kind, kind_from
from qtlang.types.records import MERGE, MERGE_NAME
from qtlang.types.schemes import Scheme
from qtlang.types.terms import NAMED, Bound, Con, Placement, Predicate, Symbol, Type, symbol

OVERLAP, LOCAL, SUBTYPING, IMPROVEMENT_RULES = "overlap", "local", "subtyping", "rules"
WITH_INSTANCES = (CLASSES, OVERLAP, LOCAL)


def class_symbol(name: Name, kind: Kind, modifiers: frozenset[str], named: bool = False) -> Symbol:
    if name == MERGE_NAME:
        return MERGE
    system = LOCAL if "local" in modifiers else OVERLAP if modifiers & {"overlap", "closed"} else CLASSES
    placement: Placement = "always" if "local" in modifiers else "never" if "global" in modifiers else "usual"
    return symbol(name, kind, system, NAMED if named else "", placement)


def subtype(lower: Type, upper: Type, kind: Kind = STAR) -> Predicate:
    return Con(_subtype_at(kind), (lower, upper))


@functools.cache
def _subtype_at(kind: Kind) -> Symbol:
    return symbol(Name(BUILT_IN, "<:"), kind_from([kind, kind], CONSTRAINT), SUBTYPING, "{} <: {}")


def undeclared_class(text: str) -> Class:
    """The class of a name that is overloaded with no `over`, or of an implicit parameter: `x :: t`, for any `t`.

    It belongs to no module, so all modules that use the name share it.
    """
    name, t = Name(OVERLOADED, text), Bound(0, "t", STAR)
    implicit = text.startswith("?")
    modifiers = frozenset({"local" if implicit else "closed"})
    relation = class_symbol(name, (STAR, CONSTRAINT), modifiers, named=True)
    method = Method(name, Scheme((t,), (Con(relation, (t,)),), t), has_default=False)
    return Class(relation, (t,), (), (Dependency((), (0,)),) if implicit else (), (method,), implicit, modifiers)


def undeclared_fact(tag: str, text: str) -> Any:
    declared = undeclared_class(text)
    return {"type": declared, "scheme": declared.methods[0].scheme}.get(tag)


def method_selector(index: int, label: str) -> core.Expression:
    dictionary = core.Local("dictionary")
    return core.Lambda([dictionary], core.Field(dictionary, index, label))
