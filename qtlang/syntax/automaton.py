"""The LR automaton, which takes one token at a time and calls the builder at each reduction."""

from collections.abc import Callable, Sequence
from operator import itemgetter
from typing import Any

from qtlang.syntax.lexer import Token
from qtlang.syntax.tables import Rule, tables

# A rule's symbol and length, its action, and what picks the action's arguments from the stack.
Reduction = tuple[str, int, Callable[..., Any] | None, Callable[[list[Any]], Sequence[Any]]]


def bind_rules(builder: object) -> list[Reduction]:
    return [_bind(rule, builder) for rule in tables().rules]


def _bind(rule: Rule, builder: object) -> Reduction:
    pick: Callable[[list[Any]], Sequence[Any]]
    if len(rule.arguments) > 1:
        pick = itemgetter(*rule.arguments)
    elif rule.arguments:
        pick = itemgetter(slice(rule.arguments[0], rule.arguments[0] + 1 or None))
    else:
        pick = itemgetter(slice(0))
    return rule.symbol, rule.length, getattr(builder, rule.action) if rule.action else None, pick


class Automaton:
    """Three stacks of one height: the states, the values, and where the text of each value starts."""

    __slots__ = ("_reductions", "_rows", "_starts", "_states", "end", "values")

    def __init__(self, reductions: list[Reduction], start: str, position: int) -> None:
        self._rows = tables().rows
        self._reductions = reductions
        self._states = [self._rows[tables().starts[start]]]
        self._starts = [position]
        self.values: list[Any] = [None]
        self.end = position

    def feed(self, token: Token) -> bool:
        """Shifts the token, if it can come next."""
        rows, states, values, starts, kind = self._rows, self._states, self.values, self._starts, token.kind
        move = states[-1].get(kind)
        while move is not None:
            if move >= 0:
                states.append(rows[move])
                values.append(token)
                starts.append(token.start)
                self.end = token.end
                return True
            symbol, length, action, pick = self._reductions[~move]
            if length == 1:
                if action:
                    values[-1] = action(starts[-1], self.end, *pick(values))
            else:
                if not length:
                    starts.append(self.end)
                value = action(starts[-(length or 1)], self.end, *pick(values)) if action else pick(values)[0]
                if length:
                    del states[1 - length :], values[1 - length :], starts[1 - length :]
                    values[-1] = value
                else:
                    states.append({})
                    values.append(value)
            state = states[-1] = rows[states[-2][symbol]]
            move = state.get(kind)
        return False

    def accepts(self, *kinds: str) -> bool:
        """Whether tokens of these kinds could come next. A row alone cannot tell, since LALR merges look-aheads."""
        states = self._states.copy()
        for kind in kinds:
            while (move := states[-1].get(kind)) is not None and move < 0:
                symbol, length, _, _ = self._reductions[~move]
                del states[len(states) - length :]
                states.append(self._rows[states[-1][symbol]])
            if move is None:
                return False
            states.append(self._rows[move])
        return True

    def shifts_at(self, height: int, kind: str) -> bool:
        """Whether a token of this kind could have been shifted when the stacks had this height."""
        return self._states[height - 1].get(kind, -1) >= 0

    def unwind(self, height: int) -> None:
        del self._states[height:], self.values[height:], self._starts[height:]
