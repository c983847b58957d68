"""What import declarations bring into scope."""

from collections.abc import Sequence

from qtlang.diagnostics import Diagnostic
from qtlang.scope.names import NAMESPACES, Exports, Imported, Namespace, did_you_mean, label_of, near_spellings
from qtlang.syntax import tree

# An import declaration with its module's exports, or None if the module could not be loaded.
Source = tuple[tree.Import, Exports | None]


def import_all(
    explicit: Sequence[Source], implicit: Sequence[Source], shadowing: bool, diagnostics: list[Diagnostic]
) -> Imported:
    """With `shadowing`, an explicit import hides an implicit one instead of clashing with it."""
    imported = Imported()
    for source in explicit:
        _add(imported, source, diagnostics, yielding=False)
    for source in implicit:
        _add(imported, source, diagnostics, yielding=shadowing)
    return imported


def _add(imported: Imported, source: Source, diagnostics: list[Diagnostic], yielding: bool) -> None:
    declaration, exports = source
    qualifier = (declaration.alias or declaration.module).name
    prefixes = [f"{qualifier}."] if declaration.qualified else ["", f"{qualifier}."]
    imported.qualifiers[qualifier] = None
    imported.modules.add(declaration.module.name)
    if exports is None:
        _doubt(imported, None if declaration.hiding else declaration.items, prefixes)
        return
    chosen, failed = _select(declaration, exports, diagnostics)
    _doubt(imported, failed, prefixes)
    for namespace in NAMESPACES:
        known = imported.names[namespace]
        for text, name in chosen.names[namespace].items():
            for prefix in prefixes:
                before = known.get(prefix + text, ())
                if name not in before and not (yielding and before):
                    known[prefix + text] = (*before, name)
    values = chosen.names["value"].values()
    imported.parents.update((name, exports.parents[name]) for name in values if name in exports.parents)


def _doubt(imported: Imported, items: list[tree.Item] | None, prefixes: list[str]) -> None:
    if items is None or any(item.everything for item in items):
        imported.doubtful_qualifiers.update(prefix.removesuffix(".") for prefix in prefixes)
    for item in items or ():
        for ident in (item.name, *(item.members or ())):
            imported.doubtful_names.update(prefix + ident.name for prefix in prefixes)


def selection(declaration: tree.Import, exports: Exports) -> Exports:
    return _select(declaration, exports, [])[0]


def _select(
    declaration: tree.Import, exports: Exports, diagnostics: list[Diagnostic]
) -> tuple[Exports, list[tree.Item]]:
    """The part of the exports that the declaration asks for, and the items that it asks for in vain."""
    if declaration.items is None:
        return exports, []
    listed, failed = Exports(), []
    for item in declaration.items:
        fault = _take(item, declaration, exports, listed)
        if fault and not declaration.hiding:  # As in GHC, hiding what is not there is harmless.
            diagnostics.append(fault)
            failed.append(item)
    if not declaration.hiding:
        return listed, failed
    rest = {
        namespace: {text: name for text, name in names.items() if text not in listed.names[namespace]}
        for namespace, names in exports.names.items()
    }
    return Exports(rest), []


def _take(item: tree.Item, declaration: tree.Import, exports: Exports, listed: Exports) -> Diagnostic | None:
    text, module = item.name.name, declaration.module.name
    namespace: Namespace = "type" if item.namespace == "type" else "value"
    values = exports.names["value"]
    if declaration.hiding and item.members is None and not item.everything and text in values:
        listed.names["value"][text] = values[text]  # A hiding list may name a constructor by itself.
    name = exports.names[namespace].get(text)
    if name is None:
        hint = did_you_mean(near_spellings(text, list(exports.names[namespace])))
        if parent := exports.parents.get(values[text]) if text in values else None:
            hint = f"\nIt is a constructor: import it as `{parent.text}({text})`."
        return Diagnostic("scope", item.name, f"`{module}` does not export `{text}`{hint}")
    listed.names[namespace][text] = name
    members = {label_of(member): member for member in exports.members(name)} if namespace == "type" else {}
    wanted = members if item.everything else [ident.name for ident in item.members or ()]
    listed.names["value"].update((members[member].text, members[member]) for member in wanted if member in members)
    for ident in item.members or ():
        if ident.name not in members:
            return Diagnostic("scope", ident, f"`{module}` exports no `{ident.name}` that belongs to `{text}`")
    return None
