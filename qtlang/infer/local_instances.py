"""`let instance` and `let ?x`: they meet the local predicates that are wanted in their scope."""

from collections.abc import Sequence

from qtlang import core
from qtlang.infer.context import Context
from qtlang.infer.instances import Implementation, read_instance
from qtlang.infer.outcome import Observation
from qtlang.scope.bindings import repeated
from qtlang.solver.predicates import Supply
from qtlang.solver.signatures import meet_supplies
from qtlang.syntax import tree
from qtlang.types.declared import Instance
from qtlang.types.printing import Note
from qtlang.types.relations import undeclared_class
from qtlang.types.terms import Con, Predicate

_WHY = "The expression under it would have no principal type. A `class local` does allow one."


def _supply_until_restored(cx: Context, supplies: Sequence[Supply]) -> None:
    wanteds, start = cx.wanteds, len(cx.wanteds)

    def meet() -> None:
        wanteds[start:] = meet_supplies(cx.solver, wanteds[start:], supplies)

    cx.on_restore(meet)


def bind_implicit(cx: Context, bindings: Sequence[tree.ImplicitBinding]) -> core.Bindings:
    """They are not recursive: all the values are checked before any parameter is bound."""
    supplies, definitions = [], []
    seen: dict[str, tree.Ident] = {}
    for binding in bindings:
        name, dictionary = binding.name, core.Local(binding.name.name)
        t, value = cx.infer(binding.right)
        cx.observe(Observation(name, name.name, t))
        if (first := seen.setdefault(name.name, name)) is not name:
            cx.add(repeated(name, first, f"`{name.name}` is bound twice"))
        definitions.append((dictionary, core.Dictionary([value])))
        supplies.append(Supply((), (), Con(undeclared_class(name.name).symbol, (t,)), dictionary))
    _supply_until_restored(cx, supplies)
    return core.Bindings(list(definitions), False)


class LocalInstances:
    """They are in scope in the whole block, their own methods included."""

    def __init__(self, cx: Context, declarations: Sequence[tree.InstanceDeclaration]) -> None:
        self.cx = cx
        self.admitted: list[tuple[tree.InstanceDeclaration, Implementation, core.Local]] = []
        for declaration in declarations:
            self._admit(declaration)
        supplies = [Supply(b.instance.variables, b.context, b.instance.head, local) for _, b, local in self.admitted]
        _supply_until_restored(cx, supplies)

    def _admit(self, declaration: tree.InstanceDeclaration) -> None:
        cx = self.cx
        if isinstance(declaration.head, tree.NamedPredicate):
            cx.report("bad-declaration", declaration.head, f"an overloaded name can have no local instance\n{_WHY}")
            return
        read = read_instance(cx, declaration)
        declared = read and cx.env.class_of(read[0].head.symbol)
        if not read or not declared:
            return
        if objection := self._objection(*read):
            cx.report("bad-declaration", declaration.head, cx.say(objection))
            return
        built = Implementation(cx, read[0], read[1], declared, declaration.head)
        self.admitted.append((declaration, built, core.Local(f"d{declared.symbol.name.text}")))

    def _objection(self, instance: Instance, context: Sequence[Predicate]) -> Note | None:
        solver, relation = self.cx.solver, instance.head.symbol
        if relation.placement != "always":
            return ("`{}` is not a `local` class, so it can have no local instance\n{}", relation.name.text, _WHY)
        siblings = [built.instance for _, built, _ in self.admitted if built.instance.head.symbol is relation]
        return solver.objection(instance, context, siblings)

    def definitions(self) -> list[tuple[core.Local, core.Expression]]:
        return [
            (local, built.dictionary(built.methods(declaration), local)) for declaration, built, local in self.admitted
        ]
