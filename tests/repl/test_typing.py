"""What the REPL offers while an input is typed: completions and the bar."""

import itertools

import pytest
from prompt_toolkit.completion import CompleteEvent
from prompt_toolkit.document import Document
from qtlang_repl.bar import summary
from qtlang_repl.completing import InputCompleter

from qtlang.service import Service, Session


@pytest.fixture(scope="module")
def session():
    session = Session(Service())
    for text in (
        "import qualified Data.Map as M",
        "data Person a = Person {name :: String, number :: a}",
        "ada = Person \"Ada\" 'a'",
        "team = {lead: ada, size: True}",
    ):
        assert not session.submit(text).failed
    return session


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("not (te", {"team": ":: {lead :: Person Char, size :: Bool}"}),
        ("Pers", {"Person": ":: String -> a -> Person a"}),
        ("x :: Pers", {"Person": ":: * -> *"}),
        ("instance Func", {"Functor": ":: (* -> *) -> Constraint"}),
        ("M.singl", {"M.singleton": ":: k -> a -> M.Map k a"}),
        ("Data.Char.toU", {"Data.Char.toUpper": ":: Char -> Char"}),
        ("Prel", {"Prelude.": "module"}),
        ("newt", {"newtype": "keyword"}),
        ("team.", {"lead": ":: Person Char", "size": ":: Bool"}),
        ("team.lead.nu", {"number": ":: Char"}),
        ("\\r -> r.na", {"name": "field"}),
        ("not.nul", {"null": ":: Foldable t => t a -> Bool"}),
        ("import qualified Data.Ch", {"Data.Char": "library"}),
        ("import Mi", {"Mine.": "folder"}),
        ("import Mine.", {"Mine.Own": "Own.hs"}),
        ("import Data.Char (ord, toU", {"toUpper": ":: Char -> Char"}),
        ("import Qt.", {}),
        (":hi", {"hierarchy": "draw the superclasses and the coercions"}),
        (":t ad", {"ada": ":: Person Char"}),
        (":kind Pers", {"Person": ":: * -> *"}),
        (":browse Data.Tu", {"Data.Tuple": "library"}),
        (":set +s -XSub", {"-XSubtyping": ""}),
        (":save Mine/O", {"wn.hs": ""}),
        (":quit a", {}),
    ],
)
def test_completion(session, write, tmp_path, monkeypatch, typed, offered):
    write("Mine/Own.hs", "")
    monkeypatch.chdir(tmp_path)
    found = InputCompleter(session).get_completions(Document(typed), CompleteEvent())
    assert {each.text: each.display_meta_text for each in found} == offered


@pytest.mark.parametrize(("typed", "shown"), [("ada.name", ":: String"), ("ada +", ""), ("ad", ""), ("import X", "")])
def test_the_bar_is_silent_about_what_is_half_typed(session, typed, shown):
    assert summary(session, typed, lambda: False) == shown


def test_the_bar_shows_a_type_error(session):
    assert summary(session, "not ada", lambda: False) == session.type_of("not ada").problems[0].message.split("\n")[0]


@pytest.mark.parametrize("calls", [0, 10, 100, 1000])
def test_a_check_for_the_bar_stops_as_soon_as_it_is_stale(session, calls):
    asked, text = itertools.count(), str(["ada"] * 300).replace("'", "")
    assert summary(session, text, lambda: next(asked) >= calls) == ""
    assert next(asked) < calls + 200
    assert summary(session, text, lambda: False) == ":: [Person Char]"
