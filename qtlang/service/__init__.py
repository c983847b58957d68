"""The incremental service: the one door for both fronts."""

from qtlang.service.answers import (
    Binding,
    Cancelled,
    Ending,
    Explanation,
    Hover,
    Location,
    Origin,
    Problem,
    Reply,
    Source,
    Step,
)
from qtlang.service.documents import Analysis, Document, Service
from qtlang.service.session import Session

__all__ = [
    "Analysis",
    "Binding",
    "Cancelled",
    "Document",
    "Ending",
    "Explanation",
    "Hover",
    "Location",
    "Origin",
    "Problem",
    "Reply",
    "Service",
    "Session",
    "Source",
    "Step",
]
