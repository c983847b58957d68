"""Checks one revision of one module: cuts it into units, and runs each after those that define what it reads."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import field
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
from qtlang.scope.imports import Source
from qtlang.scope.names import Exports, Imported, Scope
from qtlang.scope.top_level import TypeDeclaration, declare_undeclared, mentioned_types, top_level
from qtlang.scope.unused import Use, unused_bindings, unused_imports
from qtlang.service.units import Memo, Unit, Work
from qtlang.structures import dataclass
from qtlang.syntax import tree
from qtlang.types.environment import FIXITIES, PRIVATE, SCHEMES, FactKey, Interface, Surroundings, World
from qtlang.types.schemes import ERROR_SCHEME, Scheme


@dataclass(slots=True)
class Memory:
    """What one module's revisions pass on to the next."""

    memo: Memo = field(default_factory=Memo)
    mentions: dict[Span, Any] = field(default_factory=dict)  # The names in each declaration.
    latest: "tuple[object, Revision, Interface] | None" = None  # With the header and the imports that it had.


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
        self.declarations = declarations
        self.own_diagnostics: list[Diagnostic] = []  # Those of no unit.
        self.top = top_level(self.module, declarations, surroundings.dialect.qt, self.own_diagnostics)
        self.scope = Scope(header.name.name if header else "Main", self.top.own, imported, surroundings.dialect.qt)
        declare_undeclared(self.top, self.scope)
        self.world = World(surroundings, self.scope)
        self.units: list[Unit] = []
        self.value_units: dict[str, Unit] = {}
        self.closed: dict[str, Scheme] = {}  # The final types of the bindings that had open variables.
        self.closed_facts: dict[FactKey, Scheme] = {}
        self.has_last_pass = False
        self.memory, self._pause = memory, pause
        self._mentions: dict[Span, Any] = {}

    def check(self, is_program: bool = False) -> Interface:
        self.memory.memo.begin()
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
        exports = export_all(self.header.exports if self.header else None, self.scope, self.own_diagnostics)
        for coercion in admitted:
            self.run(check_coercion_body, [coercion], coercion)
        hidden = self.top.own.parents.keys() - exports.parents.keys() if exports is not self.top.own else ()
        self.world.own.update(((PRIVATE.tag, name), True) for name in hidden)
        if is_program:
            self._main("main" in exports.names["value"])
        self._last_pass()
        self.memory.memo.end()
        self.memory.mentions = self._mentions
        closure = (*(interface.module for interface in self.world.surroundings.visible), self.module)
        return Interface(self.module, exports, self.world.own, self.world.collected, closure)

    @property
    def diagnostics(self) -> list[Diagnostic]:
        return self.own_diagnostics + [diagnostic for unit in self.units for diagnostic in unit.outcome.diagnostics]

    def run(self, work: Work, spans: Sequence[Span], *arguments: Any, identity: Hashable = None) -> Unit:
        self._pause()
        unit = self.memory.memo.run(self.world, (work, identity or arguments), work, arguments, spans)
        self.units.append(unit)
        return unit

    def type_of(self, text: str) -> Scheme:
        unit = self.value_units.get(text)
        shown = self.closed.get(text) or (unit and unit.outcome.types.get(text))
        return shown or self.world[SCHEMES.tag, Name(self.module, text)] or ERROR_SCHEME

    def definitions(self) -> dict[Name, core.Expression]:
        return {name: value for unit in self.units for name, value in unit.outcome.definitions.items()}

    def optional_warnings(self, imports: Sequence[Source], exports: Exports) -> list[Diagnostic]:
        """They are worked out only for whoever asks. An error may hide a use, so then nothing is called unused."""
        found = [diagnostic for unit in self.units for diagnostic in unit.outcome.optional]
        if self.top.has_broken or any(diagnostic.severity == "error" for diagnostic in self.diagnostics):
            return [diagnostic for diagnostic in found if diagnostic.code != "unused"]
        items = (self.header and self.header.exports) or []
        listed: list[Use] = [(each.namespace, each.name.name) for each in items if each.namespace != "module"]
        exported: list[Use] = [("value", f"{self.scope.title}.{text}") for text in exports.names["value"]]
        values = set(self.value_units.values())
        roots = exported + [use for unit in self.units if unit not in values for use in unit.uses()]
        unvisited = {unit: unit.uses() for unit in values}  # The members of a group share its uses, which count once.
        found += unused_bindings(
            self.top.block.binders, roots, lambda text: unvisited.pop(self.value_units[text], ()), self.scope
        )
        uses = {*listed, *(use for unit in self.units for use in unit.uses())}
        return [
            *found,
            *unused_imports(imports, uses, {each.name.name for each in items if each.namespace == "module"}),
        ]

    def unfinished(self) -> list[Outcome]:
        """The outcomes that have a part in the last pass."""
        outcomes = [unit.outcome for unit in self.units]
        return [outcome for outcome in outcomes if outcome.demands or outcome.residue or outcome.faulty]

    def _mentioned(self, node: Any, find: Callable[[Any], Any]) -> Any:
        found = self.memory.mentions.get(node)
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

    def _instances(self, groups: list[tuple[TypeDeclaration, ...]]) -> list[tuple[Span, Name]]:
        units: list[Unit] = []
        for declaration in self.top.instances:
            if isinstance(declaration, tree.DataDeclaration):
                units += [self.run(declare_derived, [each], declaration, each) for each in declaration.deriving]
            else:
                work = declare_rule if isinstance(declaration, tree.RuleDeclaration) else declare_instance
                units.append(self.run(work, [declaration], declaration))
        derived: dict[Span, list[Derivation]] = {}
        for unit in units:
            for name in unit.outcome.admitted.values() if unit.work is declare_derived else ():
                derived.setdefault(unit.arguments[0], []).append((unit.arguments[0], unit.arguments[1], name))
        for group in groups:
            if derivations := tuple(each for member in group for each in derived.get(member, ())):
                self.run(derive_instances, [derivations[0][1]], derivations)
        written = [
            unit if unit.contributed else self._again(unit) for unit in units if unit.work is not declare_derived
        ]
        return [admitted for unit in written for admitted in unit.outcome.admitted.items()]

    def _again(self, rejected: Unit) -> Unit:
        """What justifies an instance or a rule may stand after it. A real conflict stays one, whatever is added."""
        again = self.run(rejected.work, rejected.spans, *rejected.arguments, identity=(rejected.arguments, "again"))
        self.units.remove(rejected if again.contributed else again)
        return again

    def _signatures(self) -> None:
        top = self.top
        for declaration in top.defaults[:1]:
            self.run(declare_defaults, [declaration], declaration)
        for declaration in top.defaults[1:]:
            self.own_diagnostics.append(
                Diagnostic("bad-declaration", declaration, "a module has at most one `default`")
            )
        for primitive in top.primitives:
            self.run(declare_primitive, [primitive], primitive)
        named: dict[tree.Signature, tuple[tree.Ident, ...]] = {}
        for text, (ident, signature) in top.block.signatures.items():
            # A method or a field keeps its own type.
            if Name(self.module, text) not in top.own.parents and text not in top.block.untypable:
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
            signed = tuple([text for text in texts if text in block.signatures or text in block.untypable])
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
        if header and meanings == () and header.name.end > header.name.start and not self.top.has_broken:
            self.own_diagnostics.append(Diagnostic("scope", header.name, "the module `Main` must define `main`"))
        elif header and meanings and header.exports is not None and not exported:
            self.own_diagnostics.append(Diagnostic("scope", header.name, "the module `Main` must export `main`"))

    def _last_pass(self) -> None:
        outcomes = tuple(self.unfinished())
        if any(outcome.demands or outcome.residue for outcome in outcomes):
            self.closed = self.run(close_module, [], outcomes, self.top.has_broken).outcome.types
            facts = {(SCHEMES.tag, Name(self.module, text)): scheme for text, scheme in self.closed.items()}
            self.closed_facts = {key: scheme for key, scheme in facts.items() if self.world[key] is not ERROR_SCHEME}
            self.has_last_pass = True
            self.world.learn(self.closed_facts)


def close_module(cx: Context, outcomes: Sequence[Outcome], has_broken: bool = False) -> None:
    cx.solver.faulty = has_broken  # What did not parse may have held the use that fixes a type.
    with restriction.solved(cx, outcomes) as opens:
        schemes = [(text, scheme) for outcome in outcomes for text, scheme in outcome.types.items() if scheme.opens]
        cx.out.types = {text: restriction.closed(scheme, opens) for text, scheme in schemes}
