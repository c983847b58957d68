"""A checked module as an editor sees it: what each mention means, and what type it has."""

from __future__ import annotations

import contextlib
import functools
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from qtlang.diagnostics import Span
from qtlang.infer.outcome import Observation, Outcome
from qtlang.names import Name, split_qualifier
from qtlang.scope.names import Namespace
from qtlang.service.editing.answers import Kind
from qtlang.service.editing.mentions import Mention, Sort
from qtlang.service.editing.outline import Outline
from qtlang.service.explain import Explainer
from qtlang.service.modules import Module
from qtlang.service.units import Unit, observe
from qtlang.syntax import tree
from qtlang.syntax.places import SERIAL_SHIFT
from qtlang.types.declared import Class
from qtlang.types.environment import CONSTRUCTORS, FIELDS, SCHEMES, TYPES
from qtlang.types.kinds import show_kind
from qtlang.types.schemes import Scheme
from qtlang.types.terms import ARROW, Con, Type, resolve

if TYPE_CHECKING:
    from qtlang.service.editing.project import Project

OBSERVED_UNITS = 32  # How many units' observations are kept.


class Entity(NamedTuple):
    """What a mention stands for. The name's module is empty unless it is a top-level value or type."""

    sort: Sort
    name: Name
    binder: Span | None = None  # Of a local variable. For a type variable, the first declaration that shares it.


class Index:
    def __init__(self, project: Project, module: Module, outline: Outline, earlier: Index | None = None) -> None:
        self.project, self.module, self.outline = project, module, outline
        self.explainer = Explainer(module)
        self.revision, self.env = self.explainer.revision, self.explainer.env
        self.scope = self.revision.scope
        self._observed: dict[Unit, Outcome] = earlier._observed if earlier else {}

    # Meanings

    def entity(self, mention: Mention) -> Entity | None:
        sort, written = mention.sort, mention.written
        if sort in ("value", "type"):
            if frame := mention.home():
                return Entity(sort, Name("", written), frame.binders[written])
            return self._top_level("type" if sort == "type" else "value", mention)
        if sort == "field":
            return self._field(mention)
        if sort == "type variable":
            return Entity(sort, Name("", written), self.sharing_variables(self.outline.item_of(mention.node))[0])
        return Entity(sort, Name("", mention.via.module.name if mention.via else written))

    def _top_level(self, namespace: Namespace, mention: Mention) -> Entity | None:
        written = mention.written
        if mention.owner:
            name = self._member(mention.owner, split_qualifier(written)[1])
        elif mention.via:
            module = next((module for each, module in self.module.imports if each is mention.via), None)
            exports = module.interface.exports.names if module else {"value": {}, "type": {}}
            if written not in exports[namespace] and mention.via.hiding:
                namespace = "value"  # A hiding list may name a constructor by itself.
            name = exports[namespace].get(written)
        elif mention.declares and written in self.scope.own.names[namespace]:
            name = self.scope.own.names[namespace][written]
        else:
            name = self.meaning(namespace, written)
        return Entity(namespace, name) if name else None

    def meaning(self, namespace: Namespace, written: str) -> Name | None:
        meanings = self.scope.meanings(namespace, written)
        return meanings[0] if meanings and len(meanings) == 1 else None

    def _member(self, owner: Mention, text: str) -> Name | None:
        found = self.entity(owner)
        if found is None or found.sort == "type":
            return self.member(found.name, text) if found else None
        constructor = self.env.get(CONSTRUCTORS, found.name)
        return self.member(constructor.result.symbol.name, text) if constructor else None

    def member(self, parent: Name, text: str) -> Name | None:
        """A constructor, field or method of a type or a class."""
        home = self.home(parent)
        parents = home.revision.top.own.parents if home and home.revision else None
        for name in (parent._replace(text=f"{text} of {parent.text}"), parent._replace(text=text)):
            if parents.get(name) == parent if parents is not None else self.scheme(name):
                return name
        return None

    def _field(self, mention: Mention) -> Entity | None:
        """A label that may be of several records stays a `field`."""
        if not self.env.dialect.qt:
            return self._top_level("value", mention)
        with self.observed(mention.node) as observations:
            record = record_selected(observation_of(mention.node, observations))
            if not isinstance(record, Con) or not record.symbol.name.module:
                return Entity("label" if isinstance(record, Con) else "field", Name("", mention.written))
            name = self.member(record.symbol.name, split_qualifier(mention.written)[1])
        return Entity("value", name) if name else None

    def sharing_variables(self, item: Span) -> list[Span]:
        """A signature with a `forall` shares its type variables with its clauses. Any other item stands alone."""
        signatures = self.revision.top.block.signatures
        signature = signatures.get(item.name.name, (None, None))[1] if isinstance(item, tree.Clause) else item
        if not isinstance(signature, tree.Signature) or not isinstance(signature.type, tree.ForallType):
            return [item]
        names = {each.name for each in signature.names}
        clauses = [each for each in self.outline.items if isinstance(each, tree.Clause) and each.name.name in names]
        return [signature, *clauses]

    def home(self, name: Name) -> Module | None:
        """The module that defines a top-level name."""
        return self.module if name.module == self.module.name else self.project.beneath(self.module, name.module)

    # Types

    def scheme(self, name: Name) -> Scheme | None:
        if constructor := self.env.get(CONSTRUCTORS, name):
            return constructor.scheme
        if name.module == self.module.name and name.text in self.revision.value_units:
            return self.revision.type_of(name.text)
        return self.env.get(SCHEMES, name)

    def shown(self, namespace: Sort, name: Name) -> str | None:
        """The type of a top-level value, or the kind of a type."""
        if namespace == "type":
            declared = self.env.get(TYPES, name)
            return show_kind(declared.symbol.kind) if declared else None
        scheme = self.scheme(name)
        return self.env.printer().scheme(scheme) if scheme else None

    def kind(self, namespace: Sort, name: Name) -> Kind:
        if namespace == "type":
            return "class" if isinstance(self.env.get(TYPES, name), Class) else "type"
        if name.text[0].isupper() or name.text[0] == ":":
            return "constructor"
        if self.env.get(FIELDS, name):
            return "field"
        if self.scope.parent(name):
            return "method"
        scheme = self.scheme(name)
        return "function" if scheme and is_function(scheme.body) else "variable"

    @contextlib.contextmanager
    def observed(self, span: Span) -> Iterator[list[Observation]]:
        """What the unit that checks a piece of source saw. The types hold only within the block."""
        serial = span.start >> SERIAL_SHIFT
        for unit in self._units.get(serial, ()):
            if any(each.start <= span.start < each.end for each in unit.spans):
                outcome = self._observe(unit)
                if observation_of(span, outcome.observations or []):
                    with self.explainer.settled(unit, outcome) as observations:
                        yield observations
                    return
        yield []

    def units_of(self, span: Span) -> list[Unit]:
        return self._units.get(span.start >> SERIAL_SHIFT, [])

    @functools.cached_property
    def _units(self) -> dict[int, list[Unit]]:
        """By the serial number of the piece of text that they check."""
        found: dict[int, list[Unit]] = {}
        for unit in self.revision.units:
            for span in unit.spans:
                found.setdefault(span.start >> SERIAL_SHIFT, []).append(unit)
        return found

    def _observe(self, unit: Unit) -> Outcome:
        outcome = self._observed.pop(unit, None) or observe(self.revision.world, unit)
        if not outcome.demands and not outcome.residue:  # The module's last pass would use the others up.
            self._observed[unit] = outcome
            if len(self._observed) > OBSERVED_UNITS:
                del self._observed[next(iter(self._observed))]
        return outcome


def observation_of(span: Span, observations: list[Observation]) -> Observation | None:
    """The last is the best: a binding is observed again once it is generalised."""
    return next((each for each in reversed(observations) if each.span.start == span.start), None)


def record_selected(label: Observation | None) -> Type | None:
    """The type of the record whose field is selected or updated."""
    return resolve(label.wanteds[0].predicate.arguments[0]) if label and label.wanteds else None


def is_function(t: Type) -> bool:
    t = resolve(t)
    return isinstance(t, Con) and t.symbol is ARROW
