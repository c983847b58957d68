"""Makes each local function a closed one, which takes its free variables as further arguments.

Its calls are then known calls, and it needs no closure. A term that nests too deeply for Python's compiler is cut
off into a function in the same way.
"""

from qtlang.runtime.simplifier import simplified
from qtlang.runtime.terms import (
    FALLING,
    App,
    Atom,
    Block,
    Call,
    Con,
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
    Statement,
    Term,
    Unpack,
    Var,
    block,
    free,
    in_order,
)

_DEPTH_LIMIT = 60


def lifted(function: Function) -> Lam:
    if function.lifted is None:
        source = simplified(function)
        function.lifted = Lam(source.parameters, lift(source.body))
    return function.lifted


def lift(term: Term) -> Term:
    return _Lifter().term(term, 0)


class _Lifter:
    def __init__(self) -> None:
        self._lifted: dict[Var, tuple[Function, list[Var]]] = {}
        self._visited = 0

    def term(self, term: Term, depth: int) -> Term:
        self._visited += 1
        if isinstance(term, Atom | Fall):
            return term
        if depth > _DEPTH_LIMIT and FALLING not in free(term):
            body, size = self._body(term)
            parameters = in_order(free(body))
            return Call(Function(len(parameters), size=size, lifted=Lam(parameters, body)), [*parameters])
        depth += 1
        match term:
            case Prim():
                return Prim(term.operator, self._terms(term.arguments, depth))
            case Call():
                return Call(term.function, self._terms(term.arguments, depth))
            case App(function=Var() as name) if name in self._lifted:
                function, captured = self._lifted[name]
                return Call(function, [*captured, *self._terms(term.arguments, depth)])
            case App():
                return App(self.term(term.function, depth), self._terms(term.arguments, depth))
            case Block():
                statements = [each for statement in term.statements for each in self._statement(statement, depth)]
                return block(statements, self.term(term.result, depth - 1))
            case If():
                return If(self.term(term.condition, depth), self.term(term.yes, depth), self.term(term.no, depth))
            case Is():
                return Is(self.term(term.subject, depth), term.tag, term.siblings, term.template)
            case Con():
                return Con(term.tag, self._terms(term.fields, depth))
            case Lam():
                return Lam(term.parameters, self.term(term.body, depth))
            case Or():
                return Or(self.term(term.first, depth), self.term(term.second, depth))

    def _body(self, term: Term) -> tuple[Term, int]:
        before = self._visited
        return self.term(term, 0), self._visited - before

    def _terms(self, terms: list[Term], depth: int) -> list[Term]:
        return [self.term(term, depth) for term in terms]

    def _statement(self, statement: Statement, depth: int) -> list[Statement]:
        match statement:
            case Let():
                return [Let(statement.variable, self.term(statement.term, depth))]
            case Eval():
                return [Eval(statement.variable, self.term(statement.term, depth), statement.effect)]
            case Unpack():
                return [statement]
        self._functions(statement.functions)
        values = [(variable, self.term(term, depth)) for variable, term in statement.values]
        return [Rec(values, [])] if values else []

    def _functions(self, group: list[tuple[Var, Lam]]) -> None:
        mentioned = {variable for _, term in group for variable in free(term)} - {name for name, _ in group}
        needed: set[Var] = set()
        for variable in mentioned:
            needed.update(self._lifted[variable][1] if variable in self._lifted else [variable])
        captured = in_order(needed)
        for name, term in group:
            self._lifted[name] = Function(len(captured) + len(term.parameters)), captured
        for name, term in group:
            function = self._lifted[name][0]
            body, function.size = self._body(term.body)
            function.lifted = Lam(captured + term.parameters, body)
