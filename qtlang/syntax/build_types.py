"""The actions that build types, and the reading of a type as a context or as the head of a declaration."""

from qtlang.diagnostics import Span
from qtlang.syntax import tree
from qtlang.syntax.builder import Builder, binder, is_qualified, needs, reject
from qtlang.syntax.lexer import Token
from qtlang.syntax.tree import Type


class TypeBuilder(Builder):
    function_type = tree.FunctionType
    list_type = tree.ListType

    def type_variable(self, start: int, end: int, token: Token) -> Type:
        if is_qualified(token.text):
            raise reject(token, "a type variable cannot be qualified")
        return tree.TypeVariable(start, end, token.text)

    def type_constructor(self, start: int, end: int, token: Token) -> Type:
        return tree.TypeConstructor(start, end, token.text)

    def star(self, start: int, end: int) -> Type:
        return tree.TypeConstructor(start, end, "*")

    def unit_type(self, start: int, end: int) -> Type:
        return tree.TypeConstructor(start, end, "()")

    def arrow_type(self, start: int, end: int) -> Type:
        return tree.TypeConstructor(start, end, "->")

    def list_constructor_type(self, start: int, end: int) -> Type:
        return tree.TypeConstructor(start, end, "[]")

    def tuple_constructor_type(self, start: int, end: int, commas: list[bool]) -> Type:
        return tree.TypeConstructor(start, end, f"({',' * len(commas)})")

    def tuple_type(self, start: int, end: int, first: Type, others: list[Type]) -> Type:
        return tree.TupleType(start, end, [first, *others])

    def type_application(self, start: int, end: int, head: Type, arguments: list[Type]) -> Type:
        if isinstance(head, tree.TypeApplication):
            return tree.TypeApplication(start, end, head.head, head.arguments + arguments)
        return tree.TypeApplication(start, end, head, arguments)

    def kinded_type(self, start: int, end: int, type: Type, kind: Type) -> Type:
        self.require("KindSignatures", Span(start, end), "a kind signature")
        return tree.KindedType(start, end, type, kind)

    def qualified_type(self, start: int, end: int, context: Type, body: Type) -> Type:
        predicates = as_context(context)
        if isinstance(body, tree.QualifiedType):
            del self.unclaimed[body]
            predicates, body = predicates + body.context, body.body
        built = tree.QualifiedType(start, end, predicates, body)
        self.unclaimed[built] = needs("a context anywhere but at the start of a signature", "RankNTypes")
        return built

    def forall_type(self, start: int, end: int, variables: list[Type] | None, body: Type) -> Type:
        self.require("ExplicitForAll", Span(start, start + len("forall")), "`forall`")
        built = tree.ForallType(start, end, [as_type_binder(variable) for variable in variables or ()], body)
        self.unclaimed[built] = needs("`forall` anywhere but at the start of a signature", "RankNTypes")
        return built

    def signature_type(self, start: int, end: int, type: Type) -> Type:
        return self.claim_scheme(type)

    def claim_scheme(self, type: Type) -> Type:
        """A signature may start with one `forall` and then one context."""
        body = type.body if isinstance(type, tree.ForallType) else type
        self.unclaimed.pop(type, None)
        if isinstance(body, tree.QualifiedType):
            self.unclaimed.pop(body, None)
        return type


def as_context(type: Type) -> list[Type]:
    if isinstance(type, tree.TupleType):
        return type.components
    return [] if isinstance(type, tree.TypeConstructor) and type.name == "()" else [type]


def as_type_binder(type: Type) -> tree.TypeBinder:
    variable, kind = (type.type, type.kind) if isinstance(type, tree.KindedType) else (type, None)
    if not isinstance(variable, tree.TypeVariable):
        raise reject(type, "a type variable is expected here\nThe name of a type variable starts in lower case.")
    return tree.TypeBinder(type.start, type.end, variable.name, kind)


def as_head(type: Type) -> tuple[tree.Ident, list[tree.TypeBinder]]:
    """The name and the parameters of a declared type or class."""
    name, arguments = (type.head, type.arguments) if isinstance(type, tree.TypeApplication) else (type, [])
    if isinstance(name, tree.TypeVariable) and name.name == "family" and arguments:
        raise reject(name, needs("a family of types", "TypeFamilies"))
    if not isinstance(name, tree.TypeConstructor) or name.name == "*":
        raise reject(name, "the name of a type or class is expected here, which starts with a capital letter")
    return binder(name), [as_type_binder(argument) for argument in arguments]
