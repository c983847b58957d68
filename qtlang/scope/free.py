"""The names that a declaration mentions and does not bind, as written. They depend on its text alone."""

from collections.abc import Iterable, Sequence

from qtlang.scope.bindings import pattern_variables
from qtlang.syntax import tree

TypeName = tree.TypeVariable | tree.TypeConstructor | tree.Ident
_Equation = tree.Clause | tree.PatternBinding


class FreeVariables:
    """Remembers its answers, so that nested `let`s cost one walk in all."""

    def __init__(self) -> None:
        self._known: dict[_Equation, set[str]] = {}

    def of(self, equation: _Equation) -> set[str]:
        found = self._known.get(equation)
        if found is None:
            patterns = equation.patterns if isinstance(equation, tree.Clause) else []
            found = self._known[equation] = _without(self._right(equation.right), patterns)
        return found

    def _right(self, right: tree.RightHandSide) -> set[str]:
        found: set[str] = set()
        for choice in right.choices:
            found |= self._statements(choice.guards, choice.body)
        return self._declarations(right.where, found) if right.where else found

    def _declarations(self, declarations: list[tree.Declaration], found: set[str]) -> set[str]:
        bound = []
        for declaration in declarations:
            if isinstance(declaration, tree.Clause):
                bound.append(declaration.name.name)
                found |= self.of(declaration)
            elif isinstance(declaration, tree.PatternBinding):
                bound += [variable.name for variable in pattern_variables(declaration.pattern)]
                found |= self.of(declaration)
            elif isinstance(declaration, tree.InstanceDeclaration):
                found.update(*(self.of(item) for item in declaration.body if isinstance(item, tree.Clause)))
            elif isinstance(declaration, tree.ImplicitBinding):
                found |= self._right(declaration.right)
        found.difference_update(bound)
        return found

    def _statements(self, statements: list[tree.Statement], last: tree.Expression) -> set[str]:
        found = self._expression(last, set())
        for statement in reversed(statements):
            if isinstance(statement, tree.Generator):
                self._expression(statement.source, _without(found, [statement.pattern]))
            elif isinstance(statement, tree.LetStatement):
                self._declarations(statement.declarations, found)
            else:
                self._expression(statement, found)
        return found

    def _expression(self, expression: tree.Expression, found: set[str]) -> set[str]:
        pending: list[tree.Expression | None] = [expression]
        while pending:
            e = pending.pop()
            if isinstance(e, tree.Variable):
                found.add(e.name)
            elif isinstance(e, tree.Application):
                pending += (e.function, *e.arguments)
            elif e is not None and not isinstance(e, tree.Literal | tree.Constructor):
                pending += self._parts(e, found)
        return found

    def _parts(self, e: tree.Expression, found: set[str]) -> Iterable[tree.Expression | None]:
        """Adds what is free in the parts that lie under a binder, and returns the other parts."""
        match e:
            case tree.Infix():
                return (*e.operands, *e.operators)
            case tree.Parenthesised():
                return (e.inner,)
            case tree.Tuple():
                return e.components
            case tree.List():
                return e.elements
            case tree.If():
                return (e.condition, e.consequent, e.alternative)
            case tree.LeftSection() | tree.RightSection():
                return (e.operand, e.operator)
            case tree.Sequence():
                return (e.first, e.second, e.last)
            case tree.Annotated():
                return (e.expression,)
            case tree.Construction():
                return [field.value for field in e.fields]
            case tree.Selection():
                return (e.record,)
            case tree.RecordLiteral():
                return (e.rest, *[field.value for field in e.fields])
            case tree.Update():
                return (e.record, *[field.value for field in e.fields])
            case tree.Case() | tree.LambdaCase():
                for alternative in e.alternatives:
                    found |= _without(self._right(alternative.right), [alternative.pattern])
                return (e.scrutinee,) if isinstance(e, tree.Case) else ()
            case tree.Lambda():
                found |= _without(self._expression(e.body, set()), e.patterns)
            case tree.Let():
                found |= self._declarations(e.declarations, self._expression(e.body, set()))
            case tree.Do():
                found |= self._statements(e.statements, e.last)
            case tree.Comprehension():
                found |= self._statements(e.statements, e.element)
        return ()


def _without(found: set[str], patterns: Sequence[tree.Pattern]) -> set[str]:
    if patterns:
        found.difference_update([variable.name for variable in pattern_variables(*patterns)])
    return found


def type_names(*types: tree.Type) -> list[TypeName]:
    """Every occurrence of a free variable, a constructor or an overloaded name, from left to right."""
    found: list[TypeName] = []
    pending = list(reversed(types))
    while pending:
        t = pending.pop()
        if isinstance(t, tree.TypeVariable | tree.TypeConstructor):
            found.append(t)
        elif isinstance(t, tree.ForallType):
            bound = {binder.name for binder in t.binders}
            found += [name for name in type_names(t.body) if name.name not in bound]
        else:
            found += (t.name,) if isinstance(t, tree.NamedPredicate) else ()
            pending += reversed(_type_parts(t))
    return found


def _type_parts(t: tree.Type) -> Sequence[tree.Type]:
    match t:
        case tree.FunctionType():
            return (t.argument, t.result)
        case tree.TypeApplication():
            return (t.head, *t.arguments)
        case tree.ListType():
            return (t.element,)
        case tree.TupleType():
            return t.components
        case tree.KindedType() | tree.NamedPredicate():
            return (t.type,)
        case tree.Relation():
            return t.arguments
        case tree.RecordType():
            return (*(field.type for field in t.fields), *filter(None, [t.rest]))
        case tree.ForallType():
            return (t.body,)
        case tree.QualifiedType():
            return (*t.context, t.body)
    return ()
