"""The declarations of a `let` or a `where`."""

from qtlang import core
from qtlang.infer.annotations import signature_scheme
from qtlang.infer.context import Context, Variable
from qtlang.infer.groups import Home, check_group
from qtlang.infer.local_instances import LocalInstances, bind_implicit
from qtlang.infer.outcome import Observation
from qtlang.infer.terms import Guard
from qtlang.scope.bindings import Binding, Block, binders, check_accompanied, gather
from qtlang.scope.groups import binding_groups, is_recursive
from qtlang.solver.generalise import conditions
from qtlang.syntax import tree
from qtlang.types.schemes import ERROR_SCHEME, Scheme
from qtlang.types.terms import ERROR


def declare(cx: Context, declarations: list[tree.Declaration]) -> list[Guard]:
    """Brings the declarations into scope; the caller ends that scope."""
    if implicit := [each for each in declarations if isinstance(each, tree.ImplicitBinding)]:
        return [bind_implicit(cx, implicit)]
    if written := [each for each in declarations if isinstance(each, tree.InstanceDeclaration)]:
        instances = LocalInstances(cx, written)
        guards = _declare_values(cx, declarations)
        values = [each for guard in guards if isinstance(guard, core.Bindings) for each in guard.definitions]
        together = core.Bindings(values + instances.definitions(), True)
        return [together, *(guard for guard in guards if isinstance(guard, core.Test))]
    return _declare_values(cx, declarations)


def _declare_values(cx: Context, declarations: list[tree.Declaration]) -> list[Guard]:
    mark = len(cx.out.diagnostics)
    block = gather(declarations, cx.out.diagnostics)
    check_accompanied(block, (), cx.out.diagnostics)
    cx.solver.faulty |= cx.has_errors(mark)
    signatures = _signatures(cx, block)
    targets = {name: core.Local(name) for name in block.binders}
    for name, site in block.binders.items():
        variable = Variable(signatures.get(name, ERROR), targets[name], site, used=name in block.damaged)
        if name in block.fixities:
            variable.fixity = block.fixities[name][1]
        cx.bind(name, variable)
    if block.binders:
        cx.on_restore(lambda: _end_scope(cx, block))
    guards: list[Guard] = []
    # Core is ordered by all uses. Within that order, inference may leave out the uses of names with signatures.
    for component in binding_groups(block.bindings, cx.free.of):
        home = Home(cx.locals, signatures, targets.__getitem__, lambda: core.Local("matched"))
        for group in binding_groups(component, cx.free.of, signatures):
            _check(cx, group, home, block)
        guards.append(core.Bindings(home.definitions, len(home.definitions) > 1 or is_recursive(component, cx.free.of)))
        guards += [core.Test(core.Bang(core.Wildcard()), value) for value in home.forced]
    return guards


def _end_scope(cx: Context, block: Block) -> None:
    """An inferred context must be satisfiable even if nothing uses the binding (Jones, section 4)."""
    for name, site in block.binders.items():
        variable = cx.locals[name]
        if not variable.used and isinstance(variable.type, Scheme) and name not in block.signatures:
            for predicate in conditions(cx.solver, variable.type, cx.level):
                cx.want(predicate, site, ("the definition of `{}`", name))


def _signatures(cx: Context, block: Block) -> dict[str, Scheme]:
    schemes: dict[tree.Signature, Scheme] = {}
    found = {}
    for name, (ident, signature) in block.signatures.items():
        if signature not in schemes:
            schemes[signature] = signature_scheme(cx, signature.type)
        found[name] = schemes[signature]
        cx.observe(Observation(ident, name, found[name], meaning=block.binders.get(name)))
    return found | dict.fromkeys(block.untypable, ERROR_SCHEME)


def _check(cx: Context, group: list[Binding], home: Home[core.Local], block: Block) -> None:
    mark = len(cx.out.diagnostics)
    check_group(cx, group, home)
    if block.damaged or len(cx.out.diagnostics) > mark:
        failed = cx.has_errors(mark, but="scope")
        for name in (binder.name for binding in group for binder in binders(binding)):
            if (failed or name in block.damaged) and name not in home.signatures:
                cx.locals[name].type = ERROR
