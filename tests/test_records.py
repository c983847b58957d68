"""What the messages about records say. Their codes and types are held by `cases/records`."""

import pytest

from qtlang.service import Service, Session

SERVICE = Service()
PERSON = "data Person = Person {name :: String, age :: Int}\n"


def check(text):
    document = SERVICE.untitled("Example")
    document.edit(text)
    return document.check()


def only_problem(text):
    (problem,) = check(text).problems
    return problem


@pytest.mark.parametrize(
    ("text", "phrases"),
    [
        ("v = {width: 'a', height: 'b'}.widht", ["has no field `widht`", "`height`, `width`", "Did you mean `width`?"]),
        ("v = {x: 'a'}.name", ["`{x :: Char}` has no field `name`", "Its only field is `x`."]),
        (PERSON + "v = (Person [] 1).nmae", ["`Person` has no field `nmae`", "`name`, `age`", "Did you mean `name`?"]),
        (PERSON + "v = (Person [] 1) {ages = 2}", ["has no field `ages`", "Did you mean `age`?"]),
        ("f r = r.widht\nv = f {width: 'a'}", ["has no field `widht`", "Did you mean `width`?"]),
        ("f {width: w} = w\nv = f {widht: 'a'}", ["has no field `width`", "Did you mean"]),
        ("v = {x: 'b' | {x: 'a'}}", ["`{x :: Char}` already has a field `x`"]),
        ("v = merge {x: 'a', y: ()} {x: 'b'}", ["cannot be merged: both have a field `x`"]),
        ("f s = merge {c: ()} s `asTypeOf` {a: ()}", ["merging `{c :: ()}` and", "cannot give `{a :: ()}`"]),
        (PERSON + "v = merge (Person [] 1) {}", ["`Person` is not an anonymous record", "can be merged"]),
        ("f r = (r.x, {x: 1 | r})", ["cannot both have and lack the field `x`"]),
        ('f r = (not r.x, r.x : "")', ["the field `x` of", "cannot have both the types"]),
        ("f :: r -> Int\nf r = r.x", ["`r` is not known to have a field `x`", "Add `r has x :: Int` to the context"]),
        ("f :: r -> {x :: () | r}\nf r = {x: () | r}", ["`r` is not known to lack the field `x`"]),
        ("v f = sum.map f", ["write `sum . map f`"]),
        ("v = length.words", ["write `length . words`"]),
        ("v = map (.not) [not]", ["write `(. not)`"]),
        ("compose f g = f.g\nv = compose not not", ["To compose functions, put spaces around it."]),
        ("v = {x: 'a'} {x = True}", ["has type `Char`, not `Bool`", "(\\{x: _ | rest} -> {x: new | rest})"]),
        ("f r = r {x = show (not r.x)}", ["An update keeps a field's type."]),
        ("data Box a = Box {item :: a}\nv = (Box 'a') {item = True}", ["build a new value with the constructor"]),
        ("data A = A {k :: Int}\ndata B = B {k :: Int}\nv = k (A 1)", ["`k`", "(.k)"]),
    ],
)
def test_a_message_speaks_of_fields(text, phrases):
    message = only_problem(text).message
    assert [phrase for phrase in phrases if phrase not in message] == [], message


@pytest.mark.parametrize(
    "text",
    [
        "v = {x: 1, y: 2, x: 3}",
        "f {x: a, x: b} = a",
        "f r = r {x = 1, x = 2}",
        "type T = {x :: Int, x :: Int}",
        "f r = (r.x, {x: 1 | r})",
    ],
)
def test_a_repeated_field_shows_both_places(text):
    problem = only_problem(text)
    places = [problem.location, *(location for location, _ in problem.related)]
    assert sorted((place.start, place.end) for place in places) == [
        (at, at + 1) for at in (text.index("x"), text.rindex("x"))
    ]


def test_a_missing_field_costs_its_users_nothing():
    assert only_problem("v = {x: 'a'}.y\nw = show v").location.start == len("v = {x: 'a'}.")


def test_the_steps_name_the_field():
    (binding,) = check("f r = (r.x, {y: () | r}.x)").bindings(explain=True)
    assert [(step.kind, step.reason) for step in binding.explanation.steps] == [
        ("simplify", "the field `x` can only be in the rest of {y :: () | r}"),
        ("improve", "a record has one field `x`, so r has x :: a and r has x :: b agree: b := a"),
    ]


@pytest.mark.parametrize("expression", ["(B 'b').a", "(B 'b') {a = 1}"])
def test_a_field_of_another_constructor_fails_when_run(expression):
    session = Session(Service())
    session.submit("data T = A {a :: Int} | B {b :: Char} deriving Show")
    assert "the value has no field `a`" in session.submit(expression).run().message
