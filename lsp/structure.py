"""Symbols, folding ranges and semantic tokens."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence

from lsprotocol import types

from qtlang.service import editing

from .buffers import Places, View
from .client import Client

# Only those that every client knows.
_SYMBOLS: dict[editing.Kind, types.SymbolKind] = {
    "type": types.SymbolKind.Enum,
    "class": types.SymbolKind.Interface,
    "instance": types.SymbolKind.Class,
    "constructor": types.SymbolKind.Constructor,
    "field": types.SymbolKind.Field,
    "method": types.SymbolKind.Method,
    "function": types.SymbolKind.Function,
    "variable": types.SymbolKind.Variable,
}
_TOKENS: dict[editing.Kind, str] = {
    "module": "namespace",
    "type": "type",
    "class": "interface",
    "type variable": "typeParameter",
    "constructor": "enumMember",
    "field": "property",
    "method": "method",
    "function": "function",
    "variable": "variable",
    "parameter": "parameter",
}
_TOKEN_NUMBERS = {kind: number for number, kind in enumerate(_TOKENS)}
LEGEND = types.SemanticTokensLegend(list(_TOKENS.values()), ["declaration", "defaultLibrary"])


def symbols(
    outline: editing.Outline, client: Client, uri: str
) -> list[types.DocumentSymbol] | list[types.SymbolInformation]:
    def nested(symbol: editing.Symbol) -> types.DocumentSymbol:
        extent, name = client.positions.range(symbol.extent), client.positions.range(symbol.location)
        children = [nested(each) for each in symbol.children]
        return types.DocumentSymbol(symbol.name, _SYMBOLS[symbol.kind], extent, name, children=children or None)

    def flat(found: Sequence[editing.Symbol], container: str | None) -> Iterator[types.SymbolInformation]:
        for symbol in found:
            yield _information(symbol, types.Location(uri, client.positions.range(symbol.extent)), container)
            yield from flat(symbol.children, symbol.name)

    found = editing.symbols(outline)
    return [nested(each) for each in found] if client.nests_symbols else list(flat(found, None))


def search(project: editing.Project, places: Places, query: str) -> list[types.SymbolInformation]:
    found = editing.search_symbols(project, query)
    return [_information(symbol, places.location(symbol.location), container) for symbol, container in found]


def _information(symbol: editing.Symbol, location: types.Location, container: str | None) -> types.SymbolInformation:
    return types.SymbolInformation(location, symbol.name, _SYMBOLS[symbol.kind], container_name=container)


def folds(outline: editing.Outline, client: Client) -> list[types.FoldingRange]:
    found = editing.folds(outline)[: client.most_folds]
    return [types.FoldingRange(each.first - 1, each.last - 1, kind=each.kind) for each in found]


def tokens(view: View, within: types.Range | None) -> types.SemanticTokens:
    """Each token's place is given relative to the one before."""
    text, starts = view.analysis.source.text, view.analysis.source.line_starts
    width = len if text.isascii() else view.client.positions.width
    data: list[int] = []
    line = previous = 0
    for start, end, colour in editing.colours(view.index, *view.offsets(within)):
        down = bisect_right(starts, start, line) - 1 - line
        line += down
        across = width(text[starts[line] if down else previous : start])
        data += (
            down,
            across,
            width(text[start:end]),
            _TOKEN_NUMBERS[colour.kind],
            colour.declares + 2 * colour.is_library,
        )
        previous = start
    return types.SemanticTokens(data)
