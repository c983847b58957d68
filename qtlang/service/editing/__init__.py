"""An editor's questions about a document, and their answers. None of them runs the user's code.

Most take an `Index`, which `Analysis.index` gives. Those that need no check take the `Outline` of `Document.outline`.
The rest of the service imports this package only when it is first needed, so that the command starts fast.
"""

from qtlang.service.editing.actions import actions
from qtlang.service.editing.answers import (
    Action,
    Call,
    Candidate,
    Colour,
    Completion,
    Edit,
    Fold,
    Hint,
    Kind,
    Occurrence,
    Refused,
    Symbol,
)
from qtlang.service.editing.calls import call_at
from qtlang.service.editing.completion import complete
from qtlang.service.editing.hover import hover
from qtlang.service.editing.index import Index
from qtlang.service.editing.navigation import definition, highlights, implementations, references
from qtlang.service.editing.outline import Outline
from qtlang.service.editing.project import Project
from qtlang.service.editing.renaming import renamable, rename
from qtlang.service.editing.signatures import hints
from qtlang.service.editing.structure import colours, folds, search_symbols, symbols

__all__ = [
    "Action",
    "Call",
    "Candidate",
    "Colour",
    "Completion",
    "Edit",
    "Fold",
    "Hint",
    "Index",
    "Kind",
    "Occurrence",
    "Outline",
    "Project",
    "Refused",
    "Symbol",
    "actions",
    "call_at",
    "colours",
    "complete",
    "definition",
    "folds",
    "highlights",
    "hints",
    "hover",
    "implementations",
    "references",
    "renamable",
    "rename",
    "search_symbols",
    "symbols",
]
