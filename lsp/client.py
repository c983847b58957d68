"""What the editor at the other end can do."""

from dataclasses import dataclass, field

from lsprotocol import types
from pygls.capabilities import get_capability  # type: ignore[attr-defined]  # Its own module is private.

from .markup import Markdown, Markup
from .positions import Positions


@dataclass(frozen=True)
class Client:
    positions: Positions = field(default_factory=Positions)
    hover_markup: Markup = field(default_factory=Markup)
    shows_related: bool = False
    has_settings: bool = False
    watches_files: bool = False

    @staticmethod
    def of(capabilities: types.ClientCapabilities, encoding: str) -> "Client":
        formats = get_capability(capabilities, "text_document.hover.content_format") or []
        preferred = next((each for each in formats if each in (Markup.kind, Markdown.kind)), None)
        return Client(
            Positions(encoding),
            Markdown() if preferred == Markdown.kind else Markup(),
            bool(get_capability(capabilities, "text_document.publish_diagnostics.related_information")),
            bool(get_capability(capabilities, "workspace.configuration")),
            bool(get_capability(capabilities, "workspace.did_change_watched_files.dynamic_registration")),
        )
