"""A Haskell that explains its types. `docs/python.md` describes the names here."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from qtlang.api import *  # noqa: F403

__all__ = [  # noqa: F405
    "Analysis",
    "Binding",
    "Explanation",
    "Failure",
    "Location",
    "Origin",
    "Problem",
    "Source",
    "Step",
    "check",
    "evaluate",
]


def __getattr__(name: str) -> Any:
    """Importing one part of qtlang must not import all the others."""
    if name in __all__:
        return getattr(import_module("qtlang.api"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
