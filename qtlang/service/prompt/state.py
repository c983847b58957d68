"""All that the inputs so far have brought. Each input is a small module, so older definitions keep their meaning."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from dataclasses import field, replace
from typing import Literal, NamedTuple, NoReturn

from qtlang.diagnostics import Code, Diagnostic, Span
from qtlang.infer import prompt
from qtlang.names import Name
from qtlang.scope.bindings import pattern_variables
from qtlang.scope.names import NAMESPACES, Exports, Imported
from qtlang.service import library
from qtlang.service.answers import Binding, Location, Problem, Source
from qtlang.service.files import suffix_of
from qtlang.service.modules import Imports, Module, conflicts, implicit_imports, reach, scope_of, surroundings
from qtlang.service.prompt.answers import Refusal
from qtlang.service.prompt.qualifiers import named_imports
from qtlang.service.prompt.stated import as_stated
from qtlang.service.revision import Memory, Revision, close_module
from qtlang.service.units import Unit
from qtlang.structures import dataclass
from qtlang.syntax import tree
from qtlang.syntax.dialect import PROMPT, Dialect
from qtlang.syntax.places import Places
from qtlang.syntax.prompt import PromptBind, PromptExpression, parse_input
from qtlang.syntax.source import program_text
from qtlang.types.environment import DEFAULTS, Environment
from qtlang.types.terms import Type

LABEL = "<prompt>"
AT_THE_PROMPT = "(at the prompt)"  # Ends the name of the module of each input.
_OPERATOR = re.compile(r"""(?:[A-Z][\w']*\.)*[^\w\s()\[\]{},;`"']+""")


class Input(NamedTuple):
    """A `value` is an expression that became `it`. A `result` is what running an action bound."""

    kind: Literal["file", "declarations", "value", "result"]
    module: Module
    names: Exports
    syntax: Sequence[Span]  # Its declarations, or its expression or statement.

    @property
    def text(self) -> str:
        """Without the prose of a literate file."""
        source = self.module.source
        return program_text(source.text, suffix_of(source.path) == ".lhs")[0]

    @property
    def imports(self) -> list[str]:
        """As they were written."""
        places = (self.module.locate(declaration) for declaration, _ in self.module.imports if declaration.end)
        return [self.text[place.start : place.end] for place in places]


class Typed(NamedTuple):
    """An expression that has been checked."""

    module: Module
    unit: Unit
    binding: Binding

    @property
    def inferred(self) -> str:
        """The type, with its variables named as in the solver's steps."""
        return Environment(revision_of(self.module).world).printer().scheme(self.unit.outcome.types[prompt.VALUE])


def revision_of(module: Module) -> Revision:
    """Only the library's modules have none."""
    assert module.revision is not None
    return module.revision


def insist(module: Module) -> None:
    if any(diagnostic.severity == "error" for diagnostic in module.diagnostics):
        raise Refusal(module.problems())


def refuse(text: str, message: str, code: Code = "scope") -> NoReturn:
    raise Refusal([Problem("error", code, message, Location(Source(LABEL, text), 0, len(text)))])


@dataclass(frozen=True, slots=True)
class State:
    """It never changes, so an input that fails or is interrupted loses nothing."""

    dialect: Dialect = PROMPT
    imports: tuple[Imports, ...] = ()
    inputs: tuple[Input, ...] = ()
    it: Input | None = None  # It joins the inputs only if one uses it, or each expression would slow all later ones.
    withdrawn: frozenset[Name] = frozenset()  # The instances and coercions that later inputs replaced.
    defaults: tuple[Type, ...] | None = None
    # The sum of the inputs, so that the next need not walk through them all.
    defined: Imported = field(default_factory=Imported)
    modules: dict[str, Module] = field(default_factory=dict)

    @property
    def loaded(self) -> Module | None:
        return self.inputs[0].module if self.inputs and self.inputs[0].kind == "file" else None

    @property
    def folder(self) -> str:
        """Where an import is looked for first."""
        return os.path.dirname(self.loaded.source.path) if self.loaded else ""

    def after(self, entered: Input) -> State:
        module, own = entered.module, entered.names
        prefixes = ("", f"{revision_of(module).scope.title}.") if entered.kind == "file" else ("",)
        names = {
            namespace: known
            | {prefix + text: (name,) for text, name in own.names[namespace].items() for prefix in prefixes}
            for namespace, known in self.defined.names.items()
        }
        modules = self.modules | reach(*(imported for _, imported in module.imports)) | {module.name: module}
        defined = Imported(names, self.defined.parents | own.parents)
        return replace(self, inputs=(*self.inputs, entered), defined=defined, modules=modules)

    def with_it(self) -> State:
        return replace(self.after(self.it), it=None) if self.it else self

    def beneath(self, imports: Sequence[Imports] = ()) -> dict[str, Module]:
        imported = (module for _, module in (*self.imports, *imports))
        return reach(library.load("Prelude"), self.loaded, *imported) | self.modules

    def module(
        self,
        text: str = "",
        places: Places = Places(),  # noqa: B008
        faults: Sequence[Diagnostic] = (),
        declarations: Sequence[tree.Declaration] = (),
        imports: Sequence[Imports] = (),
        number: int = 0,
    ) -> Module:
        """Checks declarations as the next input. Modules that are run or kept must differ in their `number`."""
        imports = [*imports, *named_imports(text, [*self.imports, *imports])]
        found, beneath = list(faults), self.beneath(imports)
        scope_of(imports, (), True, found)  # For the faults of the new imports alone.
        around = surroundings(f"Input{number} {AT_THE_PROMPT}", self.dialect, beneath, library.load)
        around.withdrawn = self.withdrawn
        # Each search for instances goes through these, and most inputs declare none.
        around.visible = [each for each in around.visible if each.collected or not each.module.endswith(AT_THE_PROMPT)]
        revision = Revision(around, self._scope(imports), None, list(declarations), Memory())
        if self.defaults is not None:
            revision.world.learn({(DEFAULTS.tag, Name(around.module, "default")): self.defaults})
        interface = revision.check()
        found += revision.diagnostics + conflicts(revision.world, self.beneath(), imports)
        source = Source(LABEL, text)
        return Module(source, places, interface, found, beneath, revision.definitions, None, imports, revision)

    def _scope(self, imports: Sequence[Imports]) -> Imported:
        explicit = [*self.imports, *imports]
        imported = scope_of(explicit, implicit_imports(self.dialect, explicit, library.load), True, [])
        for namespace in NAMESPACES:
            imported.names[namespace] |= self.defined.names[namespace]
        imported.parents |= self.defined.parents
        return imported

    def expression(self, text: str) -> Typed:
        """An operator by itself stands for its function."""
        text = f"({text})" if _OPERATOR.fullmatch(text) else text
        parsed = parse_input(text, self.dialect)
        if isinstance(parsed, PromptExpression):
            return self.typed(text, parsed)
        insist(self.module(text, parsed.places, parsed.diagnostics))
        refuse(text, "only an expression has a type, and this is not one", "syntax")

    def typed(self, text: str, parsed: PromptExpression, number: int = 0) -> Typed:
        general = replace(self.dialect, extensions=self.dialect.extensions | {"NoMonomorphismRestriction"})
        module = replace(self, dialect=general).module(text, parsed.places, parsed.diagnostics, number=number)
        revision = revision_of(module)
        unit = checked(module, revision.run(prompt.check_expression, [parsed.expression], parsed.expression))
        env = Environment(revision.world)
        shown = env.printer().scheme(as_stated(env, parsed.expression, unit.outcome.types[prompt.VALUE]))
        return Typed(module, unit, Binding(text.strip(), shown, module.locate(parsed.expression)))

    def statement(self, text: str, parsed: PromptBind, number: int = 0) -> tuple[Module, tuple[Binding, ...]]:
        module = self.module(text, parsed.places, parsed.diagnostics, number=number)
        revision, statement = revision_of(module), parsed.statement
        types = checked(module, revision.run(prompt.check_statement, [statement], statement)).outcome.types
        env, variables = Environment(revision.world), pattern_variables(statement.pattern)
        return module, tuple(Binding(v.name, env.printer().scheme(types[v.name]), module.locate(v)) for v in variables)


def checked(module: Module, unit: Unit) -> Unit:
    """Finishes the one unit of an expression or a statement. Raises `Refusal` unless it is sound."""
    module.diagnostics += unit.outcome.diagnostics
    if unit.outcome.residue:
        module.diagnostics += revision_of(module).run(close_module, [], (unit.outcome,)).outcome.diagnostics
    insist(module)
    if unit.outcome.faulty:
        refuse(module.source.text, "this uses a definition or an import that has an error")
    return unit
