"""Very large inputs get the right answer, or one `limit` error. `benchmarks/sizes.py` measures what they cost."""

import sys

import pytest
from benchmarks.sizes import INPUTS, answer_in
from qtlang_repl.main import main

from qtlang.service import Service, Session

every_input = pytest.mark.parametrize("name", INPUTS)


@pytest.fixture
def path(tmp_path, name):
    (tmp_path / "Large.hs").write_text(INPUTS[name].text + "\nbeside = 'a'\n")
    return str(tmp_path / "Large.hs")


@every_input
def test_through_the_service(name, path, capfd):
    _, answer, probe = INPUTS[name]
    session = Session(Service())
    analysis = session.load(path)
    types = {each.name: each.type for each in analysis.bindings()}
    assert (" ".join(each.code for each in analysis.problems) or types["x"], types["beside"]) == (answer, "Char")
    if probe:
        assert (session.submit(probe).run().status, capfd.readouterr().out) == (0, "True\n")


@every_input
def test_through_the_command(name, path, capfd, monkeypatch):
    answer = INPUTS[name].answer
    monkeypatch.setattr(sys, "argv", ["qtlang", "check", "--types" if answer == "limit" else "--json", path])
    status, printed = main(), capfd.readouterr().out
    if answer == "limit":
        assert (status, printed.count("[limit]"), "beside :: Char" in printed) == (1, 1, True)
    else:
        assert (status, answer_in(printed)) == (0, answer)
