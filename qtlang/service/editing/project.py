"""The files around a document, and what has been derived from each."""

import contextlib
import os
import weakref
from collections.abc import Callable, Iterator, Sequence

from qtlang.service import library
from qtlang.service.answers import Source
from qtlang.service.editing.index import Index
from qtlang.service.editing.outline import Outline
from qtlang.service.files import SUFFIXES, File, Files, Loader
from qtlang.service.modules import Module

_NOT_SOURCES = ("node_modules", "dist-newstyle", "__pycache__")


class Project:
    def __init__(self, files: Files, opened: weakref.WeakSet[File]) -> None:
        self.files, self.opened = files, opened
        self.roots: Sequence[str] = ()  # The folders whose files are searched for references and symbols.
        self.pause: Callable[[], None] = lambda: None  # Called during a search, and may raise to abandon it.
        self._outlines: weakref.WeakKeyDictionary[File, Outline] = weakref.WeakKeyDictionary()
        self._indexes: weakref.WeakKeyDictionary[File, Index] = weakref.WeakKeyDictionary()

    def outline(self, file: File) -> Outline:
        """Raises `OSError` if the file is not open and cannot be read."""
        text, parsed, _ = file.read()
        known = self._outlines.get(file)
        if known is None or known.parsed is not parsed or known.source.path != file.label:
            known = self._outlines[file] = Outline(Source(file.label, text), parsed, file.suffix == ".lhs", known)
        return known

    def index(self, file: File, module: Module) -> Index:
        """The module is the file's latest."""
        known = self._indexes.get(file)
        if known is None or known.module is not module:
            known = self._indexes[file] = Index(self, module, self.outline(file), known)
        return known

    def outline_of(self, module: Module | None) -> Outline | None:
        if module is None:
            return None
        own = next((file for file in self.opened if file.label == module.source.path), None)
        try:
            return self.outline(own or self.files.at(module.source.path))
        except OSError:
            return None

    def outline_named(self, title: str, root: str | None) -> Outline | None:
        """Of the user's module that an import of this name would find."""
        for folder in self._import_folders(root):
            for path in (os.path.join(folder, *title.split(".")) + suffix for suffix in SUFFIXES):
                with contextlib.suppress(OSError):
                    if self.files.is_present(path):
                        return self.outline(self.files.at(path))
        return None

    def _import_folders(self, root: str | None) -> list[str]:
        return [*([] if root is None else [root]), *self.files.search]

    def beneath(self, module: Module, name: str) -> Module | None:
        return module.beneath.get(name) or library.load(name)

    def indexes_with(self, words: Sequence[str], near: Sequence[str]) -> Iterator[Index]:
        """The modules whose source contains one of the words, checked."""
        for file in self._sources(near):
            self.pause()
            try:
                if any(map(_text(file).__contains__, words)):
                    yield self.index(file, Loader(self.files, self.pause).load(file))
            except OSError:
                continue

    def outlines(self) -> Iterator[Outline]:
        for file in self._sources([]):
            self.pause()
            try:
                yield self.outline(file)
            except OSError:
                continue

    def _sources(self, near: Sequence[str]) -> list[File]:
        """The open files, those under the roots, and those that could be modules under the other folders."""
        paths = [path for root in self.roots for path in _walk(root, _may_hold_sources)]
        paths += [path for folder in (*near, *self.files.search) for path in _walk(folder, _may_hold_modules)]
        found = sorted((file for file in self.opened if file.buffer is not None), key=lambda file: file.label)
        return [file for file in dict.fromkeys([*found, *map(self.files.at, paths)]) if not file.is_library]

    def module_names(self, folder: str | None) -> list[str]:
        """What a module whose root is the folder could import."""
        found = [name for name in library.paths() if library.is_public(name)]
        for root in self._import_folders(folder):
            stems = (os.path.splitext(os.path.relpath(path, root))[0] for path in _walk(root, _may_hold_modules))
            found += [stem.replace(os.sep, ".") for stem in stems if _may_hold_modules(os.path.basename(stem))]
        return list(dict.fromkeys(found))


def root_of(outline: Outline) -> str | None:
    """The folder in which its imports are looked for first. An untitled text has none."""
    path = outline.source.path
    if not os.path.isabs(path) and not os.path.exists(path):
        return None
    folder = os.path.dirname(os.path.abspath(path))
    return folder.removesuffix("".join(os.sep + part for part in outline.title.split(".")[:-1]))


def _text(file: File) -> str:
    if file.buffer is not None or file.path is None:
        return file.buffer or ""
    return file.path.read_text(encoding="utf-8", errors="replace")


def _walk(root: str, enters: Callable[[str], bool]) -> Iterator[str]:
    for folder, inner, names in os.walk(root):
        inner[:] = sorted(filter(enters, inner))
        paths = (os.path.join(folder, name) for name in sorted(names) if name.endswith(SUFFIXES))
        yield from filter(os.path.isfile, paths)


def _may_hold_sources(name: str) -> bool:
    return not name.startswith(".") and name not in _NOT_SOURCES


def _may_hold_modules(name: str) -> bool:
    return name[:1].isupper() and name.replace("'", "").isidentifier()
