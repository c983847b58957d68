"""Tells a person at a terminal why the first run is slow."""

import contextlib
from collections.abc import Iterator

from qtlang.service import watching_library

from .console import Console


@contextlib.contextmanager
def progress(console: Console) -> Iterator[None]:
    built: list[str] = []

    def tell(module: str) -> None:
        built.append(module)
        console.status(f"Preparing the library, for this run and all later ones: {module}")

    try:
        with watching_library(tell):
            yield
    finally:
        if built:
            console.status("")
