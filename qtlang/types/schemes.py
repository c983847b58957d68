"""Type schemes: a qualified type `P => t` with its variables quantified."""

from collections.abc import Sequence

from qtlang.names import Name
from qtlang.structures import dataclass
from qtlang.types.kinds import STAR
from qtlang.types.terms import (
    ERROR,
    Bound,
    Leaf,
    Predicate,
    Type,
    Var,
    leaves,
    rewrite,
    rewrite_in,
)

# A variable that the monomorphism restriction left open: the binding whose type has it, and its number there.
OpenVariable = tuple[Name, int]


@dataclass(frozen=True, slots=True)
class Scheme:
    """Evidence is passed in the order of `context`."""

    variables: tuple[Bound, ...]
    context: tuple[Predicate, ...]
    body: Type
    # The last `len(opens)` variables are not quantified: they belong to the module, and every use shares them.
    opens: tuple[OpenVariable, ...] = ()
    # The names that an explicit `forall` brings into scope in the binding's body.
    scoped: tuple[tuple[str, Type], ...] = ()


def monomorphic(t: Type) -> Scheme:
    return Scheme((), (), t)


ERROR_SCHEME = monomorphic(ERROR)


def fresh_variables(variables: Sequence[Bound], level: int) -> list[Type]:
    """Only a constructor variable keeps its name: `m` and `t` tell the reader something, and a stray `b` does not."""
    return [Var(level) if bound.kind == STAR else Var(level, bound.kind, bound.name) for bound in variables]


def quantify(variables: Sequence[Var], context: Sequence[Predicate], body: Type) -> Scheme:
    bound: dict[Leaf, Bound] = {v: Bound(index, v.name, v.kind) for index, v in enumerate(variables)}

    def replace(leaf: Leaf) -> Type:
        return bound.get(leaf, leaf)

    return Scheme(tuple(bound.values()), tuple(rewrite_in(p, replace) for p in context), rewrite(body, replace))


def arrangement(context: Sequence[Predicate], *bodies: Type) -> list[int]:
    """The order in which to list predicates: by where their variables first appear, then by name."""
    if len(context) < 2:
        return list(range(len(context)))
    rank = {leaf: at for at, leaf in enumerate(leaves(*bodies, *context))}
    return sorted(
        range(len(context)),
        key=lambda at: ([rank[leaf] for leaf in leaves(context[at])], context[at].symbol.name.text),
    )
