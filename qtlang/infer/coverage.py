"""Finds the rows of a match that can never be taken, and values that no row takes.

The rows are split by the constructor in their first column, as a decision tree would split them, so a long table of
clauses costs one pass. The method is that of L. Maranget, *Warnings for pattern matching*.
"""

from collections.abc import Iterator, Sequence
from dataclasses import field

from qtlang import core
from qtlang.diagnostics import Diagnostic, Span
from qtlang.infer.context import Context
from qtlang.infer.terms import can_fail
from qtlang.names import is_operator
from qtlang.structures import dataclass
from qtlang.types.declared import DataType
from qtlang.types.environment import CONSTRUCTORS, TYPES

# The tree can be exponential. Past this many nodes, and this many more for each row, nothing is said.
_BUDGET, _BUDGET_PER_ROW = 5_000, 200
_SHOWN = 4

Head = core.Constructor | int | float | str | tuple[object, ...]  # A constructor or a constant.
_ANY = core.Wildcard()


@dataclass(frozen=True, slots=True)
class _Example:
    """A pattern for values that are missed. With no constructor it is `_`."""

    constructor: core.Constructor | None = None
    fields: tuple["_Example", ...] = ()


@dataclass(slots=True)
class _Row:
    patterns: list[core.Pattern]
    number: int
    certain: bool  # Whether it is taken once its patterns match.


class _TooBig(Exception):
    pass


def check_coverage(
    cx: Context, rows: Sequence[tuple[list[core.Pattern], core.Branch]], sites: Sequence[Span], whole: Span, what: str
) -> None:
    certain = [_is_certain(branch) for _, branch in rows]
    if cx.solver.faulty or not rows or (len(rows) == 1 and certain[0] and not any(map(can_fail, rows[0][0]))):
        return
    search = _Search(cx, _BUDGET + _BUDGET_PER_ROW * len(rows))
    try:
        missed = search.split([_Row(row[0], at, certain[at]) for at, row in enumerate(rows)], len(rows[0][0]))
    except _TooBig:
        return
    for at, site in enumerate(sites):
        if at not in search.reached:
            cx.report(
                "redundant-pattern",
                site,
                f"this is never reached: what comes before it in {what} matches first",
                "warning",
            )
    if missed:
        lines = [f"`{' '.join(_show(each, len(row) > 1) for each in row)}`" for row in missed[:_SHOWN] if row]
        more = ", and more" if missed[_SHOWN:] else ""
        guards = "" if all(certain) else ", where no guard holds"
        detail = f"Not matched: {', '.join(lines)}{more}{guards}." if lines else "No guard is `otherwise`."
        cx.out.optional.append(
            Diagnostic("incomplete-pattern", whole, f"{what} can fail to match\n{detail}", "warning")
        )


def _is_certain(branch: core.Branch) -> bool:
    tests = [guard for guard in branch.guards if isinstance(guard, core.Test)]
    if any(can_fail(test.pattern) and test.subject != core.TRUE for test in tests):
        return False
    return not isinstance(branch.body, list) or any(_is_certain(each) for each in branch.body)


def _take_apart(pattern: core.Pattern) -> tuple[Head | None, list[core.Pattern], bool]:
    """Its head, if it has one, its fields, and whether those say all about when it matches."""
    while isinstance(pattern, core.As | core.Bang):
        pattern = pattern.pattern
    if isinstance(pattern, core.Destructure):
        return pattern.constructor, pattern.fields, True
    if isinstance(pattern, core.Literal):
        if pattern.type != "String":
            return (pattern.value,), [], True
        assert isinstance(pattern.value, str)
        first, rest = core.Literal("Char", pattern.value[:1]), core.Literal("String", pattern.value[1:])
        return (core.CONS, [first, rest], True) if pattern.value else (core.NIL, [], True)
    if isinstance(pattern, core.View) and pattern.means is not None:
        return _take_apart(pattern.means)
    return None, [], not can_fail(pattern)


@dataclass(slots=True)
class _Search:
    cx: Context
    budget: int
    reached: set[int] = field(default_factory=set)

    def split(self, rows: list[_Row], width: int) -> list[list[_Example]]:
        """Marks the rows that some value reaches, and gives a few of the values that none takes."""
        self.budget -= 1 + len(rows) // 8
        if self.budget < 0:
            raise _TooBig
        if not rows or not width:
            for row in rows:
                self.reached.add(row.number)
                if row.certain:
                    return []
            return [[_Example()] * width]
        groups: dict[Head, list[_Row]] = {}
        others: list[_Row] = []
        for row in rows:
            head, fields, exact = _take_apart(row.patterns[0])
            if head is None:
                others.append(_Row(row.patterns[1:], row.number, row.certain and exact))
                for known, group in groups.items():
                    group.append(_widened(others[-1], known))
            else:
                group = groups.get(head) or groups.setdefault(head, [_widened(other, head) for other in others])
                group.append(_Row(fields + row.patterns[1:], row.number, row.certain))
        missed = [example for head, group in groups.items() for example in self._under(head, group, width)]
        if absent := list(self._absent(groups)):
            missed += [[first, *rest] for rest in self.split(others, width - 1) for first in absent]
        return missed[: _SHOWN + 1]

    def _under(self, head: Head, rows: list[_Row], width: int) -> Iterator[list[_Example]]:
        constructor = head if isinstance(head, core.Constructor) else None
        arity = constructor.arity if constructor else 0
        for example in self.split(rows, arity + width - 1):
            yield [_Example(constructor, tuple(example[:arity])), *example[arity:]]

    def _absent(self, groups: dict[Head, list[_Row]]) -> Iterator[_Example]:
        first = next(iter(groups), None)
        if not isinstance(first, core.Constructor):
            yield _Example()
        elif len(groups) < first.siblings:
            for sibling in self._siblings(first):
                if sibling not in groups:
                    yield _Example(sibling, (_Example(),) * sibling.arity)

    def _siblings(self, constructor: core.Constructor) -> list[core.Constructor]:
        declared = self.cx.env.get(CONSTRUCTORS, constructor.name) if constructor.name.module else None
        data = self.cx.env.get(TYPES, declared.result.symbol.name) if declared else None
        return [each.core for each in data.constructors] if isinstance(data, DataType) else [core.NIL, core.CONS]


def _widened(row: _Row, head: Head) -> _Row:
    arity = head.arity if isinstance(head, core.Constructor) else 0
    return _Row([_ANY] * arity + row.patterns, row.number, row.certain)


def _show(example: _Example, nested: bool) -> str:
    if example.constructor is None:
        return "_"
    text, fields = example.constructor.name.text, example.fields
    if text[0] == "(":
        return f"({', '.join(_show(each, False) for each in fields)})"
    if is_operator(text) and len(fields) == 2:
        return f"({_show(fields[0], True)} {text} {_show(fields[1], True)})"
    shown = " ".join([text, *(_show(each, True) for each in fields)])
    return f"({shown})" if nested and fields else shown
