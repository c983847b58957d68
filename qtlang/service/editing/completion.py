"""What could be written at the cursor."""

import functools
import heapq
import re
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from qtlang.names import Name, split_qualifier
from qtlang.scope.names import NAMESPACES, Namespace, label_of
from qtlang.service import library
from qtlang.service.editing.answers import Candidate, Completion, Kind
from qtlang.service.editing.documentation import documentation
from qtlang.service.editing.drafts import FILLER, PROBE, Draft, draft, piece_being_typed
from qtlang.service.editing.index import Entity, Index, is_function, observation_of, record_selected
from qtlang.service.editing.mentions import Mention
from qtlang.service.editing.project import root_of
from qtlang.service.room import room
from qtlang.syntax.extensions import SWITCHABLE
from qtlang.syntax.lexer import KEYWORDS, tokenise
from qtlang.types.declared import Class, DataType
from qtlang.types.environment import CONSTRUCTORS, FIELDS, TYPES
from qtlang.types.records import relation_and_label, row_of
from qtlang.types.terms import Con, Type, resolve, substitute

MOST = 100  # Candidates in one answer. The editor asks again as the word grows.
# Candidates are ranked by how well they match, and then by how near their definitions are.
_LOCAL, _OWN, _IMPORTED, _KEYWORD = range(4)
_WORD = re.compile(r"(?<![\w'])((?:[^\W\d_a-z][\w']*\.)*)([^\W\d][\w']*)?\Z")
_OPERATOR = re.compile(r"(?<![\w'])((?:[A-Z][\w']*\.)*)([!#$%&*+./<=>?@\\^|~:-]+)\Z")
_WORD_REST = re.compile(r"[\w']*")
_PRAGMA = re.compile(r"\{-#\s*LANGUAGE\s[\w\s,]*\Z", re.IGNORECASE)
_IMPORT = re.compile(r"import\s+(?:qualified\s+)?(?:(?P<module>[\w.']+)[^(]*(?P<list>\(.*))?\Z", re.DOTALL)


class _Offer(NamedTuple):
    """A candidate that is not yet described, as only the best few will be."""

    text: str
    nearness: int
    describe: Callable[[str], Candidate]


@room()
def complete(index: Index, offset: int) -> Completion:
    outline = index.outline
    line = outline.line_start(offset)
    word, operator = (each.search(outline.text, line, offset) for each in (_WORD, _OPERATOR))
    typed = word if word and (word[0] or not operator or operator[0] == ".") else operator
    if typed is None:
        return Completion(outline.between(offset, offset), ())
    start, qualifier, prefix = typed.start(), typed[1], typed[2] or ""
    before = outline.text[piece_being_typed(index, start)[0] : start]
    offers: Iterable[_Offer]
    if _PRAGMA.search(before):
        offers = _plain(SWITCHABLE, "keyword")
    elif not _is_code(before):
        offers = ()
    elif importing := _IMPORT.match(before):
        offers = _exports(index, importing["module"]) if importing["list"] else _modules(index, qualifier)
    elif outline.text[start - 1 : start] == "." and not prefix and not qualifier and not index.env.dialect.qt:
        offers = ()  # A composition.
    else:
        rest = _WORD_REST.match(outline.text, offset)
        found = draft(index, start, rest.end() if rest else offset) if typed is word else None
        offers = _names(index, found, qualifier, before)
        site = index.revision.top.sites["value"].get(prefix)
        if site and outline.offset(site.start) == start:  # The word itself is taken for a definition.
            offers = (each for each in offers if (each.text, each.nearness) != (prefix, _OWN))
    ranked = _ranked(offers, prefix)
    best = heapq.nsmallest(MOST, ranked, key=lambda each: each[0])
    candidates = tuple(offer.describe(offer.text) for _, offer in best)
    return Completion(outline.between(offset - len(prefix), offset), candidates, len(ranked) <= MOST)


def _is_code(before: str) -> bool:
    """As opposed to a comment or a string."""
    tokens = tokenise(f"{before} {PROBE}")[:-1]
    return bool(tokens) and tokens[-1].text == PROBE


def _ranked(offers: Iterable[_Offer], prefix: str) -> list[tuple[tuple[object, ...], _Offer]]:
    """The typed letters must come in order, from the candidate's first. Of two with one text, the first wins."""
    scattered = re.compile(
        "".join(f"[^{each}]*+{each}" if at else each for at, each in enumerate(map(re.escape, prefix))), re.IGNORECASE
    )
    distinct: dict[str, _Offer] = {}
    for offer in offers:
        if scattered.match(offer.text):
            distinct.setdefault(offer.text, offer)
    return [
        ((not text.startswith(prefix), offer.nearness, not text[0].isalpha(), len(text), text), offer)
        for text, offer in distinct.items()
    ]


def _plain(texts: Iterable[str], kind: Kind, nearness: int = _KEYWORD) -> list[_Offer]:
    return [_Offer(text, nearness, lambda text: Candidate(text, kind)) for text in texts]


def _described(index: Index, namespace: Namespace, name: Name, text: str) -> Candidate:
    read = functools.partial(room()(documentation), index, Entity(namespace, name))
    return Candidate(text, index.kind(namespace, name), index.shown(namespace, name) or "", read)


def _entities(index: Index, namespace: Namespace, names: Iterable[Name]) -> Iterator[_Offer]:
    return (_Offer(label_of(name), _OWN, functools.partial(_described, index, namespace, name)) for name in names)


def _modules(index: Index, qualifier: str) -> list[_Offer]:
    names = [name for name in index.project.module_names(root_of(index.outline)) if name != index.outline.title]
    offers = _plain([name.removeprefix(qualifier) for name in names if name.startswith(qualifier)], "module", _OWN)
    return offers if qualifier else offers + _plain(["qualified"], "keyword")


def _exports(index: Index, title: str) -> Iterator[_Offer]:
    module = next((module for each, module in index.module.imports if each.module.name == title), None)
    if module is None and library.is_public(title):
        module = library.load(title)
    elif module is None and (outline := index.project.outline_named(title, root_of(index.outline))):
        yield from _plain(outline.top.own.names["type"], "type")
        yield from _plain(map(label_of, outline.top.own.names["value"].values()), "variable")
    for namespace in reversed(NAMESPACES) if module else ():
        assert module is not None
        yield from _entities(index, namespace, module.interface.exports.names[namespace].values())


def _names(index: Index, found: Draft | None, qualifier: str, before: str) -> Iterator[_Offer]:
    probe = found.probe if found else None
    if found and probe and probe.sort in ("field", "label"):
        yield from _fields(found)
    elif probe and probe.owner and not (probe.declares and probe.owner.declares):
        yield from _members(index, probe.owner)
    elif found and probe and probe.sort == "type variable":
        variables = (each.written for each in found.mentions if each.sort == probe.sort and each is not probe)
        yield from _plain(() if qualifier else variables, "type variable", _LOCAL)
        yield from _in_scope(index, "type", qualifier)
    else:
        yield from _locals(found) if found and not qualifier else ()
        in_type = found is None and re.search(r"::|\A\s*(?:data|newtype|type|class|instance|module)\b", before)
        yield from _in_scope(index, "type", qualifier) if in_type else ()
        yield from _in_scope(index, "value", qualifier)
        yield from _plain(() if qualifier else KEYWORDS - {"_", "foreign"}, "keyword")


def _in_scope(index: Index, namespace: Namespace, qualifier: str) -> Iterator[_Offer]:
    scope = index.scope

    def describe(text: str) -> Candidate:
        meanings = scope.meanings(namespace, qualifier + text)
        return _described(index, namespace, meanings[0], text) if meanings else Candidate(text, "variable")

    if qualifier in ("", f"{scope.title}."):
        yield from (_Offer(text, _OWN, describe) for text in scope.own.names[namespace] if " " not in text)
    for written in scope.imported.names[namespace]:
        if written.startswith(qualifier) and " " not in written:
            text = written[len(qualifier) :]
            if text and ("." not in text or not split_qualifier(text)[0]):
                yield _Offer(text, _IMPORTED, describe)
    longer = (each.removeprefix(qualifier) for each in scope.imported.qualifiers if each.startswith(qualifier))
    yield from _plain(longer, "module")


def _locals(found: Draft) -> Iterator[_Offer]:
    binders = {text: span for frame in reversed(list(found.probe.frames())) for text, span in frame.binders.items()}
    printer = found.index.env.printer()

    def describe(text: str) -> Candidate:
        seen = observation_of(binders[text], found.observations)
        if seen is None:
            return Candidate(text, "variable")
        scheme = found.index.explainer.scheme(seen)
        return Candidate(text, "function" if is_function(scheme.body) else "variable", printer.scheme(scheme))

    return (_Offer(text, _LOCAL, describe) for text in binders if text not in (PROBE, FILLER))


def _members(index: Index, owner: Mention) -> Iterable[_Offer]:
    """The fields of a constructor, or the methods of a class."""
    entity = index.entity(owner)
    if entity and entity.sort == "value" and (constructor := index.env.get(CONSTRUCTORS, entity.name)):
        labels = (index.member(constructor.result.symbol.name, label) for label in constructor.core.labels)
        return _entities(index, "value", filter(None, labels))
    declared = index.env.get(TYPES, entity.name) if entity else None
    return _entities(index, "value", [each.name for each in declared.methods]) if isinstance(declared, Class) else ()


def _fields(found: Draft) -> Iterator[_Offer]:
    """Those of the record if its type is known. Otherwise those that it is known to have, and all in scope."""
    index, printer = found.index, found.index.env.printer()
    record = record_selected(observation_of(found.probe.node, found.observations))
    for label, t in _fields_of(found, record) if record else ():
        yield _Offer(label, _LOCAL, functools.partial(Candidate, kind="field", type=printer.show(t)))
    if record is None or not (isinstance(record, Con) or row_of(record)):
        members = (*index.scope.own.parents, *index.scope.imported.parents)
        yield from _entities(index, "value", (name for name in members if index.env.get(FIELDS, name)))


def _fields_of(found: Draft, record: Type) -> list[tuple[str, Type]]:
    if row := row_of(record):
        return row.fields
    if isinstance(record, Con):
        declared = found.index.env.get(TYPES, record.symbol.name) if record.symbol.name.module else None
        return [
            (label, substitute(t, record.arguments))
            for constructor in (declared.constructors if isinstance(declared, DataType) else ())
            for label, t in zip(constructor.core.labels, constructor.fields, strict=False)
        ]
    wanteds = [wanted for each in found.observations for wanted in each.wanteds]
    known = [*(each.predicate for each in wanteds), *(given.predicate for each in wanteds for given in each.givens)]
    labelled = ((relation_and_label(each), each.arguments) for each in known)
    return [
        (label, arguments[1])
        for (relation, label), arguments in labelled
        if relation == "has" and label != PROBE and resolve(arguments[0]) is record
    ]
