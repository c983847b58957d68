"""The typing rules for all that matches: clauses, lambdas, `case`, `if` and guards."""

from collections.abc import Sequence

from qtlang import core, names
from qtlang.diagnostics import Span
from qtlang.infer import terms
from qtlang.infer.blocks import declare
from qtlang.infer.context import NO_REASON, Context, Rule
from qtlang.infer.coverage import check_coverage
from qtlang.infer.mismatches import counted
from qtlang.infer.patterns import bind_patterns
from qtlang.scope.bindings import Function
from qtlang.syntax import tree
from qtlang.syntax.fixity import binds_first
from qtlang.types.environment import CONSTRUCTORS
from qtlang.types.printing import Note
from qtlang.types.terms import BOOL, ERROR, Type, Var, resolve

_CONDITION: Note = ("A condition is a `Bool`.",)
_SCRUTINEE: Note = ("That is the type of the value being matched.",)


def _parameters(cx: Context, expected: Type, count: int, span: Span, what: str) -> tuple[list[Type], Type]:
    parameters: list[Type] = []
    result = expected
    while len(parameters) < count:
        parts = cx.as_function(result)
        if parts is None:
            has, allows = counted(count, "argument"), len(parameters) or "none"
            note = ("{} takes {}, but the type expected of it, `{}`, has {}", what, has, expected, allows)
            cx.report("type-mismatch", span, cx.say(note))
            cx.mismatches += 1
            return [ERROR] * count, ERROR
        parameters.append(parts[0])
        result = parts[1]
    return parameters, result


def _row(
    cx: Context,
    patterns: Sequence[tree.Pattern],
    right: tree.RightHandSide,
    types: tuple[list[Type], Type],
    reasons: tuple[Note, Note],
) -> tuple[list[core.Pattern], core.Branch]:
    """If the patterns do not fit, the types may be what is wrong, so they are the error type for the later rows."""
    mark, mismatches = cx.mark(), cx.mismatches
    checked = bind_patterns(cx, patterns, types[0], reasons[0])
    if cx.mismatches != mismatches:
        types[0][:] = [ERROR] * len(patterns)
    branch = _right(cx, right, types[1], reasons[1])
    cx.restore(mark)
    return checked, branch


def _right(cx: Context, right: tree.RightHandSide, expected: Type, why: Note) -> core.Branch:
    where = declare(cx, right.where) if right.where else []
    if not right.choices[0].guards:
        return core.Branch(where, cx.coerce(right.choices[0].body, expected, why))
    why = _between(expected, why, "All guarded results")
    branches = []
    for choice in right.choices:
        mark = cx.mark()
        guards = [guard for statement in choice.guards for guard in check_guard(cx, statement)]
        branches.append(core.Branch(guards, cx.coerce(choice.body, expected, why)))
        cx.restore(mark)
    return core.Branch(where, branches)


def _between(expected: Type, why: Note, branches: str) -> Note:
    """If nothing is expected of the branches yet, the first one is the reason for what is expected of the rest."""
    return ("{} must have one type.", branches) if isinstance(resolve(expected), Var) else why


def _scrutinee(cx: Context, e: tree.Expression) -> tuple[Type, core.Expression]:
    t = cx.fresh()
    return t, cx.coerce(e, t, NO_REASON)


def check_guard(cx: Context, statement: tree.Statement) -> list[terms.Guard]:
    if isinstance(statement, tree.LetStatement):
        return declare(cx, statement.declarations)
    if isinstance(statement, tree.Generator):
        t, subject = _scrutinee(cx, statement.source)
        return [core.Test(bind_patterns(cx, [statement.pattern], [t], _SCRUTINEE)[0], subject)]
    condition = cx.coerce(statement, BOOL, _CONDITION)
    if isinstance(condition, core.Global) and condition.name == names.OTHERWISE:
        return []
    return [core.Test(terms.IS_TRUE, condition)]


def check_function(cx: Context, function: Function, expected: Type, why: Note) -> core.Expression:
    name = function.name
    if any(_lacks_parentheses(cx, pattern) for pattern in function.clauses[0].patterns[:-1]):
        cx.unifier.unify(expected, expected := ERROR)  # Its fields were counted as parameters.
    types = _parameters(cx, expected, len(function.clauses[0].patterns), function, f"`{name}`")
    rows = []
    for clause in function.clauses:
        for operand in clause.bare_operands:
            _check_bare_operand(cx, clause, operand)
        rows.append(_row(cx, clause.patterns, clause.right, types, (why, why)))
    sites = [
        Span(clause.start, clause.patterns[-1].end if clause.patterns else clause.name.end)
        for clause in function.clauses
    ]
    check_coverage(cx, rows, sites, function, f"`{name}`")
    return terms.clauses(rows, cx.solver.failure(f"no clause of `{name}` matches", function))


def _lacks_parentheses(cx: Context, pattern: tree.Pattern) -> bool:
    if not isinstance(pattern, tree.ConstructorPattern) or pattern.arguments:
        return False
    meanings = cx.env.meanings("value", pattern.constructor.name)
    constructor = cx.env.get(CONSTRUCTORS, meanings[0]) if meanings else None
    return constructor is not None and bool(constructor.fields)


def _check_bare_operand(cx: Context, clause: tree.Clause, operand: tree.InfixPattern) -> None:
    defined = cx.fixity(clause.name.name)
    for operator in operand.operators:
        own = cx.fixity(operator.name)
        on_left = operator.start < clause.name.start
        if not (binds_first(own, defined) if on_left else binds_first(defined, own) is False):
            message = f"this pattern needs parentheses: `{operator.name}` binds no tighter than `{clause.name.name}`"
            cx.report("syntax", operand, message)
            return


def check_right(cx: Context, right: tree.RightHandSide, expected: Type, why: Note) -> core.Expression:
    branch = _row(cx, [], right, ([], expected), (why, why))[1]
    return terms.match([branch], cx.solver.failure("no guard holds", right))


def check_lambda(cx: Context, e: tree.Lambda, expected: Type, why: Note) -> core.Expression:
    parameters, result = _parameters(cx, expected, len(e.patterns), e, "this function")
    mark = cx.mark()
    patterns = bind_patterns(cx, e.patterns, parameters, why)
    body = cx.check(e.body, result, why)
    cx.restore(mark)
    rows = [(patterns, core.Branch([], body))]
    check_coverage(cx, rows, (), Span(e.start, e.patterns[-1].end), "this function")
    return terms.clauses(rows, cx.solver.failure("the lambda's pattern fails", e))


def _alternatives(
    cx: Context, e: tree.Case | tree.LambdaCase, t: Type, subject: core.Expression, expected: Type, why: Note
) -> core.Expression:
    reasons = (_SCRUTINEE, _between(expected, why, "All alternatives of a `case`"))
    types = ([t], expected)
    rows = [_row(cx, [alternative.pattern], alternative.right, types, reasons) for alternative in e.alternatives]
    keyword = Span(e.start, e.start + len("case" if isinstance(e, tree.Case) else "\\case"))
    check_coverage(cx, rows, [alternative.pattern for alternative in e.alternatives], keyword, "this `case`")
    branches = [core.Branch([core.Test(pattern, subject), *branch.guards], branch.body) for [pattern], branch in rows]
    return core.Match(branches, cx.solver.failure("no alternative of the `case` matches", e))


def check_case(cx: Context, e: tree.Case, expected: Type, why: Note) -> core.Expression:
    t, scrutinee = _scrutinee(cx, e.scrutinee)
    if isinstance(scrutinee, core.Local) or len(e.alternatives) == 1:
        return _alternatives(cx, e, t, scrutinee, expected, why)
    subject = core.Local("subject")
    return core.Let(core.Bindings([(subject, scrutinee)], False), _alternatives(cx, e, t, subject, expected, why))


def check_lambda_case(cx: Context, e: tree.LambdaCase, expected: Type, why: Note) -> core.Expression:
    [parameter], result = _parameters(cx, expected, 1, e, "this function")
    subject = core.Local("subject")
    return core.Lambda([subject], _alternatives(cx, e, parameter, subject, result, why))


def check_if(cx: Context, e: tree.If, expected: Type, why: Note) -> core.Expression:
    condition = cx.coerce(e.condition, BOOL, _CONDITION)
    why = _between(expected, why, "Both branches of an `if`")
    taken = core.Branch([core.Test(terms.IS_TRUE, condition)], cx.coerce(e.consequent, expected, why))
    return core.Match([taken], cx.coerce(e.alternative, expected, why))


def check_let(cx: Context, e: tree.Let, expected: Type, why: Note) -> core.Expression:
    mark = cx.mark()
    guards = declare(cx, e.declarations)
    body = cx.check(e.body, expected, why)
    cx.restore(mark)
    return terms.match([core.Branch(guards, body)], cx.solver.failure("a strict binding fails", e))


RULES: dict[type, Rule] = {
    Function: check_function,
    tree.RightHandSide: check_right,
    tree.Lambda: check_lambda,
    tree.Case: check_case,
    tree.LambdaCase: check_lambda_case,
    tree.If: check_if,
    tree.Let: check_let,
}
