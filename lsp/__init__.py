"""The `qtlang-lsp` command."""
