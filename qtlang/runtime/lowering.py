"""Core to terms: a match becomes tests in sequence, and constructors and primitives become plain functions."""

from collections.abc import Callable
from fractions import Fraction

from qtlang import core
from qtlang.names import Name
from qtlang.runtime import numbers, primitives, values
from qtlang.runtime.terms import (
    FALL,
    App,
    Con,
    Const,
    Definition,
    Eval,
    If,
    Is,
    Lam,
    Let,
    Or,
    Prim,
    Rec,
    Ref,
    Statement,
    Term,
    Unpack,
    Var,
    block,
    construct,
    free,
    fresh,
)

# What a guard comes to: statements to run, and conditions that must hold.
_Step = Statement | Is | Prim
_MANY_TESTS = 50


def lower(expression: core.Expression, definition: Callable[[Name], Definition]) -> Term:
    return _Lowering(definition).term(expression)


class _Lowering:
    def __init__(self, definition: Callable[[Name], Definition]) -> None:
        self._definition = definition
        self._variables: dict[core.Local, Var] = {}

    def term(self, expression: core.Expression) -> Term:
        match expression:
            case core.Local():
                return self._variables[expression]
            case core.Global():
                return Ref(self._definition(expression.name))
            case core.Apply():
                return self._application(expression)
            case core.Slot():
                assert expression.content is not None
                return self.term(expression.content)
            case core.Literal():
                return Const(_constant(expression))
            case core.Constructor():
                return _constructor(expression)
            case core.Lambda():
                parameters = [self._bind(parameter) for parameter in expression.parameters]
                body = self.term(expression.body)
                return Lam(parameters + body.parameters, body.body) if isinstance(body, Lam) else Lam(parameters, body)
            case core.Match():
                return self._match(expression)
            case core.Let():
                return block(self._bindings(expression.bindings), self.term(expression.body))
            case core.Field():
                return Prim(primitives.SELECT, [self.term(expression.dictionary), Const(expression.index + 1)])
            case core.Dictionary():
                return Con(0, [self.term(field) for field in expression.fields], is_dictionary=True)
            case core.Primitive():
                return primitives.primitive(expression.name)
            case core.Place():
                return Prim(primitives.PLACE, [Const(expression)])
            case core.Fail():
                return Prim(primitives.FAIL, [Const(expression)])

    def _bind(self, local: core.Local) -> Var:
        self._variables[local] = variable = Var()
        return variable

    def _application(self, application: core.Apply) -> Term:
        head = application.function
        arguments = [self.term(argument) for argument in application.arguments]
        if isinstance(head, core.Constructor) and head.strict == (False,) * len(arguments):
            return arguments[0] if head.newtype else construct(head.tag, arguments)
        function = self.term(head)
        if isinstance(function, App):
            return App(function.function, function.arguments + arguments)
        return App(function, arguments)

    def _bindings(self, bindings: core.Bindings) -> list[Statement]:
        variables = [self._bind(local) for local, _ in bindings.definitions]
        pairs = list(zip(variables, [self.term(body) for _, body in bindings.definitions], strict=True))
        # A pattern binding comes as a recursive group, though its parts mostly need only those before them.
        statements: list[Statement] = []
        later, tied = set(variables if bindings.recursive else ()), []
        for variable, term in pairs:
            if later and not later.isdisjoint(free(term)):
                tied.append((variable, term))
            else:
                later.discard(variable)
                statements.append(Let(variable, term))
        return [*statements, Rec(tied, [])] if tied else statements

    def _match(self, match: core.Match) -> Term:
        branches = [self._branch(branch) for branch in match.branches]
        return _alternatives(branches, self.term(match.otherwise), [])[0]

    def _branch(self, branch: core.Branch) -> tuple[Term, list[If]]:
        """The branch, and the tests at which it may fall."""
        steps: list[_Step] = []
        for guard in branch.guards:
            if isinstance(guard, core.Bindings):
                steps += self._bindings(guard)
            else:
                self._pattern(guard.pattern, self.term(guard.subject), steps)
        exits: list[If] = []
        if not isinstance(branch.body, list):
            term = self.term(branch.body)
        elif branch.body:
            inner = [self._branch(each) for each in branch.body]
            term, exits = _alternatives(inner[:-1], inner[-1][0], inner[-1][1])
        else:
            term = never = If(Const(False), FALL, FALL)
            exits = [never, never]
        statements: list[Statement] = []
        for step in reversed(steps):
            if isinstance(step, Is | Prim):
                term = If(step, block(statements[::-1], term), FALL)
                exits.append(term)
                statements = []
            else:
                statements.append(step)
        return block(statements[::-1], term), exits

    def _pattern(self, pattern: core.Pattern, subject: Term, steps: list[_Step]) -> None:
        match pattern:
            case core.Local():
                self._variables[pattern] = _named(subject, steps)
            case core.Destructure() if pattern.constructor.newtype:
                self._pattern(pattern.fields[0], subject, steps)
            case core.Destructure():
                self._destructure(pattern, subject, steps)
            case core.View():
                self._pattern(pattern.pattern, App(self.term(pattern.function), [subject]), steps)
            case core.Literal() if pattern.type == "String":
                steps.append(Prim(primitives.SPELLS, [subject, Const(pattern.value)]))
            case core.Literal():
                steps.append(Prim(primitives.EQUALS, [subject, Const(_constant(pattern))]))
            case core.As():
                self._variables[pattern.variable] = variable = _named(subject, steps)
                self._pattern(pattern.pattern, variable, steps)
            case core.Bang():
                variable = Var()
                steps.append(Eval(variable, subject))
                self._pattern(pattern.pattern, variable, steps)

    def _destructure(self, pattern: core.Destructure, subject: Term, steps: list[_Step]) -> None:
        constructor = pattern.constructor
        opens = not all(isinstance(field, core.Wildcard) for field in pattern.fields)
        if constructor.siblings > 1:
            if constructor not in (core.TRUE, core.FALSE):
                subject = _named(subject, steps)
            steps.append(Is(subject, constructor.tag, constructor.siblings, _test(constructor)))
        elif not opens:
            steps.append(Eval(Var(), subject))
        if opens:
            fields = fresh(constructor.arity)
            steps.append(Unpack(subject, fields, constructor.strict))
            for field, variable in zip(pattern.fields, fields, strict=True):
                self._pattern(field, variable, steps)


def _alternatives(branches: list[tuple[Term, list[If]]], last: Term, exits: list[If]) -> tuple[Term, list[If]]:
    """A branch that falls at one test only takes the later ones as that test's `else`."""
    for term, own in reversed(branches):
        if len(own) == 1:
            own[0].no, last = last, term
        elif len(own) > _MANY_TESTS and not exits:
            # Tests nest, and only a term that does not fall can be cut into pieces for Python's compiler.
            rest = Var()
            for test in own:
                test.no = rest
            last = block([Let(rest, last)], term)
        elif own:
            last = Or(term, last)
        else:
            last, exits = term, []
    return last, exits


def _named(term: Term, steps: list[_Step]) -> Var:
    if isinstance(term, Var):
        return term
    variable = Var()
    steps.append(Let(variable, term))
    return variable


def _test(constructor: core.Constructor) -> str:
    """The cheapest test. A constructor does not tell which of its siblings have fields."""
    if constructor in (core.TRUE, core.CONS):
        return "A"
    if not constructor.arity:
        return "A == B" if constructor.tag else "not A"
    if (constructor.tag, constructor.siblings) == (1, 2):
        return "A and A[0]"
    return "type(A) is tuple and A[0] == B"


def _constructor(constructor: core.Constructor) -> Term:
    parameters = fresh(constructor.arity)
    if not parameters:
        return Const(constructor.tag)
    if constructor.newtype:
        return Lam(parameters, parameters[0])
    fields = [Var() if strict else each for each, strict in zip(parameters, constructor.strict, strict=True)]
    evaluations: list[Statement] = [
        Eval(field, parameter) for field, parameter in zip(fields, parameters, strict=True) if field is not parameter
    ]
    return Lam(parameters, block(evaluations, Con(constructor.tag, [*fields])))


def _constant(literal: core.Literal) -> values.Value:
    value = literal.value
    if isinstance(value, str):
        return ord(value) if literal.type == "Char" else values.string(value)
    if literal.type == "Rational":
        return (0, *Fraction(value).as_integer_ratio())
    if literal.type == "Double":
        return value if isinstance(value, float) else numbers.ratio_to_double(*value.as_integer_ratio())
    return numbers.wrap(int(value)) if literal.type == "Int" else int(value)
