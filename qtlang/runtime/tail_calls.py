"""Decides which tail calls must leave the stack, since Python has none of its own.

A function's call of itself is a loop. A call of an unknown function bounces: it is returned as a thunk, for whoever
wants the value to run. So does one call in each cycle of known functions. Every other tail call is a plain call,
because a chain of them is no longer than the program.
"""

from qtlang.runtime.strictness import scheduled
from qtlang.runtime.terms import App, Block, Call, Eval, Function, If, Or, Prim, Ref, Term, Var


def gives_value(function: Function, callers: set[Function] | None = None) -> bool:
    """Whether the function never returns a thunk, so that its callers need not look. This also sets its `bounces`."""
    if function.gives_value is None:
        callers = callers or set()
        source = scheduled(function)
        evaluated = {each for each, strict in zip(source.parameters, function.strict, strict=True) if strict}
        bounces, always = set(), True
        callers.add(function)
        for term in exits(source.body, evaluated):
            if isinstance(term, Call) and term.function is not function:
                if term.function in callers:
                    bounces.add(term.function)
                always &= term.function not in callers and gives_value(term.function, callers)
            elif isinstance(term, Var):
                always &= term in evaluated
            elif isinstance(term, App | Ref) or (isinstance(term, Prim) and term.operator.lazy):
                always = False
        callers.remove(function)
        function.bounces = frozenset(bounces)
        function.gives_value = always
    return function.gives_value


def exits(body: Term, evaluated: set[Var]) -> list[Term]:
    """The terms in tail position. The variables that are bound to values on the way are added to `evaluated`."""
    found: list[Term] = []
    pending = [body]
    while pending:
        match term := pending.pop():
            case Block():
                evaluated.update(each.variable for each in term.statements if isinstance(each, Eval))
                pending.append(term.result)
            case If():
                pending += [term.yes, term.no]
            case Or():
                pending += [term.first, term.second]
            case _:
                found.append(term)
    return found
