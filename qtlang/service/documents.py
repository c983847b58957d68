"""The door to the service: documents that can be edited, checked and asked about."""

from __future__ import annotations

import functools
import itertools
import weakref
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from qtlang.service.answers import Binding, Cancelled, Hover, Problem, Source
from qtlang.service.explain import Explainer
from qtlang.service.files import File, Files, Loader
from qtlang.service.modules import Module
from qtlang.service.room import room
from qtlang.stack import with_roomy_stack

if TYPE_CHECKING:
    from qtlang.service.editing import Index, Outline, Project


class Analysis:
    """What is known about one version of a document."""

    def __init__(self, service: Service, file: File, module: Module) -> None:
        self._service, self._file, self.module = service, file, module
        self.source: Source = module.source
        self.problems: list[Problem] = module.all_problems(service.all_warnings)

    @property
    def index(self) -> Index:
        """For the questions of `qtlang.service.editing`. It holds until the document is edited."""
        return self._service.project.index(self._file, self.module)

    @property
    def failed(self) -> bool:
        return any(problem.severity == "error" for problem in self.problems)

    @property
    def imported_paths(self) -> list[str]:
        """The users' files that it depends on."""
        return [module.source.path for module in self.module.beneath.values() if not module.version]

    def bindings(self, explain: bool = False) -> list[Binding]:
        with room():
            return Explainer(self.module).bindings(explain)

    def hover(self, offset: int) -> Hover | None:
        from qtlang.service.editing import hover

        return hover(self.index, offset)


class Document:
    def __init__(self, service: Service, file: File) -> None:
        self._service, self._files, self._file = service, service.files, file
        service.opened.add(file)

    def edit(self, text: str) -> None:
        """From now on this text stands for the file, also in the modules that import it."""
        self._file.buffer = text

    def close(self) -> None:
        self._file.buffer = None
        self._files.forget(self._file)
        self._service.opened.discard(self._file)

    def outline(self) -> Outline:
        """Its structure, for which it need not be checked."""
        with room():
            return self._service.project.outline(self._file)

    def check(
        self, cancelled: Callable[[], bool] | None = None, progress: Callable[[int], None] | None = None
    ) -> Analysis:
        """Raises `OSError` if it has no text and cannot be read, and `Cancelled` once `cancelled` says so.

        `progress` is told, again and again, how many units of work are done.
        """
        done = itertools.count()

        def pause() -> None:
            if progress is not None:
                progress(next(done))
            if cancelled is not None and cancelled():
                raise Cancelled

        with room():
            module = with_roomy_stack(lambda: Loader(self._files, pause).load(self._file))
            return Analysis(self._service, self._file, module)

    @property
    def checked_again(self) -> list[str]:
        """The bindings that the latest revision had to check, a group to an entry."""
        return [
            " ".join(unit.outcome.types)
            for unit in self._file.memory.memo.performed
            if unit.outcome.types and unit.spans
        ]


class Service:
    def __init__(self, search: Sequence[str] = ()) -> None:
        """`search` lists the folders in which to look for imports."""
        self.files = Files(search)
        self.all_warnings = False  # Whether `incomplete-pattern` and `unused` are reported.
        self.opened: weakref.WeakSet[File] = weakref.WeakSet()

    @functools.cached_property
    def project(self) -> Project:
        from qtlang.service.editing import Project

        return Project(self.files, self.opened)

    def document(self, path: str, suffix: str | None = None) -> Document:
        """Until it is edited, it is what the file holds at each check. `suffix` overrides the path's own."""
        file = self.files.at(path)
        file.label = path
        if suffix is not None and suffix != file.suffix:
            vars(file).update(vars(File(path, file.path, suffix, file.buffer)))  # All that it remembers is void.
        return Document(self, file)

    def untitled(self, label: str, suffix: str = ".qt") -> Document:
        return Document(self, File(label, None, suffix, ""))
