"""Asks GHC whether the `@error` marks of case files are right.

GHC must accept a file without its marked paragraphs, and reject it with any one of them put back. A paragraph marked
`unsupported` is valid Haskell that qtlang lacks, and is not asked about.
"""

import argparse
import re
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1]))

from agree import haskell_files
from ghc import Ghci, read
from outline import Outline


def faults(ghci, path):
    text = read(path)
    paragraphs = re.split(r"(?<=\n\n)", text)
    marked = [at for at, paragraph in enumerate(paragraphs) if "-- @error " in paragraph]
    search = [Outline(text, path.suffix).root(path), path.parent / "modules"]
    imported = haskell_files([path.parent / "modules"])

    def complaint(kept):
        parts = ("\n" * each.count("\n") if at in marked and at != kept else each for at, each in enumerate(paragraphs))
        return ghci.check("".join(parts), path.suffix, search, imported).complaint

    if (found := complaint(None)) and "IO action ‘main’ is not defined" not in found:
        yield f"{path}: GHC rejects what is not marked: {found[:300]}"
        return
    for at in marked:
        if "-- @error unsupported" not in paragraphs[at] and complaint(at) in (None, found):
            yield f"{path}: GHC accepts\n{paragraphs[at].rstrip()}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("places", nargs="+", type=Path, metavar="FOLDER", help="a folder of cases, or one file")
    files = [path for path in haskell_files(parser.parse_args().places) if "modules" not in path.parts]
    with Ghci() as ghci:
        found = [fault for path in files for fault in faults(ghci, path)]
    print(*found, f"{len(files)} files, {len(found)} disagreements", sep="\n")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
