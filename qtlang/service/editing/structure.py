"""A module's symbols and folds, which need no check, and the sort of thing that each of its names is."""

import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from qtlang.diagnostics import Span
from qtlang.scope.bindings import pattern_variables
from qtlang.service.editing.answers import Colour, Fold, Kind, Symbol
from qtlang.service.editing.index import Index
from qtlang.service.editing.mentions import Mention
from qtlang.service.editing.outline import Outline
from qtlang.service.editing.project import Project
from qtlang.service.room import room
from qtlang.syntax import tree
from qtlang.syntax.source import LINE_COMMENT, comment_end

MOST_SYMBOLS = 500  # In one answer to a search. The editor asks again as the query grows.
_COMMENTS = re.compile(rf"(?m)^[ \t]*(?:{LINE_COMMENT}(?:\n[ \t]*{LINE_COMMENT})+|(?P<nested>\{{-))")
_QUALIFIER = Colour("module", False, False)
_PLAIN_KINDS: dict[str, Kind] = {
    "type variable": "type variable",
    "field": "field",
    "label": "field",
    "implicit": "variable",
    "module": "module",
}


@room()
def symbols(outline: Outline) -> list[Symbol]:
    return _block(outline, outline.parsed.declarations, None)


@room()
def search_symbols(project: Project, query: str) -> list[tuple[Symbol, str]]:
    """Those whose names have the query's letters in order, the closest first, each with what contains it."""
    pattern = re.compile("".join(f"[^{each}]*+{each}" for each in map(re.escape, query)), re.IGNORECASE)
    found = []
    for outline in project.outlines():
        for symbol in symbols(outline):
            found.append((symbol, outline.title))
            if symbol.kind in ("type", "class"):
                found += [(each, symbol.name) for child in symbol.children for each in (child, *child.children)]
    found = [each for each in found if each[0].kind != "instance" and pattern.match(each[0].name)]
    return sorted(found, key=lambda each: (query.lower() not in each[0].name.lower(), len(each[0].name)))[:MOST_SYMBOLS]


def _block(outline: Outline, declarations: Sequence[tree.Declaration], kind: Kind | None) -> list[Symbol]:
    """A function's clauses, with a signature just before them, are one symbol."""
    found: dict[object, Symbol] = {}
    for before, declaration in zip([None, *declarations], declarations, strict=False):
        is_value = isinstance(declaration, tree.Clause | tree.Signature)
        for symbol in _symbols(outline, declaration) if kind or not isinstance(declaration, tree.Signature) else ():
            key, start = symbol.name if is_value else symbol.location.start, symbol.extent.start
            if isinstance(before, tree.Signature) and [each.name for each in before.names] == [symbol.name]:
                start = outline.offset(before.start)
            if first := found.get(key):
                if start > first.extent.start and not (isinstance(before, tree.Clause) and before.name.name == key):
                    continue  # A default method, away from its signature.
                start, symbol = (
                    first.extent.start,
                    replace(symbol, location=first.location, children=first.children + symbol.children),
                )
            found[key] = replace(symbol, kind=kind or symbol.kind, extent=outline.between(start, symbol.extent.end))
    return list(found.values())


def _symbols(outline: Outline, node: Span) -> Iterator[Symbol]:
    def named(name: tree.Ident | tree.VariablePattern, kind: Kind, children: Sequence[Symbol] = ()) -> Symbol:
        return Symbol(name.name, kind, outline.name(name, name.name), outline.locate(node), tuple(children))

    match node:
        case tree.Clause():
            yield named(node.name, "function" if node.patterns else "variable", _block(outline, node.right.where, None))
        case tree.PatternBinding():
            yield from (named(each, "variable") for each in pattern_variables(node.pattern))
        case tree.Signature():
            yield from (named(each, "function") for each in node.names)
        case tree.DataDeclaration():
            yield named(node.name, "type", [each for part in node.constructors for each in _symbols(outline, part)])
        case tree.ConstructorDeclaration():
            yield named(node.name, "constructor", [each for part in node.fields for each in _symbols(outline, part)])
        case tree.Field() if node.label:
            yield named(node.label, "field")
        case tree.SynonymDeclaration():
            yield named(node.name, "type")
        case tree.ClassDeclaration():
            yield named(node.name, "class", _block(outline, node.body, "method"))
        case tree.OverDeclaration() | tree.PrimitiveDeclaration():
            yield named(node.name, "function")
        case tree.InstanceDeclaration():
            title, methods = " ".join(outline.written(node.head).split()), _block(outline, node.body, "method")
            yield Symbol(
                f"instance {title}", "instance", outline.locate(node.head), outline.locate(node), tuple(methods)
            )
        case tree.Broken() if node.form != "signature":
            yield from (named(each, "type") for each in node.types)
            yield from (named(each, "function") for each in node.values if not node.types)


@room()
def folds(outline: Outline) -> list[Fold]:
    """They nest, and no two start on one line."""

    def lines(start: int, end: int) -> tuple[int, int]:
        return outline.source.line_and_column(start)[0], outline.source.line_and_column(max(end - 1, start))[0]

    def over(first: Span, last: Span) -> tuple[int, int]:
        return lines(outline.offset(first.start), outline.offset(last.end))

    imports = outline.parsed.imports
    found = [Fold(*over(imports[0], imports[-1]), "imports")] if imports else []
    for _, group in itertools.groupby(
        outline.items, lambda each: each.name.name if type(each) is tree.Clause else each
    ):
        items = list(group)
        found.append(Fold(*over(items[0], items[-1])))
        found += [Fold(*over(node, node)) for item in items for node in outline.blocks(item)]
    for comment in _COMMENTS.finditer(outline.text):
        end = comment_end(outline.text, comment.start("nested")) if comment["nested"] else comment.end()
        found += [Fold(*lines(comment.start(), end), "comment")] if end else []
    nested: list[Fold] = []
    around: list[Fold] = []
    for fold in sorted((each for each in found if each.last > each.first), key=lambda each: (each.first, -each.last)):
        around = [each for each in around if each.last >= fold.first]
        if not around or (around[-1].first < fold.first and fold.last <= around[-1].last):
            around.append(fold)
            nested.append(fold)
    return nested


@room()
def colours(index: Index, start: int, end: int) -> list[tuple[int, int, Colour]]:
    """The stretch of each name whose meaning is known, in order. A qualifier is a name of its own."""
    outline, found = index.outline, []
    known: dict[object, Colour | None] = {}  # Most names are mentioned many times.
    for item in outline.items_within(start, end):
        for mention in outline.mentions(item):
            written, frame = mention.written, mention.home()
            if frame:
                key: object = (frame.of_patterns, mention.declares)
            else:
                key = (written, mention.sort, mention.declares, mention.owner, mention.via)
            if key not in known:
                known[key] = _colour(index, mention)
            if colour := known[key]:
                first = bare = outline.name_start(mention.node, written)
                if "." in written and (bare := outline.bare(mention).start) > first:
                    found.append((first, bare - 1, _QUALIFIER))
                found.append((bare, first + len(written), colour))
    return found


def _colour(index: Index, mention: Mention) -> Colour | None:
    if kind := _PLAIN_KINDS.get(mention.sort):
        return Colour(kind, mention.declares, False)
    if frame := mention.home():
        return Colour("parameter" if frame.of_patterns else "variable", mention.declares, False)
    entity = index.entity(mention)
    home = entity and index.home(entity.name)
    return entity and Colour(index.kind(entity.sort, entity.name), mention.declares, bool(home and home.version))
