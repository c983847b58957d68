"""The modules that come with qtlang. Each is checked once for all runs, and loaded from the cache when first needed."""

import functools
import pickle
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

from qtlang import cache, core
from qtlang.diagnostics import Diagnostic, Span
from qtlang.names import Name
from qtlang.service.answers import Source
from qtlang.service.catalogue import FOLDER, is_public, paths
from qtlang.service.modules import Module, check_module
from qtlang.service.revision import Memory
from qtlang.structures import dataclass
from qtlang.syntax.places import Places
from qtlang.syntax.reader import Reader
from qtlang.types.environment import Interface

__all__ = ["FOLDER", "is_public", "load", "on_build", "paths"]

# All the code that a checked module depends on.
_CHECKER = (
    "*.py",
    "syntax/*.py",
    "syntax/*.lark",
    "scope/*.py",
    "types/*.py",
    "solver/**/*.py",
    "infer/*.py",
    *(f"service/{name}.py" for name in ("library", "modules", "revision", "units")),
)
# Each is told the name of a module that is not in the cache, before it is built.
on_build: list[Callable[[str], None]] = []


@dataclass(frozen=True, slots=True)
class _Entry:
    places: Places
    interface: Interface
    diagnostics: list[Diagnostic]
    version: str


class _Definitions(Mapping[Name, core.Expression]):
    """A run needs few of a module's definitions, so each is unpickled by itself."""

    def __init__(self, pickled: dict[Name, bytes]) -> None:
        self._pickled = pickled

    def __getitem__(self, name: Name) -> core.Expression:
        found: core.Expression = pickle.loads(self._pickled[name])
        return found

    def __iter__(self) -> Iterator[Name]:
        return iter(self._pickled)

    def __len__(self) -> int:
        return len(self._pickled)


@functools.cache
def _text(name: str) -> str:
    return paths()[name].read_text(encoding="utf-8")


@functools.cache
def _key(name: str) -> str:
    return cache.digest(cache.source_digest(*_CHECKER), _text(name))


def _version(closure: tuple[str, ...]) -> str:
    return cache.digest(*(_key(name) if name in paths() else "" for name in closure))


@functools.cache
def load(name: str) -> Module | None:
    if name not in paths():
        return None
    source = Source(str(paths()[name]), _text(name))
    entry = cache.load(f"interface-{name}", _key(name))
    if not isinstance(entry, _Entry) or entry.version != _version(entry.interface.closure):
        return _build(name, source)

    def definitions() -> Mapping[Name, core.Expression]:
        pickled = cache.load(f"core-{name}", entry.version)
        return _Definitions(pickled) if isinstance(pickled, dict) else _build(name, source).definitions

    beneath = {other: module for other in entry.interface.closure[:-1] if (module := load(other))}
    return Module(source, entry.places, entry.interface, entry.diagnostics, beneath, definitions, entry.version)


def _build(name: str, source: Source) -> Module:
    for tell in on_build:
        tell(name)
    parsed = Reader(".qt", library=True).read(source.text)
    imports = [(declaration, load(declaration.module.name)) for declaration in parsed.imports]
    checked = check_module(name, source, parsed, imports, load, Memory())
    diagnostics = [replace(d, span=Span(d.span.start, d.span.end), related=()) for d in checked.diagnostics]
    version = _version(checked.interface.closure)
    pickled = {key: pickle.dumps(value, pickle.HIGHEST_PROTOCOL) for key, value in checked.definitions.items()}
    cache.store(f"core-{name}", version, pickled)
    cache.store(f"interface-{name}", _key(name), _Entry(parsed.places, checked.interface, diagnostics, version))
    definitions = _Definitions(pickled)
    return Module(source, parsed.places, checked.interface, diagnostics, checked.beneath, lambda: definitions, version)
