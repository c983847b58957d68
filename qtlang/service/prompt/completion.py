"""The ways to go on with the word before the cursor: a module, a field, or a name in scope."""

import os
import re
from collections.abc import Iterator, Sequence

from qtlang.infer import prompt
from qtlang.scope.names import NAMESPACES, Namespace
from qtlang.service import library
from qtlang.service.files import SUFFIXES
from qtlang.service.prompt.answers import Candidate, Refusal
from qtlang.service.prompt.catalogue import Catalogue
from qtlang.service.prompt.state import State
from qtlang.syntax.lexer import KEYWORDS
from qtlang.types.declared import DataType
from qtlang.types.environment import TYPES
from qtlang.types.records import row_of
from qtlang.types.terms import Con, Type, resolve, substitute

_WORD = re.compile(r"[\w'.]*\Z")
_QUALIFIED = re.compile(r"(?:[A-Z][\w']*\.)*[\w']*")
_IMPORT = re.compile(r"\s*import\s+(?:qualified\s+)?([\w.]*)(?:(?:\s+as\s+[\w.]+)?(?:\s+hiding)?\s*(\(.*))?")
# After these, and until an `=`, a word names a type or a class.
_TYPE_CONTEXT = re.compile(r"(::[^=)\]]*|^\s*(instance|class)\b((?!\bwhere\b).)*)(=>[^=]*)?\Z")


def completions(state: State, search: Sequence[str], before: str, namespace: Namespace | None) -> list[Candidate]:
    line = before.rpartition("\n")[2]
    word = next(_WORD.finditer(line[-200:]))[0]
    if imported := _IMPORT.fullmatch(line):
        return _exported(state, imported[1], word) if imported[2] else modules(state, search, word)
    catalogue = Catalogue(state.module(word))
    if not _QUALIFIED.fullmatch(word):
        return _fields(state, catalogue, *word.rsplit(".", 1))
    namespace = namespace or ("type" if _TYPE_CONTEXT.search(line) else None)
    return sorted(_names(catalogue, word, [namespace] if namespace else NAMESPACES[::-1]).values())


def _names(catalogue: Catalogue, word: str, namespaces: Sequence[Namespace]) -> dict[str, Candidate]:
    """A qualifier is offered as a whole, until it has been typed."""
    imported = catalogue.scope.imported
    found = {f"{each}.": "module" for each in imported.qualifiers if each.startswith(word) and word}
    found |= {each: "keyword" for each in KEYWORDS if each.startswith(word) and len(word) > 2 and "value" in namespaces}
    for namespace in namespaces:
        for text, (name, *_) in imported.names[namespace].items():
            is_qualified = text != name.text
            if text.startswith(word) and " " not in text and is_qualified <= (len(word) >= len(text) - len(name.text)):
                found[text] = f":: {catalogue.type_of(name) if namespace == 'value' else catalogue.kind_of(name)}"
    return {text: Candidate(text, len(word), detail) for text, detail in found.items()}


def _fields(state: State, catalogue: Catalogue, record: str, word: str) -> list[Candidate]:
    """Those of the record if its type is known, and otherwise all that are declared."""
    try:
        t = state.expression(record).unit.outcome.types[prompt.VALUE].body
    except Refusal:
        known = dict.fromkeys(catalogue.labels(), "field")
    else:
        known = {label: f":: {catalogue.env.printer().show(field)}" for label, field in _fields_of(catalogue, t)}
    found = [Candidate(label, len(word), detail) for label, detail in known.items() if label.startswith(word)]
    # If no field fits, the dot may compose functions.
    return found if found or not word else sorted(_names(catalogue, word, ["value"]).values())


def _fields_of(catalogue: Catalogue, t: Type) -> Iterator[tuple[str, Type]]:
    if row := row_of(t):
        yield from row.fields
    elif isinstance(t := resolve(t), Con) and t.symbol.name.module:
        declared = catalogue.env.get(TYPES, t.symbol.name)
        for constructor in declared.constructors if isinstance(declared, DataType) else ():
            fields = (substitute(field, t.arguments) for field in constructor.fields)
            yield from zip(constructor.core.labels, fields, strict=False)


def modules(state: State, search: Sequence[str], word: str) -> list[Candidate]:
    found = {name: "library" for name in library.paths() if library.is_public(name)}
    *parents, _ = word.split(".")
    for folder in (os.path.join(root or os.curdir, *parents) for root in (state.folder, *search)):
        for entry in os.listdir(folder) if os.path.isdir(folder) and os.access(folder, os.R_OK) else ():
            stem, suffix = os.path.splitext(entry)
            if stem[0].isupper() and stem.isidentifier() and suffix in SUFFIXES:
                found[".".join([*parents, stem])] = entry
            elif entry[0].isupper() and entry.isidentifier() and os.path.isdir(os.path.join(folder, entry)):
                found[".".join([*parents, entry, ""])] = "folder"
    return sorted(Candidate(name, len(word), detail) for name, detail in found.items() if name.startswith(word))


def _exported(state: State, module: str, word: str) -> list[Candidate]:
    found = state.beneath().get(module) or (library.load(module) if library.is_public(module) else None)
    catalogue = Catalogue(state.module())
    return sorted(
        Candidate(text, len(word), f":: {catalogue.type_of(name) if namespace == 'value' else catalogue.kind_of(name)}")
        for namespace, names in (found.interface.exports.names.items() if found else ())
        for text, name in names.items()
        if text.startswith(word) and text[0].isalpha() and " " not in text
    )
