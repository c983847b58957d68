"""Does at compile time the reductions that repeat no work.

It applies lambdas, inlines small functions, moves a binding to its one use, resolves methods, folds constants and
takes apart constructors that it sees built. A function gets a variant for each number of arguments that it is called
with, so `loop n` in a `do` runs its action at once, while a `loop n` that is kept still shares what it computes.
"""

from __future__ import annotations

from dataclasses import field

from qtlang.runtime import dictionaries, primitives
from qtlang.runtime.meanings import (
    Loop,
    Meaning,
    Operand,
    Request,
    Routine,
    Scope,
    dictionary_of,
    is_function,
    leading_dictionaries,
)
from qtlang.runtime.occurrences import Occurrences
from qtlang.runtime.terms import (
    FALL,
    FIRST_WORLD,
    App,
    Atom,
    Block,
    Call,
    Con,
    Const,
    Definition,
    Eval,
    Fall,
    Function,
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
    fresh,
)
from qtlang.structures import dataclass

_ROUNDS = 4
_SMALL_SOURCE = 120  # A larger definition is not simplified merely to see whether it could be inlined.
_SMALL_BODY = 20
_SMALL_HIGHER_ORDER_BODY = 60  # Inlining gains more where it makes the call of an argument a known one.
_NESTED_INLININGS = 12  # Self-application through a newtype would unfold for ever.
_EXTRA_ARGUMENTS = 3  # And so would a function that returns itself.


@dataclass(slots=True)
class _Output:
    """The statements of the block being written."""

    statements: list[Statement] = field(default_factory=list)
    requests: list[Request] = field(default_factory=list)
    evaluates: bool = False


def simplify(term: Term, bound: dict[Var, Ref], arity: int = 0) -> tuple[Term, int]:
    """The simpler term and its size. With an arity, it is a lambda that applies the term to so many arguments."""
    scope = Scope(bound)
    for _ in range(_ROUNDS):
        parameters = fresh(arity)
        term = _Simplifier().enclosed(Operand(term, scope), [*parameters])
        term = Lam(parameters, term) if parameters else term
        occurrences, scope = Occurrences(term), Scope()
        if not occurrences.reducible:
            break
    return term, occurrences.size


def simplified(function: Function) -> Lam:
    if function.simplified is None:
        assert function.definition is not None
        function.busy = True
        try:
            body, function.size = simplify(
                function.definition.source(), function.definition.dictionaries, function.arity
            )
        finally:
            function.busy = False
        assert isinstance(body, Lam)
        if function.recursive:
            function.fixed = _fixed_parameters(function, body)
        function.simplified = body
    return function.simplified


def resolve(definition: Definition, called: bool) -> Const | Ref:
    """Sees through a global that only names a constant or another global, or that is a function in disguise."""
    seen = set()
    while definition not in seen:
        seen.add(definition)
        source = definition.source()
        if isinstance(source, Lam) or dictionaries.is_dictionary(source):
            break
        if not definition.simplified and (called or definition.size <= _SMALL_SOURCE):
            definition.simplified = True
            source, size = simplify(source, definition.dictionaries)
            definition.replace(source, size)
        if isinstance(source, Const):
            return source
        if isinstance(source, Ref):
            definition = source.definition
    return Ref(definition)


def _inlines(function: Function, arguments: list[Meaning]) -> bool:
    definition = function.definition
    assert definition is not None
    if definition.size > _SMALL_SOURCE or dictionaries.is_instance(definition.source()):
        return False
    if function.busy and function.simplified is None:
        function.recursive = True
        return False
    simplified(function)
    if function.size > _SMALL_HIGHER_ORDER_BODY:
        return False
    if function.recursive:
        return any(is_function(arguments[index]) for index in function.fixed)
    return function.size <= _SMALL_BODY or any(map(is_function, arguments))


def _fixed_parameters(function: Function, source: Lam) -> frozenset[int]:
    calls = [call.arguments for call in Occurrences(source).calls if call.function is function]
    fixed = [at for at, each in enumerate(source.parameters) if all(arguments[at] is each for arguments in calls)]
    return frozenset(fixed if len(fixed) < function.arity else ())


class _Simplifier:
    """One round. A method that returns a term may first add statements to the output, which run before it."""

    def __init__(self) -> None:
        self._output = _Output()
        self._built: dict[Var, Con] = {}
        self._falls = 0

    def enclosed(self, meaning: Meaning, arguments: list[Meaning]) -> Term:
        output, result = self._apart(meaning, arguments)
        if isinstance(result, Lam) and all(isinstance(each, Rec) and not each.values for each in output.statements):
            # Defining local functions is no work, so what is only that and a lambda is a function.
            return Lam(result.parameters, block(output.statements, result.body))
        return block(output.statements, result)

    def _apart(self, meaning: Meaning, arguments: list[Meaning]) -> tuple[_Output, Term]:
        outer, output = self._output, _Output()
        self._output = output
        result = self._apply(meaning, arguments, 0)
        while output.requests:
            self._variant(*output.requests.pop())
        self._output = outer
        return output, result

    def _lazy(self, meaning: Meaning) -> Term:
        """A value needs no thunk, so the bindings around one are moved out."""
        if isinstance(meaning, Var | Const):
            return meaning
        output, result = self._apart(meaning, [])
        if output.evaluates or not isinstance(result, Con | Lam | Atom):
            return block(output.statements, result)
        self._output.statements += output.statements
        return result

    def _apply(self, meaning: Meaning, arguments: list[Meaning], inlinings: int) -> Term:
        match meaning:
            case Operand():
                scope = meaning.scope.duplicate() if meaning.repeated else meaning.scope
                return self._term(meaning.term, scope, arguments)
            case Ref():
                return self._global(meaning.definition, arguments, inlinings)
            case Routine():
                return self._local(meaning, arguments)
        return self._unknown(meaning, arguments)

    def _unknown(self, function: Term, arguments: list[Meaning]) -> Term:
        if not arguments:
            return function
        return App(function, [self._lazy(argument) for argument in arguments])

    def _term(self, term: Term, scope: Scope, arguments: list[Meaning]) -> Term:
        match term:
            case Var() | Const() | Ref():
                return self._apply(scope.meaning(term), arguments, scope.inlinings)
            case App():
                return self._term(term.function, scope, [scope.meaning(each) for each in term.arguments] + arguments)
            case Block():
                for statement in term.statements:
                    self._statement(statement, scope)
                return self._term(term.result, scope, arguments)
            case Prim():
                return self._primitive(term, scope, arguments)
            case Lam():
                return self._lambda(term, scope, arguments)
            case If():
                return self._if(term, scope, arguments)
            case Is():
                return self._is(term, scope)
            case Call():
                assert term.function.definition is not None
                arguments = [scope.meaning(each) for each in term.arguments] + arguments
                if scope.loop and scope.loop.function is term.function:
                    return self._local(scope.loop.routine, scope.loop.changing(arguments))
                return self._global(term.function.definition, arguments, scope.inlinings)
            case Con():
                return construct(term.tag, [self._lazy(scope.meaning(each)) for each in term.fields])
            case Or():
                return self._or(term, scope, arguments)
            case Fall():
                self._falls += 1
                return FALL

    # Functions

    def _lambda(self, term: Lam, scope: Scope, arguments: list[Meaning]) -> Term:
        missing = term.parameters[len(arguments) :]
        for parameter, argument in zip(term.parameters, arguments, strict=False):
            self._bind(parameter, argument, scope, under_lambda=bool(missing))
        if not missing:
            return self._term(term.body, scope, arguments[len(term.parameters) :])
        parameters = fresh(len(missing))
        scope.update(zip(missing, parameters, strict=True))
        return _abstract(parameters, self.enclosed(Operand(term.body, scope), []))

    def _partial(self, function: Ref | Routine, arguments: list[Meaning], arity: int) -> Term:
        parameters = fresh(arity - len(arguments))
        return _abstract(
            parameters, self.enclosed(function, [*[self._shared(each) for each in arguments], *parameters])
        )

    def _global(self, definition: Definition, arguments: list[Meaning], inlinings: int) -> Term:
        resolved = resolve(definition, called=arguments not in ([], [FIRST_WORLD]))
        if isinstance(resolved, Const) or not arguments:
            return self._unknown(resolved, arguments)
        definition = resolved.definition
        source = definition.source()
        if not isinstance(source, Lam):
            if arguments != [FIRST_WORLD] or definition.performed:
                return self._unknown(resolved, arguments)
            # An action such as `main` would keep all that it computes for a second run, so its first is a copy's.
            definition.performed = True
            return self._term(source, Scope(definition.dictionaries), arguments)
        arity = len(source.parameters)
        if known := leading_dictionaries(arguments[:arity]):
            return self._global(dictionaries.specialise(definition, known), arguments[len(known) :], inlinings)
        if len(arguments) < arity:
            return self._partial(resolved, arguments, arity)
        count = min(len(arguments), arity + _EXTRA_ARGUMENTS)
        function = definition.functions.get(count) or definition.functions.setdefault(
            count, Function(count, definition)
        )
        if inlinings < _NESTED_INLININGS and _inlines(function, arguments):
            scope = Scope()
            scope.inlinings = inlinings + 1
            if function.recursive:
                return self._loop(function, scope, arguments)
            return self._lambda(simplified(function), scope, arguments)
        return self._unknown(Call(function, [self._lazy(each) for each in arguments[:count]]), arguments[count:])

    def _loop(self, function: Function, scope: Scope, arguments: list[Meaning]) -> Term:
        """Inlines a recursive function such as `map` as a local one, in which its argument is a known function."""
        source = simplified(function)
        for index in sorted(function.fixed):
            scope[source.parameters[index]] = self._shared(arguments[index])
        changing = [each for index, each in enumerate(source.parameters) if index not in function.fixed]
        scope.loop = Loop(function, Routine(Lam(changing, source.body), scope, self._group(), self._output.requests))
        return self._local(scope.loop.routine, scope.loop.changing(arguments))

    def _local(self, routine: Routine, arguments: list[Meaning]) -> Term:
        arity = len(routine.term.parameters)
        if len(arguments) < arity:
            return self._partial(routine, arguments, arity)
        known = leading_dictionaries(arguments[:arity])
        count = min(len(arguments), arity + _EXTRA_ARGUMENTS)
        key = (known, count - len(known))
        if key not in routine.variants:
            routine.variants[key] = Var()
            routine.requests.append((routine, *key))
        return self._unknown(self._unknown(routine.variants[key], arguments[len(known) : count]), arguments[count:])

    def _variant(self, routine: Routine, known: tuple[Definition, ...], arity: int) -> None:
        parameters = fresh(arity)
        body = self.enclosed(Operand(routine.term, routine.scope, repeated=True), [*map(Ref, known), *parameters])
        if parameters:
            routine.group.functions.append((routine.variants[known, arity], Lam(parameters, body)))
        else:
            routine.group.values.append((routine.variants[known, arity], body))

    # Bindings

    def _statement(self, statement: Statement, scope: Scope) -> None:
        match statement:
            case Let():
                if statement.variable.uses:
                    self._bind(statement.variable, scope.meaning(statement.term), scope)
            case Eval():
                scope[statement.variable] = self._evaluated(self._term(statement.term, scope, []), statement.effect)
            case Unpack():
                scope.update(zip(statement.fields, self._unpacked(statement, scope), strict=True))
            case Rec():
                self._recursive([*statement.values, *statement.functions], scope)

    def _bind(self, variable: Var, meaning: Meaning, scope: Scope, under_lambda: bool = False) -> None:
        if isinstance(meaning, Operand) and variable.uses:
            once = variable.uses == 1
            if once and not (variable.captured or under_lambda):
                pass
            elif once and isinstance(meaning.term, Lam):
                meaning = Operand(meaning.term, meaning.scope, repeated=True)
            elif variable.demanded and not under_lambda:
                meaning = self._evaluated(self._apply(meaning, [], 0))
            else:
                meaning = self._shared(meaning)
        scope[variable] = meaning

    def _shared(self, meaning: Meaning) -> Meaning:
        """A meaning that may be used many times."""
        if not isinstance(meaning, Operand):
            return meaning
        if isinstance(meaning.term, Lam):
            return Routine(meaning.term, meaning.scope, self._group(), self._output.requests)
        return self._named(self._lazy(meaning))

    def _group(self) -> Rec:
        group = Rec([], [])
        self._output.statements.append(group)
        return group

    def _recursive(self, definitions: list[tuple[Var, Term]], scope: Scope) -> None:
        group, pending = self._group(), []
        for variable, term in definitions:
            if not isinstance(term, Lam):
                scope[variable] = renamed = Var()
                pending += [(renamed, term)] if variable.uses else []
            elif variable.uses == 1:
                scope[variable] = Operand(term, scope, repeated=True)
            else:
                scope[variable] = Routine(term, scope, group, self._output.requests)
        for renamed, term in pending:
            group.values.append((renamed, self.enclosed(Operand(term, scope), [])))

    def _named(self, term: Term) -> Atom:
        if isinstance(term, Atom):
            return term
        variable = Var()
        if isinstance(term, Con):
            term = self._built[variable] = Con(term.tag, [self._field(each) for each in term.fields])
        self._output.statements.append(Let(variable, term))
        return variable

    def _field(self, term: Term) -> Atom:
        if isinstance(term, Atom):
            return term
        variable = Var()
        self._output.statements.append(Let(variable, term))
        return variable

    def _evaluated(self, term: Term, effect: bool = False) -> Atom:
        if isinstance(term, Const | Con | Lam) or term in self._built or (isinstance(term, Ref) and is_function(term)):
            return self._named(term)
        variable = Var()
        self._emit(Eval(variable, term, effect))
        return term if isinstance(term, Var) else variable

    def _emit(self, statement: Eval | Unpack) -> None:
        self._output.statements.append(statement)
        self._output.evaluates = True

    def _unpacked(self, statement: Unpack, scope: Scope) -> list[Meaning]:
        subject = self._term(statement.term, scope, [])
        if not isinstance(subject, Var):
            subject = self._evaluated(subject)
        if isinstance(subject, Const):
            return [Const(value) for value in subject.value[1:]]
        if subject in self._built:
            return [each for each in self._built[subject].fields if isinstance(each, Atom)]
        fields = fresh(len(statement.fields))
        self._emit(Unpack(subject, fields, statement.strict))
        return [*fields]

    # Tests and primitives

    def _is(self, term: Is, scope: Scope) -> Term:
        subject = self._term(term.subject, scope, [])
        built = self._built.get(subject) if isinstance(subject, Var) else subject
        if isinstance(built, Const):
            return Const(primitives.tag_of(built.value) == term.tag)
        if isinstance(built, Con):
            return Const(built.tag == term.tag)
        return Is(subject, term.tag, term.siblings, term.template)

    def _if(self, term: If, scope: Scope, arguments: list[Meaning]) -> Term:
        condition = self._term(term.condition, scope, [])
        if isinstance(condition, Const):
            return self._term(term.yes if condition.value else term.no, scope, arguments)
        arguments = [self._shared(each) for each in arguments]
        yes = self.enclosed(Operand(term.yes, scope), arguments)
        return If(condition, yes, self.enclosed(Operand(term.no, scope), arguments))

    def _or(self, term: Or, scope: Scope, arguments: list[Meaning]) -> Term:
        arguments = [self._shared(each) for each in arguments]
        outer, self._falls = self._falls, 0
        first = self._term(term.first, scope, arguments)
        falls, self._falls = self._falls, outer
        if first is FALL:
            return self._term(term.second, scope, arguments)
        return Or(first, self.enclosed(Operand(term.second, scope), arguments)) if falls else first

    def _primitive(self, term: Prim, scope: Scope, arguments: list[Meaning]) -> Term:
        operator = term.operator
        if operator is primitives.SELECT and (known := dictionary_of(scope.meaning(term.arguments[0]))):
            index = term.arguments[1]
            assert isinstance(index, Const)
            inner = Scope(known.dictionaries)
            inner.inlinings = scope.inlinings
            return self._term(dictionaries.field(known, index.value), inner, arguments)
        operands = [
            self._lazy(scope.meaning(each)) if kind == "_" else self._term(each, scope, [])
            for each, kind in zip(term.arguments, operator.operands, strict=True)
        ]
        result = primitives.fold(operator, operands) or Prim(operator, operands)
        return result if operator is primitives.FAIL else self._unknown(result, arguments)


def _abstract(parameters: list[Var], body: Term) -> Lam:
    return Lam(parameters + body.parameters, body.body) if isinstance(body, Lam) else Lam(parameters, body)
