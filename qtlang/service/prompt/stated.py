"""A name by itself shows the variables of its signature, which its use has replaced by nameless ones."""

from qtlang.syntax import tree
from qtlang.types.environment import CONSTRUCTORS, SCHEMES, Environment
from qtlang.types.schemes import Scheme
from qtlang.types.terms import key, leaves


def as_stated(env: Environment, expression: tree.Expression, inferred: Scheme) -> Scheme:
    """The two differ by more than names where the solver has since learnt something, such as a deferred instance."""
    if not isinstance(expression, tree.Variable | tree.Constructor):
        return inferred
    for name in env.meanings("value", expression.name) or ():
        constructor = env.get(CONSTRUCTORS, name)
        stated = constructor.scheme if constructor else env.get(SCHEMES, name)
        if stated and _shape(stated) == _shape(inferred):
            return stated
    return inferred


def _shape(scheme: Scheme) -> object:
    rank: dict[object, int] = {leaf: at for at, leaf in enumerate(leaves(scheme.body, *scheme.context))}
    body, *context = (tuple(rank.get(part, part) for part in key(t)) for t in (scheme.body, *scheme.context))
    return body, set(context)
