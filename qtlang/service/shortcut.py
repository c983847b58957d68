"""Most keystrokes change one clause and nothing that any other unit reads. They need no walk over the module.

The shortcut checks the clause's own unit, and applies only if a full revision would have found nothing else to do.
"""

import copy
from dataclasses import replace

from qtlang.scope.bindings import Function
from qtlang.scope.free import FreeVariables
from qtlang.scope.groups import equations
from qtlang.service.revision import Revision
from qtlang.service.units import Unit, perform
from qtlang.syntax import tree


def after_small_edit(before: Revision, declarations: list[tree.Declaration]) -> Revision | None:
    """The header and the imports are as they were. `before` is left as it is, as its analysis may be in use."""
    if len(declarations) != len(before.declarations):
        return None
    changes = [(old, new) for old, new in zip(before.declarations, declarations, strict=True) if old is not new]
    if not changes:
        before.memory.memo.performed = []
        return before
    (old, new), *others = changes
    if others or before.own_diagnostics or not isinstance(old, tree.Clause) or not isinstance(new, tree.Clause):
        return None
    name, unit = new.name.name, before.value_units.get(old.name.name)
    if unit is None or name == "main" or not _same_shape(before, old, new):
        return None
    group, *rest = unit.arguments
    group = [_with_clause(binding, old, new) if isinstance(binding, Function) else binding for binding in group]
    nodes = tuple(equation for binding in group for equation in equations(binding))
    fresh = perform(before.world, unit.work, (group, *rest), nodes)
    if fresh.defined != unit.defined or _reaches_further(before, unit) or _reaches_further(before, fresh):
        return None
    before.memory.memo.exchange((unit.work, (unit.spans, *rest)), (unit.work, (nodes, *rest)), fresh)
    return _with_unit(before, declarations, unit, fresh)


def _same_shape(before: Revision, old: tree.Clause, new: tree.Clause) -> bool:
    """The clause stays in its function, and the function in its place in the order of checking."""
    if old.name.name != new.name.name or len(old.patterns) != len(new.patterns):
        return False
    block, free = before.top.block, FreeVariables()
    differing = {name.removeprefix(f"{before.scope.title}.") for name in free.of(old) ^ free.of(new)}
    return all(name in block.signatures or name not in block.binders for name in differing)


def _with_clause(function: Function, old: tree.Clause, new: tree.Clause) -> Function:
    clauses = [new if clause is old else clause for clause in function.clauses]
    return Function(clauses[0].name.start, clauses[0].name.end, function.name, clauses)


def _reaches_further(before: Revision, unit: Unit) -> bool:
    """It has a part in the last pass, or its answer depends on how much of the module had been checked."""
    outcome = unit.outcome
    if outcome.demands or outcome.residue or any(diagnostic.code == "hole" for diagnostic in outcome.diagnostics):
        return True
    return before.has_last_pass and (outcome.faulty or any(key in before.closed_facts for key in unit.reads))


def _with_unit(before: Revision, declarations: list[tree.Declaration], unit: Unit, fresh: Unit) -> Revision:
    after = copy.copy(before)
    after.declarations = declarations
    after.units = [fresh if each is unit else each for each in before.units]
    after.value_units = before.value_units | dict.fromkeys(fresh.outcome.types or unit.outcome.types, fresh)
    functions = {binding.name: binding for binding in fresh.arguments[0] if isinstance(binding, Function)}
    replaced = dict(zip(unit.arguments[0], fresh.arguments[0], strict=True))
    top, block = before.top, before.top.block
    block = replace(
        block, bindings=[replaced.get(each, each) for each in block.bindings], binders=block.binders | functions
    )
    after.top = replace(top, block=block, sites=top.sites | {"value": top.sites["value"] | functions})
    return after
