"""Simplification and improvement keep exactly the ground solutions of a set of `<:` predicates.

A ground type is a tuple of a constructor and its arguments. The order on them is defined here afresh.
"""

import itertools
from types import SimpleNamespace

from hypothesis import given, seed, settings
from hypothesis import strategies as st

from qtlang.names import Name
from qtlang.solver.ambiguity import trial
from qtlang.solver.loop import Solver
from qtlang.solver.systems.hierarchy import Hierarchy
from qtlang.solver.systems.subtyping import Subtyping
from qtlang.types.declared import Coercion
from qtlang.types.kinds import STAR
from qtlang.types.relations import subtype
from qtlang.types.terms import ARROW, LIST, App, Con, Var, resolve, symbol

ATOMS = [symbol(Name("Order", letter)) for letter in "ABCDE"]
BAG = symbol(Name("Order", "Bag"), (STAR, STAR))  # It has no declaration, so it is invariant. It is below lists.


@st.composite
def orders(draw, atoms):
    """The pairs of a forest of semilattices, each edge being kept if it leaves one."""
    coercions = (Coercion(Name("Order", "bag"), BAG, LIST),)
    for lower, upper in draw(st.lists(st.sampled_from(list(itertools.combinations(atoms, 2))), unique=True)):
        more = (*coercions, Coercion(Name("Order", f"coercion {len(coercions)}"), lower, upper))
        coercions = coercions if Hierarchy(more).objection() else more
    return coercions


def closure(coercions):
    pairs = {(each.lower, each.upper) for each in coercions}
    while more := {(a, d) for a, b in pairs for c, d in pairs if b is c} - pairs:
        pairs |= more
    return pairs


def is_below(lower, upper, order):
    if lower[0] is not upper[0] and (lower[0], upper[0]) not in order:
        return False
    if upper[0] is ARROW:
        return is_below(upper[1], lower[1], order) and is_below(lower[2], upper[2], order)
    if upper[0] is BAG:
        return lower[1:] == upper[1:]
    return all(is_below(one, other, order) for one, other in zip(lower[1:], upper[1:], strict=True))


def pattern(t):
    """As a ground type, but that a variable may stand for a type or for a constructor."""
    t = resolve(t)
    if isinstance(t, App):
        return (resolve(t.function), pattern(t.argument))
    return t if isinstance(t, Var) else (t.symbol, *map(pattern, t.arguments))


def filled(template, values):
    if isinstance(template, Var):
        return values[template]
    head, *arguments = template
    return (*(values[head] if isinstance(head, Var) else (head,)), *(filled(each, values) for each in arguments))


def matches(template, ground, values):
    if isinstance(template, Var):
        return values.setdefault(template, ground) == ground
    head, *arguments = template
    return (
        len(template) == len(ground)
        and (matches(head, ground[:1], values) if isinstance(head, Var) else head is ground[0])
        and all(matches(one, other, values) for one, other in zip(arguments, ground[1:], strict=True))
    )


def hold(pairs, values, order):
    return all(is_below(filled(lower, values), filled(upper, values), order) for lower, upper in pairs)


def built(shape, variables):
    if isinstance(shape, int):
        return variables[shape]
    return Con(shape[0], tuple(built(argument, variables) for argument in shape[1:]))


def compare(coercions, shapes, count, universe):
    """Returns the solutions, the solver's store, and what it made of the variables."""
    order, variables = closure(coercions), [Var(1) for _ in range(count)]
    predicates = [subtype(built(lower, variables), built(upper, variables)) for lower, upper in shapes]
    before = [tuple(map(pattern, predicate.arguments)) for predicate in predicates]
    env = SimpleNamespace(module="Order", items=lambda _: coercions, get=lambda *_: None, class_of=lambda _: None)
    store = trial(Solver(env, [Subtyping], []), predicates)
    images = [pattern(variable) for variable in variables]
    after = [tuple(map(pattern, wanted.predicate.arguments)) for wanted in store.live]
    solutions = []
    for grounds in itertools.product(universe, repeat=count):
        values = {}
        is_kept = not store.faults and all(map(matches, images, grounds, itertools.repeat(values)))
        is_solution = hold(before, dict(zip(variables, grounds, strict=True)), order)
        assert is_solution == (is_kept and hold(after, values, order)), grounds
        solutions += [grounds] if is_solution else []
    return solutions, store, images


def atomic(atoms, count):
    return st.integers(0, count - 1) | st.sampled_from([(atom,) for atom in atoms])


def bounds(sides, count):
    """Each has a variable on one side, or nearly all sets would have no solution."""
    variable = st.integers(0, count - 1)
    return st.lists(st.tuples(variable, sides) | st.tuples(sides, variable), min_size=2, max_size=6)


@seed(1989)
@settings(max_examples=150, deadline=None, database=None)
@given(orders(ATOMS), bounds(atomic(ATOMS, 3), 3))
def test_atomic_predicates_are_decided(coercions, shapes):
    solutions, store, images = compare(coercions, shapes, 3, [(atom,) for atom in ATOMS])
    assert bool(solutions) != bool(store.faults)
    for at, image in enumerate(images) if solutions else ():
        assert isinstance(image, Var) == (len({solution[at] for solution in solutions}) > 1)


LEAF = atomic(ATOMS[:3], 3)
STRUCTURED = LEAF | st.tuples(st.sampled_from([LIST, BAG]), LEAF) | st.tuples(st.just(ARROW), LEAF, LEAF)


@seed(1989)
@settings(max_examples=40, deadline=None, database=None)
@given(orders(ATOMS[:3]), st.lists(st.tuples(STRUCTURED, STRUCTURED), max_size=1), bounds(STRUCTURED, 3))
def test_structured_predicates_keep_their_solutions(coercions, free, bounded):
    atoms = [(atom,) for atom in ATOMS[:3]]
    universe = [*atoms, *itertools.product([LIST, BAG], atoms), *itertools.product([ARROW], atoms, atoms)]
    compare(coercions, [*free, *bounded[:2]], 3, universe)
