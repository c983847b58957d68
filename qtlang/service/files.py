"""Finds and loads users' modules, from open buffers or from disk. A module is checked again only if it must be."""

import contextlib
import difflib
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from qtlang.diagnostics import Diagnostic, Rejected
from qtlang.scope.names import did_you_mean
from qtlang.service import library
from qtlang.service.answers import Source
from qtlang.service.modules import Imports, Module, check_module
from qtlang.service.revision import Memory
from qtlang.syntax import tree
from qtlang.syntax.encoding import decode
from qtlang.syntax.reader import ParsedModule, Reader

SUFFIXES = (".qt", ".hs", ".lhs")
# A missing module under one of these names is taken to be some package's, and not the user's own.
_PACKAGE_ROOTS = {
    *("Codec", "Control", "Crypto", "Data", "Database", "Debug", "Foreign", "GHC", "Graphics", "Language"),
    *("Network", "Numeric", "System", "Test", "Text", "Type", "Unsafe"),
    *("Criterion", "Diagrams", "Distribution", "Lens", "Linear", "Math", "Options", "Prelude", "Sound", "Web"),
}


def suffix_of(label: str) -> str:
    """The one that decides the file's dialect."""
    suffix = Path(label).suffix.lower()
    return suffix if suffix in SUFFIXES else ".qt"


def real_path(label: str) -> Path:
    """The same under all of a file's names. A pipe has none, and nor has anything in a folder that was deleted."""
    with contextlib.suppress(OSError):
        if os.path.exists(path := os.path.realpath(label)) or not os.path.exists(label):
            return Path(path)
    return Path(label)


def cause(failure: Exception) -> str:
    if isinstance(failure, IsADirectoryError):
        return "it is a folder, not a file"
    return (failure.strerror if isinstance(failure, OSError) else None) or str(failure)


def cannot_read(label: str, failure: OSError) -> str:
    return f"cannot read {label}: {cause(failure)}"


@dataclass(eq=False)
class File:
    """One text and all that is remembered about it."""

    label: str
    path: Path | None
    suffix: str
    buffer: str | None = None  # While a front has it open, this stands for what is on disk.
    reader: Reader = field(init=False)
    memory: Memory = field(default_factory=Memory)
    parsed: tuple[str, ParsedModule] | None = None
    checked: tuple[object, Module] | None = None  # With all that it was made from.

    def __post_init__(self) -> None:
        self.is_library = self.path is not None and self.path.is_relative_to(library.FOLDER)
        self.reader = Reader(self.suffix, library=self.is_library)

    def read(self) -> tuple[str, ParsedModule, list[Diagnostic]]:
        """Raises `OSError` if the file is not open and cannot be read."""
        text, faults = (self.buffer, []) if self.buffer is not None or not self.path else decode(self.path.read_bytes())
        text = text or ""
        if self.parsed is None or self.parsed[0] != text:
            parsed = self.reader.read(text)
            if self.parsed and (_title(parsed), parsed.dialect) != (_title(self.parsed[1]), self.parsed[1].dialect):
                self.memory = Memory()
            self.parsed = (text, parsed)
        return *self.parsed, faults


def _title(parsed: ParsedModule) -> str:
    return parsed.header.name.name if parsed.header else "Main"


class Files:
    def __init__(self, search: Sequence[str]) -> None:
        self.search = list(search)
        self._known: dict[Path, File] = {}

    def at(self, label: str) -> File:
        path = real_path(label)
        if path not in self._known:
            self._known[path] = File(label, path, suffix_of(label))
        return self._known[path]

    def forget(self, file: File) -> None:
        if file.path:
            self._known.pop(file.path, None)

    def is_present(self, label: str) -> bool:
        known = self._known.get(real_path(label))
        return (known is not None and known.buffer is not None) or os.path.exists(label)


@dataclass
class Loader:
    """One pass over a file and all that it imports."""

    files: Files
    pause: Callable[[], None] = lambda: None
    _done: dict[File, Module] = field(default_factory=dict)
    _importers: dict[File, str] = field(default_factory=dict)

    def load(self, file: File) -> Module:
        if file not in self._done:
            text, parsed, faults = file.read()
            self._importers[file] = title = _title(parsed)
            root = _root(file, title)
            imports = [self.resolve(declaration, root, faults, file.is_library) for declaration in parsed.imports]
            del self._importers[file]
            inputs = (text, file.label, [module for _, module in imports], [fault.message for fault in faults])
            if file.checked is None or file.checked[0] != inputs:
                # The library's modules go on importing their own namesake of a user's module.
                name = f"{title} (not the library's)" if title in library.paths() and not file.is_library else title
                parsed = replace(parsed, diagnostics=faults + parsed.diagnostics)
                source = Source(file.label, text)
                file.checked = (
                    inputs,
                    check_module(name, source, parsed, imports, library.load, file.memory, self.pause),
                )
            self._done[file] = file.checked[1]
        return self._done[file]

    def resolve(
        self, declaration: tree.Import, root: str | None, faults: list[Diagnostic], inner: bool = False
    ) -> Imports:
        """With `inner`, the importer is part of the library, and may see its inner modules."""
        name = declaration.module
        try:
            if not inner and (file := self._find(name.name, root)):
                return declaration, self._import(file, name)
            if library.is_public(name.name) or (inner and name.name in library.paths()):
                return declaration, library.load(name.name)
            raise Rejected(_not_found(name))
        except Rejected as rejected:
            faults += [rejected.diagnostic] if rejected.diagnostic else []
            return declaration, None

    def _find(self, name: str, root: str | None) -> File | None:
        for folder in [*([] if root is None else [root]), *self.files.search]:
            for suffix in SUFFIXES:
                label = os.path.join(folder, *name.split(".")) + suffix
                if self.files.is_present(label) and not (file := self.files.at(label)).is_library:
                    return file
        return None

    def _import(self, file: File, name: tree.Ident) -> Module:
        if file in self._importers:
            chain = list(self._importers.values())[list(self._importers).index(file) :]
            cycle = ", which imports ".join(f"`{each}`" for each in (*chain[1:], chain[0]))
            raise Rejected(Diagnostic("scope", name, f"the imports form a cycle: `{chain[0]}` imports {cycle}"))
        try:
            module = self.load(file)
        except OSError as error:
            raise Rejected(Diagnostic("scope", name, cannot_read(file.label, error))) from None
        if (title := module.name.partition(" ")[0]) != name.name:
            faults = [each for each in module.problems() if (each.severity, each.code) == ("error", "syntax")]
            if title == "Main" and faults:  # The fault may hide the header.
                raise Rejected(Diagnostic("scope", name, f"cannot read {file.label}: {faults[0].message}"))
            message = f"{file.label} holds the module `{title}`, not `{name.name}`"
            raise Rejected(Diagnostic("scope", name, f"{message}\nIt should start with `module {name.name} where`."))
        return module


def _root(file: File, title: str) -> str | None:
    """The folder under which the file's path spells its module's name, or else the file's own."""
    if file.path is None:
        return None
    folder, parents = os.path.dirname(file.label), tuple(title.split(".")[:-1])
    if parents and Path(os.path.abspath(folder)).parts[-len(parents) :] == parents:
        return _up(folder, len(parents))
    return folder


def _up(folder: str, count: int) -> str:
    above = os.path.normpath(os.path.join(folder, *[os.pardir] * count))
    return "" if above == os.curdir else above


def _not_found(name: tree.Ident) -> Diagnostic:
    slips = difflib.get_close_matches(name.name, filter(library.is_public, library.paths()), n=1, cutoff=0.9)
    slips = [each for each in slips if abs(len(each) - len(name.name)) < 2]
    if name.name.split(".")[0] in _PACKAGE_ROOTS and not slips:
        return Diagnostic("unsupported", name, f"qtlang's library has no module `{name.name}`")
    hint = did_you_mean(slips or [f"Data.{name.name}"] * library.is_public(f"Data.{name.name}"))
    where = f"\nThere is no {name.name.replace('.', '/')}.qt, .hs or .lhs beside this module or in a search folder."
    return Diagnostic("scope", name, f"cannot find the module `{name.name}`{hint or where}")
