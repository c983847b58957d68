"""Places in a module's source, and what every stage says about them."""

from typing import Literal

from qtlang.structures import dataclass

Severity = Literal["error", "warning"]
Code = Literal[
    "syntax",
    "scope",
    "kind",
    "type-mismatch",
    "infinite-type",
    "no-instance",
    "unsatisfiable",
    "overlapping-instances",
    "bad-declaration",
    "ambiguous-type",
    "deferred-instance",
    "missing-method",
    "missing-field",
    "redundant-pattern",
    "incomplete-pattern",
    "unused",
    "hole",
    "unsupported",
    "limit",
    "internal",
]


@dataclass(slots=True, eq=False)
class Span:
    """A stretch of source between two positions; the end is exclusive.

    A position is not an offset into the file. It packs the serial number of a top-level declaration with an offset
    from that declaration's start, so it survives every edit elsewhere. `syntax.places` converts between the two.
    """

    start: int
    end: int


@dataclass(frozen=True, slots=True)
class Remedy:
    """A change that would mend a fault, for an editor to offer.

    | Kind      | Text                           | Span                                    |
    |-----------|--------------------------------|-----------------------------------------|
    | respell   | the name that was likely meant | the name as written                     |
    | import    | a whole import declaration     |                                         |
    | pragma    | the name of an extension       |                                         |
    | constrain | a predicate                    | the name defined, or the instance head  |
    | define    | the left side of a method      | the instance's head                     |
    | annotate  | a type                         | the expression to give that type        |
    """

    kind: Literal["respell", "import", "pragma", "constrain", "define", "annotate"]
    text: str
    span: Span | None = None


@dataclass(frozen=True, slots=True)
class Diagnostic:
    """One fault. The message's first line stands alone; further lines give detail and hints."""

    code: Code
    span: Span
    message: str
    severity: Severity = "error"
    related: tuple[tuple[Span, str], ...] = ()
    remedies: tuple[Remedy, ...] = ()


class Rejected(Exception):
    """Abandons the piece of work that a diagnostic makes pointless. With none, the fault has been reported already."""

    def __init__(self, diagnostic: Diagnostic | None = None) -> None:
        super().__init__(diagnostic)
        self.diagnostic = diagnostic
