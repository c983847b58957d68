"""Unification of mutable variables with levels, and one-way matching."""

from collections.abc import Sequence
from typing import Literal

from qtlang.types.records import EMPTY_RECORD, Row, record_type, row_of
from qtlang.types.terms import (
    ERROR,
    SIZE_LIMIT,
    TRIAL,
    Alias,
    App,
    Bound,
    Con,
    Rigid,
    TooLarge,
    Type,
    Var,
    is_error,
    key,
    kind_of,
    resolve,
    variables,
)

Cause = Literal["different", "infinite", "escape", "kind"]


class Mismatch(Exception):
    """The innermost parts of two types that do not unify. For `infinite` and `escape`, the first is the variable."""

    def __init__(self, left: Type, right: Type, cause: Cause = "different") -> None:
        self.left, self.right, self.cause = left, right, cause


class Unifier:
    """Keeps a trail of the variables that it changes, from which the solver learns what to wake and can backtrack."""

    def __init__(self) -> None:
        self.trail: list[tuple[Var, int]] = []

    def unify(self, left: Type, right: Type) -> None:
        """Makes the types equal, or raises `Mismatch` and changes nothing."""
        mark = len(self.trail)
        try:
            self._unify(left, right)
        except Mismatch:
            self.undo(mark)
            raise

    def attempt(self, left: Type, right: Type) -> bool:
        try:
            self.unify(left, right)
        except Mismatch:
            return False
        return True

    def unifiable(self, left: Type, right: Type) -> bool:
        mark = len(self.trail)
        found = self.attempt(left, right)
        self.undo(mark)
        return found

    def unify_new(self, left: Type, right: Type, since: Var) -> bool:
        """Unifies the types only if that binds no variable older than `since`."""
        mark = len(self.trail)
        if self.attempt(left, right) and all(variable.serial > since.serial for variable in self.bound_since(mark)):
            return True
        self.undo(mark)
        return False

    def undo(self, mark: int) -> None:
        while len(self.trail) > mark:
            variable, level = self.trail.pop()
            variable.ref, variable.level = None, level

    def bound_since(self, mark: int) -> list[Var]:
        return list({variable: None for variable, _ in self.trail[mark:] if variable.ref is not None})

    def _unify(self, left: Type, right: Type) -> None:
        while isinstance(left, Var) and left.ref is not None:
            left = left.ref
        while isinstance(right, Var) and right.ref is not None:
            right = right.ref
        if left is right:
            return
        if isinstance(left, Var):
            # The younger variable points to the older, which keeps chains of variables short.
            if isinstance(right, Var) and right.serial > left.serial:
                self._bind(right, left)
            else:
                self._bind(left, right)
        elif isinstance(right, Var):
            self._bind(right, left)
        elif isinstance(left, Con) and isinstance(right, Con) and left.symbol is right.symbol:
            for a, b in zip(left.arguments, right.arguments, strict=False):
                self._unify(a, b)
        elif isinstance(left, Alias) or isinstance(right, Alias):
            self._unify(resolve(left), resolve(right))
        else:
            self._unify_shapes(resolve(left), resolve(right))

    def _unify_shapes(self, left: Type, right: Type) -> None:
        if is_error(left) or is_error(right):
            # Whatever the failed expression would have fixed is unknown too, and must not be called ambiguous.
            for variable in variables(left, right):
                self._bind(variable, ERROR)
            return
        if (rows := row_of(left)) and (others := row_of(right)):
            self._unify_rows(rows, others, Mismatch(left, right))
            return
        if isinstance(left, Con) and isinstance(right, Con):
            if left.symbol is not right.symbol:
                raise Mismatch(left, right)
            self._unify(left, right)
            return
        first, second = split(left), split(right)
        if first is None or second is None:
            raise Mismatch(left, right)
        if not _same_kind(first.argument, second.argument):
            raise Mismatch(first.argument, second.argument, "kind")
        self._unify(first.function, second.function)
        self._unify(first.argument, second.argument)

    def _unify_rows(self, left: Row, right: Row, failure: Mismatch) -> None:
        """Each rest takes the fields that only the other side has.

        One rest cannot do that for both sides: `{x :: a | r}` and `{y :: b | r}` would extend `r` for ever.
        """
        only_left, only_right = left.without(right.labels), right.without(left.labels)
        if (only_left and right.rest is None) or (only_right and left.rest is None):
            raise failure
        if (only_left or only_right) and left.rest and right.rest and key(left.rest) == key(right.rest):
            raise failure
        left_rest, right_rest = left.rest or EMPTY_RECORD, right.rest or EMPTY_RECORD
        try:
            if only_left and only_right:
                rest = Var(TRIAL)
                self._unify(left_rest, record_type(only_right, rest))
                self._unify(right_rest, record_type(only_left, rest))
            elif only_left:
                self._unify(right_rest, record_type(only_left, left_rest))
            else:
                self._unify(left_rest, record_type(only_right, right_rest))
        except Mismatch as inner:
            raise (failure if inner.cause == "different" else inner) from None
        theirs = dict(right.fields)
        for label, t in left.fields:
            self._unify(t, theirs.pop(label, t))

    def _bind(self, variable: Var, value: Type) -> None:
        """One walk makes the occurs check, lowers levels, and keeps a rigid variable inside its signature."""
        level = variable.level
        pending = [value]
        size = 0
        while pending:
            t = resolve(pending.pop())
            if isinstance(t, Con):
                pending += t.arguments
                size += 1
                if size > SIZE_LIMIT:
                    raise TooLarge
            elif isinstance(t, Var):
                if t is variable:
                    if resolve(value) is variable:
                        return
                    raise Mismatch(variable, value, "infinite")
                if t.level > level:
                    self.trail.append((t, t.level))
                    t.level = level
            elif isinstance(t, App):
                pending += (t.function, t.argument)
            elif isinstance(t, Rigid) and t.level > level:
                raise Mismatch(variable, t, "escape")
        self.trail.append((variable, level))
        variable.ref = value


def split(t: Type) -> App | None:
    """A resolved type as a function and its last argument. A record is no application."""
    if isinstance(t, Con) and t.arguments and t.symbol.labels is None:
        return App(Con(t.symbol, t.arguments[:-1]), t.arguments[-1])
    return t if isinstance(t, App) and not isinstance(t.function, Con) else None


def _same_kind(left: Type, right: Type) -> bool:
    first, second = kind_of(left), kind_of(right)
    return first == second or first is None or second is None


def match(patterns: Sequence[Type], targets: Sequence[Type], values: dict[int, Type]) -> bool:
    """Extends `values`, for the patterns' `Bound` variables, so that they equal the targets. Binds no `Var`."""
    for pattern, target in zip(patterns, targets, strict=True):
        pattern = resolve(pattern)
        if isinstance(pattern, Bound):
            known = values.setdefault(pattern.index, target)
            if known is not target and key(known) != key(target):
                return False
            continue
        target = resolve(target)
        if isinstance(pattern, Con):
            if not (isinstance(target, Con) and pattern.symbol is target.symbol):
                return False
            if pattern.arguments and not match(pattern.arguments, target.arguments, values):
                return False
        elif row := row_of(pattern):
            if not _match_row(row, row_of(target), values):
                return False
        elif isinstance(pattern, App):
            parts = split(target)
            if parts is None or not _same_kind(pattern.argument, parts.argument):
                return False
            if not match((pattern.function, pattern.argument), (parts.function, parts.argument), values):
                return False
        elif pattern is not target:
            return False
    return True


def _match_row(pattern: Row, target: Row | None, values: dict[int, Type]) -> bool:
    if target is None or pattern.rest is None or not set(pattern.labels) <= set(target.labels):
        return False
    theirs, rest = dict(target.fields), record_type(target.without(pattern.labels), target.rest)
    return match([*pattern.types, pattern.rest], [*(theirs[label] for label in pattern.labels), rest], values)
