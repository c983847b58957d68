"""One thin handler for each message.

A feature is a module with a function from a `View` to the protocol's answer, and a handler here that gives this
function to `server.ask`. Such a handler is `async`, as pygls can cancel no other kind.
"""

from dataclasses import replace

from lsprotocol import types

from qtlang.service import SUFFIXES, Source, editing

from . import actions, completion, hover, navigation, structure
from .buffers import Buffer
from .server import Server
from .settings import SECTION

_WATCHERS = [
    *(types.FileSystemWatcher(f"**/*{suffix}") for suffix in SUFFIXES),
    types.FileSystemWatcher("**/*", types.WatchKind.Delete),  # A deleted folder is reported without its files.
]

server = Server()
completer = completion.Completer()


@server.feature(types.INITIALIZE)
def initialize(params: types.InitializeParams) -> None:
    server.begin(params.capabilities)
    server.configure(params.initialization_options)


@server.feature(types.INITIALIZED)
async def initialized(params: types.InitializedParams) -> None:
    if server.client.watches_files:
        options = types.DidChangeWatchedFilesRegistrationOptions(_WATCHERS)
        watch = types.Registration("sources", types.WORKSPACE_DID_CHANGE_WATCHED_FILES, options)
        server.client_register_capability(types.RegistrationParams([watch]))
    await _fetch_settings()


@server.feature(types.WORKSPACE_DID_CHANGE_CONFIGURATION)
async def did_change_configuration(params: types.DidChangeConfigurationParams) -> None:
    if isinstance(params.settings, dict) and SECTION in params.settings:
        server.configure(params.settings[SECTION])
    else:
        await _fetch_settings()


async def _fetch_settings() -> None:
    if server.client.has_settings:
        wanted = types.ConfigurationParams([types.ConfigurationItem(section=SECTION)])
        for section in await server.workspace_configuration_async(wanted) or ():
            server.configure(section)


@server.feature(types.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS)
def did_change_workspace_folders(params: types.DidChangeWorkspaceFoldersParams) -> None:
    server.configure()


@server.feature(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)
def did_change_watched_files(params: types.DidChangeWatchedFilesParams) -> None:
    server.disk_changed([change.uri for change in params.changes])


@server.feature(types.TEXT_DOCUMENT_DID_OPEN)
def did_open(params: types.DidOpenTextDocumentParams) -> None:
    item = params.text_document
    server.open(Buffer(item.uri, item.language_id, item.version, item.text))


@server.feature(types.TEXT_DOCUMENT_DID_CHANGE)
def did_change(params: types.DidChangeTextDocumentParams) -> None:
    buffer = server.buffers[params.text_document.uri]
    text = buffer.text
    for change in params.content_changes:
        text = _changed(text, change)
    server.edit(replace(buffer, version=params.text_document.version, text=text))


def _changed(text: str, change: types.TextDocumentContentChangeEvent) -> str:
    """The server asks for whole texts, but must not take a piece for the whole if it is sent one."""
    if isinstance(change, types.TextDocumentContentChangeWholeDocument):
        return change.text
    source, offset = Source("", text), server.client.positions.offset
    return text[: offset(source, change.range.start)] + change.text + text[offset(source, change.range.end) :]


@server.feature(types.TEXT_DOCUMENT_DID_SAVE)
def did_save(params: types.DidSaveTextDocumentParams) -> None:
    server.disk_changed([params.text_document.uri])


@server.feature(types.TEXT_DOCUMENT_DID_CLOSE)
def did_close(params: types.DidCloseTextDocumentParams) -> None:
    server.close(params.text_document.uri)


@server.feature(types.TEXT_DOCUMENT_HOVER)
async def on_hover(params: types.HoverParams) -> types.Hover | None:
    return await server.ask(params.text_document.uri, lambda view: hover.answer(view, params.position))


@server.feature(types.TEXT_DOCUMENT_INLAY_HINT)
async def on_inlay_hint(params: types.InlayHintParams) -> list[types.InlayHint] | None:
    return await server.ask(params.text_document.uri, lambda view: actions.hints(view, params.range))


@server.feature(types.TEXT_DOCUMENT_CODE_ACTION, actions.OPTIONS)
async def on_code_action(params: types.CodeActionParams) -> list[types.CodeAction | types.Command] | None:
    return await server.ask(params.text_document.uri, lambda view: actions.answer(view, params))


@server.command(actions.APPLY)
def apply(edit: types.WorkspaceEdit) -> None:
    server.workspace_apply_edit(types.ApplyWorkspaceEditParams(edit))


@server.feature(types.TEXT_DOCUMENT_COMPLETION, completion.OPTIONS)
async def on_completion(params: types.CompletionParams) -> types.CompletionList | None:
    return await server.ask(params.text_document.uri, lambda view: completer.answer(view, params.position))


@server.feature(types.COMPLETION_ITEM_RESOLVE)
async def on_resolve(item: types.CompletionItem) -> types.CompletionItem:
    return completion.documented(item, await server.read(lambda: completer.documentation(item)), server.client)


@server.feature(types.TEXT_DOCUMENT_SIGNATURE_HELP, completion.SIGNATURE_OPTIONS)
async def on_signature_help(params: types.SignatureHelpParams) -> types.SignatureHelp | None:
    return await server.ask(params.text_document.uri, lambda view: completion.signature(view, params.position))


@server.feature(types.TEXT_DOCUMENT_DEFINITION)
async def on_definition(params: types.DefinitionParams) -> list[types.Location] | None:
    return await server.ask(
        params.text_document.uri, lambda view: navigation.places(view, editing.definition, params.position)
    )


@server.feature(types.TEXT_DOCUMENT_IMPLEMENTATION)
async def on_implementation(params: types.ImplementationParams) -> list[types.Location] | None:
    return await server.ask(
        params.text_document.uri, lambda view: navigation.places(view, editing.implementations, params.position)
    )


@server.feature(types.TEXT_DOCUMENT_REFERENCES)
async def on_references(params: types.ReferenceParams) -> list[types.Location] | None:
    return await server.ask(params.text_document.uri, lambda view: navigation.references(view, params))


@server.feature(types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT)
async def on_highlight(params: types.DocumentHighlightParams) -> list[types.DocumentHighlight] | None:
    return await server.ask(params.text_document.uri, lambda view: navigation.highlights(view, params.position))


@server.feature(types.TEXT_DOCUMENT_PREPARE_RENAME)
async def on_prepare_rename(params: types.PrepareRenameParams) -> types.Range | None:
    return await server.ask(params.text_document.uri, lambda view: navigation.renamable(view, params.position))


@server.feature(types.TEXT_DOCUMENT_RENAME)
async def on_rename(params: types.RenameParams) -> types.WorkspaceEdit | None:
    return await server.ask(params.text_document.uri, lambda view: navigation.rename(view, params))


@server.feature(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
async def on_document_symbol(
    params: types.DocumentSymbolParams,
) -> list[types.DocumentSymbol] | list[types.SymbolInformation] | None:
    return await server.ask_unchecked(
        params.text_document.uri, lambda outline: structure.symbols(outline, server.client, params.text_document.uri)
    )


@server.feature(types.WORKSPACE_SYMBOL)
async def on_workspace_symbol(params: types.WorkspaceSymbolParams) -> list[types.SymbolInformation]:
    return await server.search(lambda project, places: structure.search(project, places, params.query))


@server.feature(types.TEXT_DOCUMENT_FOLDING_RANGE)
async def on_folding_range(params: types.FoldingRangeParams) -> list[types.FoldingRange] | None:
    return await server.ask_unchecked(params.text_document.uri, lambda outline: structure.folds(outline, server.client))


@server.feature(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, structure.LEGEND)
async def on_tokens(params: types.SemanticTokensParams) -> types.SemanticTokens | None:
    return await server.ask(params.text_document.uri, lambda view: structure.tokens(view, None))


@server.feature(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE, structure.LEGEND)
async def on_tokens_in_range(params: types.SemanticTokensRangeParams) -> types.SemanticTokens | None:
    return await server.ask(params.text_document.uri, lambda view: structure.tokens(view, params.range))
