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


def test_a_qualified_name_of_the_library_needs_no_import(qtlang):
    done = qtlang(stdin="Data.Char.ord 'a'\nm = Data.Map.singleton 'a' ()\nm\n:k Data.Set.Set\n:i Data.Char.chr\nord")
    assert done.stdout.splitlines() == [
        "97",
        "m :: Data.Map.Map Char ()",
        "fromList [('a',())]",
        "Data.Set.Set :: * -> *",
        "Data.Char.chr :: Int -> Char",
        "-- from Data.Char",
    ]
    assert done.stderr.count("error") == done.stderr.count("`ord` is not in scope") == 1


def test_a_qualifier_that_is_taken_keeps_its_meaning(qtlang, write):
    write("Data/Char.hs", "module Data.Char where\nord = 'a'\n")
    session = "import Data.Char\nData.Char.ord\nimport qualified Data.Set as Data.Map\nData.Map.singleton 'a'"
    assert qtlang(stdin=session).stdout == "'a'\nfromList \"a\"\n"


def test_a_string_imports_nothing(qtlang):
    assert qtlang("-e", '("Subtype.Numbers.", 1)', "-e", ":t it").stdout.endswith("it :: Num a => (String, a)\n")


def test_a_name_shows_the_variables_of_its_signature(qtlang):
    done = qtlang(stdin=":t (.)\ndata P key value = P key value\n:t P\nf :: Eq key => key -> key\nf = id\nf\n:t f . f")
    assert done.stdout.splitlines() == [
        "(.) :: (b -> c) -> (a -> b) -> a -> c",
        "P :: key -> value -> P key value",
        *["f :: Eq key => key -> key"] * 2,
        "f . f :: Eq a => a -> a",
    ]


def test_the_imports_outlast_a_reload_but_not_a_load(qtlang, write):
    write("a.hs", "x = 'a'\n")
    done = qtlang("a.hs", stdin="import Data.Char (ord)\ny = x\n:re\n:r\nord x\ny\n:l a\nord x")
    assert done.stdout == "y :: Char\n97\n"
    assert [f"`{name}` is not in scope" in done.stderr for name in ("y", "ord")] == [True, True]


def test_it_is_explained_as_the_expression_that_it_stands_for(qtlang):
    direct = qtlang(stdin=":explain [1] == []").stdout.splitlines()
    assert qtlang(stdin="[1] == []\n:explain it").stdout.splitlines() == ["False", "it :: Bool", *direct[1:]]
    assert "No predicate arises" in qtlang(stdin="return ([1] == [])\n:explain it").stdout


def test_a_class_may_be_asked_about_with_its_module(qtlang):
    done = qtlang(stdin=":instances Data.Bits.Bits\n:hierarchy Data.Bits.Bits")
    assert "instance Data.Bits.Bits Int\n" in done.stdout
    assert "  Eq\n  └─ Data.Bits.Bits\n" in done.stdout
