"""How the order on types lifts through each constructor, and the code that lifts a coercion through it."""

from collections.abc import Iterator, Sequence
from enum import Flag

from qtlang import core, names
from qtlang.names import Name
from qtlang.types.declared import DataType
from qtlang.types.environment import TYPES, Environment
from qtlang.types.kinds import STAR, parameter_kinds
from qtlang.types.records import Row, row_of
from qtlang.types.terms import ARROW, LIST, App, Bound, Con, Leaf, Symbol, Type, key, leaves, resolve


class Variance(Flag):
    """Also the polarity of an occurrence."""

    NONE = 0
    POSITIVE = 1
    NEGATIVE = 2
    INVARIANT = 3

    def under(self, outer: "Variance") -> "Variance":
        if outer is Variance.POSITIVE or self is Variance.NONE:
            return self
        if self is Variance.POSITIVE or outer is not Variance.NEGATIVE:
            return outer
        return Variance.POSITIVE if self is Variance.NEGATIVE else self


_x = core.Local("x")
IDENTITY = core.Lambda([_x], _x)
REFLEXIVITY = ("every type is a subtype of itself",)
_VECTOR = Name("Qt.Types", "Vector")
_PRIMITIVE_LIFTS = {names.IO: "throughIO", _VECTOR: "throughVector"}
_BUILT_IN_LIFTS: dict[Symbol, core.Expression] = {}  # No declaration can change these, so all modules share them.
# The parameters that must stay as they are, though they only occur positively: the values are sorted by them, say.
_INVARIANT = {
    Name("Qt.Containers.Balanced", "Map"): (0,),
    Name("Data.Array", "Array"): (0,),
    Name("Qt.Real", "Ratio"): (0,),
    Name("Subtype.Table", "Table"): (0,),
    Name("Subtype.Table", "Inj"): (0, 1),
}


def compose(coercions: Sequence[core.Expression]) -> core.Expression:
    """From first to last."""
    if len(coercions) < 2:
        return coercions[0] if coercions else IDENTITY
    x = core.Local("x")
    result: core.Expression = x
    for coercion in coercions:
        result = core.Apply(coercion, [result])
    return core.Lambda([x], result)


class Variances:
    def __init__(self, env: Environment) -> None:
        self._env = env
        self._known: dict[Symbol, list[Variance]] = {ARROW: [Variance.NEGATIVE, Variance.POSITIVE]}
        self._lifts: dict[Symbol, core.Expression] = {}

    def of(self, constructor: Symbol) -> list[Variance]:
        if constructor not in self._known:
            if constructor.name.module and constructor.kind != STAR:
                self._infer(constructor)
            else:  # Lists, tuples and anonymous records.
                self._known[constructor] = [Variance.POSITIVE] * len(parameter_kinds(constructor.kind))
        return self._known[constructor]

    def occurrences(self, t: Type, polarity: Variance = Variance.POSITIVE) -> Iterator[tuple[Leaf, Variance]]:
        pending = [(t, polarity)]
        while pending:
            t, polarity = pending.pop()
            t = resolve(t)
            if isinstance(t, Con):
                if t.arguments:
                    pending += [(a, v.under(polarity)) for a, v in zip(t.arguments, self.of(t.symbol), strict=False)]
            elif isinstance(t, App):
                # Nothing is known of a variable's parameters, but the rest of a record is a record.
                inside = polarity if isinstance(t.function, Con) else Variance.INVARIANT.under(polarity)
                pending += [(t.function, polarity), (t.argument, inside)]
            elif isinstance(t, Leaf):
                yield t, polarity

    def _data(self, constructor: Symbol) -> DataType | None:
        found = self._env.get(TYPES, constructor.name) if constructor.name.module else None
        return found if isinstance(found, DataType) else None

    def _reachable(self, start: Symbol, known: Sequence[Symbol] | dict[Symbol, list[Variance]] = ()) -> list[Symbol]:
        for reached in (found := [start]):
            data = self._data(reached)
            fields = [field for constructor in data.constructors for field in constructor.fields] if data else []
            mentioned = [part for part in dict.fromkeys(key(*fields)) if isinstance(part, Symbol)]
            found += [part for part in mentioned if part not in found and part not in known]
        return found

    def _infer(self, start: Symbol) -> None:
        """The least fixed point; then a parameter that is still unused becomes invariant, which may spread."""
        group = self._reachable(start, self._known)
        for member in group:
            is_covariant = not member.name.module or member.name in _PRIMITIVE_LIFTS
            self._known[member] = [
                Variance.INVARIANT if at in _INVARIANT.get(member.name, ()) else Variance(int(is_covariant))
                for at in range(len(parameter_kinds(member.kind)))
            ]
        for _ in range(2):
            while sum(self._widen(member) for member in group):
                pass
            for member in group:
                self._known[member] = [variance or Variance.INVARIANT for variance in self._known[member]]

    def _widen(self, member: Symbol) -> bool:
        data, variances = self._data(member), self._known[member]
        before = list(variances)
        for field in [field for constructor in data.constructors for field in constructor.fields] if data else ():
            for leaf, polarity in self.occurrences(field):
                assert isinstance(leaf, Bound)
                variances[leaf.index] |= polarity if leaf.kind == STAR else Variance.INVARIANT.under(polarity)
        return variances != before

    def varying(self, constructor: Symbol) -> list[int]:
        return [at for at, variance in enumerate(self.of(constructor)) if variance is not Variance.INVARIANT]

    def lift(self, constructor: Symbol, coercions: list[core.Expression]) -> core.Expression:
        """From one coercion for each varying parameter, each in the direction of that parameter's variance."""
        if not coercions:
            return IDENTITY
        lifts = self._lifts if constructor.name.module else _BUILT_IN_LIFTS
        if constructor not in lifts:
            lifter = _Lifter(self)
            root = lifter.function(constructor)
            lifts[constructor] = core.Let(core.Bindings(lifter.definitions, True), root)
        return core.Apply(lifts[constructor], coercions)

    def constructors(self, constructor: Symbol) -> list[tuple[core.Constructor, Sequence[Type]]]:
        if constructor is LIST:
            element = Bound(0, "", "*")
            return [(core.NIL, ()), (core.CONS, (element, Con(LIST, (element,))))]
        if data := self._data(constructor):
            return [(each.core, each.fields) for each in data.constructors]
        size = len(self.of(constructor))
        return [(core.tuple_constructor(size), [Bound(at, "", "*") for at in range(size)])]


def lift_record(row: Row, coercions: Sequence[core.Expression]) -> core.Expression:
    """From a coercion for each field, and then one for the rest if there is one."""
    record = core.Local("record")
    result: core.Expression = core.EMPTY_RECORD
    if row.rest is not None:
        result = record
        for label in row.labels:
            result = core.record_drop(result, label)
        result = core.Apply(coercions[-1], [result])
    for label, coercion in zip(row.labels, coercions, strict=False):
        result = core.record_put(result, label, core.Apply(coercion, [core.record_get(record, label)]))
    return core.Lambda([record], result)


class _Lifter:
    """Derives `map` for a type and for those in its fields. It is lazy, so it works on infinite values."""

    def __init__(self, variances: Variances) -> None:
        self.variances = variances
        self.functions: dict[Symbol, core.Local] = {}
        self.definitions: list[tuple[core.Local, core.Expression]] = []

    def function(self, constructor: Symbol) -> core.Expression:
        if constructor.name in _PRIMITIVE_LIFTS:
            return core.Global(Name("Qt.Coercions", _PRIMITIVE_LIFTS[constructor.name]))
        if constructor not in self.functions:
            local = self.functions[constructor] = core.Local("through")
            coercions = {at: core.Local("coerce") for at in self.variances.varying(constructor)}
            value = core.Local("x")
            body = self._body(constructor, value, coercions)
            self.definitions.append((local, core.Lambda([*coercions.values(), value], body)))
        return self.functions[constructor]

    def _body(self, constructor: Symbol, value: core.Local, coercions: dict[int, core.Local]) -> core.Expression:
        if constructor is ARROW:
            return compose([coercions[0], value, coercions[1]])
        branches = []
        for shape, fields in self.variances.constructors(constructor):
            parts = [core.Local("field") for _ in fields]
            lifts = [self._through(field, coercions) for field in fields]
            rebuilt: list[core.Expression] = [
                x if f is IDENTITY else core.Apply(f, [x]) for f, x in zip(lifts, parts, strict=True)
            ]
            branches.append(
                core.Branch([core.Test(core.Destructure(shape, list(parts)), value)], core.apply(shape, rebuilt))
            )
        return core.Match(branches, value)

    def _through(self, t: Type, coercions: dict[int, core.Local]) -> core.Expression:
        t = resolve(t)
        if not any(isinstance(leaf, Bound) and leaf.index in coercions for leaf in leaves(t)):
            return IDENTITY
        if isinstance(t, Bound):
            return coercions[t.index]
        if row := row_of(t):
            return lift_record(row, [self._through(part, coercions) for part in row.parts])
        assert isinstance(t, Con)
        arguments = [self._through(t.arguments[at], coercions) for at in self.variances.varying(t.symbol)]
        return core.Apply(self.function(t.symbol), arguments)
