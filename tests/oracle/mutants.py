"""Small changes to a Haskell file. Each function lists the changes of its kind that the file allows."""

import itertools
from dataclasses import dataclass

ATOMS = {"VARID", "CONID", "INTEGER", "FLOAT", "STRING", "CHAR", "_"}


@dataclass(frozen=True)
class Change:
    start: int
    end: int
    replacement: str = ""

    def apply(self, text):
        return text[: self.start] + self.replacement + text[self.end :]


def _swap(text, first, second):
    (a, b), (c, d) = first, second
    return Change(a, d, text[c:d] + (text[b:c] or " ") + text[a:b])


def _extent(tokens):
    return tokens[0].start, tokens[-1].end


def _applications(outline):
    """The runs of adjacent atoms, each atom a word or a bracketed group, as extents."""
    for declaration in outline.declarations:
        runs, openings = [[]], []
        for token in declaration:
            if token.kind in ATOMS:
                runs[-1].append((token.start, token.end))
            elif token.kind in ("(", "["):
                openings.append(token.start)
                runs.append([])
            elif token.kind in (")", "]") and openings:
                yield runs.pop()
                runs[-1].append((openings.pop(), token.end))
            else:
                yield runs[-1]
                runs[-1] = []
        yield from runs


def drop_a_token(outline):
    return [Change(token.start, token.end) for token in outline.tokens]


def swap_two_tokens(outline):
    pairs = itertools.pairwise(outline.tokens)
    return [_swap(outline.text, _extent([a]), _extent([b])) for a, b in pairs if a.text != b.text]


def swap_a_name_for_another(outline):
    pairs = itertools.pairwise(token for token in outline.tokens if token.kind in ("VARID", "CONID"))
    return [Change(b.start, b.end, a.text) for a, b in pairs if a.kind == b.kind and a.text != b.text]


def drop_an_argument(outline):
    return [Change(*atom) for run in _applications(outline) for atom in run[1:]]


def swap_two_arguments(outline):
    return [_swap(outline.text, a, b) for run in _applications(outline) for a, b in itertools.pairwise(run[1:])]


def drop_a_constraint(outline):
    changes, tokens = [], outline.tokens
    for end in (at for at, token in enumerate(tokens) if token.kind == "=>"):
        starts = (at + 1 for at in range(end, -1, -1) if tokens[at].kind in ("::", "instance", "class", "data"))
        context = tokens[next(starts, end) : end + 1]
        commas = [token for token in context if token.kind == ","]
        if commas and context[0].kind == "(":
            changes.append(Change(context[0].end, commas[0].end))
            changes += [Change(a.start, b.start) for a, b in itertools.pairwise([*commas, context[-2]])]
        else:
            changes.append(Change(*_extent(context)))
    return changes


def drop_a_declaration(outline):
    return [Change(*_extent(each)) for each in outline.declarations if each[0].kind != "import"]


def swap_two_declarations(outline):
    return [_swap(outline.text, _extent(a), _extent(b)) for a, b in itertools.pairwise(outline.declarations)]


def drop_an_import(outline):
    return [Change(*_extent(each)) for each in outline.declarations if each[0].kind == "import"]


KINDS = (
    drop_a_token,
    swap_two_tokens,
    swap_a_name_for_another,
    drop_an_argument,
    swap_two_arguments,
    drop_a_constraint,
    drop_a_declaration,
    swap_two_declarations,
    drop_an_import,
)


def mutants(outlines, count, random):
    """Up to `count` distinct triples of a key of `outlines`, the name of a kind, and a change."""
    pools = {(key, kind): None for key in outlines for kind in KINDS}
    left = list(pools)
    while count and left:
        key, kind = chosen = random.choice(left)
        if pools[chosen] is None:
            pools[chosen] = kind(outlines[key])
        if pool := pools[chosen]:
            count -= 1
            yield key, kind.__name__.replace("_", " "), pool.pop(random.randrange(len(pool)))
        else:
            left.remove(chosen)
