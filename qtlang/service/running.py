"""Gives the runtime the core of checked modules."""

from collections.abc import Sequence

from qtlang import core
from qtlang.infer.prompt import RESULT
from qtlang.names import OVERLOADED, Name
from qtlang.runtime.machine import Machine
from qtlang.service import library
from qtlang.service.modules import Module
from qtlang.service.prompt.answers import Ending
from qtlang.types.relations import method_selector


class Program:
    def __init__(self, interactive: bool = False) -> None:
        self.modules: dict[str, Module] = {}
        self._machine = Machine(self, interactive)

    def _module(self, name: str) -> Module:
        module = self.modules.get(name) or library.load(name)
        assert module is not None
        return module

    def definition(self, name: Name) -> core.Expression:
        if name.module == OVERLOADED:
            return method_selector(0, name.text)
        found = self._module(name.module).definitions.get(name)
        fault = "the action exited before it had a result" if name.text == RESULT else f"`{name.text}` has an error"
        return found or core.Fail(fault, core.Place(name.module, 0))

    def place(self, place: core.Place) -> str:
        module = self._module(place.module)
        line, column = module.source.line_and_column(module.places.offset(place.position))
        return f"{module.name if module.version else module.source.path}:{line}:{column}"

    def version(self, module: str) -> str | None:
        return None if module == OVERLOADED else self._module(module).version

    def run(self, action: core.Expression, name: str, arguments: Sequence[str], result: Name | None) -> Ending:
        """What the action returns becomes the value of `result`."""
        machine = self._machine
        outcome = machine.bind(result, action) if result else machine.run(action, name=name, arguments=arguments)
        return Ending(outcome.status, outcome.message, machine.output_lost)
