"""The actions that build expressions, statements and right-hand sides."""

from qtlang.diagnostics import Span
from qtlang.syntax import literals, tree
from qtlang.syntax.build_patterns import PatternBuilder
from qtlang.syntax.builder import reject
from qtlang.syntax.lexer import Token
from qtlang.syntax.tree import Declaration, Expression, Statement

_Operator = tree.Variable | tree.Constructor


class ExpressionBuilder(PatternBuilder):
    application = tree.Application
    comprehension = tree.Comprehension
    field_value = tree.FieldValue
    guarded = tree.Guarded
    hole = tree.Hole
    if_ = tree.If
    left_section = tree.LeftSection
    let = tree.Let
    let_statement = tree.LetStatement
    list_ = tree.List
    parenthesised = tree.Parenthesised
    right_section = tree.RightSection
    selection = tree.Selection
    selector = tree.Selector

    def variable(self, start: int, end: int, token: Token) -> Expression:
        return tree.Variable(start, end, token.text)

    def constructor(self, start: int, end: int, token: Token) -> Expression:
        return tree.Constructor(start, end, token.text)

    def unit(self, start: int, end: int) -> Expression:
        return tree.Constructor(start, end, "()")

    def nil(self, start: int, end: int) -> Expression:
        return tree.Constructor(start, end, "[]")

    def integer(self, start: int, end: int, token: Token) -> Expression:
        return tree.Literal(start, end, "integer", literals.integer_value(token))

    def fractional(self, start: int, end: int, token: Token) -> Expression:
        return tree.Literal(start, end, "fractional", literals.fractional_value(token))

    def character(self, start: int, end: int, token: Token) -> Expression:
        return tree.Literal(start, end, "character", literals.character_value(token))

    def string(self, start: int, end: int, token: Token) -> Expression:
        return tree.Literal(start, end, "string", literals.string_value(token))

    def minus(self, start: int, end: int, token: Token) -> tree.Minus:
        return tree.Minus(start, end)

    def negation(self, start: int, end: int, minus: tree.Minus, operand: Expression) -> Expression:
        return tree.Infix(start, end, [operand], [], {0: minus})

    def chain(self, start: int, end: int, left: Expression, operator: _Operator, right: Expression) -> tree.Infix:
        # Parentheses leave a node, so an `Infix` on the left is this very chain, still under construction.
        if not isinstance(left, tree.Infix):
            return tree.Infix(start, end, [left, right], [operator], {})
        left.operators.append(operator)
        left.operands.append(right)
        left.end = end
        return left

    def negated_chain(
        self, start: int, end: int, left: Expression, operator: _Operator, minus: tree.Minus, right: Expression
    ) -> Expression:
        chain = self.chain(start, end, left, operator, right)
        chain.minuses[len(chain.operators)] = minus
        return chain

    def annotated(self, start: int, end: int, expression: Expression, type: tree.Type) -> Expression:
        return tree.Annotated(start, end, expression, self.claim_scheme(type))

    def lambda_(self, start: int, end: int, parameters: list[Expression], body: Expression) -> Expression:
        return tree.Lambda(start, end, self.patterns(parameters), body)

    def lambda_case(self, start: int, end: int, keyword: Span, alternatives: list[tree.Alternative]) -> Expression:
        self.require("LambdaCase", keyword, "`\\case`")
        self._check_alternatives(Span(start, end), alternatives)
        return tree.LambdaCase(start, end, alternatives)

    def case(self, start: int, end: int, scrutinee: Expression, alternatives: list[tree.Alternative]) -> Expression:
        self._check_alternatives(Span(start, end), alternatives)
        return tree.Case(start, end, scrutinee, alternatives)

    def _check_alternatives(self, span: Span, alternatives: list[tree.Alternative]) -> None:
        if not alternatives:
            self.require("EmptyCase", span, "a `case` with no alternatives")

    def alternative(self, start: int, end: int, left: Expression, right: tree.RightHandSide) -> tree.Alternative:
        return tree.Alternative(start, end, self.pattern(left), right)

    def do(self, start: int, end: int, statements: list[Statement]) -> Expression:
        if not statements:
            raise reject(Span(start, end), "this `do` block is empty\nIts statements must be indented.")
        last = statements.pop()
        if isinstance(last, tree.Generator | tree.LetStatement):
            raise reject(last, "the last statement of a `do` block must be an expression")
        return tree.Do(start, end, statements, last)

    def generator(self, start: int, end: int, left: Expression, source: Expression) -> Statement:
        return tree.Generator(start, end, self.pattern(left), source)

    def tuple_(self, start: int, end: int, components: list[Expression | None]) -> Expression:
        if not any(components):
            return tree.Constructor(start, end, f"({',' * (len(components) - 1)})")
        if not all(components):
            self.require("TupleSections", Span(start, end), "a tuple with a component missing")
        return tree.Tuple(start, end, components)

    def sequence(self, start: int, end: int, firsts: list[Expression], last: Expression | None) -> Expression:
        if len(firsts) > 2:
            raise reject(firsts[2], "an arithmetic sequence has at most two elements before its `..`")
        return tree.Sequence(start, end, firsts[0], firsts[1] if len(firsts) == 2 else None, last)

    def record(self, start: int, end: int, subject: Expression, fields: list[tree.FieldValue] | None) -> Expression:
        if isinstance(subject, tree.Constructor):
            return tree.Construction(start, end, subject, fields or [])
        if not fields:
            raise reject(Span(start, end), "a record update must set at least one field")
        return tree.Update(start, end, subject, fields)

    def record_literal(
        self, start: int, end: int, fields: list[tree.FieldValue] | None = None, rest: Expression | None = None
    ) -> Expression:
        return tree.RecordLiteral(start, end, fields or [], rest)

    def implicit_parameter(self, start: int, end: int, token: Token) -> Expression:
        return tree.ImplicitParameter(start, end, token.text)

    def plain_right(
        self, start: int, end: int, body: Expression, where: list[Declaration] | None
    ) -> tree.RightHandSide:
        return tree.RightHandSide(start, end, [tree.Guarded(start, body.end, [], body)], where or [])

    def guarded_right(
        self, start: int, end: int, choices: list[tree.Guarded], where: list[Declaration] | None
    ) -> tree.RightHandSide:
        return tree.RightHandSide(start, end, choices, where or [])
