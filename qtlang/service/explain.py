"""Answers questions about a checked module, by checking one unit again with the solver's trace on."""

import contextlib
from collections.abc import Iterator
from dataclasses import replace

from qtlang.infer import restriction
from qtlang.infer.outcome import Observation, Outcome
from qtlang.names import Name
from qtlang.service.answers import Binding, Explanation, Origin, Step
from qtlang.service.modules import Module
from qtlang.service.revision import Revision
from qtlang.service.units import Unit, new_context, observe
from qtlang.solver.trace import State, Trace
from qtlang.types.environment import Environment
from qtlang.types.printing import Declaration, Note, Printer
from qtlang.types.schemes import Scheme, arrangement, monomorphic
from qtlang.types.terms import Type


class Explainer:
    def __init__(self, module: Module) -> None:
        assert module.revision is not None
        self.module = module
        self.revision: Revision = module.revision
        self.env = Environment(self.revision.world)

    def bindings(self, explain: bool) -> list[Binding]:
        """The top-level values, in the order of the source."""
        revision = self.revision
        explained: dict[Unit, dict[str, Explanation]] = {}
        found = []
        for text, site in revision.top.block.binders.items():
            shown, unit = self.env.printer().scheme(revision.type_of(text)), revision.value_units.get(text)
            if explain and unit and unit not in explained:
                explained[unit] = self.explanations(unit)
            explanation = (explained[unit].get(text) if unit else None) if explain else None
            if explain and explanation is None:
                explanation = Explanation(shown, (), ())
            found.append(Binding(text, shown, self.module.locate(site), explanation))
        return sorted(found, key=lambda binding: binding.location.start)

    def explanations(self, unit: Unit) -> dict[str, Explanation]:
        with self.settled(unit, observe(self.revision.world, unit)) as observations:
            return {each.text: self.explanation(each) for each in observations if _is_top_level(each)}

    @contextlib.contextmanager
    def settled(self, unit: Unit, outcome: Outcome) -> Iterator[list[Observation]]:
        """The outcome is from observing the unit. Within the block, types that wait for the last pass are final."""
        observations = outcome.observations or []
        if not outcome.demands and not outcome.residue:
            yield observations
            return
        trace = next((each.trace for each in observations if _is_top_level(each)), None)
        outcomes = [outcome if each is unit.outcome else each for each in self.revision.unfinished()]
        with restriction.solved(new_context(self.env, Outcome()), outcomes, trace):
            yield observations

    def scheme(self, observation: Observation) -> Scheme:
        general, meaning = observation.general, observation.meaning
        if not isinstance(general, Scheme):
            return monomorphic(general)
        is_own = isinstance(meaning, Name) and meaning.module == self.revision.module
        return self.revision.closed.get(meaning.text, general) if is_own and isinstance(meaning, Name) else general

    def explanation(self, observation: Observation) -> Explanation:
        trace, at, final = observation.trace, observation.subject, self.scheme(observation)
        assert trace is not None
        last = trace.steps[-1].after if trace.steps else trace.principal
        printer = self.env.printer()
        printer.introduce(last.types[at], *last.context)  # So that the last step has the names of the final type.
        principal = _show(printer, trace.principal, at)
        steps: list[Step] = []
        for step in trace.steps:
            after = _show(printer, step.after, at)
            if after != (steps[-1].type if steps else principal) or step.kind == "given":
                steps.append(Step(step.kind, printer.note(step.reason), after, printer.note(_quoted(step.reason))))
        shown = self.env.printer().scheme(final)
        if _show(self.env.printer(), last, at) != _show(self.env.printer(), State(final.context, (final.body,)), 0):
            same_body = self.env.printer().show(last.types[at]) == self.env.printer().show(final.body)
            steps.append(
                Step("simplify" if same_body else "improve", "the rest is settled by the code around it", shown)
            )
        elif steps:
            steps[-1] = replace(steps[-1], type=shown)
        return Explanation(principal if steps else shown, tuple(steps), self._origins(printer, trace))

    def _origins(self, printer: Printer, trace: Trace) -> tuple[Origin, ...]:
        return tuple(
            Origin(printer.show(predicate), printer.note(wanted.reason), self.module.locate(wanted.span))
            for predicate, wanted in trace.origins
        )


def _is_top_level(observation: Observation) -> bool:
    return observation.trace is not None and isinstance(observation.meaning, Name)


def _quoted(note: Note) -> Note:
    template, *parts = note
    before = str(template).split("{}")
    for at, part in enumerate(parts if len(before) == len(parts) + 1 else ()):
        if "".join(before[: at + 1]).count("`") % 2 == 0:
            is_code = isinstance(part, Type | Scheme | Declaration)
            parts[at] = ("`{}`", part) if is_code else _quoted(part) if type(part) is tuple else part
    return template, *parts


def _show(printer: Printer, state: State, at: int) -> str:
    body = state.types[at]
    return printer.qualified([state.context[index] for index in arrangement(state.context, body)], body)
