"""Compiles each piece of code when it is first called, so a run pays only for what it reaches."""

import ast
import functools
import sys
from collections.abc import Callable
from types import CodeType, FunctionType

from qtlang import core
from qtlang.names import Name
from qtlang.runtime import dictionaries, values
from qtlang.runtime.generator import Generator
from qtlang.runtime.lifting import lift, lifted
from qtlang.runtime.lowering import lower
from qtlang.runtime.occurrences import Occurrences
from qtlang.runtime.operands import Facts
from qtlang.runtime.simplifier import simplify
from qtlang.runtime.terms import FIRST_WORLD, App, Call, Con, Definition, Function, Lam, Ref, Term, Var, fresh
from qtlang.runtime.values import Code, Value

_SMALL_BODY = 40
_COMPILER_STACK = 1_000_000  # A program that has nearly used up the stack must not cut the compiler short.


class Linker:
    def __init__(
        self, source: Callable[[Name], core.Expression], helpers: dict[str, object], journal: values.Journal | None
    ) -> None:
        self._source = source
        self._helpers = helpers
        self._journal = journal
        self._definitions: dict[Name, Definition] = {}
        self._values: dict[Definition, Value] = {}
        self._functions: dict[Function, Code] = {}
        self._suspended_calls: dict[tuple[Function | None, int], Code] = {}

    def perform(self, action: core.Expression) -> Value:
        """Runs an action, and gives its result unevaluated."""
        return values.force(self._constant(App(self._lower(action)[0], [FIRST_WORLD]), {}))[1]

    def define(self, name: Name, value: Value) -> None:
        """To the simplifier this global is an alias of itself, about which nothing can be learnt."""
        definition = self._definition(name)
        definition.replace(Ref(definition), 1)
        self._values[definition] = value

    def _definition(self, name: Name) -> Definition:
        if name not in self._definitions:
            self._definitions[name] = Definition(name.text, lambda: self._lower(self._source(name)))
        return self._definitions[name]

    def _lower(self, expression: core.Expression) -> tuple[Term, int]:
        term = lower(expression, self._definition)
        return term, Occurrences(term).size

    def value(self, definition: Definition) -> Value:
        if definition not in self._values:
            self._values[definition] = self._global(definition)
        return self._values[definition]

    def _global(self, definition: Definition) -> Value:
        source = definition.source()
        if isinstance(source, Lam):
            arity = len(source.parameters)
            return arity, self._stub(arity + 2, lambda generator: generator.closure(_entry(definition, arity), []))
        if isinstance(source, Con) and dictionaries.is_dictionary(source):
            return 0, *[self._constant(field, definition.dictionaries) for field in source.fields]
        return self._constant(source, definition.dictionaries)

    def _constant(self, source: Term, bound: dict[Var, Ref]) -> values.Thunk:
        def generate(generator: Generator) -> ast.Module:
            return generator.thunk_code(lift(simplify(source, bound)[0]), [], self._journal)

        return [self._stub(2, generate), None]

    def function(self, function: Function) -> Code:
        if function not in self._functions:
            self._functions[function] = self._stub(function.arity + 1, lambda generator: generator.function(function))
        return self._functions[function]

    def closure(self, term: Lam, captured: list[Var], facts: Facts) -> Code:
        return self._stub(len(term.parameters) + 2, lambda generator: generator.closure(term, captured), facts)

    def thunk(self, term: Term, captured: list[Var], facts: Facts) -> Code:
        return self._stub(2, lambda generator: generator.thunk_code(term, captured, self._journal), facts)

    def suspended_call(self, function: Function | None, count: int) -> Code:
        """With no function, the first of the captured values is the one to call."""
        if (function, count) not in self._suspended_calls:
            code = self._stub(2, lambda generator: self._resumption(generator, function, count))
            self._suspended_calls[function, count] = code
        return self._suspended_calls[function, count]

    def _resumption(self, generator: Generator, function: Function | None, count: int) -> ast.Module:
        """A small function is copied into its thunk, which saves one call for each cell of a lazy list."""
        parts = fresh(count)
        term: Term = Call(function, [*parts]) if function else App(parts[0], [*parts[1:]])
        if function and (source := lifted(function)) and function.size <= _SMALL_BODY:
            parts, term = source.parameters, source.body
        generator.facts.held.update(parts)
        return generator.thunk_code(term, parts, self._journal)

    def _stub(self, arity: int, generate: Callable[[Generator], ast.Module], facts: Facts | None = None) -> Code:
        """A Python function that, when called, gives itself its real code and starts again."""

        def link() -> Code:
            limit = sys.getrecursionlimit()
            try:
                sys.setrecursionlimit(limit + _COMPILER_STACK)
                generator = Generator(self, facts.copy() if facts else Facts(set(), set(), {}))
                module = compile(generate(generator), "<qtlang>", "exec")
            finally:
                sys.setrecursionlimit(limit)
            scope.update(generator.globals)
            stub.__code__ = _only_function(module)
            del scope["link"]
            return stub

        scope: dict[str, object] = {"__builtins__": self._helpers, "link": link}
        stub = FunctionType(_stub_code(arity), scope)
        return stub


def _entry(definition: Definition, arity: int) -> Lam:
    """A global function as a value."""
    parameters = fresh(arity)
    call = Lam(parameters, App(Ref(definition), [*parameters]))
    Occurrences(call)
    term = lift(simplify(call, {}, arity)[0])
    assert isinstance(term, Lam)
    return term


@functools.cache
def _stub_code(arity: int) -> CodeType:
    """The last argument is passed on as it is, because for a thunk it is the mode."""
    names = [f"a{index}" for index in range(arity - 1)]
    passed = "".join(f"({name}, {name} := None)[0], " for name in names)
    return _only_function(
        compile(f"def code({', '.join([*names, 'last'])}): return link()({passed}last)", "<qtlang>", "exec")
    )


def _only_function(module: CodeType) -> CodeType:
    return next(constant for constant in module.co_consts if isinstance(constant, CodeType))
