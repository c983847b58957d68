"""Writes code and prose as plain text or as Markdown. In both, text from the source stays text."""

import re

from lsprotocol import types

_QUOTED = re.compile(r"`([^`]+)`")
_SPECIAL = re.compile(r"[\\`*_\[\]<>&~|#$]")


class Markup:
    """Plain text."""

    kind = types.MarkupKind.PlainText

    def block(self, code: str) -> str:
        return code

    def code(self, code: str) -> str:
        return code

    def prose(self, text: str) -> str:
        """For the middle of a line. Pieces of Haskell in it are between backquotes."""
        return text

    def content(self, paragraphs: list[str]) -> types.MarkupContent:
        return types.MarkupContent(self.kind, "\n\n".join(paragraphs))


class Markdown(Markup):
    kind = types.MarkupKind.Markdown

    def block(self, code: str) -> str:
        fence = _fence(code, at_least=3)
        return f"{fence}haskell\n{code}\n{fence}"

    def code(self, code: str) -> str:
        fence, padding = _fence(code, at_least=1), " " * ("`" in code)
        return f"{fence}{padding}{' '.join(code.splitlines())}{padding}{fence}"

    def prose(self, text: str) -> str:
        pieces = _QUOTED.split(" ".join(text.splitlines()))
        return "".join(self.code(each) if at % 2 else _SPECIAL.sub(r"\\\g<0>", each) for at, each in enumerate(pieces))


def _fence(code: str, at_least: int) -> str:
    """More backquotes than the code has in a row, so that it cannot close them."""
    return "`" * max([at_least, *(len(run) + 1 for run in re.findall("`+", code))])
