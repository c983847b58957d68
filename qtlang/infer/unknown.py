"""Puts into words that a name is not in scope, with the likely cause: a slip, or a missing import."""

from qtlang.diagnostics import Diagnostic, Remedy, Span
from qtlang.names import parenthesised, split_qualifier
from qtlang.scope.names import Namespace, Scope, did_you_mean, near_spellings
from qtlang.types.environment import Environment

# What people write who come from another language, or who paste from a word processor.
_FOREIGN = {
    "!=": "/=",
    "−": "-",
    "–": "-",
    "×": "*",
    "÷": "/",
    "≠": "/=",
    "≤": "<=",
    "≥": ">=",
    "true": "True",
    "false": "False",
    "len": "length",
    "Boolean": "Bool",
    "Str": "String",
}
_MOST_IMPORTS = 3


def unknown_name(
    env: Environment, namespace: Namespace, written: str, span: Span, what: str, nearby: list[str]
) -> Diagnostic:
    if namespace == "value" and env.ask(Scope.is_shared_label, written):
        message = f"`{written}` is a field of several types, so it is no function\nSelect it with `(.{written})`."
        return Diagnostic("scope", span, message)
    local = near_spellings(written, nearby) if namespace == "value" else []
    spellings = [_FOREIGN[written]] if written in _FOREIGN else local or [*env.ask(Scope.similar, namespace, written)]
    qualifier, text = split_qualifier(written)
    if qualifier and namespace == "value" and env.meanings("value", qualifier) and env.meanings("value", text):
        spellings = [f"{qualifier} . {text}"]
    imports = _imports(env, namespace, written)[:_MOST_IMPORTS]
    spellings = [] if qualifier and imports else spellings
    hint = f"\nThe library has it: add {' or '.join(f'`{each}`' for each in imports)}." if imports else ""
    remedies = (*(Remedy("import", each) for each in imports), *(Remedy("respell", each, span) for each in spellings))
    message = f"the {what} `{written}` is not in scope{hint}{did_you_mean(spellings)}"
    return Diagnostic("scope", span, message, remedies=remedies)


def _imports(env: Environment, namespace: Namespace, written: str) -> list[str]:
    qualifier, text = split_qualifier(written)
    providers = env.providers(namespace, text)
    if not qualifier:
        item = parenthesised(text)
        return [f"import {module} ({f'{parent} ({item})' if parent else item})" for module, parent in providers]
    # `Map.lookup` and `M.lookup` both suggest Data.Map.
    likely = [m for m, _ in providers if any(part.startswith(qualifier) for part in (m, *m.split(".")[1:]))]
    return [f"import qualified {module}{f' as {qualifier}' * (module != qualifier)}" for module in likely]
