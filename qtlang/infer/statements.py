"""The typing rules for `do` blocks and list comprehensions.

Each statement yields a function from the core of the rest to the core of the whole, so a long block costs no depth.
"""

from collections.abc import Callable

from qtlang import core, names
from qtlang.infer import terms
from qtlang.infer.context import Context, Rule
from qtlang.infer.matches import check_guard
from qtlang.infer.patterns import bind_patterns
from qtlang.syntax import tree
from qtlang.types.kinds import STAR
from qtlang.types.printing import Note
from qtlang.types.terms import Type, applied, list_type

Wrapper = Callable[[core.Expression], core.Expression]
_MONADIC = (STAR, STAR)
_SAME_MONAD: Note = ("Every statement of a `do` block is an action in one monad.",)


def _guarded(guards: list[terms.Guard], otherwise: core.Expression) -> Wrapper:
    return lambda rest: terms.match([core.Branch(guards, rest)], otherwise)


def check_do(cx: Context, e: tree.Do, expected: Type, why: Note) -> core.Expression:
    mark = cx.mark()
    block = _Block(cx, e, expected, why)
    wrappers = [block.statement(statement) for statement in e.statements]
    result = cx.check(e.last, block.type, _SAME_MONAD if block.evidence and not why[0] else why)
    cx.restore(mark)
    for wrap in reversed(wrappers):
        result = wrap(result)
    return result


class _Block:
    """A block with only `let` statements before its last needs no monad."""

    def __init__(self, cx: Context, e: tree.Do, expected: Type, why: Note) -> None:
        self.cx = cx
        self.type = expected
        self.monad = cx.fresh(_MONADIC, "m")
        self.evidence: list[core.Expression] = []
        if not all(isinstance(statement, tree.LetStatement) for statement in e.statements):
            self.type = applied(self.monad, cx.fresh())
            keyword = tree.Ident(e.start, e.start + len("do"), "do")
            if not cx.unifier.attempt(expected, self.type):
                cx.expect(expected, self.type, keyword, ("{}\nA `do` block is an action in some monad.", why))
                cx.failed(e, self.type)
            self.evidence.append(cx.want_class(names.MONAD, self.monad, keyword, ("the `do` block",), _MONADIC))

    def statement(self, statement: tree.Statement) -> Wrapper:
        cx = self.cx
        if isinstance(statement, tree.LetStatement):
            return _guarded(check_guard(cx, statement), cx.solver.failure("a strict binding fails", statement))
        t = cx.fresh()
        if not isinstance(statement, tree.Generator):
            action = cx.check(statement, applied(self.monad, t), _SAME_MONAD)
            return lambda rest: core.Apply(core.Global(names.THEN), [*self.evidence, action, rest])
        source = cx.check(statement.source, applied(self.monad, t), _SAME_MONAD)
        patterns = bind_patterns(cx, [statement.pattern], [t], ("That is the type of the action's result.",))
        otherwise = self._on_failure(statement.pattern, patterns[0])
        return lambda rest: core.Apply(
            core.Global(names.BIND),
            [*self.evidence, source, terms.clauses([(patterns, core.Branch([], rest))], otherwise)],
        )

    def _on_failure(self, written: tree.Pattern, pattern: core.Pattern) -> core.Expression:
        cx = self.cx
        failure = cx.solver.failure("the pattern does not match", written)
        if not terms.can_fail(pattern):
            return failure
        evidence = cx.want_class(names.MONAD_FAIL, self.monad, written, ("a pattern that can fail",), _MONADIC)
        message = core.list_of(
            [core.Literal("Char", c) for c in "Pattern match failure in do expression at "], failure.place
        )
        return core.Apply(core.Global(names.FAIL), [evidence, message])


def check_comprehension(cx: Context, e: tree.Comprehension, expected: Type, why: Note) -> core.Expression:
    """Each generator is a loop that conses onto what its next round gives, so no list is built only to be joined."""
    mark, element = cx.mark(), cx.fresh()
    agrees = cx.unifier.attempt(expected, list_type(element))
    wrappers = []
    tail: core.Expression = core.NIL
    for statement in e.statements:
        if isinstance(statement, tree.Generator):
            wrapper, tail = _generator(cx, statement, tail)
        else:
            wrapper = _guarded(check_guard(cx, statement), tail)
        wrappers.append(wrapper)
    result: core.Expression = core.Apply(core.CONS, [cx.coerce(e.element, element, why), tail])
    cx.restore(mark)
    if not agrees:
        cx.expect(expected, list_type(element), e, why)
    for wrap in reversed(wrappers):
        result = wrap(result)
    return result


def _generator(cx: Context, generator: tree.Generator, done: core.Expression) -> tuple[Wrapper, core.Expression]:
    t = cx.fresh()
    source = cx.coerce(generator.source, list_type(t), ("A generator draws from a list.",))
    [pattern] = bind_patterns(cx, [generator.pattern], [t], ("That is the type of the list's elements.",))
    loop, items, item, more = (core.Local(name) for name in ("loop", "items", "item", "more"))
    again = core.Apply(loop, [more])

    def wrap(rest: core.Expression) -> core.Expression:
        choices = [core.Branch([core.Test(pattern, item)], rest)]
        if terms.can_fail(pattern):
            choices.append(core.Branch([], again))
        round_ = core.Match([core.Branch([core.Test(core.Destructure(core.CONS, [item, more]), items)], choices)], done)
        return core.Let(core.Bindings([(loop, core.Lambda([items], round_))], True), core.Apply(loop, [source]))

    return wrap, again


RULES: dict[type, Rule] = {tree.Do: check_do, tree.Comprehension: check_comprehension}
