"""As in GHCi, an input may name `Data.List.sort` with no import."""

import re
from collections.abc import Sequence

from qtlang.service import library
from qtlang.service.modules import Imports
from qtlang.syntax import tree

# A string, a comment or an import names nothing.
_QUALIFIER = re.compile(r"""'\\?"'|"(?:\\.|[^"\\])*"|--\s.*|\bimport\s.*|(?<![\w'])((?:[A-Z][\w']*\.)+)""")
_IMPLICIT = {"Prelude", "Qt"}


def named_imports(text: str, written: Sequence[Imports]) -> list[Imports]:
    """A qualified import of each module of the library that the text names, unless the name stands for another."""
    aliases = {declaration.alias.name for declaration, _ in written if declaration.alias}
    own = {declaration.module.name for declaration, module in written if not (module and module.version)}
    named = {each.removesuffix(".") for each in _QUALIFIER.findall(text)} - aliases - own - _IMPLICIT
    return [
        (tree.Import(0, 0, tree.Ident(0, 0, name), True, None, False, None), library.load(name))
        for name in sorted(filter(library.is_public, named))
    ]
