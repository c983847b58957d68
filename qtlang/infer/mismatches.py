"""Puts a failed unification into words: what was expected and why, what was found, and where the two differ."""

from collections.abc import Iterator

from qtlang.diagnostics import Code, Diagnostic, Span
from qtlang.scope.names import did_you_mean, near_spellings
from qtlang.types.kinds import STAR, show_kind
from qtlang.types.printing import Note, Printer
from qtlang.types.records import Row, row_of
from qtlang.types.terms import (
    ARROW,
    BOOL,
    DOUBLE,
    INT,
    INTEGER,
    IO,
    LIST,
    STRING,
    UNIT,
    Con,
    Rigid,
    Type,
    key,
    kind_of,
    resolve,
)
from qtlang.types.unification import Mismatch

TOO_FEW = "Is it given too few arguments?"
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth")


def ordinal(index: int) -> str:
    return _ORDINALS[index] if index < len(_ORDINALS) else f"number {index + 1}"


def counted(count: int, noun: str) -> str:
    return f"{count or 'no'} {noun}{'' if count == 1 else 's'}"


def arity(t: Type) -> int:
    count = 0
    while isinstance(t := resolve(t), Con) and t.symbol is ARROW and len(t.arguments) == 2:
        count, t = count + 1, t.arguments[1]
    return count


def describe_mismatch(
    printer: Printer, mismatch: Mismatch, expected: Type, found: Type, span: Span, why: Note
) -> Diagnostic:
    printer.introduce(expected, found)
    headline = printer.note(("expected `{}`, but found `{}`", expected, found))
    details = [printer.note(note) for note in (why, *_details(mismatch, expected, found))]
    code: Code = "infinite-type" if mismatch.cause == "infinite" else "type-mismatch"
    return Diagnostic(code, span, "\n".join(filter(None, [headline, *details])))


def _details(mismatch: Mismatch, expected: Type, found: Type) -> Iterator[Note]:
    left, right = mismatch.left, mismatch.right
    if mismatch.cause == "infinite":
        yield ("That would need an infinite type, `{} = {}`.", left, right)
    elif mismatch.cause == "kind":
        kinds = [show_kind(kind_of(part) or STAR) for part in (left, right)]
        yield ("`{}` has kind `{}`, but `{}` has kind `{}`.", left, kinds[0], right, kinds[1])
    elif mismatch.cause == "escape":
        assert isinstance(right, Rigid)
        yield ("`{}` is fixed outside {}, so it cannot depend on the `{}` there.", left, right.origin, right)
    elif (ours := row_of(left)) and (theirs := row_of(right)):
        yield from _record_details(ours, right, theirs)
        yield from _record_details(theirs, left, ours)
    else:
        if key(left, right) != key(expected, found):
            yield ("They differ where one has `{}` and the other `{}`.", left, right)
        rigids = [part for part in (resolve(left), resolve(right)) if isinstance(part, Rigid)]
        for rigid in rigids:
            yield ("`{}` stands for any type at all, by {}.", rigid, rigid.origin)
        if not rigids and arity(found) > arity(expected):
            yield (TOO_FEW,)
        elif not rigids:
            yield from _conversion(resolve(expected), resolve(found))


def _conversion(expected: Type, found: Type) -> Iterator[Note]:
    """The usual way from what was found to what is expected."""
    if not isinstance(expected, Con) or not isinstance(found, Con):
        return
    if found.symbol is IO and key(found.arguments[0]) == key(expected):
        yield ("This is an action. In a `do` block, `x <- ...` runs it and names its result.",)
    elif found.symbol is IO and key(found.arguments[0]) == key(UNIT) and expected.symbol is LIST:
        yield ("This is an action. If its argument goes on past an operator, put that argument in parentheses.",)
    elif expected.symbol is IO and key(expected.arguments[0]) == key(found):
        yield ("`return` makes an action of a value.",)
    elif expected.symbol is LIST and key(expected.arguments[0]) == key(found):
        yield ("A list is expected, and this is one element.",)
    elif found in (INT, INTEGER) and expected in (INT, INTEGER, DOUBLE):
        yield ("`fromIntegral` converts it.",)
    elif found == DOUBLE and expected in (INT, INTEGER):
        yield ("`round`, `floor` or `ceiling` converts it.",)
    elif found in (INT, INTEGER, DOUBLE, BOOL) and key(expected) == key(STRING):
        yield ("`show` makes a string of it.",)


def _record_details(row: Row, other: Type, other_row: Row) -> Iterator[Note]:
    for label, _ in row.without(other_row.labels):
        if other_row.rest is None or isinstance(resolve(other_row.rest), Rigid):
            hint = did_you_mean(near_spellings(label, [each for each, _ in other_row.without(row.labels)]))
            yield ("`{}` has no field `{}`.{}", other, label, hint)
