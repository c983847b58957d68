"""Renames a thing wherever it is mentioned, or refuses if that would change what any name means."""

import itertools
from collections.abc import Sequence

from qtlang.names import OVERLOADED, is_operator, split_qualifier
from qtlang.scope.names import Namespace, label_of
from qtlang.service.answers import Location
from qtlang.service.editing.answers import Edit, Refused
from qtlang.service.editing.drafts import parser_for
from qtlang.service.editing.edits import applied, joined, keeping_layout
from qtlang.service.editing.index import Entity, Index
from qtlang.service.editing.mentions import Frame, Mention, descendants
from qtlang.service.editing.navigation import mentions_in, users
from qtlang.service.editing.outline import Outline
from qtlang.service.room import room
from qtlang.syntax.lexer import class_of, tokenise
from qtlang.syntax.pieces import is_header
from qtlang.syntax.source import column_at
from qtlang.types.environment import FIELDS

_FORMS = {
    "VARID": "a word that starts with a small letter",
    "CONID": "a word that starts with a capital letter",
    "VARSYM": "an operator that does not start with `:`",
    "CONSYM": "an operator that starts with `:`",
}
_NOT_RENAMED = {
    "module": "a module cannot be renamed, as its file would have to move",
    "implicit": "an implicit parameter cannot be renamed, as any caller may bind it",
    "label": "the label of an anonymous record cannot be renamed, as it has no declaration",
    "field": "this label may be that of any record, so it cannot be renamed",
}


@room()
def renamable(index: Index, offset: int) -> Location:
    """The name that a renaming here would change. Raises `Refused`."""
    return index.outline.bare(_subject(index, offset)[0])


@room()
def rename(index: Index, offset: int, new: str) -> tuple[Edit, ...]:
    """Raises `Refused`."""
    entity = _subject(index, offset)[1]
    old = label_of(entity.name)
    new = new.strip().removeprefix("(").removesuffix(")")
    _check_form(old, new)
    edits: list[Edit] = []
    for user in users(index, entity, new) if new != old else ():
        _check_readable(user, entity)
        mentions = list(mentions_in(user, entity))
        _check_captures(user, entity, mentions, new)
        own = joined(keeping_layout(user.outline, [Edit(user.outline.bare(each), new) for each in mentions]))
        _check_shape(user.outline, own, new)
        edits += own
    return tuple(edits)


def _subject(index: Index, offset: int) -> tuple[Mention, Entity]:
    mention = index.outline.mention_at(offset)
    entity = index.entity(mention) if mention else None
    if mention is None or entity is None:
        raise Refused(f"`{mention.written}` is not in scope, or is ambiguous" if mention else "there is no name here")
    if entity.sort in _NOT_RENAMED:
        raise Refused(_NOT_RENAMED[entity.sort])
    home = index.home(entity.name) if entity.name.module not in ("", OVERLOADED) else index.module
    if home is None or home.version or index.env.dialect.library:
        raise Refused(f"`{mention.written}` belongs to the library")
    if entity.name == ("Main", "main") and index.outline.parsed.header:
        raise Refused("a program starts at `main`, so it must keep that name")
    return mention, entity


def _check_form(old: str, new: str) -> None:
    form, tokens = class_of(tokenise(old)[0]), tokenise(new)[:-1]
    if [(class_of(each), each.text) for each in tokens] != [(form, new)] or split_qualifier(new)[0] or new == ":":
        raise Refused(f"`{old}` needs a new name that is {_FORMS[form]}, and is neither qualified nor reserved")


def _place(outline: Outline, mention: Mention) -> str:
    return f"line {outline.source.line_and_column(outline.bare(mention).start)[0]} of `{outline.title}`"


def _check_readable(index: Index, entity: Entity) -> None:
    """Every mention that may be of the entity must be known to be so, or not to be."""
    outline, text = index.outline, label_of(entity.name)
    is_field = bool(entity.name.module and entity.sort == "value" and index.env.get(FIELDS, entity.name))
    for mention in outline.mentions_of(text):
        if entity.binder and outline.item_of(mention.node) is not outline.item_of(entity.binder):
            continue
        if mention.is_guessed:
            raise Refused(f"`{text}` is in a declaration that does not parse, at {_place(outline, mention)}")
        found = index.entity(mention)
        if is_field and found and found.sort == "field":
            raise Refused(f"`{text}` at {_place(outline, mention)} is a field of any record, and not only of this one")
        if found is None and entity.name in (index.scope.meanings(_namespace(entity), mention.written) or ()):
            raise Refused(f"`{text}` is ambiguous at {_place(outline, mention)}")


def _namespace(entity: Entity) -> Namespace:
    return "type" if entity.sort == "type" else "value"


def _check_captures(index: Index, entity: Entity, mentions: Sequence[Mention], new: str) -> None:
    outline, old = index.outline, label_of(entity.name)
    namesakes = [each for each in outline.mentions_of(new) if each.sort == entity.sort]
    for mention in mentions:
        if mention.written == old and _meets_first(mention, new, old):
            raise Refused(f"at {_place(outline, mention)}, `{new}` is already bound to something else")
    for mention in namesakes:
        if entity.sort == "type variable":
            found = index.entity(mention)
            is_captured = found is not None and found.binder is entity.binder
        elif entity.binder:
            inner = next((each for each in mention.frames() if _binds(each, entity, new)), None)
            is_captured = mention.written == new and inner is not None and new not in inner.binders
        else:
            spelling = mention.written.removesuffix(new) + old
            is_free = not (mention.home() or mention.owner or mention.via or mention.declares)
            is_free &= not (index.scope.shadowing and mention.written in index.scope.own.names[_namespace(entity)])
            is_captured = is_free and entity.name in (index.scope.meanings(_namespace(entity), spelling) or ())
        if is_captured:
            raise Refused(f"the `{new}` at {_place(outline, mention)} would no longer mean what it does")
    if not entity.binder:
        _check_top_level(index, entity, mentions, new)


def _binds(frame: Frame, entity: Entity, new: str) -> bool:
    return new in frame.binders or frame.binders.get(entity.name.text) is entity.binder


def _meets_first(mention: Mention, new: str, old: str) -> bool:
    """Whether a local `new` would be found before, or along with, what the mention means now."""
    frame = next((each for each in mention.frames() if new in each.binders or old in each.binders), None)
    return frame is not None and new in frame.binders


def _check_top_level(index: Index, entity: Entity, mentions: Sequence[Mention], new: str) -> None:
    namespace, scope, title = _namespace(entity), index.scope, index.outline.title
    is_home = entity.name.module == index.module.name
    if is_home and any(label_of(name) == new for name in scope.own.names[namespace].values()):
        raise Refused(f"`{title}` already defines `{new}`")
    exports = index.module.interface.exports.names[namespace]
    if new in exports and exports.get(entity.name.text) == entity.name:
        raise Refused(f"`{title}` already exports `{new}`")
    for mention in mentions:
        spelling = mention.written.removesuffix(label_of(entity.name)) + new
        is_looked_up = not (mention.declares or mention.via or mention.sort == "field" or (is_home and scope.shadowing))
        if is_looked_up and scope.meanings(namespace, spelling):
            raise Refused(f"at {_place(index.outline, mention)}, `{spelling}` is already in scope")


def _check_shape(outline: Outline, edits: Sequence[Edit], new: str) -> None:
    """A new name can fuse with its neighbours, or be a keyword in its place. Then the tree would differ."""
    for (start, end), inner in itertools.groupby(edits, lambda edit: outline.piece_at(edit.location.start)):
        before = outline.text[start:end]
        if _shape(outline, start, before) != _shape(outline, start, applied(before, inner, start)):
            hint = "; put spaces around the operator first" if is_operator(new) else ""
            line = outline.source.line_and_column(start)[0]
            raise Refused(
                f"with `{new}`, the declaration at line {line} of `{outline.title}` would read differently{hint}"
            )


def _shape(outline: Outline, start: int, text: str) -> list[type]:
    symbol = "header" if is_header(text) else "declarations"
    value = parser_for(outline.parsed.dialect).parse(symbol, text, 0, column_at(outline.text, start)).value
    return [type(node) for node in descendants(*(value if isinstance(value, list) else filter(None, [value])))]
