"""Builds Python syntax trees from templates.

A template is the runtime's own text, and its holes are the names in capitals. A hole takes a node, the name of a
variable, or a list of either where the grammar has a list. So nothing from a program is ever parsed as Python.
"""

import ast
import functools
from collections.abc import Callable, Sequence
from typing import Any, cast

Filling = ast.expr | str | Sequence[ast.AST | str]
_Builder = Callable[[dict[str, Any]], Any]


def expression(template: str, **holes: Filling) -> ast.expr:
    return cast(ast.expr, _parse(template, "eval")(holes))


def statements(template: str, **holes: Filling) -> list[ast.stmt]:
    return cast(list[ast.stmt], _parse(template, "exec")(holes))


def constant(value: int | float | None) -> ast.expr:
    return ast.Constant(value, lineno=1, col_offset=0)


def name(text: str) -> ast.expr:
    return ast.Name(text, _LOAD, lineno=1, col_offset=0)


def function(parameters: list[str], body: list[ast.stmt]) -> ast.Module:
    (definition,) = statements("def code(): BODY", BODY=body)
    assert isinstance(definition, ast.FunctionDef)
    definition.args = ast.arguments(
        [], [ast.arg(each, lineno=1, col_offset=0) for each in parameters], None, [], [], None, []
    )
    return ast.Module([definition], [])


_LOAD = ast.Load()


@functools.cache
def _parse(template: str, mode: str) -> _Builder:
    body = cast(ast.Module | ast.Expression, ast.parse(template, mode=mode)).body
    return _builder(body) or (lambda holes: body)


def _builder(node: Any) -> _Builder | None:
    """None for a part that has no hole, which all copies share."""
    if isinstance(node, list):
        return _list_builder(node)
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Name):
        node = node.value
    if isinstance(node, ast.Name) and node.id.isupper():
        return functools.partial(_fill, node.id, node.ctx)
    if not isinstance(node, ast.AST):
        return None
    parts = [(value, _builder(value)) for value in (getattr(node, field, None) for field in node._fields)]
    if not any(build for _, build in parts):
        return None
    kind: Any = type(node)
    return lambda holes: kind(*[build(holes) if build else value for value, build in parts], lineno=1, col_offset=0)


def _list_builder(nodes: list[Any]) -> _Builder | None:
    parts = [(node, _builder(node)) for node in nodes]

    def build_all(holes: dict[str, Any]) -> list[Any]:
        found = []
        for node, build in parts:
            built = build(holes) if build else node
            found += built if isinstance(built, list) else [built]
        return found

    return build_all if any(build for _, build in parts) else None


def _fill(hole: str, context: ast.expr_context, holes: dict[str, Any]) -> Any:
    filling = holes[hole]
    if isinstance(filling, list):
        return [ast.Name(each, context, lineno=1, col_offset=0) if isinstance(each, str) else each for each in filling]
    return ast.Name(filling, context, lineno=1, col_offset=0) if isinstance(filling, str) else filling
