"""What a variable stands for while the simplifier copies a term."""

from __future__ import annotations

from dataclasses import field

from qtlang.runtime import dictionaries
from qtlang.runtime.terms import Const, Definition, Function, Lam, Rec, Ref, Term, Var
from qtlang.structures import dataclass


class Scope(dict[Var, "Meaning"]):
    """What the variables of one copy of a term stand for."""

    inlinings = 0
    loop: Loop | None = None
    outer: Scope | None = None

    def duplicate(self) -> Scope:
        """For another copy of a term within this one. What is bound outside that term is looked up when needed."""
        other = Scope()
        other.inlinings, other.loop, other.outer = self.inlinings, self.loop, self
        return other

    def __missing__(self, variable: Var) -> Meaning:
        assert self.outer is not None
        scope = self.outer
        while variable not in scope and scope.outer is not None:
            scope = scope.outer
        self[variable] = found = scope[variable]
        return found

    def meaning(self, term: Term) -> Meaning:
        if isinstance(term, Var):
            return self[term]
        return term if isinstance(term, Const | Ref) else Operand(term, self)

    def dictionary(self, variable: Var) -> Definition | None:
        return dictionary_of(self[variable])


@dataclass(slots=True)
class Operand:
    """A term that has one use, and is simplified there."""

    term: Term
    scope: Scope
    repeated: bool = False  # It is a lambda, and its use lies in code that may be copied.


@dataclass(slots=True)
class Routine:
    """A local function with several uses. Its variants join `group` once all calls have been seen."""

    term: Lam
    scope: Scope
    group: Rec
    requests: list[Request]
    variants: dict[tuple[tuple[Definition, ...], int], Var] = field(default_factory=dict)


@dataclass(slots=True)
class Loop:
    """The local copy of a recursive function, which takes only the arguments that change from call to call."""

    function: Function
    routine: Routine

    def changing(self, arguments: list[Meaning]) -> list[Meaning]:
        fixed = self.function.fixed
        return [each for index, each in enumerate(arguments) if index not in fixed]


Meaning = Var | Const | Ref | Operand | Routine
Request = tuple[Routine, tuple[Definition, ...], int]  # For a variant: its dictionaries, and its arity after them.


def dictionary_of(meaning: Meaning) -> Definition | None:
    if isinstance(meaning, Operand):
        return dictionaries.constant_dictionary(meaning.term, meaning.scope.dictionary)
    return dictionaries.constant_dictionary(meaning, Scope().dictionary) if isinstance(meaning, Ref) else None


def leading_dictionaries(arguments: list[Meaning]) -> tuple[Definition, ...]:
    found = []
    for argument in arguments:
        if (dictionary := dictionary_of(argument)) is None:
            break
        found.append(dictionary)
    return tuple(found)


def is_function(meaning: Meaning) -> bool:
    if isinstance(meaning, Ref):
        return isinstance(meaning.definition.source(), Lam)
    return isinstance(meaning, Routine) or (isinstance(meaning, Operand) and isinstance(meaning.term, Lam))
