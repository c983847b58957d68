"""The outline of a type: its constructors near the top, with None for the rest. It holds nothing mutable, so it can be
the key of a look-up."""

from qtlang.types.terms import Con, Symbol, Type, resolve

Outline = tuple[Symbol, tuple["Outline", ...]] | None
_DEPTH = 6


def outline(t: Type, depth: int = _DEPTH) -> Outline:
    t = resolve(t)
    if not isinstance(t, Con) or not depth:
        return None
    return t.symbol, tuple([outline(argument, depth - 1) for argument in t.arguments])


def fits(shape: Outline, t: Type) -> bool:
    """False only if no type with this outline unifies with the type."""
    t = resolve(t)
    if shape is None or not isinstance(t, Con):
        return True
    return shape[0] is t.symbol and all(map(fits, shape[1], t.arguments))
