"""Counts how each variable is used, which tells the simplifier what it may move without repeating work."""

from qtlang.runtime.terms import (
    Block,
    Call,
    Const,
    Eval,
    If,
    Is,
    Lam,
    Let,
    Or,
    Rec,
    Ref,
    Term,
    Unpack,
    Var,
    binders,
    children,
)


class Occurrences:
    def __init__(self, term: Term) -> None:
        self.size = 0
        self.reducible = False  # Simplifying would remove a binding.
        self.calls: list[Call] = []
        self._visit(term, 0)

    def _visit(self, term: Term, level: int) -> None:
        self.size += 1
        if isinstance(term, Var):
            term.uses += 1
            term.captured |= level > term.level
        elif isinstance(term, Lam):
            _reset(term.parameters, level + 1)
            self._visit(term.body, level + 1)
            if (first := _first_demanded(term.body)) in term.parameters:
                first.demanded = True
        elif isinstance(term, Block):
            self._block(term, level)
        elif not isinstance(term, Const | Ref):
            if isinstance(term, Call):
                self.calls.append(term)
            for child in children(term):
                self._visit(child, level)

    def _block(self, block: Block, level: int) -> None:
        for statement in block.statements:
            _reset(binders(statement), level)
        self._visit(block.result, level)
        first = _first_demanded(block.result)
        for statement in reversed(block.statements):
            if isinstance(statement, Let):
                variable = statement.variable
                if variable.uses:
                    variable.demanded = variable is first
                    self._visit(statement.term, level)
                self.reducible |= isinstance(statement.term, Lam) or (variable.uses <= 1 and not variable.captured)
            elif isinstance(statement, Rec):
                for _, term in (*statement.values, *statement.functions):
                    self._visit(term, level)
                self.reducible |= any(variable.uses == 1 for variable, _ in statement.functions)
                self.reducible |= any(isinstance(term, Lam) for _, term in statement.values)
            else:
                self._visit(statement.term, level)
                first = statement.term if isinstance(statement.term, Var) else None


def _reset(variables: list[Var], level: int) -> None:
    for variable in variables:
        variable.level, variable.uses, variable.captured, variable.demanded = level, 0, False, False


def _first_demanded(term: Term) -> Var | None:
    """The variable that a match starts by evaluating."""
    match term:
        case If(condition=Is(subject=Var() as subject)):
            return subject
        case Or():
            return _first_demanded(term.first)
        case Block():
            for statement in term.statements:
                if isinstance(statement, Eval | Unpack):
                    return statement.term if isinstance(statement.term, Var) else None
            return _first_demanded(term.result)
    return None
