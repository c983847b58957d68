"""The inputs so far as the text of one file."""

import re
import textwrap
from collections.abc import Iterator

from qtlang.diagnostics import Span
from qtlang.infer import prompt
from qtlang.names import Name, parenthesised
from qtlang.service.files import File, Files, Loader, real_path, suffix_of
from qtlang.service.modules import Module
from qtlang.service.prompt.answers import Saved
from qtlang.service.prompt.differences import differences, errors, other_types
from qtlang.service.prompt.mentions import Edit, Mention, edited
from qtlang.service.prompt.selection import Selection, entities
from qtlang.service.prompt.state import Input, State, revision_of
from qtlang.syntax import tree
from qtlang.syntax.dialect import HASKELL, PROMPT
from qtlang.types.environment import SCHEMES, Environment
from qtlang.types.printing import Printer
from qtlang.types.schemes import ERROR_SCHEME

# What the saved file says once, at its top.
_PREAMBLE = re.compile(r"^\{-#\s*(?i:LANGUAGE)\b[^#]*#-\}[ \t]*\n?", re.MULTILINE)


def saved(state: State, files: Files, path: str) -> Saved:
    suffix = suffix_of(path)
    selection = Selection(state)

    def checked(text: str) -> Module:
        return Loader(files).load(File(path, real_path(path), suffix, text))

    # One dialect holds for the whole file. Where that gives a value another type, a signature may restore the first.
    file = checked(_text(selection, suffix, set()))
    if drifted := {name for name, _, _ in other_types(selection, file)}:
        signed = checked(_text(selection, suffix, drifted))
        file = min(file, signed, key=lambda each: (len(errors(each)), len(list(other_types(selection, each)))))
    renamed = {(name.text, new): None for (_, name), new in selection.renamed.items()}
    return Saved(file.source.text, tuple(renamed), tuple(differences(selection, file)))


def _text(selection: Selection, suffix: str, signed: set[Name]) -> str:
    sections = [*_preamble(selection, suffix), *(_section(selection, each, signed) for each in selection.kept)]
    sections += [textwrap.indent(each.text.strip(), "-- ") for each in selection.left_out]
    text = "\n\n".join(filter(None, sections)) + "\n"
    return textwrap.indent(text, "> ") if suffix == ".lhs" else text


def _preamble(selection: Selection, suffix: str) -> Iterator[str]:
    usual, wanted = (PROMPT if suffix == ".qt" else HASKELL).extensions, selection.state.dialect.extensions
    off = [each.removeprefix("No") if each.startswith("No") else f"No{each}" for each in sorted(usual - wanted)]
    yield "\n".join(f"{{-# LANGUAGE {each} #-}}" for each in (*sorted(wanted - usual), *off))
    if (loaded := selection.state.loaded) and (header := revision_of(loaded).header) and header.name.name != "Main":
        yield f"module {header.name.name} where"
    imports = [text for each in selection.state.inputs for text in each.imports]
    named = (declaration for each in selection.kept for declaration, _ in each.module.imports if not declaration.end)
    imports += [f"import qualified {declaration.module.name}" for declaration in named if declaration.qualified]
    yield "\n".join(dict.fromkeys(imports))


def _section(selection: Selection, entered: Input, signed: set[Name]) -> str:
    module, text = entered.module, entered.text
    cuts = list(_cuts(selection, entered, text))
    respelt = [edit for each in selection.mentions[module.name] if (edit := _respelt(selection, each))]
    if not revision_of(module).world.surroundings.dialect.qt:  # Haskell's `f.g` must not come to select a field.
        dots = (each.start for each in selection.mentions[module.name] if each.written == ".")
        respelt += [Edit(at, at + 1, " . ") for at in dots if not text[at + 1].isspace() and text[at + 1] != ")"]
    edits = cuts + [each for each in respelt if not any(cut.start <= each.start < cut.end for cut in cuts)]
    places = [module.locate(each) for each in entered.syntax]
    if entered.kind == "value":
        name = selection.saved_as(Name(module.name, prompt.IT))
        body = textwrap.dedent(edited(text, edits)).strip("\n")
        pieces = [f"{name} =\n{textwrap.indent(body, '  ')}" if "\n" in body else f"{name} = {body}"]
    elif all(text[place.start - 1 : place.start] in ("", "\n") for place in places):
        pieces = [_PREAMBLE.sub("", edited(text, edits))]
    else:  # They are in a `let`, or are indented, or share lines.
        pieces = [_lifted(text, place.start, place.end, edits) for place in places]
    signatures = [
        _signature(selection, name) for space, name in entities(entered) if space == "value" and name in signed
    ]
    lines = (line.rstrip() for line in "\n".join([*signatures, *pieces]).split("\n"))
    return re.sub(r"\n{3,}", "\n\n", "\n".join(lines)).strip("\n")


def _respelt(selection: Selection, mention: Mention) -> Edit | None:
    namespace, name = mention.namespace, mention.meaning
    if name.module in selection.inputs:
        new = selection.renamed.get((namespace, name), name.text)
    elif mention.may_be_qualified and selection.present.scope.meanings(namespace, mention.written) != (name,):
        new = selection.present.scope.spelling(namespace, name) or mention.written
    else:
        new = mention.written
    return None if new == mention.written else Edit(mention.start, mention.start + len(mention.written), new)


def _cuts(selection: Selection, entered: Input, text: str) -> Iterator[Edit]:
    """What the preamble says, and what later inputs have replaced."""
    module, revision = entered.module, revision_of(entered.module)
    spans: list[Span] = [declaration for declaration, _ in module.imports if declaration.end]
    spans += [revision.header] if revision.header else []
    admitted = (each for unit in revision.units for each in unit.outcome.admitted.items())
    spans += [span for span, name in admitted if name in selection.state.withdrawn]
    spans += [each for each in selection.replaced_defaults if each in entered.syntax]
    for declaration in entered.syntax:
        if isinstance(declaration, tree.DataDeclaration) and any(each in spans for each in declaration.deriving):
            place = module.locate(declaration)
            left = ", ".join(each.name for each in declaration.deriving if each not in spans)
            yield Edit(text.rindex("deriving", place.start, place.end), place.end, left and f"deriving ({left})")
    for place in (module.locate(span) for span in spans if not isinstance(span, tree.TypeConstructor)):
        yield Edit(place.start, place.end, "")


def _signature(selection: Selection, name: Name) -> str:
    env, scope = Environment(selection.present.world), selection.present.scope
    printer = Printer(lambda each: selection.renamed.get(("type", each)) or scope.display(each), env.spell)
    return f"{parenthesised(selection.saved_as(name))} :: {printer.scheme(env.get(SCHEMES, name) or ERROR_SCHEME)}"


def _lifted(text: str, start: int, end: int, edits: list[Edit]) -> str:
    """One declaration, moved to the margin."""
    margin = " " * len(text[text.rfind("\n", 0, start) + 1 : start].expandtabs())
    shift = len(margin) - start
    inside = [Edit(each.start + shift, each.end + shift, each.text) for each in edits if start <= each.start < end]
    first, *rest = textwrap.dedent(edited(margin + text[start:end], inside)).lstrip().split("\n")
    indent = "  " if any(line[:1].strip() for line in rest) else ""  # Between braces, a line may start anywhere.
    return "\n".join([first, *(indent + line for line in rest)])
