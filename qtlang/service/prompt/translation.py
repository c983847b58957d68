"""Core, written as Haskell is. Evidence is marked, and that of an instance or a coercion is between angle brackets."""

from __future__ import annotations

import itertools
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields, is_dataclass
from decimal import Decimal
from fractions import Fraction

from qtlang import core, names
from qtlang.names import Name, is_operator, parenthesised
from qtlang.scope.names import Scope
from qtlang.service.prompt.layout import BREAK, Group, Layout, Mark, joined

_Names = Mapping[core.Local, str]  # Of the variables in scope.
_Guard = core.Test | core.Bindings
_EVIDENCE = re.compile(r"d(?:[A-Z]\w*|has .*|lacks .*|\W.*)")
_QUALIFIER = re.compile(r"\bInput\d+ \(at the prompt\)\.|\b(?:[A-Z]\w*\.)+")
_ESCAPES = {"\n": "\\n", "\t": "\\t", "\\": "\\\\"}


def parts(*roots: object) -> Iterator[object]:
    """Every node under the roots, as often as it occurs."""
    pending = list(roots)
    while pending:
        node = pending.pop()
        if isinstance(node, list | tuple):
            pending += node
        elif is_dataclass(node):
            yield node
            pending += [getattr(node, each.name) for each in fields(node)]


def translation(title: str, value: core.Expression, scope: Scope) -> Layout:
    return _Writer(value, scope).definition(f"<{title}>" if " " in title else parenthesised(title), value, {})


def _filled(e: core.Expression) -> core.Expression:
    """Without its slots, and with the evidence that it takes apart or applies at once written out."""
    while isinstance(e, core.Slot) and e.content is not None:
        e = e.content
    if isinstance(e, core.Field) and isinstance(known := _filled(e.dictionary), core.Dictionary):
        return _filled(known.fields[e.index])
    if isinstance(e, core.Apply):
        function = _filled(e.function)
        if isinstance(function, core.Apply):
            return core.Apply(function.function, [*function.arguments, *e.arguments])
        if isinstance(function, core.Lambda) and (chain := _chain(function)) is not None:
            first, *rest = e.arguments
            for link in reversed(chain):
                first = core.Apply(link, [first])
            return _filled(core.apply(first, rest))
    return e


def _chain(function: core.Lambda) -> list[core.Expression] | None:
    """`[f, g]` for `\\x -> f (g x)`."""
    found, e = [], function.body
    while isinstance(e, core.Apply) and len(e.arguments) == 1:
        found.append(e.function)
        e = e.arguments[0]
    is_chain = function.parameters == [e] and not any(part is e for part in parts(found))
    return found if is_chain else None


def _enclosed(layout: Layout, needed: bool) -> Layout:
    return Group("(", layout, ")") if needed else layout


def _listed(opening: str, items: list[Layout], closing: str) -> Layout:
    return Group(opening, *joined(items, ",", BREAK), closing)


def _constant(literal: core.Literal) -> str:
    value = literal.value
    if isinstance(value, str):
        quote = '"' if literal.type == "String" else "'"
        escapes = _ESCAPES | {quote: "\\" + quote}
        ending = "\\&" if literal.type == "String" else ""
        shown = (escapes.get(each) or (each if each.isprintable() else f"\\{ord(each)}{ending}") for each in value)
        return quote + "".join(shown) + quote
    if isinstance(value, Fraction):
        return f"({Decimal(value.numerator)} % {Decimal(value.denominator)})"
    shown_number = str(value if isinstance(value, float) else Decimal(value))  # Python will not print a long `int`.
    return f"({shown_number})" if value < 0 else shown_number


def _label(key: core.Expression) -> str:
    assert isinstance(key, core.Literal) and isinstance(key.value, int)
    return key.value.to_bytes((key.value.bit_length() + 7) // 8, "big").decode()


class _Writer:
    def __init__(self, whole: core.Expression, scope: Scope) -> None:
        self.scope = scope
        nodes = list(parts(whole))
        self.occurrences = Counter[core.Expression](node for node in nodes if isinstance(node, core.Local))
        self.globals = {node.name.text for node in nodes if isinstance(node, core.Global)}

    # Names

    def name(self, name: Name) -> str:
        kind, _, rest = name.text.partition(" ")
        if kind in ("instance", "coercion") and rest:
            return Mark(f"<{_QUALIFIER.sub('', rest).partition(' if ')[0]}>")
        if rest:
            return f"<{_QUALIFIER.sub('', name.text)}>"
        return parenthesised(self.scope.spelling("value", name) or name.text)

    def bind(self, binders: Sequence[core.Local], outer: _Names) -> _Names:
        """Gives each variable a name that hides no other."""
        inner = dict(outer)
        for local in binders:
            if local not in inner:
                stem, taken = _stem(local.name), {*inner.values(), *self.globals}
                choices = itertools.chain([stem], variants(stem))
                chosen = next(choice for choice in choices if choice not in taken)
                is_evidence = _EVIDENCE.fullmatch(local.name) or local.name[0] == "?"
                inner[local] = Mark(chosen) if is_evidence else parenthesised(chosen)
        return inner

    # Definitions

    def definition(self, title: str, value: core.Expression, outer: _Names) -> Layout:
        parameters: list[core.Local] = []
        while isinstance(value := _filled(value), core.Lambda):
            parameters += value.parameters
            value = value.body
        if not isinstance(value, core.Match) or _conditional(_branches(value)):
            inner = self.bind(parameters, outer)
            return self._clause(title, [inner[each] for each in parameters], core.Branch([], value), inner)
        branches = _branches(value)
        splits = [_leading_tests(branch, parameters) for branch in branches]
        tested = Counter(parameter for tests, _ in splits for parameter in tests)
        # A parameter that is only ever tested need not be named: its patterns can stand in its place.
        if any(self.occurrences[parameter] != count + 1 for parameter, count in tested.items()) or not tested:
            splits, tested = [({}, core.Branch([], branches))], Counter()
        clauses = []
        for tests, rest in splits:
            patterns = [tests.get(each, core.Wildcard()) if each in tested else each for each in parameters]
            inner = self.bind([local for pattern in patterns for local in _binders(pattern)], outer)
            clauses.append(self._clause(title, [self.pattern(each, inner, True) for each in patterns], rest, inner))
        return Group(*joined(clauses, BREAK), indent=0, broken=len(clauses) > 1)

    def _clause(self, title: str, patterns: list[Layout], branch: core.Branch, scope: _Names) -> Layout:
        return self._right(Group(*joined([title, *patterns], " ")), "=", branch, scope)

    def _right(self, left: Layout, sign: str, branch: core.Branch, scope: _Names) -> Layout:
        while not branch.guards and isinstance(branch.body, list) and len(branch.body) == 1:
            branch = branch.body[0]
        if not branch.guards and not isinstance(branch.body, list):
            return Group(left, f" {sign}", BREAK, self.expression(branch.body, scope))
        rows = list(self._guarded(sign, branch, [], scope))
        return Group(left, BREAK, *joined(rows, BREAK), broken=len(rows) > 1)

    def _guarded(self, sign: str, branch: core.Branch, before: list[Layout], scope: _Names) -> Iterator[Layout]:
        guards = list(before)
        for guard in branch.guards:
            shown, scope = self._guard(guard, scope)
            guards.append(shown)
        if isinstance(branch.body, list):
            for each in branch.body:
                yield from self._guarded(sign, each, guards, scope)
        else:
            conditions = _listed("| ", guards or ["otherwise"], f" {sign}")
            yield Group(conditions, BREAK, self.expression(branch.body, scope), indent=4)

    def _guard(self, guard: _Guard, scope: _Names) -> tuple[Layout, _Names]:
        if isinstance(guard, core.Bindings):
            inner = self.bind([local for local, _ in guard.definitions], scope)
            shown = [self.definition(inner[local], value, inner) for local, value in guard.definitions]
            return Group("let", BREAK, *joined(shown, BREAK), broken=len(shown) > 1), inner
        subject = self.expression(guard.subject, scope)
        if _is_true(guard.pattern):
            return subject, scope
        inner = self.bind(_binders(guard.pattern), scope)
        return Group(self.pattern(guard.pattern, inner), " <- ", subject), inner

    # Expressions

    def expression(self, e: core.Expression, scope: _Names, is_argument: bool = False) -> Layout:
        match e := _filled(e):
            case core.Local():
                return scope.get(e, e.name)
            case core.Global() | core.Constructor():
                return self.name(e.name)
            case core.Literal():
                return _constant(e)
            case core.Primitive():
                return "{}" if e.name == core.EMPTY_RECORD.name else f"<primitive {e.name}>"
            case core.Field():
                label = e.label if e.label.isidentifier() else f"({e.label})"
                return Group(self.expression(e.dictionary, scope, True), Mark(f".{label}"))
            case core.Dictionary():
                return _listed("<", [self.expression(each, scope) for each in e.fields], ">")
            case core.Apply():
                return self._application(e, scope, is_argument)
            case core.Lambda() if e.parameters == [_filled(e.body)]:
                return "id"
            case core.Lambda():
                head, inner = self._lambda(e, scope)
                return _enclosed(Group(head, BREAK, self.expression(e.body, inner)), is_argument)
            case core.Let():
                shown, inner = self._guard(e.bindings, scope)
                body = Group("in ", self.expression(e.body, inner))
                return _enclosed(Group(shown, BREAK, body, indent=0), is_argument)
            case core.Match():
                return _enclosed(self._match(_branches(e), scope), is_argument)
            case core.Fail():
                return _enclosed("error " + _constant(core.Literal("String", e.message)), is_argument)
        return "<here>"

    def _lambda(self, e: core.Lambda, scope: _Names) -> tuple[Layout, _Names]:
        inner = self.bind(e.parameters, scope)
        return Group("\\", *joined([inner[each] for each in e.parameters], " "), " ->"), inner

    def _application(self, e: core.Apply, scope: _Names, is_argument: bool) -> Layout:
        function, arguments = _filled(e.function), e.arguments
        if isinstance(function, core.Constructor) and len(arguments) == function.arity:
            if function == core.CONS:
                return self._list(e, scope, is_argument)
            if function == core.tuple_constructor(function.arity):
                return _listed("(", [self.expression(each, scope) for each in arguments], ")")
        if isinstance(function, core.Primitive) and (shown := self._record(function.name, arguments, scope)):
            return shown
        is_step = (
            isinstance(function, core.Global) and function.name in (names.BIND, names.THEN) and len(arguments) == 3
        )
        words = [self.expression(each, scope, True) for each in (function, *arguments[: 2 if is_step else None])]
        if not is_step:
            return _enclosed(Group(*joined(words, BREAK)), is_argument)
        # The steps of a `do` block go down the page, and not to the right.
        step: list[Layout] = [Group(*joined(words, BREAK), indent=4), " $"]
        rest = _filled(arguments[2])
        if isinstance(rest, core.Lambda):
            head, scope = self._lambda(rest, scope)
            step, rest = [*step, " ", head], rest.body
        return _enclosed(Group(*step, BREAK, self.expression(rest, scope), indent=0), is_argument)

    def _list(self, e: core.Expression, scope: _Names, is_argument: bool) -> Layout:
        elements = []
        while isinstance(e, core.Apply) and _filled(e.function) == core.CONS and len(e.arguments) == 2:
            elements.append(e.arguments[0])
            e = _filled(e.arguments[1])
        if e == core.NIL:
            return _listed("[", [self.expression(each, scope) for each in elements], "]")
        operands = [self.expression(each, scope, not _is_call(each)) for each in (*elements, e)]
        return _enclosed(Group(*joined(operands, " :", BREAK)), is_argument)

    def _record(self, operation: str, arguments: Sequence[core.Expression], scope: _Names) -> Layout | None:
        match operation, arguments:
            case "recordGet", [key, record]:
                return Group(self.expression(record, scope, True), f".{_label(key)}")
            case "recordPut", [_, _, _]:
                return self._extension(core.Apply(core.Primitive(operation), list(arguments)), scope)
            case "recordDrop", [key, record]:
                return Group(f"(<without {_label(key)}> ", self.expression(record, scope, True), ")")
        return None

    def _extension(self, e: core.Expression, scope: _Names) -> Layout:
        fields: list[Layout] = []
        while isinstance(e, core.Apply) and getattr(e.function, "name", None) == "recordPut":
            key, value, rest = e.arguments
            fields.insert(0, Group(f"{_label(key)}: ", self.expression(value, scope)))
            e = _filled(rest)
        others = self.expression(e, scope)
        return Group("{", *joined(fields, ",", BREAK), *([] if others == "{}" else [BREAK, "| ", others]), "}")

    def _match(self, branches: list[core.Branch], scope: _Names) -> Layout:
        if arms := [self.expression(each, scope) for each in _conditional(branches)]:
            return Group("if ", arms[0], BREAK, "then ", arms[1], BREAK, "else ", arms[2])
        first = branches[0].guards[0] if branches[0].guards else None
        if not isinstance(first, core.Test) or _is_true(first.pattern):
            rows = list(self._guarded("->", core.Branch([], branches), [], scope))
            return Group("if", BREAK, *joined(rows, BREAK), broken=len(rows) > 1)
        rows = []
        for tests, rest in (_leading_tests(branch, [first.subject]) for branch in branches):
            pattern = tests.get(first.subject, core.Wildcard())
            inner = self.bind(_binders(pattern), scope)
            rows.append(self._right(self.pattern(pattern, inner), "->", rest, inner))
        subject = self.expression(first.subject, scope)
        return Group("case ", subject, " of", BREAK, *joined(rows, BREAK), broken=len(rows) > 1)

    def pattern(self, p: core.Pattern, scope: _Names, is_argument: bool = False) -> Layout:
        match p:
            case core.Local() | core.Literal():
                return self.expression(p, scope)
            case core.As():
                return Group(scope[p.variable], "@", self.pattern(p.pattern, scope, True))
            case core.Bang():
                return Group("!", self.pattern(p.pattern, scope, True))
            case core.View():
                return Group("(", self.expression(p.function, scope, True), " -> ", self.pattern(p.pattern, scope), ")")
            case core.Destructure() if p.constructor == core.tuple_constructor(len(p.fields)):
                return _listed("(", [self.pattern(each, scope) for each in p.fields], ")")
            case core.Destructure():
                words = [self.pattern(each, scope, True) for each in p.fields]
                words = (
                    [words[0], ":", words[1]] if p.constructor == core.CONS else [self.name(p.constructor.name), *words]
                )
                return _enclosed(Group(*joined(words, " ")), is_argument and bool(p.fields))
        return "_"


def variants(text: str) -> Iterator[str]:
    """Names of the same sort, for when this one is taken."""
    return (text + ("!" * n if is_operator(text) else f"_{n}") for n in itertools.count(1))


def _stem(name: str) -> str:
    """A dictionary is named for its predicate, which need not be a word."""
    if not _EVIDENCE.fullmatch(name) or name.isidentifier():
        return name
    if name[1] == "?" and name[2:].isidentifier():
        return name[1:]
    return "coerce" if name == "d<:" else "d" + "".join(word.capitalize() for word in re.findall(r"\w+", name[1:]))


def _binders(p: core.Pattern) -> list[core.Local]:
    match p:
        case core.Local():
            return [p]
        case core.As():
            return [p.variable, *_binders(p.pattern)]
        case core.Bang() | core.View():
            return _binders(p.pattern)
        case core.Destructure():
            return [local for field in p.fields for local in _binders(field)]
    return []


def _is_call(e: core.Expression) -> bool:
    return isinstance(e := _filled(e), core.Apply) and e.function != core.CONS


def _conditional(branches: list[core.Branch]) -> list[core.Expression]:
    """The three parts of an `if`, if that is what the branches amount to."""
    match branches:
        case [core.Branch([core.Test() as test], yes), core.Branch([], no)] if _is_true(test.pattern):
            return [] if isinstance(yes, list) or isinstance(no, list) else [test.subject, yes, no]
    return []


def _is_true(p: core.Pattern) -> bool:
    return isinstance(p, core.Destructure) and p.constructor == core.TRUE


def _branches(e: core.Match) -> list[core.Branch]:
    """As in Haskell, it goes without saying that a match fails if no branch is taken."""
    is_implied = e.branches and isinstance(_filled(e.otherwise), core.Fail)
    return e.branches if is_implied else [*e.branches, core.Branch([], e.otherwise)]


def _leading_tests(
    branch: core.Branch, subjects: Sequence[core.Expression]
) -> tuple[dict[core.Expression, core.Pattern], core.Branch]:
    """The patterns against which the branch first matches these subjects, and the rest of it."""
    tests: dict[core.Expression, core.Pattern] = {}
    for guard in branch.guards:
        if not isinstance(guard, core.Test) or guard.subject not in subjects or guard.subject in tests:
            break
        tests[guard.subject] = guard.pattern
    return tests, core.Branch(branch.guards[len(tests) :], branch.body)
