"""Trees as text, for tests to compare."""

from dataclasses import fields

from qtlang.diagnostics import Span


def shape(value, places=None):
    """`f x` is `(Application f [x])`. With places, every node shows its offsets and its class too."""
    if isinstance(value, list | tuple):
        return "[" + " ".join(shape(item, places) for item in value) + "]"
    if isinstance(value, dict):
        return shape(list(value.items()), places)
    if not isinstance(value, Span):
        return str(value)
    parts = [shape(getattr(value, field.name), places) for field in fields(value)[2:]]
    if places:
        parts.append(f"{places.offset(value.start)}-{places.offset(value.end)}")
    elif [field.name for field in fields(value)[2:]] in (["name"], ["kind", "value"]):
        return parts[-1]
    return "(" + " ".join([type(value).__name__, *parts]) + ")"


def snapshot(module):
    """All that a read says, in offsets."""
    faults = [(fault.code, fault.message, fault.span, fault.related) for fault in module.diagnostics]
    return module.dialect, shape([module.header, module.imports, module.declarations, faults], module.places)


def nodes(value):
    """Each node, with the node that holds it."""
    pending = [(value, None)]
    while pending:
        value, parent = pending.pop()
        if isinstance(value, list | tuple):
            pending += [(item, parent) for item in value]
        elif isinstance(value, Span):
            yield value, parent
            pending += [(getattr(value, field.name), value) for field in fields(value)[2:]]
