"""The actions that build declarations, imports and the header."""

from functools import partialmethod
from itertools import pairwise
from typing import Literal, NamedTuple

from qtlang.diagnostics import Diagnostic, Rejected, Span
from qtlang.syntax import literals, tree
from qtlang.syntax.build_expressions import ExpressionBuilder
from qtlang.syntax.build_types import as_head
from qtlang.syntax.builder import binder, is_qualified, reject
from qtlang.syntax.lexer import Token
from qtlang.syntax.tree import Declaration, Expression, Field, Ident, Type

_DEFAULT_PRECEDENCE = _MAX_PRECEDENCE = 9
STRAY_IMPLICIT_BINDING = "an implicit parameter is bound locally, as in `let ?x = 1 in ...`, and nowhere else"


class Head(NamedTuple):
    context: list[Type]
    name: Ident
    parameters: list[tree.TypeBinder]


class DeclarationBuilder(ExpressionBuilder):
    # What the next `BROKEN` token stands for.
    salvaged: tree.Broken

    # Items of the blocks in which a fault costs one item

    def broken(self, start: int, end: int, token: Token) -> Declaration:
        return self.salvaged

    def top_item(self, start: int, end: int, item: Declaration | tree.Import) -> Declaration | tree.Import:
        self.check_claimed()
        _check_not_implicit(item)
        if isinstance(item, tree.PatternBinding) and isinstance(item.pattern, tree.BangPattern):
            self.report(item.pattern, "a binding at the top level cannot be a bang pattern")
        return item

    def class_item(self, start: int, end: int, item: Declaration) -> Declaration:
        self.check_claimed(start)
        _check_not_implicit(item)
        if isinstance(item, tree.PatternBinding):
            raise reject(item.pattern, "a method is defined by its name, not by a pattern")
        return item

    def instance_item(self, start: int, end: int, item: Declaration) -> Declaration:
        if isinstance(item, tree.FixityDeclaration):
            raise reject(item, "a fixity declaration belongs with the class, not in an instance")
        if isinstance(item, tree.Signature):
            self.require("InstanceSigs", item, "a type signature in an instance")
        return self.class_item(start, end, item)

    # Values

    def locals(self, start: int, end: int, declarations: list[Declaration]) -> list[Declaration]:
        for first, second in pairwise(declarations):
            if isinstance(first, tree.ImplicitBinding) != isinstance(second, tree.ImplicitBinding):
                message = "a block that binds an implicit parameter can hold nothing else\nUse a `let` for each sort."
                raise reject(second, message)
        return declarations

    def signature(self, start: int, end: int, left: Expression, type: Type) -> Declaration:
        return self.joint_signature(start, end, left, [], type)

    def joint_signature(self, start: int, end: int, left: Expression, others: list[Ident], type: Type) -> Declaration:
        if not isinstance(left, tree.Variable):
            message = "only the names of variables can stand before the `::` of a type signature"
            match left:
                case tree.Application(function=tree.Variable(name="over")) if self.dialect.qt:
                    message += "\n`over` declares one name, at the top level."
            raise reject(left, message)
        return tree.Signature(start, end, [binder(left), *map(binder, others)], self.claim_scheme(type))

    def binding(self, start: int, end: int, left: Expression, right: tree.RightHandSide) -> Declaration:
        if isinstance(left, tree.Variable):
            return tree.Clause(start, end, binder(left), [], right)
        if isinstance(left, tree.ImplicitParameter):
            return tree.ImplicitBinding(start, end, Ident(left.start, left.end, left.name), right)
        return self._clause(start, end, left, right) or tree.PatternBinding(start, end, self.pattern(left), right)

    def annotated_binding(
        self, start: int, end: int, left: Expression, type: Type, right: tree.RightHandSide
    ) -> Declaration:
        for line in self.line_starts(type.start, type.end):
            if isinstance(left, tree.Variable) and line.text == left.name:
                raise reject(line, "this definition must start in the same column as its type signature")
        return tree.PatternBinding(start, end, self.annotated_pattern(start, type.end, left, type), right)

    def _clause(self, start: int, end: int, left: Expression, right: tree.RightHandSide) -> tree.Clause | None:
        """Reads `f p q`, `p + q`, or either in parentheses and followed by more patterns."""
        arguments: list[Expression] = []
        while isinstance(left, tree.Application):
            arguments = left.arguments + arguments
            left = left.function
            while isinstance(left, tree.Parenthesised):
                left = left.inner
        if isinstance(left, tree.Variable):
            return tree.Clause(start, end, binder(left), self.patterns(arguments), right)
        if not isinstance(left, tree.Infix):
            return None
        for after, operator in enumerate(left.operators, 1):
            if isinstance(operator, tree.Variable):
                sides = (0, after), (after, len(left.operands))
                operands = [self.chain_pattern(left, *side) for side in sides]
                bare = tuple(
                    operand
                    for operand, (first, last) in zip(operands, sides, strict=True)
                    if last - first > 1 and isinstance(operand, tree.InfixPattern)
                )
                return tree.Clause(start, end, binder(operator), operands + self.patterns(arguments), right, bare)
        return None

    def _fixity(
        self,
        associativity: Literal["infixl", "infixr", "infix"],
        start: int,
        end: int,
        digit: Token | None,
        operators: list[tree.Variable | tree.Constructor],
    ) -> Declaration:
        precedence = literals.integer_value(digit) if digit else _DEFAULT_PRECEDENCE
        if digit and precedence > _MAX_PRECEDENCE:
            self.report(digit, f"a precedence is between 0 and {_MAX_PRECEDENCE}")
        names = [binder(operator) for operator in operators]
        return tree.FixityDeclaration(start, end, associativity, min(precedence, _MAX_PRECEDENCE), names)

    infixl = partialmethod(_fixity, "infixl")
    infixr = partialmethod(_fixity, "infixr")
    infix = partialmethod(_fixity, "infix")

    def foreign(self, start: int, end: int) -> None:
        if not self.dialect.library:
            raise Rejected(Diagnostic("unsupported", Span(start, end), "qtlang does not have `foreign` declarations"))

    def foreign_export(self, start: int, end: int, keyword: None, word: Token) -> None:
        raise Rejected(Diagnostic("unsupported", word, "the library can only import primitives"))

    def primitive(
        self, start: int, end: int, keyword: None, convention: Token, primitive: Token, name: Ident, type: Type
    ) -> Declaration:
        if convention.text != "prim":
            raise Rejected(Diagnostic("unsupported", convention, "the only calling convention is `prim`"))
        return tree.PrimitiveDeclaration(start, end, literals.string_value(primitive), binder(name), type)

    # Types

    def plain_head(self, start: int, end: int, head: Type) -> Head:
        return Head([], *as_head(head))

    def head_in_context(self, start: int, end: int, context: Type, head: Type) -> Head:
        return Head(self.as_context(context), *as_head(head))

    def infix_head(self, start: int, end: int, left: Type, name: Type, right: Type) -> Type:
        return tree.TypeApplication(start, end, name, [left, right])

    def synonym(self, start: int, end: int, head: Type, type: Type) -> Declaration:
        return tree.SynonymDeclaration(start, end, *as_head(head), type)

    def data(
        self,
        start: int,
        end: int,
        head: Head,
        constructors: list[tree.ConstructorDeclaration] | None,
        deriving: list[tree.TypeConstructor] | None,
    ) -> Declaration:
        return tree.DataDeclaration(start, end, False, *head, constructors or [], deriving or [])

    def kinded_data(self, start: int, end: int, head: Head, kind: Type) -> Declaration:
        """Each arrow of the kind adds a parameter, under a name that no program can write."""
        self.require("KindSignatures", kind, "a kind signature")
        while isinstance(kind, tree.FunctionType):
            head.parameters.append(
                tree.TypeBinder(kind.start, kind.argument.end, f"#{len(head.parameters)}", kind.argument)
            )
            kind = kind.result
        if not (isinstance(kind, tree.TypeConstructor) and kind.name == "*"):
            raise Rejected(Diagnostic("kind", kind, "the kind of a data type ends in `*`"))
        return self.data(start, end, head, None, None)

    def newtype(
        self,
        start: int,
        end: int,
        head: Head,
        constructors: list[tree.ConstructorDeclaration] | None,
        deriving: list[tree.TypeConstructor] | None,
    ) -> Declaration:
        """A newtype that breaks a rule is kept as the `data` that it could have been."""
        fault = _newtype_fault(head.name, constructors or [])
        if fault:
            self.report(fault[0], f"{fault[1]}\nDeclare the type with `data` instead.")
        return tree.DataDeclaration(start, end, not fault, *head, constructors or [], deriving or [])

    def lazy_field(self, start: int, end: int, type: Type) -> Field:
        return Field(start, end, None, type, False)

    def strict_field(self, start: int, end: int, type: Type) -> Field:
        return Field(start, end, None, type, True)

    def lazy_labelled(self, start: int, end: int, labels: list[Ident], type: Type) -> list[Field]:
        return self.labelled(start, end, labels, self.lazy_field(start, end, type))

    def labelled(self, start: int, end: int, labels: list[Ident], field: Field) -> list[Field]:
        return [Field(label.start, end, binder(label), field.type, field.strict) for label in labels]

    def prefix_constructor(self, start: int, end: int, parts: list[Field]) -> tree.ConstructorDeclaration:
        name = parts[0].type
        if not isinstance(name, tree.TypeConstructor) or name.start != start or name.name == "*":
            raise reject(parts[0], "the name of a constructor is expected here, which starts with a capital letter")
        return tree.ConstructorDeclaration(start, end, binder(name), parts[1:], "prefix")

    def symbolic_constructor(
        self, start: int, end: int, name: Ident, fields: list[Field] | None
    ) -> tree.ConstructorDeclaration:
        return tree.ConstructorDeclaration(start, end, binder(name), fields or [], "prefix")

    def infix_constructor(
        self, start: int, end: int, left: list[Field], operator: tree.Constructor, right: list[Field]
    ) -> tree.ConstructorDeclaration:
        fields = [self._joined_field(left), self._joined_field(right)]
        return tree.ConstructorDeclaration(start, end, binder(operator), fields, "infix")

    def _joined_field(self, parts: list[Field]) -> Field:
        """Beside an infix constructor, `Maybe a` is one field and not two."""
        if len(parts) == 1:
            return parts[0]
        start, end = parts[0].start, parts[-1].end
        if any(part.strict for part in parts):
            raise reject(Span(start, end), "a strict field of an applied type needs parentheses, as in `!(Maybe a)`")
        type = self.type_application(start, end, parts[0].type, [part.type for part in parts[1:]])
        return self.lazy_field(start, end, type)

    def record_constructor(
        self, start: int, end: int, name: Ident, groups: list[list[Field]] | None
    ) -> tree.ConstructorDeclaration:
        fields = [field for group in groups or () for field in group]
        return tree.ConstructorDeclaration(start, end, binder(name), fields, "record")

    def default(self, start: int, end: int, types: list[Type] | None) -> Declaration:
        return tree.DefaultDeclaration(start, end, types or [])

    # Modules

    header = tree.Header

    def module_item(self, start: int, end: int, name: Ident) -> tree.Item:
        return tree.Item(start, end, "module", name, None, False)

    def value_item(self, start: int, end: int, name: Ident) -> tree.Item:
        return tree.Item(start, end, "value", name, None, False)

    def type_item(self, start: int, end: int, name: Ident, members: list[Ident] | None = None) -> tree.Item:
        return tree.Item(start, end, "type", name, members, False)

    def memberless_item(self, start: int, end: int, name: Ident) -> tree.Item:
        return tree.Item(start, end, "type", name, [], False)

    def whole_item(self, start: int, end: int, name: Ident) -> tree.Item:
        return tree.Item(start, end, "type", name, [], True)

    def import_(
        self,
        start: int,
        end: int,
        qualified: bool,
        module: Ident,
        alias: Ident | None,
        hiding: bool = False,
        items: list[tree.Item] | None = None,
    ) -> tree.Import:
        for item in items or ():
            if is_qualified(item.name.name):
                raise reject(item.name, "a name in an import list is written without a qualifier")
        return tree.Import(start, end, module, qualified, alias, hiding, items)


def _check_not_implicit(item: Declaration | tree.Import) -> None:
    if isinstance(item, tree.ImplicitBinding):
        raise reject(item.name, STRAY_IMPLICIT_BINDING)


def _newtype_fault(name: Ident, constructors: list[tree.ConstructorDeclaration]) -> tuple[Span, str] | None:
    if len(constructors) != 1:
        return constructors[1] if constructors else name, "a newtype has exactly one constructor"
    fields = constructors[0].fields
    if len(fields) != 1:
        return constructors[0], "the constructor of a newtype has exactly one field"
    return (fields[0], "the field of a newtype cannot be strict") if fields[0].strict else None
