"""The `qtlang` command."""
