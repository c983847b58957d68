"""A binding's type depends neither on the order of its predicates nor on the order in which the systems run."""

import random
from unittest import mock

from hypothesis import given, seed, settings
from hypothesis import strategies as st
from type_text import same_type

from qtlang.service import Service, units
from qtlang.solver.loop import Store

DECLARATIONS = """\
{-# LANGUAGE Subtyping #-}
import Data.Maybe (maybeToList)

data Person = Person {age :: Int}
data Patient = Patient {age :: Int, ward :: Int}

coercion Patient <: Person = \\p -> Person p.age
coercion Int <: Double = fromIntegral
coercion Maybe <: [] = maybeToList

class Collect e c | c -> e where insert :: e -> c -> c
instance Collect a [a] where insert = (:)

class Dual a b where dual :: a -> b
improve (Dual a b, Dual a c) using b = c
instance Dual Patient Int where dual p = p.ward

instance size :: [a] -> Int where size = length
instance size :: Person -> Int where size p = p.age

half :: Double -> Double
half x = x / 2

"""
LEAVES = ["x", "y", "z", "x", "y", "z", "1", "2.5", "(Patient 1 2)", "{age: 1}"]
UNARY = ["show {}", "half {}", "Just {}", "dual {}", "size {}", "({}).age", "length {}", "{{age: {}}}", "negate {}"]
BINARY = ["[{}, {}]", "{} + {}", "{} == {}", "insert {} {}", "{}, {}", "if True then {} else {}", "z {} {}"]


def compound(parts):
    unary = st.builds(str.format, st.sampled_from(UNARY), parts)
    return (unary | st.builds(str.format, st.sampled_from(BINARY), parts, parts)).map("({})".format)


USES = st.lists(compound(st.recursive(st.sampled_from(LEAVES), compound, max_leaves=2)), min_size=1, max_size=3)
SERVICE = Service()


def inferred(text):
    """None if it has an error. Which of its predicates takes the blame may depend on the order."""
    document = SERVICE.untitled("Order")
    document.edit(text)
    analysis = document.check()
    assert not {problem.code for problem in analysis.problems} & {"internal", "syntax", "scope", "limit"}
    return None if any(problem.severity == "error" for problem in analysis.problems) else analysis.bindings()[-1].type


def inferred_in_another_order(text, chance):
    add = Store.add
    with (
        mock.patch.object(units, "SYSTEMS", chance.sample(units.SYSTEMS, len(units.SYSTEMS))),
        mock.patch.object(Store, "add", lambda store, wanteds: add(store, chance.sample(wanteds, len(wanteds)))),
    ):
        return inferred(text)


@seed(1994)
@settings(max_examples=80, deadline=None, database=None)
@given(USES, st.integers(0, 1000))
def test_shuffling_keeps_the_type(uses, shuffle):
    text = f"{DECLARATIONS}subject x y z = ({', '.join(uses)})\n"
    expected, got = inferred(text), inferred_in_another_order(text, random.Random(shuffle))
    assert got == expected or (got and expected and same_type(got, expected))
