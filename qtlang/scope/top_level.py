"""Sorts a module's declarations by kind, and collects the names that they define."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import field

from qtlang.diagnostics import Diagnostic, Span
from qtlang.names import OVERLOADED, Name, split_qualifier
from qtlang.scope.bindings import Block, check_accompanied, gather, repeated
from qtlang.scope.free import type_names
from qtlang.scope.names import Exports, Namespace, Scope
from qtlang.structures import dataclass
from qtlang.syntax import tree
from qtlang.syntax.fixity import Fixity

TypeDeclaration = tree.DataDeclaration | tree.SynonymDeclaration | tree.ClassDeclaration | tree.OverDeclaration


@dataclass(slots=True)
class TopLevel:
    module: str
    block: Block
    own: Exports = field(default_factory=Exports)
    sites: dict[Namespace, dict[str, Span]] = field(default_factory=lambda: {"value": {}, "type": {}})
    types: list[TypeDeclaration] = field(default_factory=list)
    # In the order of the source, since of two that conflict the later is at fault.
    instances: list[tree.InstanceDeclaration | tree.DataDeclaration | tree.RuleDeclaration] = field(
        default_factory=list
    )
    coercions: list[tree.CoercionDeclaration] = field(default_factory=list)
    has_broken: bool = False
    shared_labels: set[str] = field(default_factory=set)  # Fields of several types. They have no selector functions.
    defaults: list[tree.DefaultDeclaration] = field(default_factory=list)
    primitives: list[tree.PrimitiveDeclaration] = field(default_factory=list)
    # Later definitions of a name that is taken. They define nothing.
    repeats: list[tuple[Span, Span, str]] = field(default_factory=list)

    def define(self, namespace: Namespace, text: str, site: Span, parent: Name | None = None) -> bool:
        first = self.sites[namespace].setdefault(text, site)
        if first is not site:
            self.repeats.append((site, first, text))
            return False
        name = self.own.names[namespace][text] = Name(self.module, text)
        if parent:
            self.own.parents[name] = parent
        return True


def top_level(module: str, declarations: list[tree.Declaration], qt: bool, diagnostics: list[Diagnostic]) -> TopLevel:
    top = TopLevel(module, gather(declarations, diagnostics))
    others = [each for each in declarations if not isinstance(each, tree.Clause | tree.Signature)]
    top.has_broken = any(isinstance(each, tree.Broken) for each in others)
    if qt:
        labels = Counter(label for each in others if isinstance(each, tree.DataDeclaration) for label in _labels(each))
        top.shared_labels = {label for label, count in labels.items() if count > 1}
    for declaration in others:
        _sort(top, declaration, diagnostics)
    block = top.block
    check_accompanied(block, [*top.sites["value"], *top.sites["type"], *overloaded_names(top)], diagnostics)
    for text, site in block.binders.items():
        top.define("value", text, site)
    for text in block.signatures.keys() - top.sites["value"].keys():
        top.define("value", text, block.signatures[text][0])  # Reported above, so its uses need not be.
    diagnostics += [repeated(site, first, f"`{text}` is defined twice") for site, first, text in top.repeats]
    return top


def _labels(declaration: tree.DataDeclaration) -> set[str]:
    return {field.label.name for each in declaration.constructors for field in each.fields if field.label}


def overloaded_names(top: TopLevel) -> dict[str, tree.Ident]:
    """Those that an `instance name :: type` is for, each at its first."""
    heads = [each.head for each in reversed(top.instances) if isinstance(each, tree.InstanceDeclaration)]
    return {head.name.name: head.name for head in heads if isinstance(head, tree.NamedPredicate)}


def declare_undeclared(top: TopLevel, scope: Scope) -> None:
    """An instance brings its name into scope, unless that is overloaded already. Such a name is its own class."""
    for text, ident in overloaded_names(top).items():
        meanings = scope.meanings("value", text)
        is_known = meanings is None or any(scope.parent(name) == name for name in meanings)
        if not is_known and text not in top.own.names["value"] and not split_qualifier(text)[0]:
            name = top.own.names["value"][text] = Name(OVERLOADED, text)
            top.own.parents[name], top.sites["value"][text] = name, ident


def _sort(top: TopLevel, declaration: tree.Declaration, diagnostics: list[Diagnostic]) -> None:
    if isinstance(declaration, tree.OverDeclaration):
        if top.define("value", declaration.name.name, declaration.name, Name(top.module, declaration.name.name)):
            top.types.append(declaration)
    elif isinstance(declaration, TypeDeclaration):
        _declare_type(top, declaration, diagnostics)
    elif isinstance(declaration, tree.InstanceDeclaration | tree.RuleDeclaration):
        top.instances.append(declaration)
    elif isinstance(declaration, tree.CoercionDeclaration):
        top.coercions.append(declaration)
    elif isinstance(declaration, tree.DefaultDeclaration):
        top.defaults.append(declaration)
    elif isinstance(declaration, tree.PrimitiveDeclaration):
        top.primitives.append(declaration)
        top.define("value", declaration.name.name, declaration.name)
    elif isinstance(declaration, tree.Broken) and declaration.form not in ("binding", "signature", "instance"):
        parent = Name(top.module, declaration.types[0].name) if declaration.types else None
        _define_guesses(top, "type", declaration.types, None)
        _define_guesses(top, "value", declaration.values, parent)


def _define_guesses(top: TopLevel, namespace: Namespace, idents: Iterable[tree.Ident], parent: Name | None) -> None:
    """A guess at what a broken declaration defines is never grounds for an error."""
    for ident in idents:
        if ident.name not in top.sites[namespace] and ident.name not in top.block.binders:
            top.own.names[namespace][ident.name] = name = Name(top.module, ident.name)
            top.own.guessed.add(name)
            if parent:
                top.own.parents[name] = parent


def _declare_type(top: TopLevel, declaration: TypeDeclaration, diagnostics: list[Diagnostic]) -> None:
    parent = Name(top.module, declaration.name.name)
    members = _members(declaration)
    if not top.define("type", parent.text, declaration.name):
        _define_guesses(top, "value", members, None)
        return
    top.types.append(declaration)
    for member in members:
        is_shared = member.name in top.shared_labels and isinstance(declaration, tree.DataDeclaration)
        top.define("value", f"{member.name} of {parent.text}" if is_shared else member.name, member, parent)
    if isinstance(declaration, tree.DataDeclaration) and declaration.deriving:
        top.instances.append(declaration)
    if isinstance(declaration, tree.ClassDeclaration):
        for item in declaration.body:
            if isinstance(item, tree.Broken):
                _define_guesses(top, "value", item.values, parent)
            elif isinstance(item, tree.FixityDeclaration):
                _class_fixity(top, item, diagnostics)


def _class_fixity(top: TopLevel, declaration: tree.FixityDeclaration, diagnostics: list[Diagnostic]) -> None:
    fixity = Fixity(declaration.associativity, declaration.precedence)
    for ident in declaration.operators:
        if (first := top.block.fixities.setdefault(ident.name, (ident, fixity))[0]) is not ident:
            diagnostics.append(repeated(ident, first, f"`{ident.name}` has two fixity declarations"))


def _members(declaration: TypeDeclaration) -> list[tree.Ident]:
    """Constructors and fields, or methods. Several constructors of one type may share a field."""
    if isinstance(declaration, tree.SynonymDeclaration | tree.OverDeclaration):
        return []
    if isinstance(declaration, tree.ClassDeclaration):
        return [name for item in declaration.body if isinstance(item, tree.Signature) for name in item.names]
    found: list[tree.Ident] = []
    earlier: set[str] = set()
    for constructor in declaration.constructors:
        labels = [field.label for field in constructor.fields if field.label and field.label.name not in earlier]
        found += (constructor.name, *labels)
        earlier.update(label.name for label in labels)
    return found


def written_types(declaration: TypeDeclaration) -> list[tree.Type]:
    if isinstance(declaration, tree.SynonymDeclaration):
        return [declaration.type]
    if isinstance(declaration, tree.OverDeclaration):
        return [*declaration.context, declaration.type]
    if isinstance(declaration, tree.ClassDeclaration):
        return [*declaration.context, *(item.type for item in declaration.body if isinstance(item, tree.Signature))]
    return [*declaration.context, *(field.type for each in declaration.constructors for field in each.fields)]


def mentioned_types(declaration: TypeDeclaration) -> list[str]:
    return [name.name for name in type_names(*written_types(declaration)) if not isinstance(name, tree.TypeVariable)]
