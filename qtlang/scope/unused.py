"""The top-level bindings and the imports that nothing uses."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from qtlang.diagnostics import Diagnostic, Span
from qtlang.names import Name, split_qualifier
from qtlang.scope.imports import Source, selection
from qtlang.scope.names import Exports, Namespace, Scope
from qtlang.syntax import tree

Use = tuple[Namespace, str]  # A name as it is written.


def unused(span: Span, what: str) -> Diagnostic:
    return Diagnostic("unused", span, f"{what} is never used", "warning")


def unused_bindings(
    binders: dict[str, Span], roots: Iterable[Use], uses: Callable[[str], Iterable[Use]], scope: Scope
) -> Iterator[Diagnostic]:
    """A binding is used if the roots lead to it, so one that only calls itself is not."""
    own = scope.own.names["value"]
    reached: set[str] = set()
    for namespace, written in (pending := list(roots)):
        text = split_qualifier(written)[1]
        if text in binders and text not in reached and own[text] in (scope.meanings(namespace, written) or ()):
            reached.add(text)
            pending += uses(text)
    return (unused(site, f"`{text}`") for text, site in binders.items() if text not in reached and text[0] != "_")


def unused_imports(imports: Sequence[Source], uses: set[Use], reexported: set[str]) -> Iterator[Diagnostic]:
    """`import M ()` is there for its instances."""
    for declaration, exports in imports:
        qualifier = (declaration.alias or declaration.module).name
        if exports is None or qualifier in reexported or (declaration.items == [] and not declaration.hiding):
            continue
        prefixes = (f"{qualifier}.",) if declaration.qualified else ("", f"{qualifier}.")
        chosen = selection(declaration, exports)
        used = {
            name
            for namespace, names in chosen.names.items()
            for text, name in names.items()
            if any((namespace, prefix + text) in uses for prefix in prefixes)
        }
        if not used:
            yield unused(declaration.module, f"the import of `{declaration.module.name}`")
        elif not declaration.hiding:
            idle = [item for item in declaration.items or () if not _is_used(item, exports, used)]
            yield from (unused(item, f"the import of `{item.name.name}`") for item in idle)


def _is_used(item: tree.Item, exports: Exports, used: set[Name]) -> bool:
    name = exports.names["type" if item.namespace == "type" else "value"].get(item.name.name)
    return name is None or name in used or any(exports.parents.get(each) == name for each in used)
