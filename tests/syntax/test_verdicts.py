"""Which modules parse, and where and how the others are faulted."""

from pathlib import Path

import pytest

from qtlang.syntax.reader import Reader


def cases(name):
    sections = Path(__file__).with_name(name).read_text(encoding="utf-8").split("\n=== ")[1:]
    return [pytest.param(*section.split("\n", 1), id=section.split("\n")[0]) for section in sections]


@pytest.mark.parametrize(("name", "source"), cases("accepted.txt"))
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_accepted(name, source, line_end):
    module = Reader(".hs").read(source.replace("\n", line_end))
    assert [diagnostic.message for diagnostic in module.diagnostics] == []
    assert module.declarations or module.imports


@pytest.mark.parametrize(("words", "marked"), cases("rejected.txt"))
def test_rejected(words, marked):
    source = marked.replace("⟦", "").replace("⟧", "")
    module = Reader(".hs").read(source)
    [diagnostic] = module.diagnostics
    start, end = map(module.places.offset, (diagnostic.span.start, diagnostic.span.end))
    assert f"{source[:start]}⟦{source[start:end]}⟧{source[end:]}" == marked, diagnostic.message
    assert words in diagnostic.message
    assert diagnostic.code == "syntax"
