"""Inlay hints and code actions."""

from lsprotocol import types

from qtlang.names import parenthesised
from qtlang.service import editing

from . import diagnostics
from .buffers import View

APPLY = "qtlang.applyEdit"  # The command that stands for an action, where the client takes only commands.
_MEND, _REWRITE = types.CodeActionKind.QuickFix, types.CodeActionKind.RefactorRewrite
OPTIONS = types.CodeActionOptions([_MEND, _REWRITE])


def hints(view: View, within: types.Range) -> list[types.InlayHint]:
    return [
        types.InlayHint(
            view.client.positions.position(hint.location.source, hint.place),
            f":: {hint.type}" if hint.place == hint.location.end else f"{parenthesised(hint.name)} :: {hint.type}",
            types.InlayHintKind.Type,
            text_edits=view.text_edits(hint.edits) or None,
            padding_left=True,
        )
        for hint in editing.hints(view.index, *view.offsets(within))
    ]


def answer(view: View, params: types.CodeActionParams) -> list[types.CodeAction | types.Command]:
    found = editing.actions(view.index, view.analysis.problems, *view.offsets(params.range))
    only = params.context.only or [""]
    wanted = [
        each for each in found if any(not kind or f"{_kind(each).value}.".startswith(f"{kind}.") for kind in only)
    ]
    return [_action(view, each) for each in wanted]


def _kind(action: editing.Action) -> types.CodeActionKind:
    return _MEND if action.problem else _REWRITE


def _action(view: View, action: editing.Action) -> types.CodeAction | types.Command:
    edit = view.workspace_edit(action.edits)
    if not view.client.takes_actions:
        return types.Command(action.title, APPLY, arguments=[edit])
    mended = [diagnostics.of_problem(view, action.problem)] if action.problem else None
    return types.CodeAction(action.title, _kind(action), mended, edit=edit)
