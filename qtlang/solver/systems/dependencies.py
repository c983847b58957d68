"""Functional dependencies, as a case of improvement (Jones, section 3.3). They own no relation."""

from collections.abc import Sequence

from qtlang.solver.ambiguity import undetermined
from qtlang.solver.loop import Store, System
from qtlang.solver.predicates import Given, Wanted
from qtlang.solver.systems.instances import completed, fresh_head, scheme_of
from qtlang.structures import dataclass
from qtlang.types.declared import Class, Dependency, Instance
from qtlang.types.printing import Note
from qtlang.types.schemes import Scheme
from qtlang.types.terms import (
    TRIAL,
    Con,
    Predicate,
    Rigid,
    Type,
    Var,
    key,
    leaves,
    resolve,
    rewrite,
    substitute,
    tuple_type,
)
from qtlang.types.unification import match


@dataclass(frozen=True, slots=True)
class _Arrow:
    """One dependency of one class."""

    owner: Class
    dependency: Dependency

    def left(self, predicate: Predicate) -> Con:
        return tuple_type([predicate.arguments[at] for at in self.dependency.determining])

    def right(self, predicate: Predicate) -> Con:
        return tuple_type([predicate.arguments[at] for at in self.dependency.determined])

    def __str__(self) -> str:
        name = self.owner.symbol.name.text
        if self.owner.symbol.notation:
            return f"that `{name}` has one type"
        left, right = ([self.owner.parameters[at].name for at in side] for side in self.dependency.sides)
        return f"`{' '.join([*left, '->', *right])}` of {name}"


class Dependencies(System):
    name = "dependencies"

    def _arrows(self, predicate: Predicate) -> list[_Arrow]:
        declared = self.env.class_of(predicate.symbol)
        return [_Arrow(declared, dependency) for dependency in declared.dependencies] if declared else []

    def improve(self, store: Store, wanted: Wanted) -> None:
        before = store.changes
        for predicate in store.implied(wanted):
            for arrow in self._arrows(predicate):
                self._by_partners(store, wanted, predicate, arrow)
                if store.changes == before:
                    self._by_heads(store, wanted, predicate, arrow)
                if store.changes != before:
                    return

    def _by_partners(self, store: Store, wanted: Wanted, predicate: Predicate, arrow: _Arrow) -> None:
        """Predicates that agree on the left of a dependency agree on its right."""
        left = key(*arrow.left(predicate).arguments)
        partners: list[tuple[Predicate, Wanted | Given]] = [
            (given.predicate, given)
            for given in wanted.givens
            if given.predicate.symbol is predicate.symbol and key(*arrow.left(given.predicate).arguments) == left
        ]
        partners += store.index.setdefault((predicate.symbol, arrow.dependency, left), [(predicate, wanted)])
        for partner, source in partners:
            reason = ("by the dependency {}, on {} and {}", arrow, partner, predicate)
            if not store.equate(arrow.right(partner), arrow.right(predicate), reason):
                note = ("`{}` and `{}` cannot both hold\nThey break the dependency {}.", partner, predicate, arrow)
                store.fail(wanted, "unsatisfiable", note, source)
                return

    def _by_heads(self, store: Store, wanted: Wanted, predicate: Predicate, arrow: _Arrow) -> None:
        """So do a predicate and the head of an instance. A local instance hides the module's."""
        heads = [
            Scheme(s.variables, s.context, s.head) for s in store.boundary.supplies if s.head.symbol is predicate.symbol
        ]
        if predicate.symbol.placement != "always" or store.boundary.outermost:
            left = arrow.dependency.determining
            anything = tuple(t if at in left else Var(TRIAL) for at, t in enumerate(predicate.arguments))
            instances = self.env.instances_unifying(Con(predicate.symbol, anything))
            heads += [scheme_of(self.env, instance) for instance in instances]
        for scheme in heads:
            head, found = resolve(scheme.body), dict[int, Type]()
            assert isinstance(head, Con)
            if not match(arrow.left(head).arguments, arrow.left(predicate).arguments, found):
                continue
            # Where the equations hold already, making them again would only make new variables.
            if not match(arrow.right(head).arguments, arrow.right(predicate).arguments, dict(found)):
                theirs = substitute(arrow.right(head), completed(scheme.variables, found, wanted))
                reason = ("by the dependency {}, on {} and instance {}", arrow, predicate, scheme)
                if not store.equate(arrow.right(predicate), theirs, reason):
                    note = (
                        "`{}` cannot hold\nWith `instance {}` it breaks the dependency {}.",
                        predicate,
                        scheme,
                        arrow,
                    )
                    store.fail(wanted, "unsatisfiable", note)
            return

    def objection(self, instance: Instance, context: Sequence[Predicate]) -> Note | None:
        """Coverage. With UndecidableInstances the context may help to determine the right side."""
        liberal = self.env.dialect.has("UndecidableInstances")
        for arrow in self._arrows(instance.head):
            known = set(leaves(arrow.left(instance.head)))
            missing = [leaf for leaf in leaves(arrow.right(instance.head)) if leaf not in known]
            loose = set(undetermined(self.solver, context, known)) if missing else set()
            by_context = {leaf for leaf in leaves(*context) if leaf not in loose}
            if uncovered := [leaf for leaf in missing if not (liberal and leaf in by_context)]:
                hint = "\nIts context does determine it, which UndecidableInstances accepts."
                note = "`instance {}` breaks the dependency {}: nothing on its left determines `{}`{}"
                return (note, instance.head, arrow, uncovered[0], hint if by_context.issuperset(missing) else "")
        return None

    def conflict(self, earlier: Instance, later: Instance) -> Note | None:
        for arrow in self._arrows(later.head):
            if not self._consistent(fresh_head(earlier), fresh_head(later), arrow):
                shown = (Scheme(each.variables, (), each.head) for each in (later, earlier))
                return ("`instance {}` and `instance {}` break the dependency {}", *shown, arrow)
        return None

    def _consistent(self, first: Predicate, second: Predicate, arrow: _Arrow) -> bool:
        """Where the left sides unify, the right sides are equal. Variables that are not covered may be chosen."""
        unifier = self.solver.unifier
        mark = len(unifier.trail)
        if not unifier.attempt(arrow.left(first), arrow.left(second)):
            return True
        fixed = {leaf: Rigid("", leaf.kind, 0, "") for leaf in leaves(arrow.left(first))}
        ours, theirs = (rewrite(arrow.right(head), lambda leaf: fixed.get(leaf, leaf)) for head in (first, second))
        agree = unifier.unifiable(ours, theirs)
        unifier.undo(mark)
        return agree
