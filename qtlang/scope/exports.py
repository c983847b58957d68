"""What a module's export list offers."""

from qtlang.diagnostics import Diagnostic, Span
from qtlang.names import Name, split_qualifier
from qtlang.scope.names import NAMESPACES, Exports, Namespace, Scope, ambiguity, did_you_mean, label_of
from qtlang.syntax import tree


def export_all(items: list[tree.Item] | None, scope: Scope, diagnostics: list[Diagnostic]) -> Exports:
    if items is None:
        return scope.own
    exporter = _Exporter(scope, diagnostics)
    for item in items:
        if item.namespace == "module":
            exporter.module(item.name)
        else:
            exporter.entity(item.namespace, item)
    return exporter.exports


class _Exporter:
    def __init__(self, scope: Scope, diagnostics: list[Diagnostic]) -> None:
        self.scope = scope
        self.diagnostics = diagnostics
        self.exports = Exports()
        self.clashing: set[Span] = set()  # One item may bring many names, but is one mistake.
        self.parents = scope.imported.parents | scope.own.parents
        self.members: dict[Name, dict[str, Name]] = {}
        for member, parent in self.parents.items():
            self.members.setdefault(parent, {})[label_of(member)] = member

    def entity(self, namespace: Namespace, item: tree.Item) -> None:
        written = item.name.name
        meanings = self.scope.meanings(namespace, written)
        if meanings is None:
            return
        if not meanings:
            hint = did_you_mean(self.scope.similar(namespace, written))
            self._report(item.name, f"`{written}` is exported, but is not in scope{hint}")
        elif len(meanings) > 1:
            self._report(item.name, ambiguity(written, meanings))
        else:
            self._add(namespace, meanings[0], item)
            if namespace == "type":
                self._members(meanings[0], item)

    def _members(self, parent: Name, item: tree.Item) -> None:
        members = self.members.get(parent, {})
        for member in members.values() if item.everything else ():
            self._add("value", member, item)
        for ident in item.members or ():
            if found := members.get(split_qualifier(ident.name)[1]):
                self._add("value", found, ident)
            else:
                self._report(ident, f"no constructor, field or method `{ident.name}` of `{parent.text}` is in scope")

    def module(self, module: tree.Ident) -> None:
        """`module M` is all that is in scope both as `x` and as `M.x`."""
        scope = self.scope
        if module.name != scope.title and module.name not in scope.imported.qualifiers:
            self._report(module, f"`module {module.name}` is exported, but is not imported")
            return
        for namespace in NAMESPACES:
            imported = scope.imported.names[namespace]
            own = scope.own.names[namespace]
            for name in own.values() if module.name == scope.title else ():
                self._add(namespace, name, module)
            for text, meanings in imported.items():
                for name in imported.get(f"{module.name}.{text}", ()):
                    if name in meanings and not (scope.shadowing and text in own):
                        self._add(namespace, name, module)

    def _add(self, namespace: Namespace, name: Name, span: Span) -> None:
        known = self.exports.names[namespace].setdefault(name.text, name)
        if known != name:
            if span not in self.clashing:
                self._report(span, f"two exports clash on the name `{name.text}`")
            self.clashing.add(span)
        elif namespace == "value" and name in self.parents:
            self.exports.parents[name] = self.parents[name]

    def _report(self, span: Span, message: str) -> None:
        self.diagnostics.append(Diagnostic("scope", span, message))
