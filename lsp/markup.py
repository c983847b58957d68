"""Writes code and prose as plain text or as Markdown. In both, text from the source stays text."""

import re

from lsprotocol import types

_QUOTED = re.compile(r"`([^`]+)`")
_SPECIAL = re.compile(r"[\\`*_\[\]<>&~|#$]")
_HADDOCK_CODE = re.compile(r"`[^`]+`|(?<!\w)@([^@`\n]+)@|(?<!\w)'([A-Za-z_][\w.']+)'(?!\w)")
_STARTS_BLOCK = re.compile(r"\A(?:(?=[-+=])|\d+(?=[.)] ))")  # Where a backslash keeps a paragraph from being a list.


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

    def documentation(self, comment: str) -> list[str]:
        """The paragraphs of a documentation comment."""
        return [comment] if comment else []

    def attachment(self, comment: str) -> str | types.MarkupContent | None:
        """A documentation comment for a completion or a signature. A bare string is what the oldest clients take."""
        is_plain = self.kind == Markup.kind
        return (comment if is_plain else self.content(self.documentation(comment))) if comment else None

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

    def documentation(self, comment: str) -> list[str]:
        """Of Haddock's markup, only that for code is kept."""
        return [self._paragraph(each) for each in re.split(r"\n\s*\n", comment) if each.strip()]

    def _paragraph(self, text: str) -> str:
        if text.lstrip().startswith(">"):
            return self.block(re.sub(r"(?m)^ *>(?!>) ?", "", text))
        if text.startswith("@\n") and text.endswith("\n@"):
            return self.block(text[2:-2])
        quoted = _HADDOCK_CODE.sub(
            lambda found: f"`{found[1] or found[2]}`" if found[1] or found[2] else found[0], text
        )
        return _STARTS_BLOCK.sub(r"\g<0>\\", self.prose(quoted).strip())


def _fence(code: str, at_least: int) -> str:
    """More backquotes than the code has in a row, so that it cannot close them."""
    return "`" * max([at_least, *(len(run) + 1 for run in re.findall("`+", code))])
