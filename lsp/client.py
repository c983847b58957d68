"""What the editor at the other end can do."""

from dataclasses import dataclass
from typing import Any

from lsprotocol import types
from pygls.capabilities import get_capability  # type: ignore[attr-defined]  # Its own module is private.

from .markup import Markdown, Markup
from .positions import Positions

_REFRESHES = {
    "workspace.inlay_hint.refresh_support": types.WORKSPACE_INLAY_HINT_REFRESH,
    "workspace.semantic_tokens.refresh_support": types.WORKSPACE_SEMANTIC_TOKENS_REFRESH,
}


@dataclass(frozen=True)
class Client:
    positions: Positions
    hover_markup: Markup
    completion_markup: Markup
    signature_markup: Markup
    shows_related: bool
    fades_unused: bool
    has_settings: bool
    watches_files: bool
    shows_progress: bool
    takes_actions: bool  # Otherwise a code action has to be a command.
    versions_edits: bool
    nests_symbols: bool
    takes_label_offsets: bool
    most_folds: int | None
    refreshes: tuple[str, ...]  # The requests by which it can be told to ask again.

    @staticmethod
    def of(capabilities: types.ClientCapabilities, encoding: str) -> "Client":
        def offered(path: str) -> Any:
            return get_capability(capabilities, path)

        def markup(path: str) -> Markup:
            preferred = next((each for each in offered(path) or () if each in (Markup.kind, Markdown.kind)), None)
            return Markdown() if preferred == Markdown.kind else Markup()

        signature = "text_document.signature_help.signature_information"
        tags = offered("text_document.publish_diagnostics.tag_support.value_set") or ()
        return Client(
            positions=Positions(encoding),
            hover_markup=markup("text_document.hover.content_format"),
            completion_markup=markup("text_document.completion.completion_item.documentation_format"),
            signature_markup=markup(f"{signature}.documentation_format"),
            shows_related=bool(offered("text_document.publish_diagnostics.related_information")),
            fades_unused=types.DiagnosticTag.Unnecessary in tags,
            has_settings=bool(offered("workspace.configuration")),
            watches_files=bool(offered("workspace.did_change_watched_files.dynamic_registration")),
            shows_progress=bool(offered("window.work_done_progress")),
            takes_actions=bool(offered("text_document.code_action.code_action_literal_support")),
            versions_edits=bool(offered("workspace.workspace_edit.document_changes")),
            nests_symbols=bool(offered("text_document.document_symbol.hierarchical_document_symbol_support")),
            takes_label_offsets=bool(offered(f"{signature}.parameter_information.label_offset_support")),
            most_folds=offered("text_document.folding_range.range_limit"),
            refreshes=tuple(request for path, request in _REFRESHES.items() if offered(path)),
        )
