"""Definitions, references, highlights and renaming."""

import contextlib
from collections.abc import Callable, Iterator

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from qtlang.service import Location, editing

from .buffers import View


def places(
    view: View, find: Callable[[editing.Index, int], list[Location]], at: types.Position
) -> list[types.Location]:
    return [view.location(each) for each in find(view.index, view.offset(at))]


def references(view: View, params: types.ReferenceParams) -> list[types.Location]:
    found = editing.references(view.index, view.offset(params.position))
    return [view.location(each.location) for each in found if params.context.include_declaration or not each.declares]


def highlights(view: View, position: types.Position) -> list[types.DocumentHighlight]:
    kinds = types.DocumentHighlightKind
    return [
        types.DocumentHighlight(view.range(each.location), kinds.Write if each.declares else kinds.Read)
        for each in editing.highlights(view.index, view.offset(position))
    ]


def renamable(view: View, position: types.Position) -> types.Range:
    with _refusing():
        return view.range(editing.renamable(view.index, view.offset(position)))


def rename(view: View, params: types.RenameParams) -> types.WorkspaceEdit:
    with _refusing():
        return view.workspace_edit(editing.rename(view.index, view.offset(params.position), params.new_name))


@contextlib.contextmanager
def _refusing() -> Iterator[None]:
    """The editor shows the message of a failed request."""
    try:
        yield
    except editing.Refused as refusal:
        raise JsonRpcException(f"cannot rename: {refusal}", types.LSPErrorCodes.RequestFailed) from None
