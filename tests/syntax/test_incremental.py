"""Reading again after an edit."""

import pickle
import random
import re
from pathlib import Path

import pytest
from syntax.shapes import nodes, snapshot

from qtlang.syntax.dialect import PROMPT
from qtlang.syntax.prompt import is_complete, parse_input
from qtlang.syntax.reader import Reader

MODULES = re.split(r"\n===.*\n", Path(__file__).with_name("accepted.txt").read_text(encoding="utf-8"))[1:]
INSERTIONS = [*"{}()[];,\"'\\`\n\t\r\f =|@!~-#>é“\0", "{-", "-}", "--", "\n  ", "\n\n", "::", "->", "=>", "<-", "\\\n"]
INSERTIONS += [f" {word} " for word in ("where", "let", "in", "do", "of", "class", "data", "then", "forall", "foreign")]
INSERTIONS += ["\nmodule ", "\nimport ", " do\n", "\ninstance C where "]


def test_pieces_keep_their_nodes_when_they_move():
    reader = Reader(".hs")
    a, b, c = reader.read("a = 1\nb = 2\nc = 3").declarations
    text = "\n-- remark\nc = 3 -- three\n\n{- x -}\nb = 22\na = 1\n"
    module = reader.read(text)
    assert [declaration in (a, b, c) for declaration in module.declarations] == [True, False, True]
    assert pickle.loads(pickle.dumps(module.places)).offset(a.start) == text.index("a = 1")


def test_equal_pieces_have_distinct_nodes():
    reader = Reader(".hs")
    [first] = reader.read("a = 1\n").declarations
    again = reader.read("a = 1\na = 1\na = 1\n").declarations
    assert first in again
    assert len({declaration.start for declaration in again}) == 3


@pytest.mark.parametrize("between", ["b = 2", "{-# LANGUAGE LambdaCase #-}\na = 1"])
def test_nodes_do_not_outlive_their_text_or_dialect(between):
    reader = Reader(".hs")
    before = reader.read("a = 1").declarations
    reader.read(between)
    assert reader.read("a = 1").declarations != before


def edited(text, chance):
    at = chance.randrange(len(text) + 1)
    match chance.randrange(4):
        case 0:
            return text[:at] + text[at + chance.choice([1, 1, 2, 5, 30]) :]
        case 1:
            start = chance.randrange(len(text) + 1)
            return text[:at] + text[start : start + chance.randrange(40)] + text[at:]
    return text[:at] + chance.choice(INSERTIONS) + text[at:]


@pytest.mark.parametrize("seed", range(40))
def test_an_incremental_read_equals_a_fresh_one(seed):
    chance = random.Random(seed)
    suffix = chance.choice([".hs", ".qt"])
    reader, versions = Reader(suffix), ["\n".join(chance.sample(MODULES, 4))]
    for _ in range(15):
        text = edited(chance.choice(versions[-3:]), chance)
        versions.append(text)
        module = reader.read(text)
        assert snapshot(module) == snapshot(Reader(suffix).read(text)), versions[-2:]
        for span in [fault.span for fault in module.diagnostics]:
            assert 0 <= module.places.offset(span.start) <= module.places.offset(span.end) <= len(text), text
        for node, parent in nodes(module.declarations):
            assert parent is None or parent.start <= node.start <= node.end <= parent.end, text


@pytest.mark.parametrize("seed", range(10))
def test_incomplete_input_with_no_error_ends_in_a_keyword(seed):
    chance = random.Random(seed)
    for _ in range(20):
        text = edited(chance.choice(MODULES), chance)[: chance.randrange(60)]
        if not parse_input(text, PROMPT).diagnostics and not is_complete(text, PROMPT):
            assert re.search("where|let|do|of|case", text), text
