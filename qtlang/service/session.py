"""A conversation at the prompt. Each input is a small module, so that older definitions keep their meaning."""

import functools
import itertools
import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from qtlang import core
from qtlang.diagnostics import Code, Diagnostic, Span
from qtlang.infer import prompt
from qtlang.infer.context import Context
from qtlang.infer.signed import UnderSignature
from qtlang.infer.values import check_main
from qtlang.names import Name
from qtlang.scope.names import NAMESPACES, Exports, Imported
from qtlang.service import library
from qtlang.service.answers import Binding, Ending, Reply, Source
from qtlang.service.documents import Analysis, Service
from qtlang.service.explain import Explainer
from qtlang.service.files import Loader
from qtlang.service.modules import Imports, Module, conflicts, implicit_imports, reach, scope_of, surroundings
from qtlang.service.revision import Memory, Revision, close_module
from qtlang.service.room import room
from qtlang.service.units import perform
from qtlang.syntax import tree
from qtlang.syntax.dialect import PROMPT, Dialect
from qtlang.syntax.places import Places
from qtlang.syntax.prompt import PromptExpression, is_complete, parse_input
from qtlang.syntax.reader import ParsedModule
from qtlang.types.schemes import monomorphic
from qtlang.types.terms import UNIT

if TYPE_CHECKING:
    from qtlang.service.running import Program

LABEL = "<prompt>"


@dataclass(frozen=True, slots=True)
class _State:
    """All that the inputs so far have brought. An input with an error leaves it as it was."""

    dialect: Dialect = PROMPT
    loaded: Module | None = None
    imports: tuple[Imports, ...] = ()
    inputs: tuple[Module, ...] = ()
    withdrawn: frozenset[Name] = field(default_factory=frozenset)


class Session:
    def __init__(self, service: Service) -> None:
        self._service = service
        self._state = _State()
        self._numbers = itertools.count(1)

    @functools.cached_property
    def _program(self) -> "Program":
        from qtlang.service.running import Program  # Checking alone never needs the runtime.

        return Program()

    def load(self, path: str) -> Analysis:
        """Starts afresh with this file. Raises `OSError`, and changes nothing, if it cannot be read."""
        analysis = self._service.document(path).check()
        module = analysis.module
        assert module.revision is not None
        extensions = PROMPT.extensions | module.revision.world.surroundings.dialect.extensions
        imports = tuple(each for each in module.imports if each[0].end)
        self._state = _State(replace(PROMPT, extensions=extensions), module, imports)
        self.__dict__.pop("_program", None)
        return analysis

    def is_complete(self, text: str) -> bool:
        """False if the input is right so far, and needs more."""
        with room():
            return is_complete(text, self._state.dialect)

    def submit(self, text: str) -> Reply:
        """Checks an input and takes on its definitions. Nothing runs until the reply's `run` is called."""
        with room():
            parsed = parse_input(text, self._state.dialect)
            if isinstance(parsed, ParsedModule):
                return self._declare(text, parsed)
            if isinstance(parsed, PromptExpression):
                return self._evaluate(text, parsed)
            return self._refuse(text, "a statement with `<-` belongs in a `do` block")

    def type_of(self, text: str) -> Reply:
        with room():
            parsed = parse_input(text, self._state.dialect)
            if isinstance(parsed, PromptExpression):
                return self._typed(text, parsed)[0]
            if parsed.diagnostics:
                return Reply(tuple(self._module(text, parsed.places, parsed.diagnostics).problems()))
            return self._refuse(text, "only an expression has a type, and this is not one")

    def main(self, arguments: Sequence[str]) -> Reply:
        """The reply's `run` runs the loaded file's `main`."""
        with room():
            module = self._module("main", Places(), [])
            assert module.revision is not None
            meanings = module.revision.scope.meanings("value", "main")
            if not meanings:
                return self._refuse("main", "there is no `main` to run", "scope")
            outcome = perform(module.revision.world, _enter, (meanings[0],), []).outcome
            module.diagnostics += outcome.diagnostics
            action = outcome.definitions.get(Name(module.name, prompt.ACTION))
            reply = Reply(tuple(module.problems()))
            return (
                reply
                if reply.failed or not action
                else replace(reply, run=lambda: self._run(module, action, arguments))
            )

    def _refuse(self, text: str, message: str, code: Code = "syntax") -> Reply:
        return Reply(tuple(self._module(text, Places(), [Diagnostic(code, Span(0, len(text)), message)]).problems()))

    def _declare(self, text: str, parsed: ParsedModule) -> Reply:
        faults = list(parsed.diagnostics)
        loader, loaded = Loader(self._service.files), self._state.loaded
        root = os.path.dirname(loaded.source.path) if loaded else ""
        imports = [self._known(loader.resolve(declaration, root, faults)) for declaration in parsed.imports]
        state = replace(self._state, dialect=parsed.dialect)
        module = self._module(text, parsed.places, faults, parsed.declarations, imports, state)
        if replaced := self._replaced(module):
            state = replace(state, withdrawn=state.withdrawn | replaced)
            module = self._module(text, parsed.places, faults, parsed.declarations, imports, state)
        reply = Reply(tuple(module.all_problems()))
        if reply.failed:
            return reply
        self._state = replace(state, imports=(*state.imports, *imports), inputs=(*state.inputs, module))
        return replace(reply, bindings=tuple(Explainer(module).bindings(explain=True)))

    def _known(self, imported: Imports) -> Imports:
        """A module keeps the version that the session has met, whose values may be in use."""
        declaration, module = imported
        return declaration, module and self._beneath(self._state, ()).get(module.name, module)

    def _replaced(self, module: Module) -> frozenset[Name]:
        """The instances and coercions of earlier inputs that have the same head as one of this input."""
        assert module.revision is not None
        heads = {name.text for unit in module.revision.units for name in unit.outcome.declared}
        earlier = (
            item.name for each in self._state.inputs for items in each.interface.collected.values() for item in items
        )
        return frozenset(name for name in earlier if name.text in heads) - self._state.withdrawn

    def _beneath(self, state: _State, imports: Sequence[Imports]) -> dict[str, Module]:
        imported = (module for _, module in (*state.imports, *imports))
        return reach(library.load("Prelude"), state.loaded, *imported, *state.inputs[-1:])

    def _module(
        self,
        text: str,
        places: Places,
        faults: list[Diagnostic],
        declarations: Sequence[tree.Declaration] = (),
        imports: Sequence[Imports] = (),
        state: _State | None = None,
    ) -> Module:
        state, faults = state or self._state, list(faults)
        scope_of(imports, (), True, faults)  # For the faults of the new imports alone.
        explicit = [*state.imports, *imports]
        imported = scope_of(explicit, implicit_imports(state.dialect, explicit, library.load), True, [])
        for earlier in (state.loaded, *state.inputs):
            if earlier and earlier.revision:
                _shadow(
                    imported, earlier.revision.top.own, earlier.revision.scope.title if earlier is state.loaded else ""
                )
        beneath = self._beneath(state, imports)
        around = surroundings(f"Input{next(self._numbers)} (at the prompt)", state.dialect, beneath, library.load)
        around.withdrawn = state.withdrawn
        revision = Revision(around, imported, None, list(declarations), Memory())
        interface = revision.check()
        faults += revision.diagnostics + conflicts(revision.world, self._beneath(state, ()), imports)
        return Module(
            Source(LABEL, text), places, interface, faults, beneath, revision.definitions, None, imports, revision
        )

    def _typed(self, text: str, parsed: PromptExpression) -> tuple[Reply, Module]:
        module = self._module(text, parsed.places, parsed.diagnostics)
        revision = module.revision
        assert revision is not None
        unit = revision.run(prompt.check_expression, [parsed.expression], parsed.expression)
        module.diagnostics += unit.outcome.diagnostics
        if unit.outcome.residue:
            module.diagnostics += revision.run(close_module, [], (unit.outcome,)).outcome.diagnostics
        reply = Reply(tuple(module.problems()))
        if reply.failed:
            return reply, module
        if unit.outcome.faulty:
            return self._refuse_dependent(text, parsed), module
        explainer = Explainer(module)
        shown = explainer.env.printer().scheme(unit.outcome.types[prompt.VALUE])
        explanation = explainer.explanations(unit).get(prompt.VALUE)
        return replace(
            reply, expression=Binding(text.strip(), shown, module.locate(parsed.expression), explanation)
        ), module

    def _refuse_dependent(self, text: str, parsed: PromptExpression) -> Reply:
        fault = Diagnostic("scope", parsed.expression, "this uses a definition or an import that has an error")
        return Reply(tuple(self._module(text, parsed.places, [fault]).problems()))

    def _evaluate(self, text: str, parsed: PromptExpression) -> Reply:
        reply, module = self._typed(text, parsed)
        if reply.failed:
            return reply
        assert module.revision is not None
        for plan in prompt.PLANS:
            outcome = perform(module.revision.world, plan, (parsed.expression,), [parsed.expression]).outcome
            if not outcome.diagnostics:
                action = outcome.definitions[Name(module.name, prompt.ACTION)]
                return replace(reply, run=functools.partial(self._run, module, action, ()))
        if any(diagnostic.code == "no-instance" for diagnostic in outcome.diagnostics):
            # If only showing it is impossible, its type is the answer.
            outcome = perform(module.revision.world, prompt.instantiate, (parsed.expression,), []).outcome
            outcome.diagnostics = [each for each in outcome.diagnostics if each.code != "ambiguous-type"]
        module.diagnostics += outcome.diagnostics
        return Reply(tuple(module.problems())) if outcome.diagnostics else reply

    def _run(self, module: Module, action: core.Expression, arguments: Sequence[str]) -> Ending:
        self._program.modules |= reach(module)
        loaded = self._state.loaded
        return self._program.run(action, os.path.basename(loaded.source.path) if loaded else LABEL, arguments)


def _enter(cx: Context, main: Name) -> None:
    span = Span(0, len("main"))
    with UnderSignature(cx, monomorphic(UNIT), "`main`", span):
        cx.out.definitions[cx.own(prompt.ACTION)] = check_main(cx, main, span)


def _shadow(imported: Imported, own: Exports, qualifier: str) -> None:
    for namespace in NAMESPACES:
        for text, name in own.names[namespace].items():
            imported.names[namespace][text] = (name,)
            if qualifier:
                imported.names[namespace][f"{qualifier}.{text}"] = (name,)
    imported.parents |= own.parents
