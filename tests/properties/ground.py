"""Which predicates hold of types without variables in a generated program, decided without qtlang's solver."""

from type_text import read_scheme

TYPES = [
    read_scheme(text, {})[1]
    for text in (
        *("Int", "Bool", "Char", "Double", "Dog", "Animal", "Being", "[Bool]", "[Int]", "[Dog]", "Int -> Int"),
        *("(Int, Dog)", "{right :: Int}", "{left :: Bool, right :: Int}"),
    )
]
_ORDERED = {"Int", "Bool", "Char", "Double"}
# For each class, the plain types in it, and the shapes that are in it if their parts are.
_CLASSES = {
    "Eq": (_ORDERED | {"Dog", "Animal"}, {"[]", "tuple", "record"}),
    "Ord": (_ORDERED, {"[]", "tuple", "record"}),
    "Show": (_ORDERED, {"[]", "tuple", "record"}),
    "Size": ({"Int", "Bool", "Char", "Dog", "Animal"}, {"[]", "tuple"}),
    "Num": ({"Int", "Double"}, set()),
    "Integral": ({"Int"}, set()),
}
_COERCIONS = {("Dog", "Animal"), ("Animal", "Being"), ("Dog", "Being")}


class Unknown(Exception):
    """The predicate is ill kinded, or of a class that is left out here."""


def _split(t):
    """A type's shape and its parts. A record's parts are its fields, by label."""
    match t:
        case str():
            return t, {}
        case ("apply", "[]", element):
            return "[]", {0: element}
        case ("tuple" | "->" as shape, *parts):
            return shape, dict(enumerate(parts))
        case ("record", rest, *fields):
            own, (shape, others) = {label: each for _, label, each in fields}, _split(rest)
            if shape in ("{}", "record") and own.keys().isdisjoint(others):
                return "record", own | others
    raise Unknown


def holds(predicate):
    match predicate:
        case ("apply", "Rank", _):
            return True
        case ("apply", str(name), t) if name in _CLASSES:
            (plain, shapes), (shape, parts) = _CLASSES[name], _split(t)
            return shape in plain or (shape in shapes and all(holds(("apply", name, each)) for each in parts.values()))
        case ("apply", ("apply", "Collect", element), collection):
            shape, parts = _split(collection)
            return shape in ("[]", "tuple") and parts[shape == "tuple"] == element
        case ("apply", ("apply", "Dual", ("apply", "[]", a)), ("apply", "[]", b)):
            return holds(("apply", ("apply", "Dual", a), b))
        case ("apply", ("apply", "Dual", a), b):
            return (a, b) in (("Bool", "Int"), ("Int", "Bool"))
        case ("apply", ("apply", "Code", a), b):
            return (a, b) in (("Char", "Int"), ("Bool", "Char"))
        case ("named", "scale", ("->", t, _)):
            return t == "Int" or (_split(t)[0] == "[]" and holds(("named", "scale", ("->", t[2], t[2]))))
        case ("named", "width", ("->", t, result)):
            return _split(t)[0] in ("Bool", "[]") and result == "Int"
        case ("has", record, label, field):
            return ({"years": "Int"} if record == "Being" else _split(record)[1]).get(label) == field
        case ("lacks", record, label):
            shape, parts = _split(record)
            return shape == "record" and label not in parts
        case ("<:", ("->", a, b), ("->", c, d)):
            return holds(("<:", c, a)) and holds(("<:", b, d))
        case ("<:", lower, upper):
            (shape, parts), (other, others) = _split(lower), _split(upper)
            same_shape = (shape, parts.keys()) == (other, others.keys())
            return (shape, other) in _COERCIONS or (
                same_shape and all(holds(("<:", parts[at], others[at])) for at in parts)
            )
    raise Unknown
