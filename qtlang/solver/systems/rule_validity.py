"""Whether an `improve` rule holds of the instances: the check that Jones leaves open in section 6."""

from collections.abc import Iterator, Sequence

from qtlang.solver.ambiguity import TOLERANT, trial
from qtlang.solver.loop import Solver
from qtlang.solver.systems.instances import scheme_of
from qtlang.types.declared import Rule
from qtlang.types.printing import Declaration, Note, listed
from qtlang.types.schemes import Scheme, fresh_variables
from qtlang.types.terms import (
    TRIAL,
    Predicate,
    Type,
    Var,
    leaves,
    renaming,
    rewrite,
    rewrite_in,
    substitute,
    substitute_in,
    tuple_type,
)


def describe(rule: Rule) -> Note:
    equations = listed([("{} = {}", *equation) for equation in rule.equations])
    return ("{}", Declaration(("improve ({}) using {}", listed(rule.predicates), equations)))


def sides(rule: Rule, values: Sequence[Type]) -> tuple[Type, Type]:
    """All its equations as one."""
    left, right = (substitute(tuple_type(side), values) for side in zip(*rule.equations, strict=True))
    return left, right


def counter_example(solver: Solver, rule: Rule, new: Scheme | None) -> Note | None:
    """With a `new` instance, which is not in scope yet, only the ways that use it are tried."""
    mark, values = len(solver.unifier.trail), fresh_variables(rule.variables, TRIAL)
    goals = [substitute_in(pattern, values) for pattern in rule.predicates]
    try:
        for at in range(len(goals) if new else 1):
            for chosen, premises in _instantiations(solver, [goals[at], *goals[:at], *goals[at + 1 :]], new, new):
                if not _holds(solver, rule, values, premises):
                    return _broken(rule, values, goals, chosen)
        return None
    finally:
        solver.unifier.undo(mark)


def _instantiations(
    solver: Solver, goals: Sequence[Predicate], new: Scheme | None, first: Scheme | None = None
) -> Iterator[tuple[list[Scheme], list[Predicate]]]:
    """Each way to unify the goals with instance heads: the instances, and their contexts under the unifier."""
    if not goals:
        yield [], []
        return
    env, unifier = solver.env, solver.unifier
    known = [] if first else [scheme_of(env, instance) for instance in env.instances_unifying(goals[0])]
    for scheme in [*known, new] if new else known:
        solver.search()
        mark, values = len(unifier.trail), fresh_variables(scheme.variables, TRIAL)
        if unifier.attempt(goals[0], substitute(scheme.body, values)):
            for chosen, premises in _instantiations(solver, goals[1:], new):
                yield [scheme, *chosen], [*(substitute_in(premise, values) for premise in scheme.context), *premises]
            unifier.undo(mark)


def _holds(solver: Solver, rule: Rule, values: Sequence[Type], premises: Sequence[Predicate]) -> bool:
    """Once the premises are improved, for some choice of the rule's new variables. Or they can never hold."""
    mark, old = len(solver.unifier.trail), set(leaves(*rule.predicates))
    faults = trial(solver, premises, boundary=TOLERANT).faults if premises else []
    since = Var(TRIAL)
    chosen = [values[bound.index] if bound in old else Var(TRIAL, bound.kind) for bound in rule.variables]
    is_vacuous = any(fault.code == "unsatisfiable" for fault in faults)
    holds = is_vacuous or solver.unifier.unify_new(*sides(rule, chosen), since)
    solver.unifier.undo(mark)
    return holds


def _broken(rule: Rule, values: Sequence[Type], goals: Sequence[Predicate], chosen: Sequence[Scheme]) -> Note:
    copy = renaming(leaves(*goals, *values)).__getitem__
    example = listed([("`{}`", rewrite_in(goal, copy)) for goal in goals], " and ")
    equations = [("`{} = {}`", *(rewrite(substitute(t, values), copy) for t in pair)) for pair in rule.equations]
    distinct = [scheme for at, scheme in enumerate(chosen) if scheme not in chosen[:at]]
    instances = listed([("`instance {}`", scheme) for scheme in distinct], " and ")
    note = "the rule `{}` does not hold\nA counter-example: {}, by {}, would need {}."
    return (note, describe(rule), example, instances, listed(equations, " and "))
