"""A conversation at the prompt: it takes inputs, and runs them."""

import contextlib
import functools
import itertools
import os
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Concatenate, NoReturn, ParamSpec

from qtlang import core
from qtlang.diagnostics import Span
from qtlang.infer import prompt
from qtlang.names import Name
from qtlang.scope.names import Exports
from qtlang.service import library
from qtlang.service.answers import Location, Problem
from qtlang.service.documents import Analysis, Service
from qtlang.service.explain import Explainer
from qtlang.service.files import Loader
from qtlang.service.modules import Imports, Module, reach
from qtlang.service.prompt.answers import Ending, Refusal, Reply
from qtlang.service.prompt.changes import changes
from qtlang.service.prompt.state import LABEL, Input, State, Typed, insist, refuse, revision_of
from qtlang.service.room import room
from qtlang.service.units import Unit, perform
from qtlang.syntax.dialect import PROMPT, Dialect, read_pragmas
from qtlang.syntax.prompt import PromptBind, PromptExpression, is_complete, parse_input
from qtlang.syntax.reader import ParsedModule
from qtlang.types.environment import DEFAULTS

if TYPE_CHECKING:
    from qtlang.service.prompt.inquiry import Inquiry
    from qtlang.service.running import Program

_P = ParamSpec("_P")
_MENTION_OF_IT = re.compile(rf"\b{prompt.IT}\b")


def _replying(method: Callable[Concatenate["Session", _P], Reply]) -> Callable[Concatenate["Session", _P], Reply]:
    @functools.wraps(method)
    def reply(session: "Session", /, *arguments: _P.args, **options: _P.kwargs) -> Reply:
        try:
            with room():
                return method(session, *arguments, **options)
        except Refusal as refusal:
            return Reply(refusal.problems)

    return reply


@contextlib.contextmanager
def watching_library(tell: Callable[[str], None]) -> Iterator[None]:
    """Within the block, `tell` hears of each module of the library that is not in the cache, as it is built."""
    library.on_build.append(tell)
    try:
        yield
    finally:
        library.on_build.remove(tell)


class Session:
    def __init__(self, service: Service, interactive: bool = False) -> None:
        self.service, self._interactive = service, interactive
        self._state = State()
        self._switches: list[str] = []  # These outlast a load.
        self._numbers = itertools.count(1)

    @functools.cached_property
    def _program(self) -> "Program":
        from qtlang.service.running import Program  # Checking alone never needs the runtime.

        return Program(self._interactive)

    def inquiry(self) -> "Inquiry":
        """About the definitions as they are now. Any thread may ask it."""
        from qtlang.service.prompt.inquiry import Inquiry  # Nor does running need the means to answer questions.

        return Inquiry(self._state.with_it(), self.service.files)

    def load(self, path: str) -> Analysis:
        """Starts afresh with this file. Raises `OSError`, and changes nothing, if it cannot be read."""
        analysis = self.service.document(path).check()
        module, revision = analysis.module, revision_of(analysis.module)
        parsed = self.service.files.at(path).parsed
        assert parsed is not None
        dialect = replace(PROMPT, extensions=PROMPT.extensions | revision.world.surroundings.dialect.extensions)
        imports = tuple(each for each in module.imports if each[0].end)
        file = Input("file", module, revision.top.own, parsed[1].declarations)
        self._start(State(functools.reduce(_switched, self._switches, dialect), imports).after(file))
        return analysis

    def reset(self) -> None:
        """Forgets the file, the definitions, the imports and the extensions."""
        self._switches = []
        self._start(State())

    def _start(self, state: State) -> None:
        self.__dict__.pop("_program", None)
        self._state = state

    @property
    def extensions(self) -> frozenset[str]:
        return self._state.dialect.extensions

    @property
    def imports(self) -> list[str]:
        """Those that were entered, and not the file's."""
        return list(dict.fromkeys(text for each in self._state.inputs if each.kind != "file" for text in each.imports))

    @_replying
    def switch(self, extension: str) -> Reply:
        """Turns an extension on for the inputs to come, or off if it is written with `No`."""
        if faults := read_pragmas(_pragma(extension), PROMPT)[1]:
            refuse(extension, faults[0].message, faults[0].code)
        self._switches.append(extension)
        self._state = replace(self._state, dialect=_switched(self._state.dialect, extension))
        return Reply()

    def is_complete(self, text: str) -> bool:
        """False if the input is right so far, and needs more."""
        with room():
            return is_complete(text, self._state.dialect)

    @_replying
    def submit(self, text: str) -> Reply:
        """Checks an input and takes on its definitions. Nothing runs until the reply's `run` is called."""
        state = self._state.with_it() if _MENTION_OF_IT.search(text) else self._state
        parsed = parse_input(text, state.dialect)
        if isinstance(parsed, ParsedModule):
            return self._declare(state, text, parsed)
        if isinstance(parsed, PromptExpression):
            return self._evaluate(state, state.typed(text, parsed, next(self._numbers)))
        return self._bind(state, text, parsed)

    @_replying
    def type_of(self, text: str) -> Reply:
        typed = self._state.with_it().expression(text)
        return Reply(tuple(typed.module.problems()), expression=typed.binding)

    @_replying
    def main(self, arguments: Sequence[str]) -> Reply:
        """The reply's `run` runs the `main` that is in scope."""
        module = self._state.module("main", number=next(self._numbers))
        revision = revision_of(module)
        meanings = revision.scope.meanings("value", "main") or _refuse_main(self._state.loaded)
        unit = revision.run(prompt.check_entry, [], meanings[0], Span(0, len("main")), self._home(meanings[0]))
        module.diagnostics += unit.outcome.diagnostics
        insist(module)
        return Reply(tuple(module.problems()), run=lambda: self._run(module, arguments))

    def _home(self, name: Name) -> core.Place | None:
        loaded = self._state.loaded
        site = revision_of(loaded).top.sites["value"].get(name.text) if loaded and loaded.name == name.module else None
        return core.Place(name.module, site.start) if site else None

    # Declarations

    def _declare(self, state: State, text: str, parsed: ParsedModule) -> Reply:
        faults, loader = list(parsed.diagnostics), Loader(self.service.files)
        imports = [_known(state, loader.resolve(each, state.folder, faults)) for each in parsed.imports]
        state = replace(state, dialect=parsed.dialect)
        contents = (text, parsed.places, faults, parsed.declarations, imports, next(self._numbers))
        module = state.module(*contents)
        if replaced := _replaced(state, module):
            state = replace(state, withdrawn=state.withdrawn | replaced)
            module = state.module(*contents)
        problems = module.all_problems(self.service.all_warnings and not imports)  # A new import is always unused.
        reply, revision = Reply(tuple(problems)), revision_of(module)
        if reply.failed:
            return reply
        reply = reply._replace(bindings=tuple(Explainer(module).bindings(False)), changes=tuple(changes(module)))
        self._state = replace(
            state.after(Input("declarations", module, revision.top.own, parsed.declarations)),
            imports=(*state.imports, *imports),
            defaults=revision.world[DEFAULTS.tag, Name(module.name, "default")],
        )
        return reply

    # What is run

    def _evaluate(self, state: State, typed: Typed) -> Reply:
        module, plan = typed.module, _plan(typed)
        reply = Reply(self._warnings(module), expression=typed.binding)
        it = plan.outcome.definitions.get(Name(module.name, prompt.IT)) if plan else None
        after = replace(state, it=Input("result" if it else "value", module, _own(module, prompt.IT), typed.unit.spans))
        if plan is None:
            self._state = after
            return reply
        return reply._replace(run=lambda: self._advance(after, module, keeps=isinstance(it, core.Global)))

    def _bind(self, state: State, text: str, parsed: PromptBind) -> Reply:
        module, bindings = state.statement(text, parsed, next(self._numbers))
        bound = Input("result", module, _own(module, *(each.name for each in bindings)), [parsed.statement])
        after = state.after(bound)
        places = [each.location for each in bindings]  # Later inputs may use these.
        warnings = tuple(
            each for each in self._warnings(module) if each.code != "unused" or each.location not in places
        )
        return Reply(warnings, bindings, run=lambda: self._advance(after, module, keeps=bool(bindings)))

    def _warnings(self, module: Module) -> tuple[Problem, ...]:
        return tuple(module.problems(all_warnings=self.service.all_warnings))

    def _advance(self, after: State, module: Module, keeps: bool) -> Ending:
        """With `keeps`, the action's result is kept for later inputs."""
        ending = self._run(module, (), Name(module.name, prompt.RESULT) if keeps else None)
        if not ending.status:
            self._state = after
        return ending

    def _run(self, module: Module, arguments: Sequence[str], result: Name | None = None) -> Ending:
        self._program.modules |= reach(module)
        action, loaded = module.definitions[Name(module.name, prompt.ACTION)], self._state.loaded
        return self._program.run(action, os.path.basename(loaded.source.path) if loaded else LABEL, arguments, result)


def _refuse_main(loaded: Module | None) -> NoReturn:
    if loaded is None:
        refuse("main", "there is no `main` to run")
    raise Refusal([Problem("error", "scope", "this file has no `main` to run", Location(loaded.source, 0, 0))])


def _plan(typed: Typed) -> Unit | None:
    """Adds to the module the first way to run the expression that applies. If it cannot be shown, there is none."""
    module, revision, spans = typed.module, revision_of(typed.module), typed.unit.spans
    for plan in prompt.PLANS:
        unit = perform(revision.world, plan, tuple(spans), spans)
        if not unit.outcome.diagnostics:
            revision.world.learn(unit.defined)
            revision.units.append(unit)
            return unit
    faults = unit.outcome.diagnostics
    if any(fault.code == "no-instance" for fault in faults):
        faults = perform(revision.world, prompt.instantiate, tuple(spans), spans).outcome.diagnostics
        faults = [fault for fault in faults if fault.code != "ambiguous-type"]
    module.diagnostics += faults
    insist(module)
    return None


def _own(module: Module, *texts: str) -> Exports:
    return Exports({"value": {text: Name(module.name, text) for text in texts}, "type": {}})


def _known(state: State, imported: Imports) -> Imports:
    """A module keeps the version that the session has met, whose values may be in use."""
    declaration, module = imported
    return declaration, module and state.beneath().get(module.name, module)


def _replaced(state: State, module: Module) -> frozenset[Name]:
    """The instances and coercions of earlier inputs that have the same head as one of this input."""
    heads = {name.text for unit in revision_of(module).units for name in unit.outcome.declared}
    entered = [each.module.interface for each in state.inputs if heads and each.kind != "file"]
    earlier = (item.name for interface in entered for items in interface.collected.values() for item in items)
    return frozenset(name for name in earlier if name.text in heads) - state.withdrawn


def _pragma(extension: str) -> str:
    return f"{{-# LANGUAGE {extension} #-}}"


def _switched(dialect: Dialect, extension: str) -> Dialect:
    return read_pragmas(_pragma(extension), dialect)[0]
