"""Typed holes: what type one has, what is known of that type, and what would fit there."""

from collections.abc import Iterator

from qtlang import core
from qtlang.diagnostics import Diagnostic, Remedy
from qtlang.infer.context import Context
from qtlang.names import parenthesised
from qtlang.scope.names import Scope
from qtlang.solver.ambiguity import trial
from qtlang.solver.predicates import Assumptions, Wanted
from qtlang.structures import dataclass
from qtlang.syntax import tree
from qtlang.types.environment import CONSTRUCTORS, SCHEMES
from qtlang.types.printing import Note
from qtlang.types.schemes import Scheme, fresh_variables, monomorphic
from qtlang.types.terms import (
    TRIAL,
    Bound,
    Leaf,
    Predicate,
    Rigid,
    Type,
    has_error,
    key,
    leaves,
    resolve,
    rewrite,
    rewrite_in,
    substitute,
    substitute_in,
    variables,
)

_SHOWN = 8


def check_hole(cx: Context, e: tree.Hole | tree.Variable, expected: Type, why: Note) -> core.Expression:
    """It is reported once the whole definition is checked, when most is known of its type."""
    cx.solver.faulty = True
    nearby = {name: v.type if isinstance(v.type, Scheme) else monomorphic(v.type) for name, v in cx.locals.items()}
    cx.afterwards.append(_Hole(cx, e, expected, nearby, cx.wanteds, cx.assumptions).report)
    return cx.solver.failure("this is a hole", e)


@dataclass(slots=True)
class _Hole:
    cx: Context
    site: tree.Hole | tree.Variable
    type: Type
    nearby: dict[str, Scheme]
    wanteds: list[Wanted]  # All those of the binding around it.
    assumptions: Assumptions | None

    def report(self) -> None:
        printer, context = self.cx.env.printer(), self._predicates()
        name = self.site.name if isinstance(self.site, tree.Variable) else "_"
        lines = [f"the hole `{name}` has type `{printer.show(self.type)}`"]
        if context:
            lines.append(f"Its predicates: `{printer.context(context)}`.")
        fits = list(self._fits(context))
        if fits:
            lines.append("These fit:")
            lines += [f"  `{text} :: {printer.note(_shown(scheme))}`" for text, scheme in fits[:_SHOWN]]
            lines += [f"  and {len(fits) - _SHOWN} more"] * (len(fits) > _SHOWN)
        remedies = tuple(Remedy("respell", text, self.site) for text, _ in fits[:_SHOWN])
        self.cx.add(Diagnostic("hole", self.site, "\n".join(lines), remedies=remedies))

    def _predicates(self) -> list[Predicate]:
        mine = set(leaves(self.type))
        known = [given.source for given in self.assumptions.givens] if self.assumptions else []
        known += [wanted.predicate for wanted in self.wanteds if variables(wanted.predicate)]
        return list({key(each): each for each in known if not mine.isdisjoint(leaves(each))}.values())

    def _candidates(self) -> Iterator[tuple[str, Scheme]]:
        env = self.cx.env
        yield from reversed(self.nearby.items())
        for text, name in env.ask(Scope.unqualified_values):
            constructor = env.get(CONSTRUCTORS, name) if text[0].isupper() else None
            scheme = constructor.scheme if constructor else env.get(SCHEMES, name)
            # `undefined` fits everywhere, and so says nothing.
            if (
                scheme
                and text not in self.nearby
                and not (isinstance(resolve(scheme.body), Bound) and not scheme.context)
            ):
                yield text, scheme

    def _fits(self, context: list[Predicate]) -> Iterator[tuple[str, Scheme]]:
        """What has the hole's type whatever its variables turn out to be."""
        solver = self.cx.solver
        rigids: dict[Leaf, Type] = {v: Rigid("", v.kind, 0, "") for v in variables(self.type, *context)}

        def fixed(leaf: Leaf) -> Type:
            return rigids.get(leaf, leaf)

        goal, given = rewrite(self.type, fixed), [(rewrite_in(each, fixed), core.Slot()) for each in context]
        assumptions = solver.assume(given, self.site, "", self.assumptions)
        for text, scheme in self._candidates() if not has_error(goal) else ():
            mark, values = len(solver.unifier.trail), fresh_variables(scheme.variables, TRIAL)
            body = substitute(rewrite(scheme.body, fixed), values)
            if not has_error(body) and solver.unifier.attempt(goal, body):
                store = trial(solver, [substitute_in(each, values) for each in scheme.context], assumptions, depth=1)
                if not store.faults and not store.live:
                    yield parenthesised(text), scheme
            solver.unifier.undo(mark)


def _shown(scheme: Scheme) -> Note:
    return ("{}", scheme if scheme.variables else scheme.body)
