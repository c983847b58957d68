"""Haskell's defaulting. It is no improvement, as it chooses among solutions (Jones, section 6)."""

from collections.abc import Sequence

from qtlang import names
from qtlang.names import Name
from qtlang.solver.ambiguity import may_hold, trial
from qtlang.solver.loop import Store, System
from qtlang.types.declared import CLASSES
from qtlang.types.environment import DEFAULTS
from qtlang.types.terms import DOUBLE, INTEGER, LIST, UNIT, Con, Leaf, Predicate, Symbol, Type, Var, kind_of, resolve

NUMERIC = {
    names.NUM,
    names.REAL,
    names.INTEGRAL,
    names.FRACTIONAL,
    names.REAL_FRAC,
    names.FLOATING,
    names.REAL_FLOAT,
}
INTERACTIVE = NUMERIC | {names.SHOW, names.EQ, names.ORD, names.FOLDABLE, names.TRAVERSABLE}
STANDARD = INTERACTIVE | {
    names.ENUM,
    names.BOUNDED,
    names.IX,
    names.READ,
    names.SEMIGROUP,
    names.MONOID,
    names.FUNCTOR,
    names.APPLICATIVE,
    names.ALTERNATIVE,
    names.MONAD,
    names.MONAD_PLUS,
}


class Defaulting(System):
    name = "defaulting"

    def default(self, store: Store, candidates: Sequence[Var], level: int) -> None:
        if not candidates:
            return
        classes: dict[Var, list[Symbol]] = {variable: [] for variable in candidates}
        entangled: set[Leaf] = set()
        special: set[Leaf] = set()  # GHCi's rule ignores other predicates, but it knows only those of classes.
        for wanted in store.live:
            if (variable := _sole_argument(wanted.predicate)) is None or wanted.predicate.symbol.notation:
                entangled.update(wanted.free())
                special.update(wanted.free() if wanted.predicate.symbol.system != CLASSES else ())
            elif variable in classes:
                classes[variable].append(wanted.predicate.symbol)
        for variable, relations in classes.items():
            if self._applies({relation.name for relation in relations}, variable in entangled):
                others = [w.predicate for w in store.waiting_on(variable)] if variable in special else []
                self._choose(store, variable, relations, others)

    def _applies(self, classes: set[Name], entangled: bool) -> bool:
        if self.solver.interactive:
            return not classes.isdisjoint(INTERACTIVE)
        return not entangled and classes <= STANDARD and not classes.isdisjoint(NUMERIC)

    def _choose(self, store: Store, variable: Var, relations: Sequence[Symbol], others: list[Predicate]) -> None:
        """The first type that is in all the classes, and that none of the other predicates rules out."""
        for choice in self._choices():
            if kind_of(choice) == variable.kind:
                outcome = trial(self.solver, [Con(relation, (choice,)) for relation in relations])
                if not outcome.live and not outcome.faults and may_hold(self.solver, others, variable, choice):
                    store.equate(variable, choice, ("by the defaulting rule",), "default")
                    return

    def _choices(self) -> tuple[Type, ...]:
        declared = self.env.get(DEFAULTS, Name(self.env.module, "default"))
        if declared is not None:
            return declared
        return (UNIT, Con(LIST), INTEGER, DOUBLE) if self.solver.interactive else (INTEGER, DOUBLE)


def _sole_argument(predicate: Predicate) -> Var | None:
    argument = resolve(predicate.arguments[0]) if len(predicate.arguments) == 1 else None
    return argument if isinstance(argument, Var) else None
