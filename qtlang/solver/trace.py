"""The record of the solver's steps on one binding. It is kept only when someone asks for it."""

from collections.abc import Iterable, Sequence
from typing import Literal

from qtlang.solver.predicates import Wanted
from qtlang.structures import dataclass
from qtlang.types.printing import Note, listed
from qtlang.types.terms import Bound, Leaf, Predicate, Type, Var, key, resolve, rewrite, rewrite_in, variables

StepKind = Literal["simplify", "improve", "minimise", "given", "default"]


@dataclass(frozen=True, slots=True)
class State:
    """The predicates and the types of the bindings at one moment, with placeholders for their variables."""

    context: tuple[Predicate, ...]
    types: tuple[Type, ...]

    def same(self, other: "State") -> bool:
        return key(*self.types) == key(*other.types) and set(map(key, self.context)) == set(map(key, other.context))


@dataclass(frozen=True, slots=True)
class Step:
    kind: StepKind
    reason: Note
    after: State


class Trace:
    def __init__(self, subjects: Sequence[Type], supplied: Sequence[Wanted] = ()) -> None:
        """The `supplied` predicates are met by local instances, before the run that this records."""
        self.subjects, self._supplied = subjects, supplied
        self.principal = State((), ())
        self.origins: list[tuple[Predicate, Wanted]] = []
        self.steps: list[Step] = []
        self.signature: Sequence[Predicate] = ()
        self._met: list[Predicate] = []  # The part of the signature's context that has been used so far.
        self._shown: set[Wanted] = set()
        self._placeholders: dict[Var, Bound] = {}
        self._count = 0

    def begin(self, wanteds: Iterable[Wanted]) -> None:
        self._shown = set(live := list(wanteds))
        everything = [*self._supplied, *live]
        self.origins = [(self.frozen(wanted.predicate), wanted) for wanted in everything]
        self.principal = self._state([wanted.predicate for wanted in everything])
        for at, wanted in enumerate(self._supplied, 1):
            reason = self.freeze(("{} is met by the `let` around its use", wanted.predicate))
            self.arrive("given", reason, [each.predicate for each in everything[at:]])

    def follow(self, wanted: Wanted, copy: Wanted) -> None:
        if wanted in self._shown:
            self._shown.add(copy)

    def meet(self, given: Predicate) -> None:
        if any(given is predicate for predicate in self.signature):
            self._met.append(given)

    def record(self, kind: StepKind, reason: Note, live: Iterable[Wanted], bound: Sequence[Var] = ()) -> None:
        """The reason is already frozen. A step that changes nothing in this binding's type is left out."""
        changes = [variable for variable in bound if variable in self._placeholders and not self._renamed(variable)]
        for variable in changes:
            joint = ": " if variable is changes[0] else ", "
            reason = ("{}{}{} := {}", reason, joint, self._placeholders[variable], rewrite(variable, self._placeholder))
        self.arrive(kind, reason, [*self._met, *(wanted.predicate for wanted in self._relevant(live))])

    def conclude(self, origin: str) -> None:
        """Ends at the signature. If its context was used, a step says so, even where that left the type as it was."""
        self.arrive("given", ("as {} states it", origin), self.signature)
        if self._met and not any(step.kind == "given" for step in self.steps):
            met = [("{}", each) for each in self.signature if any(each is used for used in self._met)]
            reason = ("{} provides {}", origin, listed(met, " and "))
            self.steps.append(Step("given", self.freeze(reason), self._state(self.signature)))

    def arrive(self, kind: StepKind, reason: Note, context: Sequence[Predicate]) -> None:
        state = self._state(context)
        if not state.same(self.steps[-1].after if self.steps else self.principal):
            self.steps.append(Step(kind, reason, state))

    def freeze(self, note: Note) -> Note:
        return tuple(
            rewrite(part, self._placeholder)
            if isinstance(part, Type)
            else self.freeze(part)
            if type(part) is tuple
            else part
            for part in note
        )

    def frozen(self, predicate: Predicate) -> Predicate:
        return rewrite_in(predicate, self._placeholder)

    def _relevant(self, live: Iterable[Wanted]) -> list[Wanted]:
        """The module's last pass solves for many bindings at once; only this one's predicates are shown."""
        mine = set(variables(*self.subjects))
        for wanted in (live := list(live)):
            if wanted.parent in self._shown or not mine.isdisjoint(wanted.free()):
                self._shown.add(wanted)
        return [wanted for wanted in live if wanted in self._shown]

    def _state(self, context: Sequence[Predicate]) -> State:
        types = tuple(rewrite(subject, self._placeholder) for subject in self.subjects)
        distinct = {key(predicate): predicate for predicate in reversed(context)}
        return State(tuple(self.frozen(predicate) for predicate in reversed(distinct.values())), types)

    def _placeholder(self, leaf: Leaf) -> Type:
        if not isinstance(leaf, Var):
            return leaf
        if leaf not in self._placeholders:
            self._count += 1
            self._placeholders[leaf] = Bound(-self._count, leaf.name, leaf.kind)
        return self._placeholders[leaf]

    def _renamed(self, variable: Var) -> bool:
        """A variable that was bound to one not yet seen lives on as that one."""
        target = resolve(variable)
        if isinstance(target, Var) and target not in self._placeholders:
            self._placeholders[target] = self._placeholders[variable]
            return True
        return False
