"""Anti-unification, the dual of unification."""

from collections.abc import Sequence

from qtlang.types.kinds import STAR
from qtlang.types.terms import TRIAL, App, Con, Key, Type, Var, key, kind_of, renaming, resolve, rewrite, variables


def least_common_generalisation(types: Sequence[Type]) -> Type:
    """The most specific type of which all are instances: for `(Int, Int)` and `(Bool, Bool)` it is `(a, a)`.

    Different constructors have nothing in common: for `[Int]` and `Maybe Int` it is `a`, and not `f Int`.
    """
    invented: dict[tuple[Key, ...], Var] = {}

    def common(parts: Sequence[Type]) -> Type:
        keys = tuple(key(part) for part in parts)
        if len(set(keys)) == 1:
            return parts[0]
        shapes = [shape for part in parts if isinstance(shape := resolve(part), Con)]
        if len(shapes) == len(parts) and len({shape.symbol for shape in shapes}) == 1:
            columns = zip(*(shape.arguments for shape in shapes), strict=True)
            return Con(shapes[0].symbol, tuple(common(column) for column in columns))
        applications = [shape for part in parts if isinstance(shape := resolve(part), App)]
        if len(applications) == len(parts) and len({_applicand(shape) for shape in applications}) == 1:
            return App(common([a.function for a in applications]), common([a.argument for a in applications]))
        if keys not in invented:
            invented[keys] = Var(TRIAL, kind_of(parts[0]) or STAR)
        return invented[keys]

    # The variables of one type have nothing to do with those of another, so each type gets its own.
    return common([_apart(t) for t in types])


def _applicand(application: App) -> object:
    """The labels of an open record, or else the kind of the variable that is applied."""
    head = resolve(application.function)
    return head.symbol if isinstance(head, Con) else kind_of(head)


def _apart(t: Type) -> Type:
    copies = renaming(variables(t))
    return rewrite(t, lambda leaf: copies.get(leaf, leaf))
