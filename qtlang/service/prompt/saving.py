"""The inputs so far as one file.

A definition that was replaced is left out, unless another still uses it: then it gets a new name. The file is checked,
and compared with the session, so that whatever one module cannot express is told and not just lost.
"""

import re
import textwrap
from collections.abc import Iterator

from qtlang import core
from qtlang.diagnostics import Span
from qtlang.infer import prompt
from qtlang.names import OVERLOADED, Name, parenthesised
from qtlang.scope.names import NAMESPACES, Namespace
from qtlang.service.answers import Problem
from qtlang.service.files import File, Files, Loader, real_path, suffix_of
from qtlang.service.modules import Module
from qtlang.service.prompt.answers import Saved
from qtlang.service.prompt.mentions import Edit, Mention, edited, mentions
from qtlang.service.prompt.state import Input, State, revision_of
from qtlang.service.prompt.translation import parts, variants
from qtlang.syntax import tree
from qtlang.syntax.dialect import HASKELL, PROMPT
from qtlang.syntax.source import program_text
from qtlang.types.environment import SCHEMES, Environment
from qtlang.types.printing import Printer
from qtlang.types.schemes import ERROR_SCHEME
from qtlang.types.terms import has_error

_Entity = tuple[Namespace, Name]
# What the saved file says once, at its top.
_PREAMBLE = re.compile(r"^\{-#\s*(?i:LANGUAGE)\b[^#]*#-\}[ \t]*\n?", re.MULTILINE)


def saved(state: State, files: Files, path: str) -> Saved:
    suffix = suffix_of(path)
    plan = _Plan(state)

    def checked(text: str) -> Module:
        return Loader(files).load(File(path, real_path(path), suffix, text))

    # One dialect holds for the whole file. Where that gives a value another type, a signature may restore the first.
    file = checked(plan.text(suffix, set()))
    if drifted := {name for name, _, _ in plan.other_types(file)}:
        signed = checked(plan.text(suffix, drifted))
        file = min(file, signed, key=lambda each: (len(_errors(each)), len(list(plan.other_types(each)))))
    renamed = {(name.text, new): None for (_, name), new in plan.renamed.items()}
    return Saved(file.source.text, tuple(renamed), tuple(plan.differences(file)))


def _errors(file: Module) -> list[Problem]:
    return [each for each in file.all_problems() if each.severity == "error"]


def _entities(entered: Input) -> list[_Entity]:
    own = ((namespace, name) for namespace in NAMESPACES for name in entered.names.names[namespace].values())
    return [(namespace, name) for namespace, name in own if name.module != OVERLOADED]


class _Plan:
    def __init__(self, state: State) -> None:
        self.state, self.present = state, revision_of(state.module())
        self.inputs = {each.module.name: each for each in state.inputs}
        self.mentions = {name: mentions(each) for name, each in self.inputs.items()}
        needed = self._needed()
        self.left_out: list[Input] = []  # What an action returned is no definition, and nor is what builds on it.
        self.kept: list[Input] = []
        for each in (each for name, each in self.inputs.items() if name in needed):
            is_lost = each.kind == "result" or any(other.module.name in self._uses(each) for other in self.left_out)
            (self.left_out if is_lost else self.kept).append(each)
        self.renamed: dict[_Entity, str] = {}
        self._rename()

    def _uses(self, entered: Input) -> set[str]:
        meanings = (mention.meaning.module for mention in self.mentions[entered.module.name])
        return {module for module in meanings if module in self.inputs}

    def _is_visible(self, namespace: Namespace, name: Name) -> bool:
        return self.present.scope.meanings(namespace, name.text) == (name,)

    def _needed(self) -> set[str]:
        """The inputs that define something in scope, those that they use, and the instances for their types."""
        needed: set[str] = set()
        while True:
            more = [each for name, each in self.inputs.items() if name not in needed and self._is_needed(each, needed)]
            if not more:
                return needed
            for each in more:
                needed.add(each.module.name)
                more += [self.inputs[name] for name in self._uses(each) - needed]
                needed |= self._uses(each)

    def _is_needed(self, entered: Input, needed: set[str]) -> bool:
        if entered.kind == "file":
            return True
        if entered.kind != "declarations":
            return any(name.text != prompt.IT and self._is_visible(space, name) for space, name in _entities(entered))
        if any(self._is_visible(*entity) for entity in _entities(entered)):
            return True
        module = entered.module
        if any(isinstance(each, tree.DefaultDeclaration) for each in entered.syntax):
            return True
        standing = {item.name for items in module.interface.collected.values() for item in items} - self.state.withdrawn
        heads = [module.locate(each.head) for each in entered.syntax if isinstance(each, tree.InstanceDeclaration)]
        subjects = {
            mention.meaning.module
            for mention in self.mentions[module.name]
            if not heads or any(head.start <= mention.start < head.end for head in heads)
        }
        return bool(standing) and subjects & self.inputs.keys() <= needed

    def _rename(self) -> None:
        written = "\n".join(each.module.source.text for each in self.kept)
        for entered in self.kept:
            chosen: dict[str, str] = {}  # A type and its constructor stay namesakes.
            for namespace, name in _entities(entered):
                if not self._is_visible(namespace, name) and " " not in name.text:
                    new = chosen.setdefault(
                        name.text, next(each for each in variants(name.text) if each not in written)
                    )
                    self.renamed[namespace, name] = new
                    written += f"\n{new}"

    # The text

    def text(self, suffix: str, signed: set[Name]) -> str:
        sections = [*self._preamble(suffix), *(self._section(each, signed) for each in self.kept)]
        sections += [textwrap.indent(self._source(each).strip(), "-- ") for each in self.left_out]
        text = "\n\n".join(filter(None, sections)) + "\n"
        return textwrap.indent(text, "> ") if suffix == ".lhs" else text

    def _preamble(self, suffix: str) -> Iterator[str]:
        usual, wanted = (PROMPT if suffix == ".qt" else HASKELL).extensions, self.state.dialect.extensions
        off = [each.removeprefix("No") if each.startswith("No") else f"No{each}" for each in sorted(usual - wanted)]
        yield "\n".join(f"{{-# LANGUAGE {each} #-}}" for each in (*sorted(wanted - usual), *off))
        if (loaded := self.state.loaded) and (header := revision_of(loaded).header) and header.name.name != "Main":
            yield f"module {header.name.name} where"
        imports = [
            self._source(each)[place.start : place.end]
            for each in self.state.inputs
            for place in (each.module.locate(declaration) for declaration, _ in each.module.imports if declaration.end)
        ]
        named = (declaration for each in self.kept for declaration, _ in each.module.imports if not declaration.end)
        imports += [f"import qualified {declaration.module.name}" for declaration in named if declaration.qualified]
        yield "\n".join(dict.fromkeys(imports))

    def _source(self, entered: Input) -> str:
        source = entered.module.source
        return program_text(source.text, suffix_of(source.path) == ".lhs")[0]

    def _section(self, entered: Input, signed: set[Name]) -> str:
        module, text = entered.module, self._source(entered)
        cuts = list(self._cuts(entered, text))
        respelt = [edit for each in self.mentions[module.name] if (edit := self._respelt(each))]
        if not revision_of(module).world.surroundings.dialect.qt:  # Haskell's `f.g` must not come to select a field.
            dots = (each.start for each in self.mentions[module.name] if each.written == ".")
            respelt += [Edit(at, at + 1, " . ") for at in dots if not text[at + 1].isspace() and text[at + 1] != ")"]
        edits = cuts + [each for each in respelt if not any(cut.start <= each.start < cut.end for cut in cuts)]
        places = [module.locate(each) for each in entered.syntax]
        if entered.kind == "value":
            name = self._saved_as(Name(module.name, prompt.IT))
            body = textwrap.dedent(edited(text, edits)).strip("\n")
            pieces = [f"{name} =\n{textwrap.indent(body, '  ')}" if "\n" in body else f"{name} = {body}"]
        elif all(text[place.start - 1 : place.start] in ("", "\n") for place in places):
            pieces = [_PREAMBLE.sub("", edited(text, edits))]
        else:  # They are in a `let`, or are indented, or share lines.
            pieces = [_lifted(text, place.start, place.end, edits) for place in places]
        signatures = [
            self._signature(name) for space, name in _entities(entered) if space == "value" and name in signed
        ]
        lines = (line.rstrip() for line in "\n".join([*signatures, *pieces]).split("\n"))
        return re.sub(r"\n{3,}", "\n\n", "\n".join(lines)).strip("\n")

    def _respelt(self, mention: Mention) -> Edit | None:
        namespace, name = mention.namespace, mention.meaning
        if name.module in self.inputs:
            new = self.renamed.get((namespace, name), name.text)
        elif mention.may_be_qualified and self.present.scope.meanings(namespace, mention.written) != (name,):
            new = self.present.scope.spelling(namespace, name) or mention.written
        else:
            new = mention.written
        return None if new == mention.written else Edit(mention.start, mention.start + len(mention.written), new)

    def _cuts(self, entered: Input, text: str) -> Iterator[Edit]:
        """What the preamble says, and what later inputs have replaced."""
        module, revision = entered.module, revision_of(entered.module)
        spans: list[Span] = [declaration for declaration, _ in module.imports if declaration.end]
        spans += [revision.header] if revision.header else []
        admitted = (each for unit in revision.units for each in unit.outcome.admitted.items())
        spans += [span for span, name in admitted if name in self.state.withdrawn]
        defaults = [each for other in self.kept for each in other.syntax if isinstance(each, tree.DefaultDeclaration)]
        spans += [each for each in defaults[:-1] if each in entered.syntax]
        for declaration in entered.syntax:
            if isinstance(declaration, tree.DataDeclaration) and any(each in spans for each in declaration.deriving):
                place = module.locate(declaration)
                left = ", ".join(each.name for each in declaration.deriving if each not in spans)
                yield Edit(text.rindex("deriving", place.start, place.end), place.end, left and f"deriving ({left})")
        for place in (module.locate(span) for span in spans if not isinstance(span, tree.TypeConstructor)):
            yield Edit(place.start, place.end, "")

    def _signature(self, name: Name) -> str:
        env, scope = Environment(self.present.world), self.present.scope
        printer = Printer(lambda each: self.renamed.get(("type", each)) or scope.display(each), env.spell)
        return f"{parenthesised(self._saved_as(name))} :: {printer.scheme(env.get(SCHEMES, name) or ERROR_SCHEME)}"

    def _saved_as(self, value: Name) -> str:
        return self.renamed.get(("value", value), value.text)

    # The comparison

    def differences(self, file: Module) -> Iterator[str]:
        for each in self.left_out:
            names = ", ".join(f"`{name.text}`" for _, name in _entities(each)) or "an instance"
            yield f"what an action returned cannot be saved, so the input for {names} is only a comment"
        for error in _errors(file):
            line = error.location.source.line_and_column(error.location.start)[0]
            yield f"{error.location.source.path}:{line} has an error: {error.message.splitlines()[0]}"
        for each in self.kept:
            yield from self._older_evidence(each)
            yield from self._renamed_constructors(each)
        for name, was, now in self.other_types(file):
            yield f"`{self._saved_as(name)}` has the type `{now}` in the file, and not `{was}`"

    def _older_evidence(self, entered: Input) -> Iterator[str]:
        for name, value in entered.module.definitions.items():
            used = {part.name for part in parts(value) if isinstance(part, core.Global)} & self.state.withdrawn
            if used and not any(name.text.endswith(each.text) for each in used):
                user, older = (re.sub(r"Input\d+ \(at the prompt\)\.", "", each.text) for each in (name, min(used)))
                yield f"`{user}` uses the earlier `{older}`, but a file has room for only the later one"

    def _renamed_constructors(self, entered: Input) -> Iterator[str]:
        for declaration in entered.syntax:
            if isinstance(declaration, tree.DataDeclaration) and {"Show", "Read"} & {
                c.name for c in declaration.deriving
            }:
                members = [
                    name for name, parent in entered.names.parents.items() if parent.text == declaration.name.name
                ]
                if renamed := [name for name in members if ("value", name) in self.renamed]:
                    old, new = renamed[0].text, self.renamed["value", renamed[0]]
                    yield f"the earlier `{old}` is shown and read as `{new}`"

    def other_types(self, file: Module) -> Iterator[tuple[Name, str, str]]:
        """Each value whose type in the file is not the one that it has here, with both."""
        here, there = Environment(self.present.world), Environment(revision_of(file).world)
        for name in (name for each in self.kept for namespace, name in _entities(each) if namespace == "value"):
            before, after = here.get(SCHEMES, name), there.get(SCHEMES, Name(file.name, self._saved_as(name)))
            if before and after and not has_error(before.body, after.body):
                was = Printer(lambda each: self.renamed.get(("type", each), each.text), here.spell).scheme(before)
                now = Printer(lambda each: each.text, there.spell).scheme(after)
                yield from [(name, was, now)] if was != now else ()


def _lifted(text: str, start: int, end: int, edits: list[Edit]) -> str:
    """One declaration, moved to the margin."""
    margin = " " * len(text[text.rfind("\n", 0, start) + 1 : start].expandtabs())
    shift = len(margin) - start
    inside = [Edit(each.start + shift, each.end + shift, each.text) for each in edits if start <= each.start < end]
    first, *rest = textwrap.dedent(edited(margin + text[start:end], inside)).lstrip().split("\n")
    indent = "  " if any(line[:1].strip() for line in rest) else ""  # Between braces, a line may start anywhere.
    return "\n".join([first, *(indent + line for line in rest)])
