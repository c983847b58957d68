"""What a person who knows GHCi types."""

import pytest
from qtlang_repl.commands import COMMANDS, matching

PREFIXES = {"re": "reload", "res": "reset", "in": "info", "ins": "instances", "m": "module", "ma": "main", "sa": "save"}


@pytest.mark.parametrize(("word", "name"), [*PREFIXES.items(), *((each.name, each.name) for each in COMMANDS)])
def test_a_prefix_means_what_it_does_in_ghci(word, name):
    assert [each.name for each in matching(word)] == [name]


def test_module_imports_and_does_not_run_main(qtlang):
    done = qtlang(
        stdin="main = putStr \"ran\"\n:m + Data.List *Data.Char\n:m Data.Maybe\nsort [ord (fromJust (Just 'a'))]"
    )
    assert (done.stdout, done.stderr) == ("main :: IO ()\n[97]\n", "")


@pytest.mark.parametrize(
    ("typed", "hint"),
    [
        (":exit", "`:quit` leaves"),
        ("quit", "`:quit` leaves"),
        ("exit()", "`:quit` leaves"),
        ("help", "`:help` lists"),
        (":!ls", "no shell commands"),
        (":show bindings", "`:browse` lists"),
        (":TYPE 1", "Did you mean `:type`?"),
        (":m - Data.List", "cannot be taken back"),
    ],
)
def test_a_habit_from_elsewhere_gets_a_hint(qtlang, typed, hint):
    done = qtlang("-e", typed)
    assert done.returncode == 1
    assert hint in done.stderr


def test_an_operator_needs_no_parentheses(qtlang):
    done = qtlang(stdin=":t &&\n:t Prelude.++\n:explain :\n:i ->")
    assert done.stdout.splitlines()[:3] == [
        "(&&) :: Bool -> Bool -> Bool",
        "(Prelude.++) :: [a] -> [a] -> [a]",
        "(:) :: a -> [a] -> [a]",
    ]
    assert "type (->) :: * -> * -> *\n" in done.stdout


def test_a_file_may_be_named_as_its_module_is(qtlang, write):
    write("A/B.hs", "module A.B where\nx = 'a'\n")
    assert qtlang(stdin=":l A.B\n:browse *A.B").stdout == "x :: Char\n"


def test_what_an_action_binds_is_not_called_unused(qtlang):
    assert qtlang("-W", "-e", "x <- return 'a'").stderr == ""
    assert "`y` is never used" in qtlang("-W", "-e", "x <- return (\\y -> 'a')").stderr
