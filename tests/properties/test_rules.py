"""A functional dependency, and the same thing written as an `improve` rule, give the same types and the same errors."""

import itertools

from hypothesis import given, seed, settings
from hypothesis import strategies as st
from type_text import same_type

from qtlang.service import Service

PARAMETERS = "abc"
VALUES = ["x", "y", "z", "u", "v"]


def nested(leaves, forms):
    def grow(inner):
        return st.builds(str.format, st.sampled_from(forms), inner, inner)

    return st.sampled_from(leaves) | st.recursive(st.sampled_from(leaves), grow, max_leaves=2)


TYPES = nested(["Bool", "Char", "()", "p", "q"], ["[{}]", "(Maybe {})", "({}, {})"])
TERMS = st.sampled_from(VALUES) | nested([*VALUES, "True", "'c'"], ["[{}]", "(Just {})", "({}, {})"])


@st.composite
def dependencies(draw, arity):
    order, cut = draw(st.permutations(range(arity))), draw(st.integers(0, arity - 1))
    return sorted(order[:cut]), sorted(order[cut : draw(st.integers(cut + 1, arity))])


@st.composite
def bindings(draw, name, arity):
    """Uses of the class and of its subclass, some of them in an inner binding, which may be generalised."""
    use = st.builds("{} {}".format, st.sampled_from(["m", "m", "n"]), row(TERMS, arity))
    uses = ", ".join(draw(st.lists(use, min_size=2, max_size=4)))
    if draw(st.booleans()):
        return f"{name} {' '.join(VALUES)} = [{uses}]"
    return f"{name} {' '.join(VALUES)} = let inner u v = [{uses}] in inner u v ++ inner {draw(row(TERMS, 2))}"


def row(elements, size):
    return st.lists(elements, min_size=size, max_size=size).map(" ".join)


@st.composite
def programs(draw):
    """The lines of a program with dependencies, and of the same program with rules."""
    arity = draw(st.integers(2, 3))
    arrows = draw(st.lists(dependencies(arity), min_size=1, max_size=2))
    head, method = " ".join(PARAMETERS[:arity]), " -> ".join([*PARAMETERS[:arity], "()"])
    rest = [
        f"class C {head} => D {head} where n :: {method}",
        *(f"instance C {each} where m = undefined" for each in draw(st.lists(row(TYPES, arity), max_size=3))),
        *(draw(bindings(f"f{at}", arity)) for at in range(3)),
    ]
    built_in = ", ".join(" -> ".join(" ".join(PARAMETERS[at] for at in side) for side in arrow) for arrow in arrows)
    return (
        [f"class C {head} | {built_in} where m :: {method}", *([""] * len(arrows)), *rest],
        [f"class C {head} where m :: {method}", *(rule(arity, *arrow) for arrow in arrows), *rest],
    )


def rule(arity, determining, determined):
    first = PARAMETERS[:arity]
    second = [name if at in determining else f"{name}2" for at, name in enumerate(first)]
    equations = ", ".join(f"{first[at]} = {second[at]}" for at in determined)
    return f"improve (C {' '.join(first)}, C {' '.join(second)}) using {equations}"


def outcome(document, lines):
    """The lines that have an error, and the type of each binding that has none."""
    document.edit("\n".join(lines))
    analysis = document.check()
    errors = [problem for problem in analysis.problems if problem.severity == "error"]
    assert not [problem.message for problem in errors if problem.code in ("internal", "limit", "syntax", "scope")]
    failing = {analysis.source.line_and_column(problem.location.start)[0] for problem in errors}
    numbered = zip(itertools.count(len(lines) - 2), analysis.bindings())
    return failing, [binding.type for line, binding in numbered if line not in failing]


def test_a_dependency_and_its_rule_agree(tmp_path):
    (path := tmp_path / "Example.qt").write_text("")
    document, typed = Service([]).document(str(path)), []

    @seed(1994)
    @settings(max_examples=80, deadline=None, database=None)
    @given(programs())
    def agree(pair):
        (failing, types), (failing_by_rule, types_by_rule) = (outcome(document, lines) for lines in pair)
        assert failing == failing_by_rule
        for by_dependency, by_rule in zip(types, types_by_rule, strict=True):
            assert same_type(by_dependency, by_rule), (by_dependency, by_rule)
        typed.extend(types)

    agree()
    assert len(typed) > 50, "too few of the bindings have a type for the comparison to mean much"
