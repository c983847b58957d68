"""Local classes and implicit parameters (Shields and Peyton Jones, appendix A).

Which instance meets such a predicate depends on where a binding is used, not on where it is defined. So the predicate
is always generalised, and is met only as it leaves a `let instance` or a signature.
"""

import functools
from collections.abc import Sequence

from qtlang import core
from qtlang.diagnostics import Code
from qtlang.names import is_implicit
from qtlang.solver.loop import Store
from qtlang.solver.predicates import Supply, Wanted
from qtlang.solver.systems.instances import ClassSystem, completed, loosened
from qtlang.types.declared import CLASSES
from qtlang.types.printing import Note
from qtlang.types.relations import LOCAL, OVERLAP
from qtlang.types.schemes import Scheme
from qtlang.types.terms import Predicate, Type, substitute_in
from qtlang.types.unification import match


class Local(ClassSystem):
    name = LOCAL

    def simplify(self, store: Store, wanted: Wanted) -> None:
        predicate = wanted.predicate
        supplies = [supply for supply in store.boundary.supplies if supply.head.symbol is predicate.symbol]
        for supply in supplies:
            found: dict[int, Type] = {}
            if match([supply.head], [predicate], found) and not self._has_rival(predicate, supply, supplies):
                values = completed(supply.variables, found, wanted)
                premises = [substitute_in(premise, values) for premise in supply.context]
                reason = ("by the {} that is in force here", Scheme(supply.variables, supply.context, supply.head))
                store.replace(wanted, premises, functools.partial(core.apply, supply.evidence), reason, "given")
                return
        declared = self.env.class_of(predicate.symbol)
        may_be_supplied = any(self.solver.unifier.unifiable(predicate, supply.fresh_head()) for supply in supplies)
        if store.boundary.outermost and declared and not may_be_supplied and self.env.instances(predicate.symbol):
            self.solver.systems[OVERLAP if declared.overlaps else CLASSES].simplify(store, wanted)

    def _has_rival(self, predicate: Predicate, supply: Supply, supplies: Sequence[Supply]) -> bool:
        """Whether another that may fit is no more general. Only where instances may overlap is there one."""
        others = [other for other in supplies if other is not supply] if supply.variables else []
        fitting = [other for other in others if self.solver.unifier.unifiable(loosened(predicate), other.fresh_head())]
        return not all(match([other.head], [supply.fresh_head()], {}) for other in fitting)

    def explain(self, wanted: Wanted) -> tuple[Code, Note]:
        name = wanted.predicate.symbol.name.text
        if is_implicit(name):
            note = "the implicit parameter `{1}` is not bound\nUse `let {1} = ...`, or add `({0})` to the signature."
        else:
            note = "no instance for `{0}` is in force\nGive one with `let instance`, or add `{0}` to the signature."
        return "no-instance", (note, wanted.predicate, name)

    def premise_objection(self, predicate: Predicate) -> Note:
        return ("`{}` is local, so it may not be a superclass or stand in an instance's context", predicate)
