"""What the systems that have instances share."""

from collections.abc import Sequence

from qtlang import core
from qtlang.solver.loop import Entailed, Store, System
from qtlang.solver.predicates import Wanted
from qtlang.types.declared import Instance
from qtlang.types.environment import Environment
from qtlang.types.printing import Note
from qtlang.types.schemes import Scheme, fresh_variables
from qtlang.types.terms import TRIAL, Bound, Predicate, Type, leaves, renaming, rewrite_in, substitute_in
from qtlang.types.unification import match


class ClassSystem(System):
    """A system whose relations are declared by `class` or `over`, and so have superclasses."""

    def consequences(self, predicate: Predicate, evidence: core.Expression) -> list[Entailed]:
        declared = self.env.class_of(predicate.symbol)
        return [
            (substitute_in(superclass, predicate.arguments), core.Field(evidence, at, superclass.symbol.name.text))
            for at, superclass in enumerate(declared.superclasses if declared else ())
        ]

    def by_instance(
        self, store: Store, wanted: Wanted, instance: Instance, found: dict[int, Type], why: Note = ()
    ) -> None:
        scheme = scheme_of(self.env, instance)
        values = completed(instance.variables, found, wanted)
        store.replace(
            wanted,
            [substitute_in(premise, values) for premise in scheme.context],
            lambda evidence: core.apply(core.Global(instance.name), evidence),
            ("by instance {}{}", scheme, why or ""),
        )

    def may_be_given(self, wanted: Wanted) -> bool:
        """The signature's evidence comes before an instance's, so a predicate waits while a given may yet equal it."""
        return any(self.solver.unifier.unifiable(wanted.predicate, given.predicate) for given in wanted.givens)


def scheme_of(env: Environment, instance: Instance) -> Scheme:
    return Scheme(instance.variables, env.context_of(instance), instance.head)


def fresh_head(instance: Instance) -> Predicate:
    return substitute_in(instance.head, fresh_variables(instance.variables, TRIAL))


def loosened(predicate: Predicate) -> Predicate:
    """With a trial variable for each of its own, rigid ones too: it unifies with what any instance of it does."""
    return rewrite_in(predicate, renaming(leaves(predicate)).__getitem__)


def head_is_instance_of(instance: Instance, other: Instance) -> bool:
    return match(other.head.arguments, fresh_head(instance).arguments, {})


def completed(variables: Sequence[Bound], found: dict[int, Type], wanted: Wanted) -> list[Type]:
    """Values for all of an instance's variables: new ones where matching gave none, as deep as the predicate's."""
    if len(found) == len(variables):
        return [found[at] for at in range(len(found))]
    level = max((leaf.level for leaf in wanted.free()), default=TRIAL)
    return [found.get(at, fresh) for at, fresh in enumerate(fresh_variables(variables, level))]
