"""The door to the service: documents that can be edited, checked and asked about."""

from collections.abc import Callable, Sequence

from qtlang.service.answers import Binding, Cancelled, Hover, Problem, Source
from qtlang.service.explain import Explainer
from qtlang.service.files import File, Files, Loader
from qtlang.service.modules import Module
from qtlang.service.room import room


class Analysis:
    """What is known about one version of a document."""

    def __init__(self, module: Module) -> None:
        self.module = module
        self.source: Source = module.source
        self.problems: list[Problem] = module.all_problems()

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
        with room():
            return Explainer(self.module).hover(offset)


class Document:
    def __init__(self, files: Files, file: File) -> None:
        self._files, self._file = files, file

    def edit(self, text: str) -> None:
        """From now on this text stands for the file, also in the modules that import it."""
        self._file.buffer = text

    def close(self) -> None:
        self._file.buffer = None
        self._files.forget(self._file)

    def check(self, cancelled: Callable[[], bool] | None = None) -> Analysis:
        """Raises `OSError` if it has no text and cannot be read, and `Cancelled` once `cancelled` says so."""

        def pause() -> None:
            if cancelled is not None and cancelled():
                raise Cancelled

        with room():
            return Analysis(Loader(self._files, pause).load(self._file))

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

    def document(self, path: str) -> Document:
        """Until it is edited, it is what the file holds at each check."""
        file = self.files.at(path)
        file.label = path
        return Document(self.files, file)

    def untitled(self, label: str, suffix: str = ".qt") -> Document:
        return Document(self.files, File(label, None, suffix, ""))
