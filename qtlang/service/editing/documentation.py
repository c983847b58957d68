"""Where a top-level name is declared, and the documentation comment that goes with it."""

import re
import textwrap

from qtlang.diagnostics import Span
from qtlang.names import Name
from qtlang.scope.names import Namespace
from qtlang.service.editing.index import Entity, Index
from qtlang.service.editing.mentions import descendants
from qtlang.service.editing.outline import Outline
from qtlang.syntax import tree
from qtlang.syntax.source import LINE_COMMENT

_COMMENT_LINE = re.compile(rf"\s*(?={LINE_COMMENT})--+ ?(.*)")
_BLOCK = re.compile(r"\{- ?\|(.*)-\}", re.DOTALL)
_TYPE_GOES_ON = re.compile(rf"(?:\s|{LINE_COMMENT})*+->")
# What may stand between the start of a line and the name that the comment above the line is about.
_BEFORE_VALUE = re.compile(r"\s*(?:[=|{,]|over|let|where|foreign import prim \S+)?\s*(?:\S+,\s*)*")
_BEFORE_TYPE = re.compile(r"\s*(?:data|newtype|type|class|module)\b[^;]*")


def site(index: Index, namespace: Namespace, name: Name) -> tuple[Outline, Span] | None:
    """The name in its definition."""
    home = index.home(name)
    if name == index.scope.own.names[namespace].get(name.text):
        outline, top = index.outline, index.revision.top
    elif found := index.project.outline_of(home):
        outline, top = found, found.top
    else:
        return None
    span = top.sites[namespace].get(name.text)
    return (outline, span) if span else None


def documentation(index: Index, entity: Entity) -> str:
    if entity.sort == "module":
        outline = module_outline(index, entity.name.text)
        header = outline and outline.parsed.header
        return _comment(outline, header.name, _BEFORE_TYPE) if outline and header else ""
    if entity.sort == "value" and entity.binder:
        outline = index.outline
        mentions = outline.mentions(outline.item_of(entity.binder))
        spans = [each.node for each in mentions if each.declares and index.entity(each) == entity]
    elif entity.name.module and (found := site(index, "type" if entity.sort == "type" else "value", entity.name)):
        outline, top = found[0], index.revision.top if found[0] is index.outline else found[0].top
        signature = top.block.signatures.get(entity.name.text) if entity.sort == "value" else None
        spans = [*(signature or ())[:1], found[1]]
    else:
        return ""
    before = _BEFORE_TYPE if entity.sort == "type" else _BEFORE_VALUE
    return next(filter(None, (_comment(outline, span, before) for span in spans)), "")


def module_outline(index: Index, name: str) -> Outline | None:
    for declaration, module in index.module.imports:
        if name in (declaration.module.name, declaration.alias and declaration.alias.name):
            return index.project.outline_of(module)
    return index.outline if name == index.outline.title else None


def _comment(outline: Outline, name: Span, before: re.Pattern[str]) -> str:
    """A comment that starts with `|` is about what follows it, and one that starts with `^` about what precedes."""
    clauses = (each for each in descendants(outline.item_of(name)) if isinstance(each, tree.Clause))
    start = outline.offset(next((each for each in clauses if each.name.start == name.start), name).start)
    line = outline.line_start(start)
    return (_above(outline, line) if before.fullmatch(outline.text, line, start) else "") or _after(outline, start)


def _above(outline: Outline, line: int) -> str:
    starts = outline.parsed.places.starts
    since = outline.piece_at(line - 1)[0] if starts and starts[0] < line else 0
    tokens = outline.tokens(since, line)
    gap = outline.text[tokens[-1].end if tokens else since : line]
    lines = gap.rstrip().split("\n")
    for at in reversed(range(len(lines))):
        if lines[at].lstrip().startswith(("-- |", "--|")):
            return _joined(lines[at:])
    block = _BLOCK.search(gap)
    first, _, rest = block[1].partition("-}")[0].partition("\n") if block else ("", "", "")
    return f"{first.strip()}\n{textwrap.dedent(rest)}".strip()


def _after(outline: Outline, start: int) -> str:
    """The comment is about something else if that is declared later on the line, or if a type goes on after it."""
    tokens = outline.tokens(start, end := outline.line_end(start))
    kinds = [token.kind for token in tokens]
    rest = outline.text[tokens[-1].end if tokens else end : max(outline.piece_at(start)[1], end)]
    if "|" in kinds or "=" in kinds or "{" in kinds or kinds.count("::") > 1 or _TYPE_GOES_ON.match(rest):
        return ""
    lines = rest.lstrip().split("\n")
    return _joined(lines) if lines[0].startswith(("-- ^", "--^")) else ""


def _joined(lines: list[str]) -> str:
    found = [lines[0].lstrip(" \t-")[1:].strip()]
    for line in lines[1:]:
        comment = _COMMENT_LINE.fullmatch(line)
        if comment is None or comment[1].startswith("|"):
            break
        found.append(comment[1].rstrip())
    return "\n".join(found).strip()
