"""The grammar's LALR tables as plain data. lark builds them, and a warm start does not even import it."""

import functools
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from qtlang import cache
from qtlang.syntax.lexer import FALLBACK

STARTS = ("header", "declarations", "statement", "type")


class Rule(NamedTuple):
    symbol: str
    length: int
    action: str | None
    # Where the action's arguments lie on the stack of values: back from its top, or at 0, which always holds None.
    arguments: tuple[int, ...]


class Tables(NamedTuple):
    # For each state and symbol, the state to go to, or `~n` to reduce by rule n.
    rows: list[dict[str, int]]
    rules: list[Rule]
    starts: dict[str, int]


@functools.cache
def tables() -> Tables:
    version = cache.source_digest("syntax/*.lark", "syntax/tables.py", "syntax/lexer.py")
    return cache.cached("grammar", version, _build)


def _build() -> Tables:
    from lark import Lark
    from lark.parsers.lalr_analysis import Shift

    grammar = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    lark = Lark(grammar, parser="lalr", lexer="basic", start=[f"start_{start}" for start in STARTS])
    table = lark.parse_interactive("", "start_type").parser_state.parse_conf.parse_table
    kinds = {terminal.name: terminal.pattern.value for terminal in lark.terminals}
    numbers = {rule: number for number, rule in enumerate(lark.rules)}
    rows = []
    for state in range(len(table.states)):
        row = {
            kinds.get(symbol) or _symbol(symbol): target if move is Shift else ~numbers[target]
            for symbol, (move, target) in table.states[state].items()
        }
        rows.append({word: row[kind] for word, kind in FALLBACK.items() if kind in row} | row)
    starts = {start: table.start_states[f"start_{start}"] for start in STARTS}
    return Tables(rows, [_rule(rule) for rule in lark.rules], starts)


@functools.cache
def _symbol(name: str) -> str:
    """Marks the name of a rule, so that the rule `type` is not the keyword `type`."""
    return name.lstrip("_") if name.isupper() else f"<{name}>"


def _rule(rule: Any) -> Rule:
    action = rule.alias and str(rule.alias)
    return Rule(_symbol(rule.origin.name), len(rule.expansion), action, tuple(_arguments(rule)))


def _arguments(rule: Any) -> Iterator[int]:
    place = -len(rule.expansion)
    for absent in rule.options.empty_indices or [False] * len(rule.expansion):
        if absent:
            yield 0
            continue
        if not getattr(rule.expansion[place], "filter_out", False):
            yield place
        place += 1
