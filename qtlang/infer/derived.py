"""Derived instances, written straight into core. Whatever does not depend on a type's shape is in the library."""

from collections.abc import Callable, Sequence
from typing import Literal

from qtlang import core, names
from qtlang.core import Expression, Local
from qtlang.names import Name
from qtlang.structures import dataclass

# The dictionary of the class being derived, for a field: by the position of the constructor, and then of the field.
Evidence = Callable[[int, int], Expression]
Methods = dict[str, Expression]

APPLICATION = 10  # The precedence of a constructor's application; its arguments have one more.
HELPERS = "Qt.Deriving"


@dataclass(frozen=True, slots=True)
class DerivedConstructor:
    """A constructor as it was declared. The precedence counts only in the infix form."""

    constructor: core.Constructor
    form: Literal["prefix", "infix", "record"]
    precedence: int


@dataclass(frozen=True, slots=True)
class DerivedType:
    name: Name
    constructors: tuple[DerivedConstructor, ...]

    @property
    def is_enumeration(self) -> bool:
        return all(each.constructor.arity == 0 for each in self.constructors)


def obstacle(cls: Name, subject: DerivedType) -> str | None:
    """Why this class cannot be derived for this type, if it cannot."""
    name = subject.name.text
    if cls not in _DERIVATIONS:
        return f"`{cls.text}` cannot be derived: only Eq, Ord, Enum, Bounded, Ix, Show and Read can."
    refusal = f"`{cls.text}` cannot be derived for `{name}`"
    if not subject.constructors:
        return f"{refusal}, which has no constructors."
    if subject.is_enumeration:
        return None
    if cls == names.ENUM:
        return f"{refusal}: no constructor may have fields."
    if cls in (names.BOUNDED, names.IX) and len(subject.constructors) > 1:
        return f"{refusal}: it must have only one constructor, or none with fields."
    return None


def derive(cls: Name, subject: DerivedType, evidence: Evidence) -> Methods:
    """The methods of an instance that has no `obstacle`. Those left out take the class's defaults."""
    return _DERIVATIONS[cls](subject, evidence)


def _call(module: str, function: str, *arguments: Expression) -> Expression:
    return core.apply(core.Global(Name(module, function)), list(arguments))


def _int(value: int) -> Expression:
    return core.Literal("Int", value)


def _string(value: str) -> Expression:
    return core.Literal("String", value)


def _pair(first: Expression, second: Expression) -> Expression:
    return core.Apply(core.tuple_constructor(2), [first, second])


def _fields(constructor: core.Constructor, prefix: str) -> list[Local]:
    return [Local(f"{prefix}{position}") for position in range(constructor.arity)]


def _opening(constructor: core.Constructor, fields: Sequence[core.Pattern], value: Expression) -> core.Test:
    return core.Test(core.Destructure(constructor, list(fields)), value)


def _exhaustive(branches: list[core.Branch]) -> Expression:
    """A match of which some branch is always taken."""
    return core.Match(branches, _call("Qt.Error", "undefined"))


def _conjunction(conditions: list[Expression]) -> Expression:
    """The last condition is a tail call, so that comparing along a list-like type takes no stack."""
    *earlier, last = conditions
    if not earlier:
        return last
    return core.Match([core.Branch([_opening(core.TRUE, [], each) for each in earlier], last)], core.FALSE)


def _fieldwise(
    subject: DerivedType,
    evidence: Evidence,
    method: str,
    combine: Callable[[list[Expression]], Expression],
    by_tags: Callable[[Local, Local], Expression],
) -> Expression:
    """A comparison: field by field if both values have the same constructor and it has fields, else by their tags."""
    left, right = Local("x"), Local("y")
    branches = []
    for position, each in enumerate(subject.constructors):
        if each.constructor.arity:
            xs, ys = _fields(each.constructor, "x"), _fields(each.constructor, "y")
            results = [
                _call("Qt.Classes", method, evidence(position, field), x, y)
                for field, (x, y) in enumerate(zip(xs, ys, strict=True))
            ]
            guards = [_opening(each.constructor, xs, left), _opening(each.constructor, ys, right)]
            branches.append(core.Branch(list(guards), combine(results)))
    if not branches:
        return core.Lambda([left, right], by_tags(left, right))
    body = _exhaustive(branches) if len(subject.constructors) == 1 else core.Match(branches, by_tags(left, right))
    return core.Lambda([left, right], body)


def _eq(subject: DerivedType, evidence: Evidence) -> Methods:
    def same_tag(x: Local, y: Local) -> Expression:
        return core.Apply(core.Primitive("intEq"), [core.Apply(core.Primitive("tag"), [each]) for each in (x, y)])

    return {"==": _fieldwise(subject, evidence, "==", _conjunction, same_tag)}


def _ord(subject: DerivedType, evidence: Evidence) -> Methods:
    def lexicographic(results: list[Expression]) -> Expression:
        combined = results[-1]
        for result in reversed(results[:-1]):
            combined = _call("Qt.Classes", "thenCompare", result, combined)
        return combined

    def by_tags(x: Local, y: Local) -> Expression:
        return _call("Qt.Classes", "compareTags", x, y)

    return {"compare": _fieldwise(subject, evidence, "compare", lexicographic, by_tags)}


def _enum(subject: DerivedType, evidence: Evidence) -> Methods:
    name, size = _string(subject.name.text), _int(len(subject.constructors))
    return {
        "succ": _call(HELPERS, "successor", name, size),
        "pred": _call(HELPERS, "predecessor", name, size),
        "toEnum": _call(HELPERS, "atPosition", name, size),
        "fromEnum": core.Primitive("tag"),
        "enumFrom": _call(HELPERS, "from", size),
        "enumFromThen": _call(HELPERS, "fromThen", size),
        "enumFromTo": _call(HELPERS, "fromTo"),
    }


def _bounded(subject: DerivedType, evidence: Evidence) -> Methods:
    def bound(method: str, constructor: core.Constructor) -> Expression:
        return core.apply(constructor, [_call("Qt.Enum", method, evidence(0, f)) for f in range(constructor.arity)])

    first, last = subject.constructors[0].constructor, subject.constructors[-1].constructor
    return {"minBound": bound("minBound", first), "maxBound": bound("maxBound", last)}


def _ix(subject: DerivedType, evidence: Evidence) -> Methods:
    if subject.is_enumeration:
        return {
            "range": _call(HELPERS, "tagRange"),
            "unsafeIndex": _call(HELPERS, "tagIndex"),
            "inRange": _call(HELPERS, "tagInRange"),
        }
    constructor = subject.constructors[0].constructor
    lows, highs, parts = (_fields(constructor, prefix) for prefix in ("low", "high", "i"))
    bounds, value = Local("bounds"), Local("i")
    ends = [core.Destructure(constructor, list(end)) for end in (lows, highs)]
    open_bounds = _opening(core.tuple_constructor(2), ends, bounds)
    axes = [(evidence(0, f), _pair(lows[f], highs[f]), parts[f]) for f in range(constructor.arity)]

    values = core.list_of([core.Apply(constructor, list(parts))])
    for dictionary, limits, part in reversed(axes):
        values = _call(HELPERS, "forRange", dictionary, limits, core.Lambda([part], values))
    index = _int(0)
    for dictionary, limits, part in axes:
        index = _call("Qt.Ix", "indexWithin", dictionary, index, limits, part)

    def of_value(body: Expression) -> Expression:
        branch = core.Branch([open_bounds, _opening(constructor, parts, value)], body)
        return core.Lambda([bounds, value], _exhaustive([branch]))

    return {
        "range": core.Lambda([bounds], _exhaustive([core.Branch([open_bounds], values)])),
        "unsafeIndex": of_value(index),
        "inRange": of_value(_conjunction([_call("Qt.Ix", "inRange", *axis) for axis in axes])),
    }


def _field_precedence(declared: DerivedConstructor) -> int:
    return {"prefix": APPLICATION + 1, "infix": declared.precedence + 1, "record": 0}[declared.form]


def _prefix_lexemes(name: str) -> list[str]:
    return ["(", name, ")"] if names.is_operator(name) else [name]


def _infix_lexemes(name: str) -> list[str]:
    return [name] if names.is_operator(name) else ["`", name, "`"]


def _show(subject: DerivedType, evidence: Evidence) -> Methods:
    context, value = Local("d"), Local("x")
    branches = []
    for position, each in enumerate(subject.constructors):
        fields = _fields(each.constructor, "x")
        shown = [
            _call("Qt.Show", "showsPrec", evidence(position, f), _int(_field_precedence(each)), field)
            for f, field in enumerate(fields)
        ]
        branches.append(core.Branch([_opening(each.constructor, fields, value)], _showing(each, context, shown)))
    return {"showsPrec": core.Lambda([context, value], _exhaustive(branches))}


def _showing(declared: DerivedConstructor, context: Local, fields: list[Expression]) -> Expression:
    text = declared.constructor.name.text
    name = _string("".join(_prefix_lexemes(text)))
    if not fields:
        return _call("Qt.Show", "showString", name)
    if declared.form == "infix":
        operator = _string("".join(_infix_lexemes(text)))
        return _call(HELPERS, "showInfix", context, _int(declared.precedence), fields[0], operator, fields[1])
    if declared.form == "record":
        labels = [_string("".join(_prefix_lexemes(label))) for label in declared.constructor.labels]
        return _call(HELPERS, "showRecord", context, name, core.list_of(list(map(_pair, labels, fields))))
    return _call("Qt.Show", "showApplication", context, name, core.list_of(fields))


def _read(subject: DerivedType, evidence: Evidence) -> Methods:
    forms = []
    for position, each in enumerate(subject.constructors):
        fields = [
            _call("Qt.Read", "readsPrec", evidence(position, f), _int(_field_precedence(each)))
            for f in range(each.constructor.arity)
        ]
        precedence, parts = _written_form(each, fields)
        parser = _call("Qt.Read", "succeed", each.constructor)
        for part in parts:
            if isinstance(part, str):
                parser = _call("Qt.Read", "expect", parser, _string(part))
            else:
                parser = _call("Qt.Read", "argument", parser, part)
        forms.append(_pair(_int(precedence), parser))
    return {"readsPrec": _call("Qt.Read", "readChoice", core.list_of(forms))}


def _written_form(declared: DerivedConstructor, fields: list[Expression]) -> tuple[int, Sequence[str | Expression]]:
    """The highest precedence at which a constructor is read without parentheses, and its lexemes and fields."""
    text = declared.constructor.name.text
    if not fields:
        return APPLICATION + 1, _prefix_lexemes(text)
    if declared.form == "prefix":
        return APPLICATION, [*_prefix_lexemes(text), *fields]
    if declared.form == "infix":
        return declared.precedence, [fields[0], *_infix_lexemes(text), fields[1]]
    parts: list[str | Expression] = [*_prefix_lexemes(text)]
    for position, (label, field) in enumerate(zip(declared.constructor.labels, fields, strict=True)):
        parts += ["," if position else "{", *_prefix_lexemes(label), "=", field]
    return APPLICATION + 1, [*parts, "}"]


_DERIVATIONS: dict[Name, Callable[[DerivedType, Evidence], Methods]] = {
    names.EQ: _eq,
    names.ORD: _ord,
    names.ENUM: _enum,
    names.BOUNDED: _bounded,
    names.IX: _ix,
    names.SHOW: _show,
    names.READ: _read,
}
