"""Completion and signature help."""

from lsprotocol import types

from qtlang.service import editing

from .buffers import View
from .client import Client

OPTIONS = types.CompletionOptions(trigger_characters=["."], resolve_provider=True)
SIGNATURE_OPTIONS = types.SignatureHelpOptions(trigger_characters=[" "], retrigger_characters=["(", ")"])

# Only those that every client knows.
_KINDS: dict[editing.Kind, types.CompletionItemKind] = {
    "module": types.CompletionItemKind.Module,
    "type": types.CompletionItemKind.Class,
    "class": types.CompletionItemKind.Interface,
    "constructor": types.CompletionItemKind.Constructor,
    "field": types.CompletionItemKind.Field,
    "method": types.CompletionItemKind.Method,
    "function": types.CompletionItemKind.Function,
    "keyword": types.CompletionItemKind.Keyword,
}


class Completer:
    """Keeps the latest answer, whose documentation the editor asks for one item at a time. For the worker's thread."""

    def __init__(self) -> None:
        self._latest: dict[str, editing.Candidate] = {}

    def answer(self, view: View, position: types.Position) -> types.CompletionList:
        found = editing.complete(view.index, view.offset(position))
        self._latest = {each.text: each for each in found.candidates}
        replaced = view.range(found.location)
        items = [
            types.CompletionItem(
                each.text,
                kind=_KINDS.get(each.kind, types.CompletionItemKind.Variable),
                detail=f":: {each.type}" if each.type else None,
                sort_text=f"{rank:03}",
                text_edit=types.TextEdit(replaced, each.text),
            )
            for rank, each in enumerate(found.candidates)
        ]
        return types.CompletionList(not found.is_complete, items)

    def documentation(self, item: types.CompletionItem) -> str:
        return self._latest[item.label].documentation() if item.label in self._latest else ""


def documented(item: types.CompletionItem, comment: str, client: Client) -> types.CompletionItem:
    item.documentation = client.completion_markup.attachment(comment)
    return item


def signature(view: View, position: types.Position) -> types.SignatureHelp | None:
    call = editing.call_at(view.index, view.offset(position))
    if call is None or call.active >= len(call.parameters):
        return None
    text, width = call.signature, view.client.positions.width
    labels: list[str | tuple[int, int]] = [
        (width(text[:start]), width(text[:end])) if view.client.takes_label_offsets else text[start:end]
        for start, end in call.parameters
    ]
    documentation = view.client.signature_markup.attachment(call.documentation)
    information = types.SignatureInformation(text, documentation, [types.ParameterInformation(each) for each in labels])
    return types.SignatureHelp([information], 0, call.active)
