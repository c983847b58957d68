"""Checks one group of mutually recursive data types, synonyms and classes."""

from collections.abc import Sequence

from qtlang.infer.annotations import Conversion, bound_variables
from qtlang.infer.classes import as_class, declare_class
from qtlang.infer.context import Context
from qtlang.infer.data_types import declare_data
from qtlang.infer.kinding import KindedSignature, Kinding, Pending, Variables
from qtlang.infer.outcome import Observation
from qtlang.scope.free import type_names
from qtlang.scope.groups import components
from qtlang.scope.top_level import TypeDeclaration as Written
from qtlang.scope.top_level import written_types
from qtlang.syntax import tree
from qtlang.types.declared import Class, DataType, Synonym
from qtlang.types.environment import TYPES
from qtlang.types.kinds import CONSTRAINT, STAR, Kind, KindVariable, kind_from, settled
from qtlang.types.relations import class_symbol
from qtlang.types.terms import ERROR, NAMED, symbol

TypeDeclaration = tree.DataDeclaration | tree.SynonymDeclaration | tree.ClassDeclaration


def declare_types(cx: Context, group: Sequence[Written]) -> None:
    _Group(cx, [as_class(each) if isinstance(each, tree.OverDeclaration) else each for each in group]).declare()


class _Group:
    def __init__(self, cx: Context, group: Sequence[TypeDeclaration]) -> None:
        self.cx = cx
        self.group = group
        self.kinding = Kinding(cx)
        self.parameters: dict[TypeDeclaration, Variables] = {}
        self.results: dict[TypeDeclaration, Kind] = {}
        self.signatures: dict[tree.Signature, KindedSignature] = {}

    def declare(self) -> None:
        for declaration in self.group:
            self._assume_kind(declaration)
        for declaration in self.group:
            self._check_kinds(declaration)
        for declaration in self.group:
            self._announce(declaration)
        for component, cyclic in self._ordered(tree.SynonymDeclaration):
            self._synonyms(component, cyclic)
        for component, cyclic in self._ordered(tree.ClassDeclaration):
            self._classes(component, cyclic)
        for declaration in self.group:
            if isinstance(declaration, tree.DataDeclaration):
                declare_data(self.cx, declaration, self._conversion(declaration))

    def _assume_kind(self, declaration: TypeDeclaration) -> None:
        parameters = self.parameters[declaration] = self.kinding.binders(declaration.parameters)
        if len(parameters) < len(declaration.parameters) or self._lacks_parameter(declaration):
            self.cx.env.withhold(TYPES, self.cx.own(declaration.name.name))  # Its kind is not what was meant.
            self.results[declaration] = KindVariable()
            return
        is_synonym = isinstance(declaration, tree.SynonymDeclaration)
        result: Kind = CONSTRAINT if isinstance(declaration, tree.ClassDeclaration) else STAR
        result = self.results[declaration] = KindVariable() if is_synonym else result
        pending = Pending(kind_from(list(parameters.values()), result), len(parameters) if is_synonym else 0)
        self.kinding.pending[self.cx.own(declaration.name.name)] = pending

    def _lacks_parameter(self, declaration: TypeDeclaration) -> bool:
        if isinstance(declaration, tree.ClassDeclaration):
            return False
        written, parameters = type_names(*written_types(declaration)), self.parameters[declaration]
        strangers = [t for t in written if isinstance(t, tree.TypeVariable) and t.name not in parameters]
        for t in strangers:
            message = f"the type variable `{t.name}` is not in scope\nIt is no parameter of `{declaration.name.name}`."
            self.cx.report("scope", t, message)
            parameters.setdefault(t.name, KindVariable())
        return bool(strangers)

    def _check_kinds(self, declaration: TypeDeclaration) -> None:
        kinding, parameters = self.kinding, self.parameters[declaration]
        kinding.ill_kinded = False
        if isinstance(declaration, tree.SynonymDeclaration):
            kinding.check(declaration.type, self.results[declaration], parameters)
            return
        kinding.context(declaration.context, parameters)
        if isinstance(declaration, tree.DataDeclaration):
            for t in {field.type: None for constructor in declaration.constructors for field in constructor.fields}:
                kinding.check(t, STAR, parameters)
            return
        for item in declaration.body:
            if isinstance(item, tree.Signature):
                self.signatures[item] = kinding.signature(item.type, parameters)

    def _announce(self, declaration: TypeDeclaration) -> None:
        """Lets the group's types mention one another before their contents are known."""
        name = self.cx.own(declaration.name.name)
        self.cx.observe(Observation(declaration.name, name.text, ERROR, meaning=name))
        if name not in self.kinding.pending:
            return
        kind, parameters = settled(self.kinding.pending[name].kind), bound_variables(self.parameters[declaration])
        if isinstance(declaration, tree.DataDeclaration):
            self.cx.env.define(TYPES, name, DataType(symbol(name, kind), parameters, ()))
        elif isinstance(declaration, tree.ClassDeclaration):
            relation = class_symbol(name, kind, declaration.modifiers, NAMED in declaration.modifiers)
            self.cx.env.define(TYPES, name, Class(relation, parameters, (), (), (), False, declaration.modifiers))
        else:
            self.cx.env.withhold(TYPES, name)

    def _conversion(self, declaration: TypeDeclaration) -> Conversion:
        return Conversion(self.kinding, bound_variables(self.parameters[declaration]))

    def _ordered(self, sort: type) -> list[tuple[list[TypeDeclaration], bool]]:
        """The synonyms, each after those that it expands to; or the classes, each after its superclasses."""
        members = [declaration for declaration in self.group if isinstance(declaration, sort)]
        index = {self.cx.own(declaration.name.name): at for at, declaration in enumerate(members)}
        edges = []
        for declaration in members:
            written = [declaration.type] if isinstance(declaration, tree.SynonymDeclaration) else declaration.context
            used = [self.kinding.meanings.get(t) for t in type_names(*written) if not isinstance(t, tree.TypeVariable)]
            edges.append([index[name] for name in used if name in index])
        return [
            ([members[at] for at in part], len(part) > 1 or part[0] in edges[part[0]]) for part in components(edges)
        ]

    def _synonyms(self, component: list[TypeDeclaration], cyclic: bool) -> None:
        declaration = component[-1]
        assert isinstance(declaration, tree.SynonymDeclaration)
        name = self.cx.own(declaration.name.name)
        if cyclic:
            message = f"the synonym {_cycle(component)}\nA recursive type needs `data` or `newtype`."
            self.cx.report("bad-declaration", declaration.name, message)
        elif name in self.kinding.pending and declaration.type not in self.kinding.failed:
            conversion = self._conversion(declaration)
            head = symbol(name, settled(self.kinding.pending[name].kind))
            self.cx.env.define(TYPES, name, Synonym(head, conversion.bound, conversion.type(declaration.type)))

    def _classes(self, component: list[TypeDeclaration], cyclic: bool) -> None:
        if cyclic:
            self.cx.report("bad-declaration", component[-1].name, f"the class {_cycle(component)}")
        for declaration in component:
            assert isinstance(declaration, tree.ClassDeclaration)
            conversion = self._conversion(declaration)
            superclasses = () if cyclic else conversion.context(declaration.context)
            declare_class(self.cx, declaration, conversion, superclasses, self.signatures)


def _cycle(component: list[TypeDeclaration]) -> str:
    through = " and ".join(f"`{declaration.name.name}`" for declaration in component[:-1])
    return f"`{component[-1].name.name}` is defined in terms of itself{through and f', through {through}'}"
