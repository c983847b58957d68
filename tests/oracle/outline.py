"""What the comparison needs to know of a Haskell file, from its tokens alone: it must not lean on the parser."""

import contextlib
import itertools
import re
from pathlib import Path

from type_text import Parser

from qtlang.syntax.lexer import tokenise

LIBRARY_SYNONYMS = """
type FilePath = String
type Rational = Ratio Integer
type ShowS = String -> String
type ReadS a = String -> [(a, String)]
type IOError = IOException
type Forest a = [Tree a]
type State s = StateT s Identity
type Reader r = ReaderT r Identity
type Writer w = WriterT w Identity
"""


def code_of(text, suffix):
    """The text with its literate prose blanked, so that offsets stay as they are."""
    if suffix != ".lhs":
        return text
    lines, inside = [], False
    for line in text.split("\n"):
        inside = inside and not line.startswith("\\end{code}")
        lines.append(line if inside else f" {line[1:]}" if line.startswith(">") else " " * len(line))
        inside = inside or line.startswith("\\begin{code}")
    return "\n".join(lines)


class Outline:
    def __init__(self, text, suffix=".hs"):
        self.text = text
        self.tokens = tokenise(code_of(text, suffix))[:-1]
        kinds = [token.kind for token in self.tokens]
        has_header = kinds[:1] == ["module"] and "where" in kinds
        self.module = self.tokens[1].text if has_header else "Main"
        self.declarations = _items(self.tokens[kinds.index("where") + 1 :] if has_header else self.tokens)

    def root(self, path):
        """The folder under which the path spells the module's name, or else the file's own."""
        folder, parents = Path(path).absolute().parent, tuple(self.module.split(".")[:-1])
        return folder.parents[len(parents) - 1] if parents and folder.parts[-len(parents) :] == parents else folder

    def signed(self):
        """The names that have a top-level signature."""
        names = set()
        for declaration in self.declarations:
            before = [token.text for token in itertools.takewhile(lambda token: token.kind != "::", declaration)]
            if len(before) < len(declaration) and re.fullmatch(r"(?:(?:\w\S*|\( \S+ \))(?: , |$))+", " ".join(before)):
                names.update(before)
        return names

    def synonyms(self):
        found = {}
        for declaration in self.declarations:
            words = [token.text for token in declaration]
            if words[0] == "type":
                with contextlib.suppress(ValueError, IndexError):  # Types that use it then compare as written.
                    sign = words.index("=")
                    found[words[1]] = (words[2:sign], Parser(" ".join(words[sign + 1 :])).scheme()[1])
        return found


def _items(tokens):
    """Splits a block at the lines that start in its first column, and at its own semicolons."""
    explicit = bool(tokens) and tokens[0].kind == "{"
    tokens = tokens[1:-1] if explicit else tokens
    items, depth = [[]], 0
    for token in tokens:
        depth += (token.kind == "{") - (token.kind == "}")
        if token.kind == ";" and depth == 0:
            items.append([])
        elif not explicit and depth == 0 and 0 < token.indent <= tokens[0].indent:
            items.append([token])
        else:
            items[-1].append(token)
    return [item for item in items if item]
