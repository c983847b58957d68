"""Moves a `let` into the one branch that uses it. The others then build no thunk, and that one may be strict in it."""

from qtlang.runtime.terms import Block, If, Let, Or, Statement, block, free, mentioned


def sink(term: Block) -> Block:
    """One step: the moved bindings go further when their branch has its turn."""
    result = term.result
    if isinstance(result, If):
        branches, stays = (result.yes, result.no), set(free(result.condition))
    elif isinstance(result, Or):
        branches, stays = (result.first, result.second), set()
    else:
        return term
    needs = [set(free(branch)) for branch in branches]
    moved: list[list[Statement]] = [[], []]
    kept: list[Statement] = []
    for statement in reversed(term.statements):
        movable = isinstance(statement, Let) and statement.variable not in stays
        users = [at for at in (0, 1) if isinstance(statement, Let) and statement.variable in needs[at]]
        if movable and len(users) == 1:
            moved[users[0]].append(statement)
            needs[users[0]] |= mentioned(statement)
        else:
            kept.append(statement)
            stays |= mentioned(statement)
    left, right = block(moved[0][::-1], branches[0]), block(moved[1][::-1], branches[1])
    return Block(kept[::-1], If(result.condition, left, right) if isinstance(result, If) else Or(left, right))
