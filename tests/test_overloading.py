"""Rules and overloading where a case file cannot look: explanations, messages, the prompt and edits."""

import itertools

import pytest

from qtlang.service import Service, Session

COLLECT = """
class Collect a c where insert :: a -> c -> c
class Collect a c => Sized a c where sizeWith :: a -> c -> Int
instance Collect a [a] where insert = (:)
"""
RULE = "improve (Collect a c, Collect b c) using a = b"
CLOSED = """
instance op :: (Int, Int) -> Int where op = fst
instance op :: (Bool, Bool) -> Bool where op = fst
instance ppr :: Show a => a -> String where ppr = show
instance ppr :: String -> String where ppr = id
"""


@pytest.fixture
def document(tmp_path):
    path = tmp_path / "Example.qt"
    path.write_text("")
    return Service([]).document(str(path))


def checked(document, text):
    document.edit(text)
    return document.check()


def types(analysis):
    return {binding.name: binding.type for binding in analysis.bindings()}


@pytest.mark.parametrize(
    ("text", "kind", "reason"),
    [
        (f"{COLLECT}{RULE}\nf x y c = insert x (insert y c)", "improve", f"by the rule `{RULE}`, on Collect"),
        (f'{COLLECT}{RULE}\nf x = insert x "a"', "improve", "and instance Collect a [a]: a := Char"),
        (
            f"{CLOSED}f x = op (x, x)",
            "improve",
            "(instance op :: (Int, Int) -> Int and instance op :: (Bool, Bool) -> Bool)",
        ),
        (f"{CLOSED}f x = op (x + x, x)", "improve", "rule out instance op :: (Bool, Bool) -> Bool"),
        (f'{CLOSED}f = ppr "a"', "simplify", "more specific than instance Show a => ppr :: a -> String"),
    ],
)
def test_a_step_names_its_rule_or_its_candidates(document, text, kind, reason):
    (binding,) = checked(document, text).bindings(explain=True)
    assert any(step.kind == kind and reason in step.reason for step in binding.explanation.steps)


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        (
            f"{COLLECT}{RULE}\ninstance Collect Bool String where insert _ = id",
            ["counter-example: `Collect Bool String` and `Collect Char", "`instance Collect a [a]`", "`Bool = Char`"],
        ),
        (f"{COLLECT}{RULE}\nf c = insert 'a' (insert True c)", ["`Collect Bool a`", "`Collect Char a`", RULE]),
        (
            f"{CLOSED}f = ppr not",
            ["needs `Show (Bool -> Bool)`", "`instance ppr :: String -> String` has another type"],
        ),
        (
            f"{CLOSED}f x = op (x / 2, x)",
            ["`Fractional a`", "op :: (Int, Int) -> Int` would", "op :: (Bool, Bool) -> Bool` would"],
        ),
        (
            f"{CLOSED}f :: Show a => a -> String\nf x = ppr x",
            ["another is more specific", "fits only some choices", "signature's context"],
        ),
    ],
)
def test_an_error_gives_its_grounds(document, text, parts):
    (problem,) = checked(document, text).problems
    assert [part for part in parts if part not in problem.message] == []


def colouring(colours, vertices):
    """A binding that is satisfiable if the complete graph on so many vertices can be coloured."""
    pairs = itertools.permutations(range(colours), 2)
    edges = ", ".join(f"differ x{i} x{j}" for i, j in itertools.combinations(range(vertices), 2))
    return "\n".join(
        [
            *(f"data C{i}" for i in range(colours)),
            *(f"instance differ :: C{i} -> C{j} -> () where differ _ _ = ()" for i, j in pairs),
            f"graph {' '.join(f'x{i}' for i in range(vertices))} = [{edges}]",
            "other = True",
        ]
    )


@pytest.mark.parametrize(("colours", "vertices", "codes"), [(3, 3, []), (3, 4, ["unsatisfiable"]), (9, 10, ["limit"])])
def test_the_search_is_exact_or_passes_its_budget(document, colours, vertices, codes):
    analysis = checked(document, colouring(colours, vertices))
    assert [problem.code for problem in analysis.problems] == codes
    assert all(each.location.start >= analysis.source.text.index("graph") for each in analysis.problems)
    assert types(analysis)["other"] == "Bool"


def test_a_rule_fires_among_hundreds_of_predicates(document):
    uses = ", ".join(f"insert x{i} c{i} `seq` insert y c{i} `seq` ()" for i in range(200))
    parameters = " ".join(f"x{i} c{i}" for i in range(200))
    analysis = checked(document, f"{COLLECT}{RULE}\nf y {parameters} = [{uses}]")
    assert not analysis.problems
    assert types(analysis)["f"].count("Collect a ") == types(analysis)["f"].count("Collect") == 200


USERS = f"""{COLLECT}{CLOSED}
over size :: a -> Int
class overlap Name a where name :: a -> String
instance Name [a] where name _ = "list"
collects x y c = insert x (insert y c)
inherits x y c = sizeWith x c + sizeWith y c
closed x = op (x + x, x)
open = size True
named x = name [x]
plain x = x == x
"""


@pytest.mark.parametrize(
    ("declaration", "affected"),
    [
        (RULE, {"collects", "inherits"}),
        ("improve (Sized a c) using a = Int", {"inherits"}),
        ("instance op :: (Double, Double) -> Double where op = fst", {"closed"}),
        ("instance size :: Bool -> Int where size = fromEnum", {"open"}),
        ('instance Name String where name _ = "text"', {"named"}),
        ('instance Name Bool where name _ = "truth"', set()),
        ("instance size :: Char -> Int where size = fromEnum", set()),
        ("instance ppr :: Bool -> String where ppr = show", set()),
    ],
)
def test_a_declaration_checks_again_what_it_can_affect(document, declaration, affected):
    before = types(checked(document, USERS))
    after = types(checked(document, f"{USERS}{declaration}\n"))
    assert set(document.checked_again) == affected
    assert {name for name in before if before[name] != after[name]} <= affected
    assert types(checked(document, USERS)) == before
    assert set(document.checked_again) == affected


def test_removing_a_rule_admits_the_instance_that_broke_it(document):
    instance = "instance Collect Bool String where insert _ = id"
    assert [each.code for each in checked(document, f"{COLLECT}{RULE}\n{instance}").problems] == ["bad-declaration"]
    assert not checked(document, f"{COLLECT}{instance}").problems


CONVERSATIONS = {
    "a later instance makes a binding usable": [
        ("{-# LANGUAGE DeferInstances #-}", ""),
        ("data T = T", ""),
        ("text = show T", "text :: Show T => String"),
        ("text", "no-instance"),
        ('instance Show T where show _ = "t"', ""),
        ("text", '"t"'),
    ],
    "an instance replaces one with the same head, and older definitions keep theirs": [
        ("over size :: a -> Int", ""),
        ("instance size :: [a] -> Int where size = length", ""),
        ('old = size "ab"', "old :: Int"),
        ("instance size :: [b] -> Int where size _ = 0", ""),
        ('(old, size "ab")', "(2,0)"),
        ("instance size :: String -> Int where size _ = 1", "bad-declaration"),
    ],
    "a closed name is closed over the instances so far": [
        ("instance m :: Int -> Int where m = negate", ""),
        ("early x = m x", "early :: Int -> Int"),
        ("instance m :: Bool -> Bool where m = not", ""),
        ("late x = m x", "late :: (m :: a -> a) => a -> a"),
        ("instance m :: Bool -> Bool where m = id", ""),
        ("(early 1, late 2, m True)", "(-1,-2,True)"),
    ],
    "overlapping instances that differ in their contexts stand together": [
        ('instance rank :: Eq a => a -> String where rank _ = "equality"', ""),
        ('instance rank :: Ord a => a -> String where rank _ = "order"', ""),
        ("data T = T deriving Eq", ""),
        ("[rank T, rank 'x']", '["equality","order"]'),
    ],
    "a rule holds of later and of earlier inputs": [
        ("class C a b where c :: a -> b", ""),
        ("instance C Int Bool where c = even", ""),
        ("improve (C a b) using a = b", "bad-declaration"),
        ("improve (C a b, C a d) using b = d", ""),
        ("instance C Int Char where c = toEnum", "bad-declaration"),
        ("instance C Int Bool where c = odd", ""),
        ("c (1 :: Int)", "True"),
    ],
    "a local predicate takes the instance in force at the prompt": [
        ("class local W a | -> a where w :: a", ""),
        ("next = w + (1 :: Int)", "next :: W Int => Int"),
        ("next", "no-instance"),
        ("instance W Int where w = 3", ""),
        ("(next, let instance W Int where { w = 9 } in next)", "(4,10)"),
    ],
}


def answer(session, text, capfd):
    reply = session.submit(text)
    if reply.failed:
        return reply.problems[0].code
    if reply.run is None:
        return "\n".join(f"{binding.name} :: {binding.type}" for binding in reply.bindings)
    reply.run()
    return capfd.readouterr().out.strip()


@pytest.mark.parametrize("title", CONVERSATIONS)
def test_at_the_prompt(title, capfd):
    session, conversation = Session(Service([])), CONVERSATIONS[title]
    assert [(text, answer(session, text, capfd)) for text, _ in conversation] == conversation
