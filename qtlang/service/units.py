"""Runs the units of a module's checking, and runs one again only if something that it read has changed."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any

from qtlang.diagnostics import Code, Diagnostic, Span
from qtlang.infer.context import Context
from qtlang.infer.expressions import RULES
from qtlang.infer.outcome import Outcome
from qtlang.scope.names import Scope
from qtlang.scope.unused import Use
from qtlang.solver.loop import SEARCH_BUDGET, OverBudget, Solver
from qtlang.solver.systems import SYSTEMS
from qtlang.structures import dataclass
from qtlang.types.environment import Environment, FactKey, World
from qtlang.types.terms import SIZE_LIMIT, TooLarge

Work = Callable[..., object]  # Takes a `Context`, then the unit's arguments.


@dataclass(slots=True, eq=False)
class Unit:
    work: Work
    arguments: tuple[Any, ...]
    spans: Sequence[Span]  # The declarations that it checks.
    reads: list[FactKey]
    answers: list[Any]
    defined: dict[FactKey, Any]
    contributed: list[tuple[FactKey, Any]]
    outcome: Outcome

    def uses(self) -> list[Use]:
        """The top-level names that it mentions."""
        return [key[2:] for key in self.reads if key[1] is Scope.meanings]


def new_context(env: Environment, outcome: Outcome) -> Context:
    return Context(Solver(env, SYSTEMS, outcome.diagnostics), outcome, RULES)


def perform(world: World, work: Work, arguments: tuple[Any, ...], spans: Sequence[Span]) -> Unit:
    env, outcome = Environment(world), Outcome()
    if fault := _attempt(work, new_context(env, outcome), arguments):
        outcome = Outcome([Diagnostic(fault[0], _first_word(spans), fault[1])], faulty=True)
        env.defined.clear()
        env.contributed.clear()
        env.seen = {key: world[key] for key in env.seen}
    reads = [key for key in env.seen if key not in env.defined]
    return Unit(work, arguments, spans, reads, [env.seen[key] for key in reads], env.defined, env.contributed, outcome)


def observe(world: World, unit: Unit) -> Outcome:
    """Does a unit's work again, from the answers that it had, and records what each piece of it turns out to be."""
    env = Environment(world, dict(zip(unit.reads, unit.answers, strict=True)))
    outcome = Outcome(observations=[])
    return Outcome(observations=[]) if _attempt(unit.work, new_context(env, outcome), unit.arguments) else outcome


def _attempt(work: Work, cx: Context, arguments: tuple[Any, ...]) -> tuple[Code, str] | None:
    """A limit or a bug costs one unit."""
    try:
        work(cx, *arguments)
    except TooLarge:
        return "limit", f"a type here has more than {SIZE_LIMIT:,} parts"
    except OverBudget:
        return "limit", f"the solver's search gave up after {SEARCH_BUDGET:,} steps\nAnnotations would narrow it."
    except (RecursionError, MemoryError):
        return "limit", "this declaration is nested too deeply"
    except Exception as error:
        return "internal", f"qtlang failed on this declaration, which is a bug in qtlang\n{error!r}"
    finally:
        cx.solver.close()
    return None


def _first_word(spans: Sequence[Span]) -> Span:
    if not spans:
        return Span(0, 0)
    name = getattr(spans[0], "name", None)
    return name if isinstance(name, Span) else spans[0]


class Memo:
    """The units of one module, by what identifies them: their work, and the nodes that they are given."""

    def __init__(self) -> None:
        self._units: dict[Hashable, Unit] = {}
        self._current: dict[Hashable, Unit] = {}
        self.performed: list[Unit] = []  # In the latest revision.

    def begin(self) -> None:
        self._current, self.performed = {}, []

    def run(
        self, world: World, identity: Hashable, work: Work, arguments: tuple[Any, ...], spans: Sequence[Span]
    ) -> Unit:
        unit = self._units.get(identity)
        if unit is None or list(map(world.__getitem__, unit.reads)) != unit.answers:
            unit = self._units[identity] = perform(world, work, arguments, spans)
            self.performed.append(unit)
        self._current[identity] = unit
        world.learn(unit.defined, unit.contributed)
        return unit

    def exchange(self, old: Hashable, new: Hashable, unit: Unit) -> None:
        """A whole revision, in which one unit takes the place of another."""
        self._units.pop(old, None)
        self._units[new], self.performed = unit, [unit]

    def end(self) -> None:
        """Forgets the units that the revision did not need. One that is cut short forgets nothing."""
        self._units = self._current
