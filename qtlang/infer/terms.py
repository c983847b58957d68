"""Pieces of core that several rules build."""

from collections.abc import Sequence

from qtlang import core

Guard = core.Test | core.Bindings
IS_TRUE = core.Destructure(core.TRUE, [])


def match(branches: list[core.Branch], otherwise: core.Expression) -> core.Expression:
    """A lone branch that cannot fail needs no `Match`."""
    only = branches[0] if len(branches) == 1 else None
    if only is None or isinstance(only.body, list) or any(isinstance(guard, core.Test) for guard in only.guards):
        return core.Match(branches, otherwise)
    body = only.body
    for bindings in reversed(only.guards):
        assert isinstance(bindings, core.Bindings)
        body = core.Let(bindings, body)
    return body


def clauses(rows: Sequence[tuple[list[core.Pattern], core.Branch]], otherwise: core.Expression) -> core.Expression:
    """A function that tries each row of patterns in turn. The rows are of one length, and there is at least one."""
    first = rows[0][0]
    parameters = [p if isinstance(p, core.Local) and len(rows) == 1 else core.Local("x") for p in first]
    branches = []
    for patterns, branch in rows:
        tests = [
            core.Test(pattern, parameter)
            for pattern, parameter in zip(patterns, parameters, strict=True)
            if pattern is not parameter and not isinstance(pattern, core.Wildcard)
        ]
        branches.append(core.Branch([*tests, *branch.guards], branch.body))
    return core.abstract(parameters, match(branches, otherwise))


def tuple_of(components: Sequence[core.Expression]) -> core.Expression:
    """A box round any number of values. One value is paired with the unit, so that it has a box too."""
    padded = [*components, core.tuple_constructor(0)] if len(components) == 1 else list(components)
    return core.apply(core.tuple_constructor(len(padded)), padded)


def tuple_pattern(components: Sequence[core.Pattern]) -> core.Pattern:
    padded = [*components, core.Wildcard()] if len(components) == 1 else list(components)
    return core.Destructure(core.tuple_constructor(len(padded)), padded)


def component(box: core.Expression, index: int, size: int, otherwise: core.Expression) -> core.Expression:
    chosen = core.Local("x")
    skipped: list[core.Pattern] = [core.Wildcard()]
    pattern = tuple_pattern([*skipped * index, chosen, *skipped * (size - index - 1)])
    return core.Match([core.Branch([core.Test(pattern, box)], chosen)], otherwise)


def can_fail(pattern: core.Pattern) -> bool:
    if isinstance(pattern, core.Destructure):
        return pattern.constructor.siblings > 1 or any(can_fail(field) for field in pattern.fields)
    if isinstance(pattern, core.View):
        return can_fail(pattern.means or pattern.pattern)
    if isinstance(pattern, core.As | core.Bang):
        return can_fail(pattern.pattern)
    return isinstance(pattern, core.Literal)
