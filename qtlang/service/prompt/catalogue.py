"""What is in scope, put into words: declarations, their instances, and the orders among classes and types."""

from collections.abc import Callable, Iterator, Mapping, Sequence

from qtlang.infer.context import Context
from qtlang.infer.outcome import Outcome
from qtlang.names import OVERLOADED, Name, is_operator, parenthesised, source_module
from qtlang.scope.names import Exports, Namespace, label_of
from qtlang.service import library
from qtlang.service.answers import Location
from qtlang.service.modules import Module
from qtlang.service.prompt.answers import Description, Hierarchy, Tree
from qtlang.service.prompt.state import AT_THE_PROMPT, revision_of
from qtlang.service.units import new_context
from qtlang.solver.ambiguity import trial
from qtlang.solver.systems.instances import scheme_of
from qtlang.types.declared import Class, DataConstructor, DataType, Instance, Synonym, TypeDefinition
from qtlang.types.environment import COERCIONS, CONSTRUCTORS, FIXITIES, SCHEMES, TYPES, Environment
from qtlang.types.kinds import show_kind
from qtlang.types.printing import Printer
from qtlang.types.schemes import ERROR_SCHEME, Scheme
from qtlang.types.terms import ERROR, Con, Symbol, Type, key, kind_of, leaves, renaming, rewrite


class Catalogue:
    def __init__(self, module: Module) -> None:
        self.module, revision = module, revision_of(module)
        self.scope, self.env = revision.scope, Environment(revision.world)

    def home(self, name: Name) -> Module | None:
        return self.module.beneath.get(name.module) or library.load(name.module)

    def meanings(self, namespace: Namespace, text: str) -> tuple[Name, ...]:
        """Of a name, which may be in parentheses or backquotes."""
        bare = text[1:-1].strip() if text[:1] + text[-1:] in ("()", "``") else text
        return (self.scope.meanings(namespace, bare) or ()) if bare else ()

    def type_of(self, name: Name) -> str:
        constructor = self.env.get(CONSTRUCTORS, name)
        scheme = constructor.scheme if constructor else self.env.get(SCHEMES, name)
        return self.env.printer().scheme(scheme or ERROR_SCHEME)

    def kind_of(self, name: Name) -> str:
        declared = self.env.get(TYPES, name)
        return show_kind(declared.symbol.kind) if declared else "_"

    def labels(self) -> list[str]:
        fields = (name for name in self.scope.imported.parents if not self.env.get(CONSTRUCTORS, name))
        return [label_of(name) for name in fields if isinstance(self.env.get(TYPES, self._parent(name)), DataType)]

    def _parent(self, name: Name) -> Name:
        return self.scope.parent(name) or name

    # Descriptions

    def describe(self, namespace: Namespace, name: Name) -> Description:
        declared = self.env.get(TYPES, name)
        if namespace == "type" and declared:
            kind = f"type {self._title(declared.symbol)} :: {show_kind(declared.symbol.kind)}"
            instances = self.instances(declared.symbol)
            return Description((kind, *self.declaration(declared)), self._place(namespace, name), instances)
        lines, parent = [self._signature(name)], self.scope.parent(name)
        if fixity := self.env.get(FIXITIES, name):
            lines.append(f"{fixity} {name.text if is_operator(name.text) else f'`{name.text}`'}")
        if parent == name and declared:
            lines = [*self.declaration(declared), *lines[1:]]
            return Description(tuple(lines), self._place(namespace, name), self.instances(declared.symbol))
        if owner := parent and self.env.get(TYPES, parent):
            role = (
                "method" if isinstance(owner, Class) else "constructor" if self.env.get(CONSTRUCTORS, name) else "field"
            )
            lines.append(f"-- a {role} of {self._title(owner.symbol)}")
        return Description(tuple(lines), self._place(namespace, name))

    def _place(self, namespace: Namespace, name: Name) -> Location | str:
        homes = reversed(self.module.beneath.values()) if name.module == OVERLOADED else [self.home(name)]
        for home in homes:
            if home and home.revision and (site := home.revision.top.sites[namespace].get(name.text)):
                return home.locate(site)
        exporters = (
            module
            for module in (*sorted(self.scope.imported.modules, key=lambda each: each != "Prelude"), name.module)
            if (found := self.module.beneath.get(module)) and library.is_public(module)
            if found.interface.exports.names[namespace].get(name.text) == name
        )
        return next(exporters, "the prompt" if name.module.endswith(AT_THE_PROMPT) else source_module(name))

    def _signature(self, name: Name) -> str:
        return f"{parenthesised(self.scope.spelling('value', name) or name.text)} :: {self.type_of(name)}"

    def _title(self, symbol: Symbol) -> str:
        return self.env.printer().show(Con(symbol)) if not symbol.notation else parenthesised(symbol.name.text)

    def declaration(self, declared: TypeDefinition) -> list[str]:
        printer, head = self.env.printer(), Con(declared.symbol, declared.parameters)
        printer.introduce(*declared.parameters)
        if isinstance(declared, Synonym):
            return [f"type {printer.show(head)} = {printer.show(declared.body)}"]
        if isinstance(declared, Class):
            return self._class(printer, declared)
        keyword = "newtype" if any(each.core.newtype for each in declared.constructors) else "data"
        visible = [each for each in declared.constructors if self._is_visible(each.core.name)]
        shown = [_constructor(printer, each) for each in visible]
        if len(" | ".join(shown)) <= 50 or len(shown) == 1:
            return [" = ".join(filter(None, [f"{keyword} {printer.show(head)}", " | ".join(shown)]))]
        return [f"{keyword} {printer.show(head)}", *(f"  {'|' if at else '='} {each}" for at, each in enumerate(shown))]

    def _is_visible(self, member: Name) -> bool:
        """The library keeps some constructors and methods to itself."""
        home = self.home(member)
        return self.scope.parent(member) is not None or home is None or home.version is None

    def _class(self, printer: Printer, declared: Class) -> list[str]:
        if declared.symbol.name.module == OVERLOADED:
            return [f"-- {self._title(declared.symbol)} is overloaded at any type, by its instances alone"]
        if declared.symbol.notation:
            body = declared.methods[0].scheme.body if declared.methods else ERROR
            return [f"over {self._title(declared.symbol)} :: {printer.qualified(declared.superclasses, body)}"]
        dependencies = [
            " -> ".join(" ".join(printer.show(declared.parameters[at]) for at in side) for side in each.sides)
            for each in declared.dependencies
        ]
        methods = [
            f"  {parenthesised(method.name.text)} :: "
            + self.env.printer().scheme(Scheme((), method.scheme.context[1:], method.scheme.body))
            for method in declared.methods
            if self._is_visible(method.name)
        ]
        words = ["class", *sorted(declared.modifiers), printer.qualified(declared.superclasses, declared.head)]
        words += [f"| {', '.join(dependencies)}"] if dependencies else []
        return [" ".join([*words, "where"] if methods else words), *methods]

    def listing(self, exports: Exports) -> Iterator[str]:
        """The types and classes with their members, and then the other values."""
        types = [declared for name in exports.names["type"].values() if (declared := self.env.get(TYPES, name))]
        for declared in types:
            yield from self.declaration(declared)
        listed = {declared.symbol.name for declared in types}
        for name in exports.names["value"].values():
            if exports.parents.get(name) not in listed:
                yield self._signature(name)

    # Instances

    def _classes(self, namespaces: Sequence[Namespace] = ("type", "value")) -> list[Class]:
        known = self.scope.imported
        names = {name: None for each in namespaces for meanings in known.names[each].values() for name in meanings}
        return [found for name in names if isinstance(found := self.env.get(TYPES, name), Class)]

    def instances(self, symbol: Symbol) -> tuple[str, ...]:
        """Those of a class, or those that mention a type. One that is about types out of scope is left out."""
        is_class = self.env.class_of(symbol) is not None
        relations = [symbol] if is_class else [each.symbol for each in self._classes()]
        found = [each for relation in relations for each in self.env.instances(relation) if symbol in key(each.head)]
        shown = [self.env.printer().scheme(scheme_of(self.env, each)) for each in found if self._in_scope(each)]
        coercions = [each for each in self.env.items(COERCIONS) if symbol in (each.lower, each.upper)]
        return (
            *(f"instance {each}" for each in shown),
            *(f"coercion {self._title(each.lower)} <: {self._title(each.upper)}" for each in coercions),
        )

    def _in_scope(self, instance: Instance) -> bool:
        names = (part.name for part in key(*instance.head.arguments) if isinstance(part, Symbol) and part.name.module)
        return all(self.scope.spelling("type", name) for name in names)

    def classes_of(self, t: Type) -> tuple[str, ...]:
        """The classes that a type is in, each with what that asks of the type's variables."""
        found, cx = [], self._context()
        for declared in self._classes(["type"]):
            if [parameter.kind for parameter in declared.parameters] == [kind_of(t)]:
                goal = Con(declared.symbol, (rewrite(t, renaming(leaves(t)).__getitem__),))
                store = trial(cx.solver, [goal])
                if not store.faults and all(wanted.parent and wanted.free() for wanted in store.live):
                    found.append("instance " + self.env.printer().qualified([w.predicate for w in store.live], goal))
        return tuple(found)

    def _context(self) -> Context:
        return new_context(self.env, Outcome())

    # Orders

    def hierarchy(self, focus: Symbol | None) -> Hierarchy:
        classes: dict[Symbol, list[Symbol]] = {}
        for declared in (pending := self._classes(["type"])):
            above = [found for each in declared.superclasses if (found := self.env.class_of(each.symbol))]
            pending += [each for each in above if each.symbol not in classes]
            classes[declared.symbol] = [each.symbol for each in above]
        types: dict[Symbol, list[Symbol]] = {}
        for coercion in self.env.items(COERCIONS):
            types.setdefault(coercion.upper, [])
            types.setdefault(coercion.lower, []).append(coercion.upper)
        return Hierarchy(*(_forest(_around(order, focus), self._title) for order in (classes, types)))


def _constructor(printer: Printer, constructor: DataConstructor) -> str:
    text, strict = constructor.core.name.text, ["!" * flag for flag in constructor.core.strict]
    arguments = [bang + _argument(printer, t) for bang, t in zip(strict, constructor.fields, strict=True)]
    if constructor.form == "record":
        types = [
            shown if shown[0] == "!" else printer.show(t)
            for shown, t in zip(arguments, constructor.fields, strict=True)
        ]
        fields = (f"{parenthesised(label)} :: {t}" for label, t in zip(constructor.core.labels, types, strict=True))
        return f"{parenthesised(text)} {{{', '.join(fields)}}}"
    if constructor.form == "infix":
        return f"{arguments[0]} {text if is_operator(text) else f'`{text}`'} {arguments[1]}"
    return " ".join([parenthesised(text), *arguments])


def _argument(printer: Printer, t: Type) -> str:
    """In parentheses if it needs them after a constructor."""
    return printer.show(Con(ERROR.symbol, (t,))).partition(" ")[2]


# For each member, those that are directly above it.
_Order = Mapping[Symbol, Sequence[Symbol]]


def _around(order: _Order, focus: Symbol | None) -> _Order:
    """The part that is above or below the focus."""

    def above(member: Symbol) -> set[Symbol]:
        for reached in (found := [member]):
            found += [each for each in order.get(reached, ()) if each not in found]
        return set(found)

    kept = [member for member in order if focus is None or focus in above(member) or member in above(focus)]
    return {member: [each for each in order[member] if each in kept] for member in kept}


def _forest(order: _Order, title: Callable[[Symbol], str]) -> tuple[Tree, ...]:
    """A member with several above it is drawn under each, and what is below it only the first time."""
    drawn: set[Symbol] = set()

    def draw(member: Symbol, parent: Symbol | None) -> Tree:
        others = [title(each) for each in order[member] if each is not parent]
        below = [each for each in order if member in order[each]]
        if member in drawn:
            return Tree(title(member), "as above")
        drawn.add(member)
        remark = f"also under {' and '.join(others)}" if others else ""
        return Tree(title(member), remark, tuple(draw(each, member) for each in sorted(below, key=title)))

    return tuple(draw(member, None) for member in sorted(order, key=title) if not order[member])
