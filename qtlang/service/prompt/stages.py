"""An explanation as it is best read: routine steps taken together, and each change marked."""

import itertools
import re
from collections.abc import Iterable, Sequence

from qtlang.service.answers import Explanation, Step
from qtlang.service.prompt.answers import Marked, Stage

_TOKEN = re.compile(r"[\w'.]+|[^\w\s(),\[\]{}]+|\S")
_VARIABLE = re.compile(r"(?<![\w'.])[a-z]")
# A run of more steps of one kind than this is read as one, whatever they are.
_LONGEST_RUN = 3

_Stretch = tuple[int, int]


class _Shown:
    """A printed type, taken apart: where each of its predicates is, and where its body starts."""

    def __init__(self, text: str) -> None:
        self.text, self.body = text, 0
        self.predicates: dict[str, _Stretch] = {}
        context, arrow, _ = text.partition(" => ")
        if arrow:
            self.body = len(context + arrow)
            self.predicates = {text[start:end]: (start, end) for start, end in _entries(context)}

    def without(self, other: "_Shown") -> list[str]:
        return [predicate for predicate in self.predicates if predicate not in other.predicates]


def _entries(context: str) -> Iterable[_Stretch]:
    if not context.startswith("("):
        yield 0, len(context)
        return
    start, depth = 1, 0
    for at, character in enumerate(context):
        depth += (character in "([{") - (character in ")]}")
        if (character == "," and depth == 1) or depth == 0:
            yield start, at
            start = at + len(", ")


def stages(explanation: Explanation) -> list[Stage]:
    shown = [_Shown(text) for text in (explanation.principal, *(step.type for step in explanation.steps))]
    found, done = [], 0
    for size in _group_sizes(explanation.steps, shown):
        steps = explanation.steps[done : done + size]
        reasons = [_reason(step.reason, shown[at].without(shown[at + 1])) for at, step in enumerate(steps, done)]
        found.append(Stage(steps[0].kind, tuple(reasons), _changed(shown[done], shown[done + size])))
        done += size
    return found


def _group_sizes(steps: Sequence[Step], shown: Sequence[_Shown]) -> Iterable[int]:
    for kind, run in itertools.groupby(range(len(steps)), lambda at: steps[at].kind):
        places = list(run)
        is_long = len(places) > _LONGEST_RUN
        routine = [is_long or kind == "default" or _is_routine(kind, shown[at], shown[at + 1]) for at in places]
        for is_routine, members in itertools.groupby(routine):
            size = len(list(members))
            yield from [size] if is_routine else [1] * size


def _is_routine(kind: str, before: _Shown, after: _Shown) -> bool:
    """It only drops predicates, or works on one that has no variables."""
    return kind in ("simplify", "given") and not any(map(_VARIABLE.search, after.without(before)))


def _reason(text: str, gone: Sequence[str]) -> Marked:
    found = (re.search(rf"(?<![\w']){re.escape(predicate)}(?![\w'])(?! =>)", text) for predicate in gone[:1])
    return Marked(text, tuple(each.span() for each in found if each))


def _changed(before: _Shown, after: _Shown) -> Marked:
    marks = [after.predicates[predicate] for predicate in after.without(before)]
    old, new = (list(_TOKEN.finditer(each.text, each.body)) for each in (before, after))
    words = [token[0] for token in old], [token[0] for token in new]
    if len(old) == len(new):  # Variables for variables: a search for the longest match would slide along the arrows.
        marks += [token.span() for token, was, now in zip(new, *words, strict=True) if was != now]
    else:
        from difflib import SequenceMatcher  # Slow to import, and seldom needed.

        edits = SequenceMatcher(None, *words, autojunk=False).get_opcodes()
        marks += [(new[at].start(), new[end - 1].end()) for tag, _, _, at, end in edits if tag != "equal" and at < end]
    return Marked(after.text, tuple(marks))
