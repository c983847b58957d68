"""Draws explanations: the solver's steps, proofs, hierarchies and descriptions."""

import itertools
from collections.abc import Iterator, Sequence

from qtlang.service import Binding, Description, Hierarchy, Marked, Origin, Proof, Stage, Tree, stages

from .console import HANG, Line, Piece, Style
from .drawing import place
from .excerpts import columns, excerpt

_LABEL_WIDTH, _WIDEST_LABEL = 11, 40
_MOST_ORIGINS, _MOST_REASONS = 10, 5


def marked(text: Marked, style: Style | None = None) -> list[Piece]:
    """`style` is for what is not marked."""
    cuts = [0, *itertools.chain.from_iterable(text.marks), len(text.text)]
    parts = [text.text[start:end] for start, end in itertools.pairwise(cuts)]
    return [("marked", part) if at % 2 else (style, part) if style else part for at, part in enumerate(parts)]


def explanation(binding: Binding, width: int) -> Iterator[Line]:
    explanation = binding.explanation
    if explanation is None or not (explanation.steps or explanation.origins):
        return
    yield _labelled("principal", explanation.principal)
    yield from _origins(explanation.origins, width)
    for stage in stages(explanation):
        yield from _stage(stage)


def _labelled(label: str, *pieces: Piece) -> Line:
    return ["  ", ("strong", label), " " * (_LABEL_WIDTH - len(label)), HANG, *pieces]


def _origins(origins: Sequence[Origin], width: int) -> Iterator[Line]:
    """Each line of source once, and beneath it a mark for each predicate that arose there."""
    indent, shown, file = " " * _LABEL_WIDTH, None, None
    for origin in sorted(origins[:_MOST_ORIGINS], key=lambda origin: origin.location.start):
        source, (*margin, mark) = excerpt(origin.location, "marked", "^", width - len(indent))[:2]
        if origin.location.source is not file:
            file = origin.location.source
            yield _labelled("wanted", ("dim", f"in {file.path}"))
        if source != shown:
            yield [indent, *(shown := source)]
        line, column = origin.location.source.line_and_column(origin.location.start)
        remark: list[Piece] = [origin.predicate, ("dim", f", by {origin.reason} ({line}:{column})")]
        row = [indent, *margin, mark]
        if _size([*row, *remark]) < width:
            yield [*row, " ", *remark]
        else:
            yield row
            room = width - _size([indent, margin[0], *remark])
            yield [indent, margin[0], " " * max(min(room, _size(margin[1:])), 1), HANG, *remark]
    if len(origins) > _MOST_ORIGINS:
        yield _labelled("", ("dim", f"and {len(origins) - _MOST_ORIGINS} more"))


def _size(line: Line) -> int:
    return sum(columns(piece if isinstance(piece, str) else piece[1]) for piece in line)


def _stage(stage: Stage) -> Iterator[Line]:
    reasons = list({reason.text: reason for reason in stage.reasons}.values())
    listed = reasons if len(reasons) <= _MOST_REASONS + 1 else reasons[:_MOST_REASONS]
    for at, reason in enumerate(listed):
        yield _labelled("" if at else stage.kind, *marked(reason, "dim"))
    if len(listed) < len(reasons):
        yield _labelled("", ("dim", f"and {len(reasons) - len(listed)} more steps like these"))
    yield _labelled("", *marked(stage.type))


def proof(proof: Proof) -> Iterator[Line]:
    yield from _tree(proof.tree)
    yield from ([("strong", "improve"), "  ", HANG, each] for each in proof.improvements)
    yield from ([each] for each in proof.details)
    if proof.verdict == "fails":
        yield [("error", "It does not hold.")]
    elif proof.verdict == "undecided":
        yield [("warning", "It is not proved:"), " the derivation does not seem to end."]
    elif proof.verdict == "stuck":
        yield [("warning", "It is not proved:"), f" it still needs {', '.join(f'`{each}`' for each in proof.stuck)}."]


def _tree(tree: Tree, indent: str = "") -> Iterator[Line]:
    """The remarks line up, as far as the labels leave them room."""
    rows = list(_rows(tree, indent, indent))
    sizes = [columns(branch + node.label) for branch, node in rows]
    column = max((size for size in sizes if size <= _WIDEST_LABEL), default=0)
    for (branch, node), size in zip(rows, sizes, strict=True):
        label: Piece = ("error", node.label) if node.failed else node.label
        gap = " " * (max(column - size, 0) + 3) if node.remark else ""
        yield [("dim", branch), label, gap, HANG, ("dim", node.remark)]


def _rows(tree: Tree, branch: str, trunk: str) -> Iterator[tuple[str, Tree]]:
    yield branch, tree
    for at, child in enumerate(tree.children, 1):
        fork, below = ("└─ ", "   ") if at == len(tree.children) else ("├─ ", "│  ")
        yield from _rows(child, trunk + fork, trunk + below)


def hierarchy(hierarchy: Hierarchy) -> Iterator[Line]:
    for title, forest in (
        ("Classes, each above its subclasses", hierarchy.classes),
        ("Coercions, each type above its subtypes", hierarchy.coercions),
    ):
        if forest:
            yield [("strong", title)]
        for tree in forest:
            yield from _tree(tree, "  ") if tree.children else ()
        if alone := [tree.label for tree in forest if not tree.children]:
            yield ["  ", HANG, ", ".join(alone), ("dim", "   related to no other")]


def description(description: Description) -> Iterator[Line]:
    home = description.home
    for line in description.declaration:
        yield [("dim", line) if line.startswith("--") else line]
    yield [("dim", f"-- from {home}" if isinstance(home, str) else f"-- defined at {place(home)}")]
    yield from ([each] for each in description.instances)
