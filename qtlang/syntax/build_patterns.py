"""Patterns, which the grammar reads as expressions since only a later `=`, `<-` or `->` tells the two apart."""

from qtlang.diagnostics import Diagnostic, Rejected, Span
from qtlang.syntax import tree
from qtlang.syntax.build_types import TypeBuilder
from qtlang.syntax.builder import binder, needs, reject
from qtlang.syntax.lexer import Token
from qtlang.syntax.tree import Expression, Pattern

_NO_PATTERNS: dict[type, str] = {
    tree.LeftSection: "a section",
    tree.RightSection: "a section",
    tree.Lambda: "a lambda",
    tree.LambdaCase: "a `\\case`",
    tree.Let: "a `let`",
    tree.If: "an `if`",
    tree.Case: "a `case`",
    tree.Do: "a `do` block",
    tree.Sequence: "an arithmetic sequence",
    tree.Comprehension: "a list comprehension",
    tree.Update: "a record update",
    tree.Tuple: "a tuple with a component missing",
    tree.Selection: "the selection of a field\nFor the operator `.`, put spaces around it.",
    tree.Selector: "the selector of a field",
    tree.ImplicitParameter: "an implicit parameter\nFor the operator `?`, put a space after it.",
}


class PatternBuilder(TypeBuilder):
    def reset(self, tokens: list[Token]) -> None:
        super().reset(tokens)
        self.banged: dict[tree.BangPattern, Expression] = {}

    def as_pattern(self, start: int, end: int, variable: tree.Variable, inner: Expression) -> Pattern:
        built = tree.AsPattern(start, end, _variable_pattern(variable), self.pattern(inner))
        self.unclaimed[built] = "`@` belongs in a pattern, but this is an expression"
        return built

    def lazy_pattern(self, start: int, end: int, inner: Expression) -> Pattern:
        built = tree.LazyPattern(start, end, self.pattern(inner))
        self.unclaimed[built] = _prefix_in_expression("~", "lazy")
        return built

    def bang_pattern(self, start: int, end: int, inner: Expression) -> Pattern:
        # What follows is converted only once this is known to be a pattern: in `table !(i + 1)` the fault is the `!`.
        built = tree.BangPattern(start, end, tree.Wildcard(start, end))
        self.banged[built] = inner
        self.unclaimed[built] = _prefix_in_expression("!", "bang") + " The negation of a `Bool` is `not`."
        return built

    def patterns(self, expressions: list[Expression]) -> list[Pattern]:
        return [self.pattern(expression) for expression in expressions]

    def pattern(self, node: Expression | Pattern) -> Pattern:
        while isinstance(node, tree.Parenthesised):
            node = node.inner
        start, end = node.start, node.end
        match node:
            case tree.Variable():
                return _variable_pattern(node)
            case tree.Constructor():
                return tree.ConstructorPattern(start, end, node, [])
            case tree.Application():
                return self._application_pattern(node)
            case tree.Hole():
                return tree.Wildcard(start, end)
            case tree.Literal():
                return node
            case tree.Infix():
                return self.chain_pattern(node, 0, len(node.operands))
            case tree.Tuple() if all(node.components):
                return tree.TuplePattern(start, end, [self.pattern(part) for part in node.components if part])
            case tree.List():
                return tree.ListPattern(start, end, self.patterns(node.elements))
            case tree.Construction():
                return tree.LabelledPattern(start, end, node.constructor, self._field_patterns(node.fields))
            case tree.RecordLiteral():
                rest = self.pattern(node.rest) if node.rest else None
                return tree.RecordPattern(start, end, self._field_patterns(node.fields), rest)
            case tree.Annotated():
                return self.annotated_pattern(start, end, node.expression, node.type)
            case tree.AsPattern() | tree.LazyPattern():
                del self.unclaimed[node]
                return node
            case tree.BangPattern():
                del self.unclaimed[node]
                self.require("BangPatterns", Span(start, start + 1), "a bang pattern")
                return tree.BangPattern(start, end, self.pattern(self.banged.pop(node)))
        raise reject(node, f"a pattern is expected here, but this is {_NO_PATTERNS.get(type(node), 'an expression')}")

    def _field_patterns(self, fields: list[tree.FieldValue]) -> list[tree.FieldPattern]:
        return [tree.FieldPattern(field.start, field.end, field.label, self.pattern(field.value)) for field in fields]

    def annotated_pattern(self, start: int, end: int, inner: Expression, type: tree.Type) -> Pattern:
        if isinstance(type, tree.ForallType | tree.QualifiedType):
            raise reject(type, needs("`forall` or a context in a pattern's signature", "RankNTypes"))
        self.require("ScopedTypeVariables", Span(start, end), "a type signature in a pattern")
        return tree.AnnotatedPattern(start, end, self.pattern(inner), type)

    def chain_pattern(self, chain: tree.Infix, first: int, after: int) -> Pattern:
        """The pattern that some neighbouring operands of a chain make."""
        operators = []
        for index in range(first, after - 1):
            operator = chain.operators[index]
            if isinstance(operator, tree.Variable):
                raise self._function_in_pattern(operator, chain.operands[index + 1])
            operators.append(operator)
        if operators and isinstance(call := chain.operands[first], tree.Application):
            self._refuse_clause(call, operators[0])
        operands = [self._operand_pattern(chain, index) for index in range(first, after)]
        if not operators:
            return operands[0]
        start = chain.minuses.get(first, chain.operands[first]).start
        return tree.InfixPattern(start, chain.operands[after - 1].end, operands, operators)

    def _refuse_clause(self, call: tree.Application, operator: tree.Constructor) -> None:
        """`f x:xs` reads as `(f x) : xs`."""
        if isinstance(call.function, tree.Variable) and not self.line_starts(call.function.end, call.end):
            name = call.function.name
            raise reject(
                call,
                f"in a pattern, only a constructor can be applied to arguments, and `{name}` is a variable\n"
                f"If this defines `{name}`, its parameter needs parentheses, as in `{name} (x {operator.name} y)`.",
            )

    def _function_in_pattern(self, operator: tree.Variable, right: Expression) -> Rejected:
        if operator.name == "+" and isinstance(right, tree.Literal):
            message = needs("a pattern of the form `n + k`", "NPlusKPatterns")
            # Haskell 98 has these patterns, so there the program is not at fault.
            if self.dialect.has("Haskell98") and "NPlusKPatterns" not in self.dialect.lacking:
                return Rejected(Diagnostic("unsupported", operator, message))
            return reject(operator, message)
        if operator.name == "@":
            return reject(operator, "the `@` of an as-pattern has no space on either side")
        return reject(operator, f"`{operator.name}` is not a constructor, so it cannot stand in a pattern")

    def _operand_pattern(self, chain: tree.Infix, index: int) -> Pattern:
        operand, minus = chain.operands[index], chain.minuses.get(index)
        if minus is None:
            return self.pattern(operand)
        if not isinstance(operand, tree.Literal) or isinstance(operand.value, str):
            raise reject(Span(minus.start, operand.end), "in a pattern, only a number can follow a minus sign")
        return tree.Literal(minus.start, operand.end, operand.kind, -operand.value)

    def _application_pattern(self, node: tree.Application) -> Pattern:
        head = node.function
        if isinstance(head, tree.Constructor):
            return tree.ConstructorPattern(node.start, node.end, head, self.patterns(node.arguments))
        if lines := self.line_starts(head.end, node.end):
            raise reject(lines[-1], "this line is indented further than the one before, so it continues that line")
        message = "in a pattern, only a constructor can be applied to arguments"
        if isinstance(head, tree.Variable):
            message += f", and `{head.name}` is a variable"
            if head.name == "coercion" and self.dialect.qt:
                message += "\nA coercion is declared at the top level, between type constructors with no arguments."
        raise reject(node, message)


def _variable_pattern(variable: tree.Variable) -> tree.VariablePattern:
    if "." in variable.name:
        binder(variable)
    return tree.VariablePattern(variable.start, variable.end, variable.name)


def _prefix_in_expression(symbol: str, adjective: str) -> str:
    return (
        f"this is a {adjective} pattern, but an expression is expected here\n"
        f"For the operator `{symbol}`, put a space after it."
    )
