"""Inlay hints: the inferred signatures."""

from lsprotocol import types

from .buffers import View


def answer(view: View, within: types.Range) -> list[types.InlayHint]:
    revision, start, end = view.analysis.module.revision, view.offset(within.start), view.offset(within.end)
    assert revision is not None
    return [
        types.InlayHint(view.range(each.location).end, f":: {each.type}", types.InlayHintKind.Type, padding_left=True)
        for each in view.analysis.bindings()
        if each.name not in revision.top.block.signatures and start <= each.location.end <= end
    ]
