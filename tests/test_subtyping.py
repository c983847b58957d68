"""What the case files cannot say of subtyping: the words and places of errors, the prompt, and the solver's work."""

import pytest

from qtlang.service import Service, Session

HEADER = """\
{-# LANGUAGE Subtyping #-}
data A = A; data B = B; data C = C; data D = D; data Top = Top
coercion A <: Top = const Top
coercion B <: Top = const Top
coercion Int <: Double = fromIntegral
onA A = (); onB B = ()
dec :: Int -> Int
dec = pred
"""


def checked(text):
    document = Service().untitled("Example")
    document.edit(f"{HEADER}{text}\n")
    return document.check()


def source_of(location):
    return location.source.text[location.start : location.end]


@pytest.mark.parametrize(
    ("definition", "types", "places"),
    [
        ("f x = (onA x, onB x)", ["A", "B"], ["x", "x"]),
        ("f = [A, 1]", ["A", "Int"], ["1", "A"]),
        ("f = [1, 'a', 2]", ["Int", "Char"], ["1", "'a'"]),
        ("f b = if b then 1.5 else A", ["A", "Double"], ["A", "1.5"]),
        ("f = map dec [1, 2.5]", ["Double", "Int"], ["dec", "[1, 2.5]"]),
    ],
)
def test_an_error_names_both_types_and_both_places(definition, types, places):
    [problem] = checked(definition).problems
    assert problem.code == "unsatisfiable"
    assert all(f"`{name}`" in problem.message.split("\n")[0] for name in types)
    [(other, _)] = problem.related
    assert [source_of(problem.location), source_of(other)] == places
    assert (other.start, other.end) != (problem.location.start, problem.location.end)


@pytest.mark.parametrize(
    ("coercions", "words"),
    [
        (["Top <: C", "C <: A"], "cycle: `C <: A <: Top <: C`"),
        (["Top <: D", "C <: D", "A <: C", "B <: C"], "`A` and `B` have no join"),
        (["B <: C"], "`A` and `C` have no join, and `A` and `B` no meet"),
    ],
)
def test_a_bad_order_names_its_cycle_or_its_pair(coercions, words):
    [problem] = checked("\n".join(f"coercion {each} = undefined" for each in coercions)).problems
    assert (problem.code, source_of(problem.location)) == ("bad-declaration", coercions[-1])
    assert words in problem.message


def printed(session, text, capfd):
    reply = session.submit(text)
    assert not reply.failed, reply.problems
    reply.run()
    return capfd.readouterr().out.strip()


def test_a_coercion_at_the_prompt_replaces_an_earlier_one(capfd):
    session = Session(Service())
    for text in ("coercion Bool <: Char = const 'a'", "old = upcast True :: Char", "coercion Bool <: Char = const 'b'"):
        assert not session.submit(text).failed
    assert printed(session, "[old, upcast True]", capfd) == '"ab"'
    assert [problem.code for problem in session.submit("coercion Char <: Bool = (== 'a')").problems] == [
        "bad-declaration"
    ]
    assert printed(session, "upcast True :: Char", capfd) == "'b'"


def test_the_prompt_takes_the_pragma(capfd):
    session = Session(Service())
    for text in ("{-# LANGUAGE Subtyping #-}", "import Subtype.Numbers"):
        assert not session.submit(text).failed
    values = [printed(session, text, capfd) for text in ("2 - 3", "1 / 2", "reverse []", "return 5", "print [1, 2.5]")]
    assert values == ["-1", "0.5", "[]", "5", "[1.0,2.5]"]


def explanation(definition):
    return checked(definition).bindings(explain=True)[-1].explanation


def test_an_explanation_shows_each_kind_of_step():
    steps = explanation("f x = (show 1, [x, 2.5], dec (length (Just x)))").steps
    assert {"minimise", "simplify", "default"} <= {step.kind for step in steps}
    assert steps[-1].type == "Double -> (String, [Double], Int)"


@pytest.mark.parametrize("application", ["f", "negate", "1 +", "Just", "1 :"])
def test_the_steps_grow_with_the_nesting_and_no_faster(application):
    few, many = (len(explanation(f"g f x = {f'{application} (' * n}x{')' * n}").steps) for n in (5, 20))
    assert 0 < many <= 5 * few


def test_without_the_pragma_no_coercion_is_wanted():
    document = Service().untitled("Example")
    document.edit("coercion Int <: Double = fromIntegral\ntwice f x = f (f x)\n")
    found = document.check().bindings(explain=True)[-1].explanation
    assert (found.principal, list(found.steps)) == ("(a -> a) -> a -> a", [])


def test_a_synonym_survives_a_coercion_with_one_solution():
    analysis = checked("instance label :: Bool -> String where label = show\nx = label True")
    assert analysis.bindings()[-1].type == "String"
