import doctest
from pathlib import Path

import pytest

import qtlang


def test_the_manual_page():
    page = (Path(__file__).parent.parent / "docs" / "python.md").read_text(encoding="utf-8")
    examples = doctest.DocTestParser().get_doctest(page.replace("```", ""), {}, "python.md", None, 0)
    result = doctest.DocTestRunner().run(examples)
    assert result.attempted and not result.failed
    assert all(f"`{name}" in page and getattr(qtlang, name) for name in qtlang.__all__)


@pytest.mark.parametrize(
    ("expression", "program", "codes"),
    [("not 'x'", "", ["type-mismatch"]), ("x", "x = y", ["scope"]), ("head []", "", []), ("not", "", [])],
)
def test_a_failure_says_why(expression, program, codes):
    with pytest.raises(qtlang.Failure) as failure:
        qtlang.evaluate(expression, program)
    assert [problem.code for problem in failure.value.problems] == codes
