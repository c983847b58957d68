"""Checks one revision of one module: cuts it into units, and runs each after those that define what it reads."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any

from qtlang import core
from qtlang.diagnostics import Diagnostic, Span
from qtlang.infer import restriction
from qtlang.infer.classes import check_class_body
from qtlang.infer.context import Context
from qtlang.infer.deriving import Derivation, declare_derived, derive_instances
from qtlang.infer.directives import check_coercion_body, declare_coercions, declare_rule
from qtlang.infer.instances import check_instance_body, declare_instance
from qtlang.infer.outcome import Outcome
from qtlang.infer.type_groups import declare_types
from qtlang.infer.values import check_main, check_values, declare_defaults, declare_primitive, declare_signature
from qtlang.names import Name
from qtlang.scope.bindings import binders
from qtlang.scope.exports import export_all
from qtlang.scope.free import FreeVariables
from qtlang.scope.groups import binding_groups, components, equations
from qtlang.scope.names import Imported, Scope
from qtlang.scope.top_level import TypeDeclaration, declare_undeclared, mentioned_types, top_level
from qtlang.service.units import Memo, Unit, Work
from qtlang.syntax import tree
from qtlang.types.environment import FIXITIES, PRIVATE, SCHEMES, Interface, Surroundings, World
from qtlang.types.schemes import ERROR_SCHEME, Scheme


@dataclass(slots=True)
class Memory:
    """What one module's revisions pass on to the next."""

    memo: Memo = field(default_factory=Memo)
    mentions: dict[Span, Any] = field(default_factory=dict)  # The names in each declaration.


class Revision:
    def __init__(
        self,
        surroundings: Surroundings,
        imported: Imported,
        header: tree.Header | None,
        declarations: list[tree.Declaration],
        memory: Memory,
        pause: Callable[[], None] = lambda: None,
    ) -> None:
        """`pause` is called between units, and may raise to abandon the revision."""
        self.module = surroundings.module
        self.header = header
        self.diagnostics: list[Diagnostic] = []
        self.top = top_level(self.module, declarations, surroundings.dialect.qt, self.diagnostics)
        self.scope = Scope(header.name.name if header else "Main", self.top.own, imported, surroundings.dialect.qt)
        declare_undeclared(self.top, self.scope)
        self.world = World(surroundings, self.scope)
        self.units: list[Unit] = []
        self.value_units: dict[str, Unit] = {}
        self.closed: dict[str, Scheme] = {}  # The final types of the bindings that had open variables.
        self._memory, self._pause = memory, pause
        self._mentions: dict[Span, Any] = {}

    def check(self, is_program: bool = False) -> Interface:
        self._memory.memo.begin()
        values, fixities = self.top.own.names["value"], self.top.block.fixities.items()
        self.world.learn({(FIXITIES.tag, values[text]): fixity for text, (_, fixity) in fixities if text in values})
        type_groups = self._types()
        coercions = tuple(self.top.coercions)
        admitted = self.run(declare_coercions, coercions, coercions).outcome.admitted if coercions else {}
        instances = self._instances(type_groups)
        self._signatures()
        self._values()
        for declaration in self.top.types:
            if isinstance(declaration, tree.ClassDeclaration):
                self.run(check_class_body, [declaration], declaration)
        for instance, name in instances:
            self.run(check_instance_body, [instance], instance, name)
        exports = export_all(self.header.exports if self.header else None, self.scope, self.diagnostics)
        for coercion in admitted:
            self.run(check_coercion_body, [coercion], coercion)
        hidden = self.top.own.parents.keys() - exports.parents.keys() if exports is not self.top.own else ()
        self.world.own.update(((PRIVATE.tag, name), True) for name in hidden)
        if is_program:
            self._main("main" in exports.names["value"])
        self._last_pass()
        self._memory.memo.end()
        self._memory.mentions = self._mentions
        self.diagnostics += [diagnostic for unit in self.units for diagnostic in unit.outcome.diagnostics]
        closure = (*(interface.module for interface in self.world.surroundings.visible), self.module)
        return Interface(self.module, exports, self.world.own, self.world.collected, closure)

    def run(self, work: Work, spans: Sequence[Span], *arguments: Any, identity: Hashable = None) -> Unit:
        self._pause()
        unit = self._memory.memo.run(self.world, (work, identity or arguments), work, arguments, spans)
        self.units.append(unit)
        return unit

    def type_of(self, text: str) -> Scheme:
        unit = self.value_units.get(text)
        shown = self.closed.get(text) or (unit and unit.outcome.types.get(text))
        return shown or self.world[SCHEMES.tag, Name(self.module, text)] or ERROR_SCHEME

    def definitions(self) -> dict[Name, core.Expression]:
        return {name: value for unit in self.units for name, value in unit.outcome.definitions.items()}

    def unfinished(self) -> list[Outcome]:
        """The outcomes that have a part in the last pass."""
        outcomes = [unit.outcome for unit in self.units]
        return [outcome for outcome in outcomes if outcome.demands or outcome.residue or outcome.faulty]

    def _mentioned(self, node: Any, find: Callable[[Any], Any]) -> Any:
        found = self._memory.mentions.get(node)
        found = self._mentions[node] = find(node) if found is None else found
        return found

    def _types(self) -> list[tuple[TypeDeclaration, ...]]:
        types, prefix = self.top.types, f"{self.scope.title}."
        index = {declaration.name.name: at for at, declaration in enumerate(types)}
        index |= {prefix + name: at for name, at in index.items()}
        edges = [[index[name] for name in self._mentioned(each, mentioned_types) if name in index] for each in types]
        groups = [tuple(types[at] for at in component) for component in components(edges)]
        for group in groups:
            self.run(declare_types, group, group)
        return groups

    def _instances(self, groups: list[tuple[TypeDeclaration, ...]]) -> list[tuple[tree.InstanceDeclaration, Name]]:
        written: list[tuple[tree.InstanceDeclaration, Name]] = []
        derived: dict[Span, list[Derivation]] = {}
        for declaration in self.top.instances:
            if isinstance(declaration, tree.RuleDeclaration):
                self.run(declare_rule, [declaration], declaration)
                continue
            if isinstance(declaration, tree.InstanceDeclaration):
                unit = self.run(declare_instance, [declaration], declaration)
                written += [(declaration, name) for name in unit.outcome.admitted.values()]
                continue
            for each in declaration.deriving:
                unit = self.run(declare_derived, [each], declaration, each)
                derived.setdefault(declaration, []).extend(
                    (declaration, each, name) for name in unit.outcome.admitted.values()
                )
        for group in groups:
            if derivations := tuple(each for declaration in group for each in derived.get(declaration, ())):
                self.run(derive_instances, [derivations[0][1]], derivations)
        return written

    def _signatures(self) -> None:
        top = self.top
        for declaration in top.defaults[:1]:
            self.run(declare_defaults, [declaration], declaration)
        for declaration in top.defaults[1:]:
            self.diagnostics.append(Diagnostic("bad-declaration", declaration, "a module has at most one `default`"))
        for primitive in top.primitives:
            self.run(declare_primitive, [primitive], primitive)
        named: dict[tree.Signature, tuple[tree.Ident, ...]] = {}
        for text, (ident, signature) in top.block.signatures.items():
            if Name(self.module, text) not in top.own.parents:  # A method or a field keeps its own type.
                named[signature] = (*named.get(signature, ()), ident)
        for signature, idents in named.items():
            self.run(declare_signature, [signature], signature, idents)

    def _values(self) -> None:
        block, free = self.top.block, FreeVariables()
        for group in binding_groups(
            block.bindings, lambda equation: self._mentioned(equation, free.of), block.signatures, self.scope.title
        ):
            texts = [binder.name for binding in group for binder in binders(binding)]
            nodes = tuple([equation for binding in group for equation in equations(binding)])
            signed = tuple([text for text in texts if text in block.signatures])
            damaged = not block.damaged.isdisjoint(texts)
            unit = self.run(check_values, nodes, group, signed, damaged, identity=(nodes, signed, damaged))
            for text in texts:
                self.value_units[text] = unit

    def _main(self, exported: bool) -> None:
        """As in GHCi, a file with no header need not have a `main`."""
        meanings, header = self.scope.meanings("value", "main"), self.header
        if meanings:
            site = self.top.sites["value"].get("main") or (header.name if header else Span(0, 0))
            self.run(check_main, [], meanings[0], site, identity=(meanings[0], site.start))
        if header and meanings == ():
            self.diagnostics.append(Diagnostic("scope", header.name, "the module `Main` must define `main`"))
        elif header and meanings and header.exports is not None and not exported:
            self.diagnostics.append(Diagnostic("scope", header.name, "the module `Main` must export `main`"))

    def _last_pass(self) -> None:
        outcomes = tuple(self.unfinished())
        if any(outcome.demands or outcome.residue for outcome in outcomes):
            self.closed = self.run(close_module, [], outcomes).outcome.types
            for text, scheme in self.closed.items():
                key = (SCHEMES.tag, Name(self.module, text))
                if self.world[key] is not ERROR_SCHEME:
                    self.world.learn({key: scheme})


def close_module(cx: Context, outcomes: Sequence[Outcome]) -> None:
    with restriction.solved(cx, outcomes) as opens:
        schemes = [(text, scheme) for outcome in outcomes for text, scheme in outcome.types.items() if scheme.opens]
        cx.out.types = {text: restriction.closed(scheme, opens) for text, scheme in schemes}
