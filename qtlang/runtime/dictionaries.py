"""Constant dictionaries, and copies of overloaded globals for them.

In such a copy every method is known, so it can be called directly or inlined. Copies are made only for code that is
reached, and most programs end up passing no dictionary at all.
"""

from collections.abc import Callable

from qtlang.runtime.primitives import SELECT
from qtlang.runtime.terms import App, Con, Const, Definition, Lam, Prim, Ref, Term, Var

# Polymorphic recursion asks for ever deeper dictionaries. Past this depth they are passed at run time.
_DEPTH_LIMIT = 8


def is_dictionary(term: Term) -> bool:
    return isinstance(term, Con) and term.is_dictionary


def is_instance(term: Term) -> bool:
    """Whether this makes a dictionary from those of a context."""
    return isinstance(term, Lam) and is_dictionary(term.body)


def constant_dictionary(term: Term, look_up: Callable[[Var], Definition | None]) -> Definition | None:
    """The dictionary that a term is, if it is a constant one."""
    match term:
        case Var():
            return look_up(term)
        case Ref(definition=found):
            return found if is_dictionary(found.source()) and found.depth < _DEPTH_LIMIT else None
        case App(function=Ref(definition=instance)) if is_instance(instance.source()):
            context = [constant_dictionary(argument, look_up) for argument in term.arguments]
            known = tuple(each for each in context if each)
            if len(known) == len(context):
                return constant_dictionary(Ref(specialise(instance, known)), look_up)
        case Prim(arguments=[subject, Const(value=index)]) if term.operator is SELECT:
            if owner := constant_dictionary(subject, look_up):
                return constant_dictionary(field(owner, index), lambda each: owner.dictionaries[each].definition)
    return None


def field(dictionary: Definition, index: int) -> Term:
    """What stands at an index of a dictionary's tuple. Its free variables are the dictionary's own."""
    source = dictionary.source()
    assert isinstance(source, Con)
    return source.fields[index - 1]


def specialise(definition: Definition, dictionaries: tuple[Definition, ...]) -> Definition:
    """A function with its first parameters fixed."""
    found = definition.specialisations.get(dictionaries)
    if found is None:
        source = definition.source()
        assert isinstance(source, Lam)
        rest = source.parameters[len(dictionaries) :]
        found = Definition(definition.label, lambda: (Lam(rest, source.body) if rest else source.body, definition.size))
        found.dictionaries = definition.dictionaries | dict(
            zip(source.parameters, map(Ref, dictionaries), strict=False)
        )
        found.depth = 1 + max(each.depth for each in dictionaries)
        definition.specialisations[dictionaries] = found
    return found
