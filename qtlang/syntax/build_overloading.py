"""The actions that build classes and instances, and qtlang's own declarations: rules, overloadings and coercions."""

from typing import Literal

from qtlang.diagnostics import Diagnostic, Span
from qtlang.syntax import tree
from qtlang.syntax.build_declarations import DeclarationBuilder, Head
from qtlang.syntax.builder import binder, is_implicit, reject
from qtlang.syntax.lexer import Token
from qtlang.syntax.tree import Declaration, Ident, Type

_OVERLAPS: dict[str, Literal["OVERLAPPING", "OVERLAPPABLE", "OVERLAPS"]] = {
    "OVERLAPPING": "OVERLAPPING",
    "OVERLAPPABLE": "OVERLAPPABLE",
    "OVERLAPS": "OVERLAPS",
    "INCOHERENT": "OVERLAPS",  # The nearest that qtlang has, so that its one error leads to few others.
}


class OverloadingBuilder(DeclarationBuilder):
    equation = tree.Equation

    def dependency(self, start: int, end: int, left: list[Ident] | None, right: list[Ident] | None) -> tree.Dependency:
        return tree.Dependency(start, end, [*map(binder, left or ())], [*map(binder, right or ())])

    def modifier(self, start: int, end: int, earlier: list[str], word: Token) -> list[str]:
        self.require_qt(word, f"a `{word.text}` class")
        if word.text in earlier:
            self.report(word, f"this class is already `{word.text}`")
        elif {"local", "global"} <= {word.text, *earlier} and word.text in ("local", "global"):
            self.report(word, "a class cannot be both `local` and `global`")
        else:
            earlier.append(word.text)
        return earlier

    def class_(
        self,
        start: int,
        end: int,
        modifiers: list[str],
        head: Head,
        dependencies: list[tree.Dependency] | None,
        body: list[Declaration] | None,
    ) -> Declaration:
        # The pragma for dependencies brings the one for parameters, so it is the only one to ask for.
        if dependencies and not self.dialect.has("FunctionalDependencies"):
            self.require("FunctionalDependencies", dependencies[0], "a functional dependency")
        elif len(head.parameters) != 1:
            amount = "several parameters" if head.parameters else "no parameter"
            self.require("MultiParamTypeClasses", head.name, f"a class with {amount}")
        return tree.ClassDeclaration(start, end, *head, dependencies or [], body or [], frozenset(modifiers))

    def instance_head(self, start: int, end: int, type: Type) -> tuple[list[Type], Type]:
        """The context of `name :: P => t` stands inside the head, and that of `P => C t` before it."""
        context, head = self._split_scheme(type)
        named = self.as_named(head, "an instance of a name")
        if named is None:
            return context, head
        inner, body = self._split_scheme(named.type)
        return context + inner, tree.NamedPredicate(named.start, named.end, named.name, body)

    def _split_scheme(self, type: Type) -> tuple[list[Type], Type]:
        self.claim_scheme(type)
        if isinstance(type, tree.ForallType):
            type = type.body
        return (type.context, type.body) if isinstance(type, tree.QualifiedType) else ([], type)

    def instance(
        self, start: int, end: int, pragma: Token | None, head: tuple[list[Type], Type], body: list[Declaration] | None
    ) -> Declaration:
        context, predicate = head
        if isinstance(predicate, tree.NamedPredicate) and is_implicit(predicate.name.name):
            raise reject(predicate, "an implicit parameter is bound by a `let`, not by an instance")
        if isinstance(predicate, tree.Relation):
            raise reject(predicate, f"`{predicate.notation}` is built in, and cannot be given instances")
        if pragma and pragma.text == "INCOHERENT":
            span = Span(pragma.start, pragma.end)
            self.diagnostics.append(Diagnostic("unsupported", span, "qtlang does not have incoherent instances"))
        overlap = _OVERLAPS[pragma.text] if pragma else None
        return tree.InstanceDeclaration(start, end, overlap, context, predicate, body or [])

    def local_instance(self, start: int, end: int, instance: Declaration) -> Declaration:
        self.require_qt(Span(start, start + len("instance")), "a local instance")
        return instance

    def own_keyword(self, start: int, end: int, word: Token) -> None:
        self.require_qt(word, f"a declaration with `{word.text}`")

    def over(self, start: int, end: int, keyword: None, name: Ident, type: Type) -> Declaration:
        return tree.OverDeclaration(start, end, binder(name), *self._split_scheme(type))

    def rule(self, start: int, end: int, keyword: None, context: Type, equations: list[tree.Equation]) -> Declaration:
        predicates = self.as_context(context)
        if not predicates:
            raise reject(context, "a rule needs at least one predicate")
        return tree.RuleDeclaration(start, end, predicates, equations)

    def coercion(
        self, start: int, end: int, keyword: None, lower: Type, upper: Type, right: tree.RightHandSide
    ) -> Declaration:
        return tree.CoercionDeclaration(start, end, _bare_constructor(lower), _bare_constructor(upper), right)


def _bare_constructor(type: Type) -> tree.TypeConstructor:
    if not isinstance(type, tree.TypeConstructor) or type.name == "*":
        raise reject(type, "a coercion is between two type constructors with no arguments, as in `Maybe <: []`")
    return type
