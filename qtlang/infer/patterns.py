"""The typing rules for patterns."""

from collections.abc import Sequence

from qtlang import core
from qtlang.diagnostics import Diagnostic, Rejected
from qtlang.infer import terms
from qtlang.infer.annotations import pattern_type
from qtlang.infer.constructors import distinct_labels, field_positions, find_constructor, open_constructor
from qtlang.infer.context import Context, Variable
from qtlang.infer.literals import literal_pattern
from qtlang.infer.mismatches import counted
from qtlang.infer.outcome import Observation
from qtlang.infer.records import open_row
from qtlang.scope.bindings import pattern_variables, repeated
from qtlang.syntax import tree
from qtlang.syntax.fixity import Chain
from qtlang.types.printing import Note
from qtlang.types.terms import ERROR, Type, list_type, tuple_type


def bind_patterns(
    cx: Context, patterns: Sequence[tree.Pattern], types: Sequence[Type], why: Note
) -> list[core.Pattern]:
    """Checks patterns that stand together, and brings their variables into scope."""
    checker = Patterns(cx, why)
    checked, before = [], cx.mismatches
    for pattern, t in zip(patterns, types, strict=True):
        # After one mismatch the others are likely in the wrong order too, which is the same mistake.
        checked.append(checker.check(pattern, t if cx.mismatches == before else ERROR))
    for name, variable in checker.bound.items():
        cx.bind(name, variable)
        if cx.out.observations is not None:
            cx.observe(Observation(variable.site, name, variable.type, meaning=variable.site))
    return checked


class Patterns:
    def __init__(self, cx: Context, why: Note) -> None:
        self.cx = cx
        self.why = why
        self.bound: dict[str, Variable] = {}

    def check(self, pattern: tree.Pattern, expected: Type) -> core.Pattern:
        if isinstance(pattern, tree.VariablePattern):
            return self._variable(pattern, expected)
        try:
            return self._compound(pattern, expected)
        except Rejected as rejected:  # Raised before any part is checked.
            self.cx.add(rejected.diagnostic)
            self.cx.failed(pattern, expected)
            for variable in pattern_variables(pattern):
                self._variable(variable, ERROR)
            return core.Wildcard()

    def _variable(self, pattern: tree.VariablePattern, expected: Type) -> core.Local:
        local = core.Local(pattern.name)
        if first := self.bound.get(pattern.name):
            message = f"`{pattern.name}` is bound twice in one pattern\nTo compare two values, use a guard with `==`."
            self.cx.add(repeated(pattern, first.site, message))
            expected = ERROR
        self.bound[pattern.name] = Variable(expected, local, pattern)
        return local

    def _compound(self, pattern: tree.Pattern, expected: Type) -> core.Pattern:
        cx = self.cx
        match pattern:
            case tree.ConstructorPattern():
                return self._constructor(pattern, expected)
            case tree.InfixPattern():
                chain = Chain[tree.Pattern, tree.Constructor](cx.fixity, _infix_pattern)
                return self.check(chain.resolve(pattern.operands, pattern.operators, {}), expected)
            case tree.TuplePattern():
                types: list[Type] = [cx.fresh() for _ in pattern.components]
                self._expect(expected, tuple_type(types), pattern)
                return core.Destructure(core.tuple_constructor(len(types)), self._each(pattern.components, types))
            case tree.Literal():
                return literal_pattern(cx, pattern, expected, self.why)
            case tree.ListPattern():
                return self._list(pattern, expected)
            case tree.AsPattern():
                return core.As(self._variable(pattern.variable, expected), self.check(pattern.pattern, expected))
            case tree.LabelledPattern():
                return self._labelled(pattern, expected)
            case tree.RecordPattern():
                return self._record(pattern, expected)
            case tree.LazyPattern():
                return self._lazy(pattern, expected)
            case tree.BangPattern():
                return core.Bang(self.check(pattern.pattern, expected))
            case tree.AnnotatedPattern():
                annotation = pattern_type(cx, pattern.type)
                self._expect(expected, annotation, pattern)
                return self.check(pattern.pattern, annotation)
        return core.Wildcard()

    def _expect(self, expected: Type, found: Type, pattern: tree.Pattern) -> None:
        """After a mismatch the pattern's variables have the error type, so that their uses do not echo it."""
        if not self.cx.unifier.attempt(expected, found):
            self.cx.expect(expected, found, pattern, self.why)
            self.cx.failed(pattern, found)

    def _each(self, patterns: Sequence[tree.Pattern], types: Sequence[Type]) -> list[core.Pattern]:
        return [self.check(pattern, t) for pattern, t in zip(patterns, types, strict=True)]

    def _constructor(self, pattern: tree.ConstructorPattern, expected: Type) -> core.Pattern:
        constructor = find_constructor(self.cx, pattern.constructor)
        if len(pattern.arguments) != len(constructor.fields):
            has, given = counted(len(constructor.fields), "field"), len(pattern.arguments) or "none"
            hint = "" if pattern.arguments else "\nA constructor and its fields need parentheses around them."
            message = f"`{pattern.constructor.name}` has {has}, but the pattern gives it {given}{hint}"
            raise Rejected(Diagnostic("type-mismatch", pattern, message))
        fields, result = open_constructor(self.cx, constructor, pattern.constructor)
        self._expect(expected, result, pattern)
        return core.Destructure(constructor.core, self._each(pattern.arguments, fields))

    def _labelled(self, pattern: tree.LabelledPattern, expected: Type) -> core.Pattern:
        constructor = find_constructor(self.cx, pattern.constructor)
        positions = field_positions(self.cx, constructor, pattern.fields)
        fields, result = open_constructor(self.cx, constructor, pattern.constructor)
        self._expect(expected, result, pattern)
        checked = self._each([field.pattern for field in pattern.fields], [fields[at] for at in positions])
        given = dict(zip(positions, checked, strict=True))
        plain = core.Destructure(constructor.core, [given.get(at, core.Wildcard()) for at in range(len(fields))])
        if positions == sorted(positions):
            return plain
        # Fields are matched in the order in which they are written, so view them in that order.
        parts = [core.Local("x") for _ in fields]
        whole = core.Destructure(constructor.core, list(parts))
        found = core.list_of([terms.tuple_of([parts[at] for at in positions])])
        view = terms.clauses([([whole], core.Branch([], found))], core.NIL)
        return core.View(view, core.Destructure(core.CONS, [terms.tuple_pattern(checked), core.Wildcard()]), plain)

    def _record(self, pattern: tree.RecordPattern, expected: Type) -> core.Pattern:
        """A view of the fields in the order written, and then of the record without them."""
        if len(distinct_labels(self.cx, pattern.fields)) < len(pattern.fields):
            raise Rejected
        types, rest, whole = open_row(self.cx, [field.label for field in pattern.fields], pattern.rest is not None)
        self._expect(expected, whole, pattern)
        checked = self._each([field.pattern for field in pattern.fields], types)
        record = core.Local("record")
        parts = [core.record_get(record, field.label.name) for field in pattern.fields]
        if pattern.rest and rest:
            remainder: core.Expression = record
            for field in pattern.fields:
                remainder = core.record_drop(remainder, field.label.name)
            parts.append(remainder)
            checked.append(self.check(pattern.rest, rest))
        return core.Bang(core.View(core.Lambda([record], terms.tuple_of(parts)), terms.tuple_pattern(checked)))

    def _list(self, pattern: tree.ListPattern, expected: Type) -> core.Pattern:
        element = self.cx.fresh()
        self._expect(expected, list_type(element), pattern)
        result = core.Destructure(core.NIL, [])
        for checked in reversed([self.check(each, element) for each in pattern.elements]):
            result = core.Destructure(core.CONS, [checked, result])
        return result

    def _lazy(self, pattern: tree.LazyPattern, expected: Type) -> core.Pattern:
        """`~p` is a view that always gives a tuple, whose components match `p` when one of them is needed."""
        before = len(self.bound)
        checked = self.check(pattern.pattern, expected)
        variables = list(self.bound.values())[before:]
        failure = self.cx.solver.failure("a lazy pattern does not match", pattern)
        subject, box = core.Local("x"), core.Local("matched")
        inner = terms.tuple_of([variable.value for variable in variables])
        matched = core.Match([core.Branch([core.Test(checked, subject)], inner)], failure)
        parts = terms.tuple_of([terms.component(box, at, len(variables), failure) for at in range(len(variables))])
        view = core.Lambda([subject], core.Let(core.Bindings([(box, matched)], False), parts))
        outer = [core.Local(name) for name in list(self.bound)[before:]]
        for variable, local in zip(variables, outer, strict=True):
            variable.value = local
        return core.View(view, terms.tuple_pattern(outer))


def _infix_pattern(left: tree.Pattern, operator: tree.Constructor, right: tree.Pattern) -> tree.Pattern:
    return tree.ConstructorPattern(left.start, right.end, operator, [left, right])
