"""The incremental service: the one door for both fronts."""

from qtlang.service.answers import (
    Binding,
    Cancelled,
    Choice,
    Explanation,
    Hover,
    Location,
    Origin,
    Problem,
    Source,
    Step,
)
from qtlang.service.documents import Analysis, Document, Service
from qtlang.service.files import SUFFIXES, cannot_read, cause
from qtlang.service.prompt.answers import (
    Candidate,
    Change,
    Description,
    Ending,
    Hierarchy,
    Marked,
    Proof,
    Refusal,
    Reply,
    Saved,
    Stage,
    Tree,
)
from qtlang.service.prompt.session import Session, watching_library
from qtlang.service.prompt.stages import stages

__all__ = [
    "SUFFIXES",
    "Analysis",
    "Binding",
    "Cancelled",
    "Candidate",
    "Change",
    "Choice",
    "Description",
    "Document",
    "Ending",
    "Explanation",
    "Hierarchy",
    "Hover",
    "Location",
    "Marked",
    "Origin",
    "Problem",
    "Proof",
    "Refusal",
    "Reply",
    "Saved",
    "Service",
    "Session",
    "Source",
    "Stage",
    "Step",
    "Tree",
    "cannot_read",
    "cause",
    "stages",
    "watching_library",
]
