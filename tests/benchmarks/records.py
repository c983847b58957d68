"""How checking grows with the width of a record, each of whose fields is selected. Run it with Python."""

import statistics
import time

from qtlang.service import Service

WIDTHS = (20, 50, 100, 200)
RUNS, PATIENCE = 15, 3000  # No further run starts once one measurement has taken this many milliseconds.


def each(template, width):
    return ", ".join(template.format(at) for at in range(width))


SHAPES = {
    "literal": lambda n: f"r = {{{each('f{}: True', n)}}}\nfields = [{each('r.f{}', n)}]",
    "local literal": lambda n: f"fields x = let r = {{{each('f{}: x', n)}}} in [{each('r.f{}', n)}]",
    "argument": lambda n: f"get r = sum [{each('r.f{}', n)}]\ntotal = get {{{each('f{0}: {0}', n)}}}",
    "declared": lambda n: (
        f"data R = R {{{each('f{} :: Int', n)}}}\nfields :: R -> [Int]\nfields r = [{each('r.f{}', n)}]"
    ),
    "unknown": lambda n: f"fields r = [{each('r.f{}', n)}]",
    "unknown, signed": lambda n: (
        f"fields :: ({each('r has f{} :: a', n)}) => r -> [a]\nfields r = [{each('r.f{}', n)}]"
    ),
    "unknown, merged": lambda n: f"fields r s = let t = merge r s in [{each('t.f{}', n)}]",
    "numeric literal": lambda n: f"r = {{{each('f{0}: {0}', n)}}}\ntotal = sum [{each('r.f{}', n)}]",
}


def milliseconds(service, text):
    """Processor time to parse and check the text as a new document, with the library loaded."""
    document = service.untitled("Wide")
    document.edit(text)
    start = time.process_time()
    analysis = document.check()
    elapsed = time.process_time() - start
    assert not analysis.problems, analysis.problems[0].message
    return 1000 * elapsed


def median(service, text):
    times = []
    while len(times) < RUNS and sum(times) < PATIENCE:
        times.append(milliseconds(service, text))
    return statistics.median(times)


def main():
    service = Service()
    print(f"{'ms at fields':18}{''.join(f'{width:8}' for width in WIDTHS)}   growth")
    for name, shape in SHAPES.items():
        times = [median(service, shape(width)) for width in WIDTHS]
        print(f"{name:18}{''.join(f'{each:8.1f}' for each in times)}{times[-1] / times[0]:8.1f}x")


if __name__ == "__main__":
    main()
