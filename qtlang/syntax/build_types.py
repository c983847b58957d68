"""The actions that build types, and the reading of a type as a context or as the head of a declaration."""

from qtlang.diagnostics import Span
from qtlang.syntax import tree
from qtlang.syntax.builder import Builder, binder, is_implicit, is_qualified, needs, needs_qt, reject
from qtlang.syntax.lexer import Token
from qtlang.syntax.tree import Ident, Type

_INNER_CONTEXT = needs("a context anywhere but at the start of a signature", "RankNTypes")
_STRAY_PREDICATE = "this is a predicate, but a type is expected here\nA predicate belongs in a context, before a `=>`."


class TypeBuilder(Builder):
    field_type = tree.FieldType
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

    def record_type(
        self, start: int, end: int, brace: Span, fields: list[tree.FieldType] | None = None, rest: Type | None = None
    ) -> Type:
        built = tree.RecordType(start, end, fields or [], rest)
        if not self.dialect.qt:
            # Not at once, since the head of a declaration can say better what such braces were meant to be.
            self.unclaimed[built] = needs_qt("the type of an anonymous record")
        return built

    def qualified_type(self, start: int, end: int, context: Type, body: Type) -> Type:
        if isinstance(context, tree.FunctionType):
            while isinstance(context, tree.FunctionType):
                context = context.result
            raise reject(Span(context.start, end), _INNER_CONTEXT)
        predicates = self.as_context(context)
        if isinstance(body, tree.QualifiedType):
            del self.unclaimed[body]
            predicates, body = predicates + body.context, body.body
        built = tree.QualifiedType(start, end, predicates, body)
        self.unclaimed[built] = _INNER_CONTEXT
        return built

    def forall_type(self, start: int, end: int, variables: list[Type] | None, body: Type) -> Type:
        self.require("ExplicitForAll", Span(start, start + len("forall")), "`forall`")
        binders = [as_type_binder(variable) for variable in variables or ()]
        if isinstance(body, tree.ForallType):
            del self.unclaimed[body]
            binders, body = binders + body.binders, body.body
        built = tree.ForallType(start, end, binders, body)
        self.unclaimed[built] = needs("`forall` anywhere but at the start of a signature", "RankNTypes")
        return built

    def signature_type(self, start: int, end: int, type: Type) -> Type:
        return self.claim_scheme(type)

    def claim_scheme(self, type: Type) -> Type:
        """A signature may start with one `forall` and then one context."""
        body = type
        if isinstance(type, tree.ForallType):
            self.unclaimed.pop(type, None)
            body = type.body
        if isinstance(body, tree.QualifiedType):
            self.unclaimed.pop(body, None)
        return type

    # Predicates

    def has(self, start: int, end: int, record: Type, label: Ident, field: Type) -> Type:
        return self._relation(tree.Relation(start, end, "has", label, [record, field]))

    def lacks(self, start: int, end: int, record: Type, label: Ident) -> Type:
        return self._relation(tree.Relation(start, end, "lacks", label, [record]))

    def disjoint(self, start: int, end: int, left: Type, right: Type) -> Type:
        return self._relation(tree.Relation(start, end, "#", None, [left, right]))

    def subtype(self, start: int, end: int, lower: Type, upper: Type) -> Type:
        return self._relation(tree.Relation(start, end, "<:", None, [lower, upper]))

    def _relation(self, relation: tree.Relation) -> Type:
        self.require_qt(relation, f"the predicate `{relation.notation}`")
        self.unclaimed[relation] = _STRAY_PREDICATE
        return relation

    def named_predicate(self, start: int, end: int, name: Ident, type: Type) -> Type:
        built = tree.NamedPredicate(start, end, name, type)
        self.unclaimed[built] = _STRAY_PREDICATE
        return built

    def named_type(self, start: int, end: int, word: Token, type: Type) -> Type:
        if is_qualified(word.text):
            return self.named_predicate(start, end, self.ident(word.start, word.end, word), type)
        return self.kinded_type(start, end, self.type_variable(word.start, word.end, word), type)

    def as_context(self, type: Type) -> list[Type]:
        if isinstance(type, tree.TupleType):
            return [self._as_predicate(component) for component in type.components]
        return [] if isinstance(type, tree.TypeConstructor) and type.name == "()" else [self._as_predicate(type)]

    def _as_predicate(self, type: Type) -> Type:
        predicate = self.as_named(type, "a predicate on a name") or self._as_field_predicate(type) or type
        if isinstance(predicate, tree.Relation):
            self.unclaimed.pop(predicate, None)
        return predicate

    def as_named(self, type: Type, what: str) -> tree.NamedPredicate | None:
        match type:
            case tree.NamedPredicate():
                del self.unclaimed[type]
                named = type
            case tree.KindedType(type=tree.TypeVariable() | tree.TypeConstructor(name="*") as word):
                named = tree.NamedPredicate(type.start, type.end, Ident(word.start, word.end, word.name), type.kind)
            case _:
                return None
        if not is_implicit(named.name.name):
            self.require_qt(named, what)
        return named

    def _as_field_predicate(self, type: Type) -> Type | None:
        """`r lacks l`, or an `r has l :: t` whose label starts a line."""
        applied, fields = (type.type, [type.kind]) if isinstance(type, tree.KindedType) else (type, [])
        if not isinstance(applied, tree.TypeApplication):
            return None
        head, classless = applied.head, not isinstance(applied.head, tree.TypeConstructor)
        match applied.arguments:
            case [*others, tree.TypeVariable(name="has" | "lacks") as word, last] if self.dialect.qt or classless:
                if isinstance(last, tree.TypeVariable) and bool(fields) == (word.name == "has"):
                    record = tree.TypeApplication(applied.start, others[-1].end, head, others) if others else head
                    parts = type.start, type.end, record, Ident(last.start, last.end, last.name)
                    return self.has(*parts, fields[0]) if fields else self.lacks(*parts)
                if classless:
                    raise reject(type, "a predicate on a field is written `r has label :: type` or `r lacks label`")
        return None

    # A type on its own, which may also be a predicate

    def query(self, start: int, end: int, type: Type) -> Type:
        if isinstance(self.claim_scheme(type), tree.ForallType) or not isinstance(type, tree.QualifiedType):
            return self._as_subject(type)
        return tree.QualifiedType(type.start, type.end, type.context, self._as_subject(type.body))

    def qualified_query(self, start: int, end: int, context: Type, named: Type) -> Type:
        return self.query(start, end, self.qualified_type(start, end, context, named))

    def _as_subject(self, type: Type) -> Type:
        return type if isinstance(type, tree.KindedType) and _is_kind(type.kind) else self._as_predicate(type)


def _is_kind(type: Type) -> bool:
    while isinstance(type, tree.FunctionType):
        type = type.result
    return isinstance(type, tree.TypeConstructor) and type.name == "*"


def as_type_binder(type: Type) -> tree.TypeBinder:
    variable, kind = (type.type, type.kind) if isinstance(type, tree.KindedType) else (type, None)
    if isinstance(variable, tree.RecordType):
        hint = "Fields come after `=` and a constructor, and methods after a `where`."
        raise reject(type, f"a type variable is expected here\n{hint}")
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
