"""Decides which lines make one input: in a script, in a pasted block, and when Enter is pressed."""

import re
import textwrap
from collections.abc import Callable, Iterator

from .lines import Lines
from .outline import Outline, outline, words

IsComplete = Callable[[str], bool]

OPEN, CLOSE = ":{", ":}"
_BLOCK_KEYWORDS = {"do", "let", "of", "where"}
# No input starts with one of these, so a line that does goes on with the one before, however it is indented.
_CONTINUERS = {")", "]", "}", ",", "|", "=", "->", "=>", "in", "then", "else", "of", "where"}
_BLANK = re.compile(r"\s*(--+([\s\w].*)?)?|#!.*")


def is_command(text: str) -> bool:
    return text.lstrip().startswith(":")


def is_closed(block: str) -> bool:
    return block.rstrip().endswith(CLOSE)


def inputs(lines: Lines, is_complete: IsComplete) -> Iterator[str]:
    """Takes no line beyond the input that it yields, since a running action may want those."""
    while (first := lines.peek(0, wait=True)) is not None:
        if _BLANK.fullmatch(first):
            lines.take(1)
        elif first.lstrip().startswith(OPEN):
            yield lines.take(_block_end(lines))
        else:
            yield textwrap.dedent(lines.take(1 if is_command(first) else _definition_end(lines, is_complete)))


def entered(text: str, is_complete: IsComplete) -> list[str]:
    """The inputs in what was entered at once. Definitions stay together if they can, so as to see each other."""
    found = list(inputs(Lines(text), is_complete))
    outlines = [outline(each) for each in found]
    names = [name for each in outlines for name in each.names]
    if len(found) > 1 and len(set(names)) == len(names) and all(map(_is_declaration, found)):
        return [textwrap.dedent(text)]
    return found


def is_ready(text: str, is_complete: IsComplete, *, pasted: bool = False) -> bool:
    """Whether Enter submits this text. A blank line submits anything but an open `:{`."""
    last = ["", *inputs(Lines(text), is_complete)][-1]
    if is_command(last):
        return not last.lstrip().startswith(OPEN) or is_closed(last)
    if not last or not text.rpartition("\n")[2].strip():
        return True
    return is_complete(last) and ((pasted and "\n" in text) or not _invites_more(last))


def next_indent(text: str, is_complete: IsComplete) -> int:
    """For the line that follows this text."""
    line = text.rpartition("\n")[2]
    last = ["", *inputs(Lines(text), is_complete)][-1].lstrip().removeprefix(OPEN).lstrip("\n")
    found, indent = words(line), _indent(line)
    if found and found[-1] in (*_BLOCK_KEYWORDS, "="):
        return indent + 2
    if aligned := re.match(r"(\s*where +|.*\b(?:do|of) +)(?=[^\s{])", line):
        return aligned.end()
    return indent or (0 if not found or found == [":", "{"] or is_complete(last) else 2)


def is_next_clause(earlier: str, text: str) -> bool:
    """Whether the two would be one function in a file, so that the second may not be meant to replace the first."""
    first, second = outline(earlier), outline(text)
    return (
        first.kind == second.kind == "clause"
        and first.may_fail
        and "\n" not in earlier
        and _belongs(first, second, frozenset())
    )


def _is_declaration(text: str) -> bool:
    return not is_command(text) and outline(text).kind != "other"


def _invites_more(text: str) -> bool:
    """Whether a complete input is of a kind that a person goes on with: it has clauses, guards or an open block."""
    opening = re.split(r"\n(?=\S)", text)[0]
    if outline(opening).kind in ("signature", "fixity", "class"):
        return True
    *above, last = map(words, text.split("\n"))
    in_block = any(_BLOCK_KEYWORDS.intersection(line) for line in above) and not {"in", "}"}.intersection(last)
    return in_block or (bool(above) and last[:1] in (["|"], ["="]))


def _block_end(lines: Lines) -> int:
    end = 0
    while (line := lines.peek(end, wait=True)) is not None:
        end += 1
        if line.strip() == CLOSE or (end == 1 and is_closed(line)):
            break
    return end


def _definition_end(lines: Lines, is_complete: IsComplete) -> int:
    """Goes past a paragraph, and past those that follow it and belong to the same definition."""
    end = _paragraph_end(lines, 0, is_complete)
    previous = outline(_text(lines, 0, end))
    names = previous.names
    undefined = names if previous.kind in ("signature", "fixity") else frozenset()
    while names:
        start = _past_blanks(lines, end, wait=False)
        if (line := lines.peek(start)) is None or is_command(line):
            break
        stop = _paragraph_end(lines, start, is_complete)
        following = outline(_text(lines, start, stop))
        if not following.names & names or not _belongs(previous, following, undefined):
            break
        if following.kind in ("clause", "declaration"):
            undefined -= following.names
        elif following.kind == "signature":
            names, undefined = names | following.names, undefined | following.names
        previous, end = following, stop
    return end


def _belongs(previous: Outline, following: Outline, undefined: frozenset[str]) -> bool:
    """Of two clauses that both match everything, the second is a new definition."""
    if following.kind == "signature":
        return previous.kind == "fixity"
    if following.kind == "fixity" or following.names & undefined:
        return True
    same_function = (previous.names, previous.arity) == (following.names, following.arity)
    return same_function and previous.arity > 0 and (previous.may_fail or following.may_fail)


def _paragraph_end(lines: Lines, start: int, is_complete: IsComplete) -> int:
    """Goes past a line and its continuation lines."""
    margin, end = _indent(lines.peek(start) or ""), start + 1
    while True:
        at = _past_blanks(lines, end, wait=False)
        if lines.peek(at) is None and not is_complete(_text(lines, start, end)):
            at = _past_blanks(lines, end, wait=True)
        line = lines.peek(at)
        if line is None or re.match(r"\s*:[a-z{?]", line):
            return end
        goes_on = _indent(line) > margin or _CONTINUERS.intersection(words(line)[:1])
        if not goes_on and not _is_left_open(_text(lines, start, end), is_complete):
            return end
        end = at + 1


def _is_left_open(text: str, is_complete: IsComplete) -> bool:
    """An input that is merely unfinished does not swallow the next: it is an error, and the script goes on."""
    seems_open = text.count("{-") > text.count("-}") or text.rstrip().endswith((",", "[", "(", "{"))
    return seems_open and not is_complete(text)


def _past_blanks(lines: Lines, at: int, wait: bool) -> int:
    while (line := lines.peek(at, wait)) is not None and _BLANK.fullmatch(line):
        at += 1
    return at


def _text(lines: Lines, start: int, end: int) -> str:
    return textwrap.dedent("\n".join(lines.peek(at) or "" for at in range(start, end)))


def _indent(line: str) -> int:
    line = line.expandtabs()
    return len(line) - len(line.lstrip())
