"""A checked module, and how one is made from its parsed text and its imports."""

from __future__ import annotations

import functools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import field, replace

from qtlang import core
from qtlang.diagnostics import Diagnostic, Span
from qtlang.infer.outcome import Outcome
from qtlang.names import Name
from qtlang.scope.imports import import_all
from qtlang.scope.names import Exports, Imported, Namespace
from qtlang.service.answers import Location, Problem, Source
from qtlang.service.catalogue import exporters
from qtlang.service.revision import Memory, Revision
from qtlang.service.shortcut import after_small_edit
from qtlang.service.units import new_context
from qtlang.solver.loop import OverBudget, Solver
from qtlang.structures import dataclass
from qtlang.syntax import tree
from qtlang.syntax.dialect import Dialect
from qtlang.syntax.places import Places
from qtlang.syntax.reader import ParsedModule
from qtlang.types.environment import INSTANCES, Environment, Interface, Providers, Surroundings, World
from qtlang.types.printing import Note
from qtlang.types.terms import Symbol

IMPLICIT_PRELUDE = "Prelude"


@dataclass(eq=False)
class Module:
    source: Source
    places: Places
    interface: Interface
    diagnostics: list[Diagnostic]
    beneath: dict[str, Module]  # All that it imports, directly or not, each after its own imports.
    read_definitions: Callable[[], Mapping[Name, core.Expression]]
    version: str | None = None  # Only a library module has one.
    imports: Sequence[Imports] = field(default=())
    revision: Revision | None = None

    @property
    def name(self) -> str:
        return self.interface.module

    @functools.cached_property
    def definitions(self) -> Mapping[Name, core.Expression]:
        return self.read_definitions()

    def locate(self, span: Span) -> Location:
        return Location(self.source, self.places.offset(span.start), self.places.offset(span.end))

    def problems(self, via: Location | None = None, all_warnings: bool = False) -> list[Problem]:
        diagnostics = self.diagnostics
        if all_warnings and self.revision:
            written = [
                (each, module.interface.exports if module else None) for each, module in self.imports if each.end
            ]
            diagnostics = diagnostics + self.revision.optional_warnings(written, self.interface.exports)
        found = [
            Problem(d.severity, d.code, d.message, self.locate(d.span), self._related(d), via) for d in diagnostics
        ]
        return sorted(found, key=lambda problem: (problem.location.start, problem.location.end, problem.message))

    def _related(self, diagnostic: Diagnostic) -> tuple[tuple[Location, str], ...]:
        return tuple((self.locate(span), remark) for span, remark in diagnostic.related)

    def all_problems(self, all_warnings: bool = False) -> list[Problem]:
        """Those of the modules that it imports, then its own."""
        found: list[Problem] = []
        seen = set()
        for declaration, module in self.imports:
            for each in reach(module).values():
                if each.diagnostics and each not in seen:
                    seen.add(each)
                    found += each.problems(self.locate(declaration.module))
        return found + self.problems(None, all_warnings)


# An import declaration with its module, or None if that could not be loaded.
Imports = tuple[tree.Import, Module | None]
# Loads a module of the library by name, if there is one.
Library = Callable[[str], Module | None]


def reach(*modules: Module | None) -> dict[str, Module]:
    """The modules and all beneath them."""
    found: dict[str, Module] = {}
    for module in modules:
        if module is not None:
            found |= module.beneath
            found[module.name] = module
    return found


def implicit_imports(dialect: Dialect, explicit: Sequence[Imports], library: Library) -> list[Imports]:
    named = {declaration.module.name for declaration, _ in explicit}
    wanted = [] if dialect.has("NoImplicitPrelude") else [IMPLICIT_PRELUDE]
    wanted += ["Qt"] if dialect.qt and not dialect.library else []
    return [
        (tree.Import(0, 0, tree.Ident(0, 0, name), False, None, False, None), library(name))
        for name in wanted
        if name not in named
    ]


def scope_of(explicit: Sequence[Imports], implicit: Sequence[Imports], qt: bool, found: list[Diagnostic]) -> Imported:
    first, second = ([(d, m.interface.exports if m else None) for d, m in each] for each in (explicit, implicit))
    return import_all(first, second, qt, found)


def surroundings(name: str, dialect: Dialect, beneath: Mapping[str, Module], library: Library) -> Surroundings:
    def find(other: str) -> Interface | None:
        module = beneath.get(other) or (None if dialect.library else library(other))
        return module.interface if module else None

    def exports_of(other: str) -> Exports | None:
        module = library(other)
        return module.interface.exports if module else None

    def providers(namespace: Namespace, text: str) -> Providers:
        return () if dialect.library else exporters(exports_of).get((namespace, text), ())

    return Surroundings(name, dialect, [module.interface for module in beneath.values()], find, providers)


def check_module(
    name: str,
    source: Source,
    parsed: ParsedModule,
    imports: Sequence[Imports],
    library: Library,
    memory: Memory,
    pause: Callable[[], None] = lambda: None,
) -> Module:
    dialect, diagnostics = parsed.dialect, list(parsed.diagnostics)
    implicit = implicit_imports(dialect, imports, library)
    imported = scope_of(imports, implicit, dialect.qt, diagnostics)
    imported.doubtful = any(isinstance(each, tree.Broken) and each.form == "import" for each in parsed.declarations)
    # Literals and `do` stand for the Prelude's classes, so a user's module always sees its instances.
    prelude = None if dialect.library else library(IMPLICIT_PRELUDE)
    everything = [*implicit, *imports]
    beneath = reach(prelude, *(module for _, module in everything))
    setting, latest = (parsed.header, list(imports)), memory.latest
    if latest and latest[0] == setting and (revision := after_small_edit(latest[1], parsed.declarations)):
        interface = latest[2]
    else:
        around = surroundings(name, dialect, beneath, library)
        revision = Revision(around, imported, parsed.header, parsed.declarations, memory, pause)
        revision.own_diagnostics += conflicts(revision.world, reach(prelude), imports)
        interface = revision.check(is_program=name == "Main")
    memory.latest = (setting, revision, interface)
    diagnostics += revision.diagnostics
    return Module(
        source, parsed.places, interface, diagnostics, beneath, revision.definitions, None, everything, revision
    )


def conflicts(world: World, earlier: dict[str, Module], imports: Sequence[Imports]) -> list[Diagnostic]:
    """Declarations that no module has seen together yet must agree. The library agrees with itself.

    Of two instances that conflict, the later is withdrawn from the world, so that its uses do not fail as well.
    """
    found: list[Diagnostic] = []
    for declaration, module in imports:
        arriving = reach(module)
        old = [each for name, each in earlier.items() if name not in arriving and each.interface.collected]
        new = [each for name, each in arriving.items() if name not in earlier and each.interface.collected]
        earlier = earlier | arriving
        pairs = [(first, second) for second in new for first in old if not (first.version and second.version)]
        if pairs:
            so_far = replace(world.surroundings, visible=[each.interface for each in earlier.values()])
            cx = new_context(Environment(World(so_far, world.scope)), Outcome())
            note, offenders = _conflict(cx.solver, pairs, as_a_whole=not found)
            world.surroundings.withdrawn |= offenders
            if note:
                message = cx.say(("this import conflicts with an earlier one: {}", note))
                found.append(Diagnostic("bad-declaration", declaration.module, message))
    return found


def _conflict(
    solver: Solver, pairs: Sequence[tuple[Module, Module]], as_a_whole: bool
) -> tuple[Note | None, set[Name]]:
    """What is wrong with the whole stays wrong, so that is looked for only until the first conflict."""
    try:
        offenders = {
            other.name: note
            for first, second in pairs
            for key, later in second.interface.collected.items()
            if key[1] == INSTANCES.tag and isinstance(key[2], Symbol)
            for one in first.interface.collected.get(key, ())
            for other in later
            if (note := solver.conflict(one, other))
        }
        return next(iter(offenders.values()), None) or (solver.incoherence() if as_a_whole else None), set(offenders)
    except OverBudget:
        return ("its instances are too many to check against the rules",), set()
