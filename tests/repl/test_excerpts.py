import pytest
from qtlang_repl.excerpts import excerpt

from qtlang.service import Location, Source


def drawn(marked, width=80):
    """The location is between « and »."""
    source = Source("a.hs", marked.replace("«", "").replace("»", ""))
    lines = excerpt(Location(source, marked.index("«"), marked.index("»") - 1), "error", "^", width)
    return ["".join(piece if isinstance(piece, str) else piece[1] for piece in line) for line in lines]


@pytest.mark.parametrize(
    ("marked", "shown", "mark"),
    [
        ("a =\t«b»", "a =     b", "        ^"),
        ("日本\t«語»", "日本    語", "        ^^"),
        ("e\u0301 «x»", "e\u0301 x", "  ^"),
        ("\x1b «x»", "\\x1b x", "     ^"),
        ("a =«»", "a =", "   ^"),
        ("«a\r\n»b", "a", "^"),
    ],
)
def test_the_mark_is_under_the_fault(marked, shown, mark):
    assert drawn(marked) == [f"  1 | {shown}", f"    | {mark}"]


@pytest.mark.parametrize(("before", "after"), [(500, 500), (0, 500), (500, 0)])
def test_a_long_line_is_cut_round_the_fault(before, after):
    shown, mark = drawn("a" * before + "«XY»" + "b" * after)
    assert len(shown) < 80
    assert shown.index("XY") == mark.index("^^")
    assert shown.count("...") == bool(before) + bool(after)


def test_a_long_span_shows_its_start_and_its_end():
    assert drawn("f = «do\n  a\n  b\n  c\n  de» -- z") == [
        "  1 | f = do",
        "    |     ^^",
        "  2 |   a",
        "    |   ^",
        "...",
        "  5 |   de -- z",
        "    |   ^^",
    ]
