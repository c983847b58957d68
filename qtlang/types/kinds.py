"""Kinds, and their unification. Haskell 2010 has no kind polymorphism: what stays unknown is `*`."""

from __future__ import annotations

from collections.abc import Sequence


class KindVariable:
    """Exists only while one group of declarations, or one signature, is being kinded."""

    __slots__ = ("ref",)

    def __init__(self) -> None:
        self.ref: Kind | None = None


Kind = str | tuple["Kind", "Kind"] | KindVariable
STAR = "*"
CONSTRAINT = "Constraint"


def kind_from(parameters: Sequence[Kind], result: Kind = STAR) -> Kind:
    for parameter in reversed(parameters):
        result = (parameter, result)
    return result


def resolve_kind(kind: Kind) -> Kind:
    while isinstance(kind, KindVariable) and kind.ref is not None:
        kind = kind.ref
    return kind


def parameter_kinds(kind: Kind) -> list[Kind]:
    found = []
    while isinstance(kind := resolve_kind(kind), tuple):
        found.append(kind[0])
        kind = kind[1]
    return found


def result_kind(kind: Kind) -> Kind:
    while isinstance(kind := resolve_kind(kind), tuple):
        kind = kind[1]
    return kind


def unify_kinds(left: Kind, right: Kind) -> bool:
    left, right = resolve_kind(left), resolve_kind(right)
    if left == right:
        return True
    if isinstance(left, KindVariable):
        if _occurs(left, right) or result_kind(right) == CONSTRAINT:
            return False
        left.ref = right
        return True
    if isinstance(right, KindVariable):
        return unify_kinds(right, left)
    if isinstance(left, tuple) and isinstance(right, tuple):
        return unify_kinds(left[0], right[0]) and unify_kinds(left[1], right[1])
    return False


def _occurs(variable: KindVariable, kind: Kind) -> bool:
    kind = resolve_kind(kind)
    return kind is variable or (isinstance(kind, tuple) and (_occurs(variable, kind[0]) or _occurs(variable, kind[1])))


def settled(kind: Kind) -> Kind:
    """The kind with `*` for whatever is unknown, so that it compares with `==`."""
    kind = resolve_kind(kind)
    if isinstance(kind, tuple):
        return (settled(kind[0]), settled(kind[1]))
    return kind if isinstance(kind, str) else STAR


def show_kind(kind: Kind) -> str:
    kind = resolve_kind(kind)
    if not isinstance(kind, tuple):
        return kind if isinstance(kind, str) else "k"
    parameter = show_kind(kind[0])
    return f"{f'({parameter})' if ' ' in parameter else parameter} -> {show_kind(kind[1])}"
