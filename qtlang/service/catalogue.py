"""Which modules the library has, and what each exports, known without loading them."""

import functools
from collections.abc import Callable
from pathlib import Path

from qtlang import cache
from qtlang.scope.names import Exports, Namespace
from qtlang.types.environment import Providers

FOLDER = Path(__file__).resolve().parent.parent / "library"
_Index = dict[tuple[Namespace, str], Providers]
_index: _Index = {}


@functools.cache
def paths() -> dict[str, Path]:
    return {".".join(path.relative_to(FOLDER).with_suffix("").parts): path for path in sorted(FOLDER.rglob("*.qt"))}


def is_public(name: str) -> bool:
    return name in paths() and not name.startswith("Qt.")


def exporters(exports_of: Callable[[str], Exports | None]) -> _Index:
    if not _index:
        _index.update(
            cache.cached(
                "exports", cache.source_digest("library/**/*.qt", "service/catalogue.py"), lambda: _build(exports_of)
            )
        )
    return _index


def _build(exports_of: Callable[[str], Exports | None]) -> _Index:
    """The shallower module comes first, and then the one that defines the name."""
    ranked: dict[tuple[Namespace, str], list[tuple[tuple[bool, int, bool], str, str]]] = {}
    for module in filter(is_public, paths()):
        exports = exports_of(module) or Exports()
        for namespace, names in exports.names.items():
            for text, name in names.items():
                parent = exports.parents.get(name) if text[0].isupper() or text[0] == ":" else None
                rank = (module.startswith("Subtype"), module.count("."), name.module != module)
                ranked.setdefault((namespace, text), []).append(
                    (rank, module, parent.text if parent and namespace == "value" else "")
                )
    return {key: tuple(entry[1:] for entry in sorted(entries)) for key, entries in ranked.items()}
