"""Questions about the definitions at the prompt. None changes or runs anything, and each may raise `Refusal`."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NoReturn, ParamSpec, TypeVar

from qtlang import core
from qtlang.diagnostics import Diagnostic
from qtlang.infer import prompt
from qtlang.infer.annotations import Conversion, bound_variables
from qtlang.infer.context import Context
from qtlang.infer.kinding import Kinding, built_in
from qtlang.names import Name
from qtlang.scope.names import NAMESPACES, Exports, Namespace, did_you_mean
from qtlang.service.answers import Binding
from qtlang.service.explain import Explainer
from qtlang.service.files import Files, Loader
from qtlang.service.modules import Module
from qtlang.service.prompt import completion, proofs, saving
from qtlang.service.prompt.abandoning import abandoned_if
from qtlang.service.prompt.answers import Candidate, Description, Hierarchy, Marked, Proof, Refusal, Saved
from qtlang.service.prompt.catalogue import Catalogue
from qtlang.service.prompt.layout import lay_out
from qtlang.service.prompt.state import State, Typed, checked, insist, refuse, revision_of
from qtlang.service.prompt.translation import parts, translation
from qtlang.service.room import room
from qtlang.service.units import perform
from qtlang.syntax import tree
from qtlang.syntax.extensions import SWITCHABLE
from qtlang.syntax.prompt import PromptBind, PromptExpression, parse_input, parse_type
from qtlang.syntax.reader import ParsedModule
from qtlang.types.environment import TYPES
from qtlang.types.kinds import CONSTRAINT, Kind, KindVariable, settled, show_kind
from qtlang.types.terms import Symbol, Type

_P = ParamSpec("_P")
_T = TypeVar("_T")


def _roomy(method: Callable[_P, _T]) -> Callable[_P, _T]:
    @functools.wraps(method)
    def answer(*arguments: _P.args, **options: _P.kwargs) -> _T:
        with room():
            return method(*arguments, **options)

    return answer


class Inquiry:
    def __init__(self, state: State, files: Files) -> None:
        self._state, self._files = state, files

    def _catalogue(self, text: str) -> Catalogue:
        """What is in scope for this text, which may name modules of the library."""
        return Catalogue(self._state.module(text))

    # Explanations

    @_roomy
    def explain(self, text: str) -> Binding:
        """Of a name's definition, or of an expression."""
        home, name = _definition(self._catalogue(text), text) or (None, None)
        if home and name and home.revision and (unit := home.revision.value_units.get(name.text)):
            if any(diagnostic.severity == "error" for diagnostic in unit.outcome.diagnostics):
                raise Refusal(replace(home, diagnostics=unit.outcome.diagnostics).problems())
            explainer = Explainer(home)
            binding = next(each for each in explainer.bindings(False) if each.name == name.text)
            return replace(binding, explanation=explainer.explanations(unit).get(name.text))
        typed = (home and name and _expression_behind(home, name)) or self._state.expression(text)
        explanation = Explainer(typed.module).explanations(typed.unit).get(prompt.VALUE)
        return replace(typed.binding, type=typed.inferred, explanation=explanation)

    @_roomy
    def prove(self, text: str) -> Proof:
        proof = self._about_type(text, proofs.prove)
        return proof or refuse(text, "this uses a declaration that has an error")

    @_roomy
    def core(self, text: str, width: int) -> list[Marked]:
        """The translation of a name's definition or of an expression, and of what it shares with its group."""
        catalogue = self._catalogue(text)
        found = _definition(catalogue, text)
        if found is None:
            module = self._state.expression(text).module
            found = module, Name(module.name, prompt.VALUE)
        (home, name), lines = found, []
        if isinstance(value := home.definitions[name], core.Global) and value.name.text == prompt.VALUE:
            name = value.name
        for each in (group := [name]):
            value = home.definitions[each]
            title = prompt.IT if each.text == prompt.VALUE else each.text
            lines += lay_out(translation(title, value, catalogue.scope), width)
            used = {part.name: None for part in parts(value) if isinstance(part, core.Global)}
            group += [other for other in used if other.text.startswith("group ") and other not in group]
        return lines

    @_roomy
    def hierarchy(self, text: str = "") -> Hierarchy:
        """All of it, or the part that is above and below one class or type."""
        catalogue = self._catalogue(text)
        focus = _symbol(catalogue, text) if text else None
        if text and focus is None:
            _unknown(catalogue, text, ["type"])
        return catalogue.hierarchy(focus)

    # Look-ups

    @_roomy
    def kind(self, text: str) -> str:
        symbol = _symbol(self._catalogue(text), text)
        return show_kind(symbol.kind if symbol else self._type(text)[1])

    @_roomy
    def describe(self, text: str) -> list[Description]:
        """Each type, class and value of this name."""
        catalogue = self._catalogue(text)
        if special := _special(text):
            kind = f"type {'(->)' if text == '->' else text} :: {show_kind(special.kind)}"
            return [Description((kind,), "the language", catalogue.instances(special))]
        types = catalogue.meanings("type", text)
        values = [name for name in catalogue.meanings("value", text) if catalogue.scope.parent(name) not in types]
        found = [*(catalogue.describe("type", n) for n in types), *(catalogue.describe("value", n) for n in values)]
        if not found and text in (":", "(:)"):
            return [Description(("(:) :: a -> [a] -> [a]", "infixr 5 :"), "the language")]
        return found or _unknown(catalogue, text, NAMESPACES)

    @_roomy
    def instances(self, text: str) -> tuple[str, ...]:
        """Those of a class, an overloaded name or a type constructor, or those that hold of a type."""
        catalogue = self._catalogue(text)
        overloaded = [name for name in catalogue.meanings("value", text) if catalogue.scope.parent(name) == name]
        declared = catalogue.env.get(TYPES, overloaded[0]) if overloaded else None
        symbol = declared.symbol if declared else _symbol(catalogue, text)
        if found := catalogue.instances(symbol) if symbol else ():
            return found
        return () if declared else catalogue.classes_of(self._type(text)[0])

    @_roomy
    def browse(self, module: str = "") -> list[str]:
        """What a module exports, or else what the file and the inputs define."""
        if not module:
            own = Exports()
            for each in self._state.inputs:
                own.parents |= each.names.parents
                for namespace in NAMESPACES:
                    own.names[namespace] |= each.names.names[namespace]
            return list(self._catalogue(module).listing(own))
        if not all(part.replace("'", "_").isidentifier() and part[0].isupper() for part in module.split(".")):
            refuse(module, "this is not the name of a module", "syntax")
        declaration, faults = tree.Import(0, 0, tree.Ident(0, 0, module), False, None, False, None), list[Diagnostic]()
        found = self._state.beneath().get(module) if not module.startswith("Qt.") else None
        found = found or Loader(self._files).resolve(declaration, self._state.folder, faults)[1]
        if found is None:
            refuse(module, faults[0].message, faults[0].code)
        # As if it alone were imported, so that its names print as its own.
        seen = State(imports=((declaration, found),))
        return list(Catalogue(seen.module()).listing(found.interface.exports))

    def _type(self, text: str) -> tuple[Type, Kind]:
        try:
            found = self._about_type(text, functools.partial(_kinded, KindVariable()))
        except Refusal as refusal:
            try:
                found = self._about_type(text, functools.partial(_kinded, CONSTRAINT))
            except Refusal:
                raise refusal from None
        return found

    def _about_type(self, text: str, work: Callable[[Context, tree.Type], _T]) -> _T:
        written, faults, places = parse_type(text, self._state.dialect)
        module, answers = self._state.module(text, places, faults), []
        insist(module)
        assert written is not None
        unit = perform(revision_of(module).world, lambda cx: answers.append(work(cx, written)), (), [written])
        checked(module, unit)
        return answers[0]

    # While an input is typed

    @_roomy
    def completions(self, before: str, namespace: Namespace | None = None) -> list[Candidate]:
        """For the word with which this text ends."""
        return completion.completions(self._state, self._files.search, before, namespace)

    @_roomy
    def modules(self, word: str) -> list[Candidate]:
        return completion.modules(self._state, self._files.search, word)

    def extensions(self) -> list[str]:
        """Those that a session can switch."""
        return sorted(SWITCHABLE)

    def preview(self, text: str, cancelled: Callable[[], bool] = lambda: False) -> list[Binding]:
        """The types that an input would answer with; an expression has no name. There are none once `cancelled`."""
        with room(), abandoned_if(cancelled):
            return self._preview(text, parse_input(text, self._state.dialect))
        return []

    def _preview(self, text: str, parsed: ParsedModule | PromptExpression | PromptBind) -> list[Binding]:
        if isinstance(parsed, PromptExpression):
            return [replace(self._state.typed(text, parsed).binding, name="")]
        if isinstance(parsed, PromptBind):
            return list(self._state.statement(text, parsed)[1])
        if parsed.imports:
            return []
        module = replace(self._state, dialect=parsed.dialect).module(
            text, parsed.places, parsed.diagnostics, parsed.declarations
        )
        insist(module)
        return Explainer(module).bindings(False)

    @_roomy
    def saved(self, path: str) -> Saved:
        """As a file at this path would hold the definitions. Nothing is written."""
        return saving.saved(self._state, self._files, path)


def _definition(catalogue: Catalogue, text: str) -> tuple[Module, Name] | None:
    """Where the text is the name of one value that has a definition."""
    meanings = catalogue.meanings("value", text)
    home = catalogue.home(meanings[0]) if len(meanings) == 1 else None
    return (home, meanings[0]) if home and meanings[0] in home.definitions else None


def _expression_behind(home: Module, name: Name) -> Typed | None:
    """Where the name is an `it` that stands for an expression, and not for an action's result."""
    value = home.definitions[name]
    if name.text != prompt.IT or not (isinstance(value, core.Global) and value.name.text == prompt.VALUE):
        return None
    unit = next(each for each in revision_of(home).units if each.work is prompt.check_expression)
    return Typed(home, unit, Binding(name.text, "", home.locate(unit.spans[0])))


def _symbol(catalogue: Catalogue, text: str) -> Symbol | None:
    meanings = catalogue.meanings("type", text)
    declared = catalogue.env.get(TYPES, meanings[0]) if len(meanings) == 1 else None
    return declared.symbol if declared else _special(text)


def _unknown(catalogue: Catalogue, text: str, namespaces: Sequence[Namespace]) -> NoReturn:
    similar = [each for namespace in namespaces for each in catalogue.scope.similar(namespace, text)]
    refuse(text, f"`{text}` is not in scope{did_you_mean(list(dict.fromkeys(similar))[:2])}")


def _special(text: str) -> Symbol | None:
    is_tuple = text.startswith("(") and text.endswith(")") and not text[1:-1].strip(",")
    return built_in(text if is_tuple else text.strip("()") or text)


def _kinded(kind: Kind, cx: Context, written: tree.Type) -> tuple[Type, Kind]:
    kinding = Kinding(cx)
    written = written.body if isinstance(written, tree.ForallType) else written
    context, written = (written.context, written.body) if isinstance(written, tree.QualifiedType) else ([], written)
    variables = kinding.implicit([written, *context], {})
    kinding.context(context, variables)
    kinding.check(written, kind, variables)
    return Conversion(kinding, bound_variables(variables)).type(written), settled(kind)
