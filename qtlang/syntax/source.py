"""Source text below the level of tokens: line ends, literate files, columns and comments."""

import re

from qtlang.diagnostics import Diagnostic, Span

TAB_STOP = 8
ASCII_SYMBOLS = r"!#$%&*+./<=>?@\\^|~:\-"
SYMBOL = rf"(?:[{ASCII_SYMBOLS}]|[^\x00-\x7f\w\s‘’“”«»])"
LINE_COMMENT = rf"--++(?!{SYMBOL})[^\n]*"

_BLANK = re.compile(rf"(?:\s+|{LINE_COMMENT})*")
_COMMENT_BRACKET = re.compile(r"\{-|-\}")
_ANY_CODE = re.compile(r"^>|\\begin\{code\}", re.MULTILINE)
_SCRIPT_LINE = re.compile(r"^#!.*", re.MULTILINE)


def program_text(text: str, literate: bool = False) -> tuple[str, list[Diagnostic]]:
    """The text with LF for each line end and blanks for all that is not program. Every offset stays as it was."""
    if "\r" in text:
        text = text.replace("\r\n", " \n").replace("\r", "\n")
    if text.startswith("\ufeff"):
        # Unlike a space, a line end does not push the first token out of its column.
        text = "\n" + text[1:]
    if "\f" in text:
        text = re.sub(r"(?m)^\f+", lambda feeds: "\n" * len(feeds[0]), text)
    if "#!" in text:
        text = _SCRIPT_LINE.sub(lambda line: " " * len(line[0]), text)
    return _unliterate(text) if literate else (text, [])


def _unliterate(text: str) -> tuple[str, list[Diagnostic]]:
    lines: list[str] = []
    diagnostics: list[Diagnostic] = []
    opening: Span | None = None
    start, previous = 0, "blank"
    for line in text.split("\n"):
        end, kind, program = start + len(line), "blank", ""
        if opening and line.startswith("\\end{code}"):
            opening = None
        elif opening:
            program = line
        elif line.strip() == "\\begin{code}":
            opening = Span(start, end)
        elif line.strip() == "\\end{code}":
            diagnostics.append(Diagnostic("syntax", Span(start, end), "this `\\end{code}` has no `\\begin{code}`"))
        elif line.startswith(">"):
            kind, program = "track", " " + line[1:]
        elif line.strip() and not line.startswith("#"):
            kind = "prose"
        if kind != previous and "blank" not in (kind, previous):
            message = "a blank line must separate a program line that starts with `>` from the text around it"
            diagnostics.append(Diagnostic("syntax", Span(start, end), message))
        lines.append(program.ljust(len(line)))
        start, previous = end + 1, kind
    if opening:
        diagnostics.append(Diagnostic("syntax", opening, "this `\\begin{code}` has no `\\end{code}`"))
    if not diagnostics and text.strip() and not _ANY_CODE.search(text):
        message = "this literate file has no program in it\nStart each program line with `>`, or name the file `.hs`."
        diagnostics.append(Diagnostic("syntax", Span(0, 0), message))
    return "\n".join(lines), diagnostics


def column_at(text: str, offset: int, first_column: int = 1) -> int:
    """The column that layout sees, counted from 1, where the text itself starts in `first_column`."""
    line_start = text.rfind("\n", 0, offset) + 1
    before = text[line_start:offset] if line_start else " " * (first_column - 1) + text[:offset]
    return len(before.expandtabs(TAB_STOP) if "\t" in before else before) + 1


def comment_end(text: str, start: int) -> int | None:
    """Where the nested comment that opens at `start` ends, if it does."""
    depth = 0
    for bracket in _COMMENT_BRACKET.finditer(text, start):
        depth += 1 if bracket[0] == "{-" else -1
        if depth == 0:
            return bracket.end()
    return None


def blank_end(text: str, start: int) -> int:
    """The end of white space and line comments."""
    blank = _BLANK.match(text, start)
    return blank.end() if blank else start


def next_token(text: str, start: int) -> tuple[int, bool]:
    """Where the next token or unclosed comment starts, and whether a line ends before it, outside nested comments."""
    new_line = False
    while True:
        at = blank_end(text, start)
        new_line = new_line or text.find("\n", start, at) >= 0
        if not text.startswith("{-", at) or (end := comment_end(text, at)) is None:
            return at, new_line
        start = end
