"""From a name to its definition, its references and its implementations."""

import os
from collections.abc import Iterator

from qtlang.names import OVERLOADED, split_qualifier
from qtlang.scope.names import label_of
from qtlang.service.answers import Location
from qtlang.service.editing.answers import Occurrence
from qtlang.service.editing.documentation import module_outline, site
from qtlang.service.editing.index import Entity, Index
from qtlang.service.editing.mentions import Mention, descendants, head_of
from qtlang.service.editing.outline import Outline
from qtlang.service.editing.project import root_of
from qtlang.service.modules import Module
from qtlang.service.room import room
from qtlang.syntax import tree
from qtlang.types.declared import Class, DataType
from qtlang.types.environment import INSTANCES, TYPES
from qtlang.types.terms import Symbol, key


def entity_at(index: Index, offset: int) -> Entity | None:
    mention = index.outline.mention_at(offset)
    return index.entity(mention) if mention else None


@room()
def definition(index: Index, offset: int) -> list[Location]:
    entity = entity_at(index, offset)
    if entity is None:
        return []
    text = label_of(entity.name)
    if entity.sort == "module":
        outline = module_outline(index, text)
        header = outline and outline.parsed.header
        return [outline.locate(header.name) if header else outline.between(0, 0)] if outline else []
    if entity.sort == "type variable":
        return [index.outline.bare(next(mentions_in(index, entity)))]
    if entity.binder:
        return [index.outline.name(entity.binder, text)]
    if entity.sort == "implicit":
        return [index.outline.bare(each) for each in mentions_in(index, entity) if each.declares]
    if entity.sort == "field":  # It may be that of any record with the label.
        names = [name for name in (*index.scope.own.parents, *index.scope.imported.parents) if label_of(name) == text]
    else:
        names = [entity.name] if entity.name.module else []
    sites = (site(index, "type" if entity.sort == "type" else "value", name) for name in names)
    found = [outline.name(span, text) for outline, span in filter(None, sites)]
    return found or (implementations(index, offset) if entity.name.module == OVERLOADED else [])


@room()
def highlights(index: Index, offset: int) -> list[Occurrence]:
    entity = entity_at(index, offset)
    return _occurrences(index, entity) if entity else []


@room()
def references(index: Index, offset: int) -> list[Occurrence]:
    entity = entity_at(index, offset)
    return [each for user in users(index, entity) for each in _occurrences(user, entity)] if entity else []


def _occurrences(index: Index, entity: Entity) -> list[Occurrence]:
    return [Occurrence(index.outline.bare(each), each.declares) for each in mentions_in(index, entity)]


def mentions_in(index: Index, entity: Entity) -> Iterator[Mention]:
    outline, text = index.outline, label_of(entity.name)
    if entity.binder:
        items = index.sharing_variables(outline.item_of(entity.binder))
        candidates = (each for item in items for each in outline.mentions(item) if each.written == text)
        return (each for each in candidates if index.entity(each) == entity)
    return (each for each in outline.mentions_of(text) if index.entity(each) == entity)


def users(index: Index, entity: Entity, *other_names: str) -> list[Index]:
    """The modules that see it and may mention it, or one of the other names."""
    if not entity.name.module and entity.sort != "module":
        return [index]
    home = index.home(entity.name)
    outlines = (index.outline, index.project.outline_of(home) if home and not home.version else None)
    near = [root for outline in outlines if outline and (root := root_of(outline))]
    others = index.project.indexes_with([label_of(entity.name), *other_names], list(dict.fromkeys(near)))
    return [index, *(each for each in others if each is not index and _same(each.home(entity.name), home))]


def _same(one: Module | None, other: Module | None) -> bool:
    """Two programs in one folder each have a `Main`, so the name does not tell."""
    if one is None or other is None:
        return one is other
    return os.path.realpath(one.source.path) == os.path.realpath(other.source.path)


@room()
def implementations(index: Index, offset: int) -> list[Location]:
    """A class's instances, a method's definitions in them, or the instances for a data type."""
    entity = entity_at(index, offset)
    if entity is None or not entity.name.module:
        return []
    owner = entity.name if entity.sort == "type" else index.scope.parent(entity.name)
    declared = index.env.get(TYPES, owner) if owner else None
    if owner is None or not isinstance(declared, Class if entity.sort == "value" else Class | DataType):
        return []
    method = entity.name.text if entity.sort == "value" else None
    subject = Entity("value" if method and owner == entity.name else "type", owner)
    near = users(index, subject)
    found = [each for user in near for each in _instances(user.outline, subject, method, user)]
    for module in index.module.beneath.values():
        is_searched = any(_same(module, user.module) for user in near)
        if (
            not is_searched
            and _has_instances(module, declared.symbol)
            and (outline := index.project.outline_of(module))
        ):
            found += _instances(outline, subject, method, None)
    return found


def _has_instances(module: Module, symbol: Symbol) -> bool:
    collected = module.interface.collected.items()
    return any(symbol in key(each.head) for at, items in collected if at[1] == INSTANCES.tag for each in items)


def _instances(outline: Outline, subject: Entity, method: str | None, index: Index | None) -> Iterator[Location]:
    """With no index, the module is known to have such instances, and the names in them are taken as written."""
    text = subject.name.text
    for item in dict.fromkeys(outline.item_of(each.node) for each in outline.mentions_of(text)):
        named = {
            each.node
            for each in outline.mentions(item)
            if split_qualifier(each.written)[1] == text and each.sort == subject.sort
            if index is None or index.entity(each) == subject
        }
        for node in descendants(item):
            if isinstance(node, tree.DataDeclaration):
                yield from (outline.locate(each) for each in node.deriving if each in named or node.name in named)
            elif isinstance(node, tree.InstanceDeclaration) and named & {head_of(node), *descendants(node.head)}:
                clauses = [each for each in node.body if isinstance(each, tree.Clause) and each.name.name == method]
                yield outline.name(clauses[0].name, clauses[0].name.name) if clauses else outline.locate(node.head)
