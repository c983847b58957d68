"""Prints how the cost of checking grows with the input, how memory fares over many edits, and what a first run costs.

    python tests/benchmarks/growth.py [ROW...]

Each figure comes from a process of its own. Time is processor time, and memory is the growth of the peak resident
set; both leave out the start of the process and the loading of the library.
"""

import os
import resource
import statistics
import subprocess
import sys
import sysconfig
import tempfile
import time
from pathlib import Path

from workload import module as workload

GROWTH_LIMIT, FIRST_RUN_LIMIT, EDITS, ROUNDS = 12, 10, 5000, 5
QTLANG = str(Path(sysconfig.get_path("scripts"), "qtlang"))


def instances(n):
    types = "".join(f"data T{i} = T{i}\ninstance C T{i} where c _ = {i}\nv{i} = c T{i}\n" for i in range(n))
    return {"M": f"class C a where c :: a -> Int\n{types}"}


def clauses(n):
    return {"M": "".join(f"f {i} y = y + {i}\n" for i in range(n)) + "f _ y = y\n"}


def group(n):
    return {"M": "".join(f"f{i} x = if x > {i} then f{(i + 1) % n} (x - 1) else x\n" for i in range(n))}


def modules(n):
    """Each imports the one before it and one far before it, and has an instance."""
    files = {}
    for i in range(n):
        imports = "".join(f"import A{j}\n" for j in sorted({i - 1, i // 2}) if 0 <= j < i)
        body = "".join(f"f{i}_{k} x = show (x, T{i} {k}) ++ {f'f{i - 1}_{k} x' if i else '[]'}\n" for k in range(20))
        files[f"A{i}"] = f"module A{i} where\n{imports}data T{i} = T{i} Int deriving (Eq, Show)\n{body}"
    return files | {"M": f"import A{n - 1}\n"}


SHAPES = {
    "lines": (lambda n: {"M": workload(n)}, 2000),
    "instances": (instances, 400),
    "clauses": (clauses, 1000),
    "group": (group, 400),
    "modules": (modules, 30),
}


def peak():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def warm_service():
    from qtlang.service import Service

    service = Service()
    document = service.untitled("warm", ".hs")
    document.edit("x = 1")
    document.check()
    return service


def measure_check(folder):
    service = warm_service()
    memory, started = peak(), time.process_time()
    analysis = service.document(os.path.join(folder, "M.hs")).check()
    assert not analysis.problems, analysis.problems[0]
    print(time.process_time() - started, peak() - memory)


def measure_edits(_):
    """The edits change a body, add a binding, and break the syntax, in turn."""
    document, text = warm_service().untitled("M", ".hs"), workload(500)
    for i in range(EDITS):
        changed = [f"[] -> {i} + n + ", f"[] -> n\nadded{i} = ", f"[] -> ({i} + "][i % 3]
        document.edit(text.replace("[] -> n + ", changed, 1))
        document.check()
        if i + 1 in (EDITS // 10, EDITS):
            print(peak())


def in_process(work, argument=""):
    done = subprocess.run(
        [sys.executable, __file__, "--in-process", work, argument], stdout=subprocess.PIPE, check=True
    )
    return [float(figure) for figure in done.stdout.split()]


def cost(files):
    with tempfile.TemporaryDirectory() as folder:
        for name, text in files.items():
            Path(folder, f"{name}.hs").write_text(text)
        return in_process("measure_check", folder)


def growth(small, large):
    """Of time and of memory. The sizes take turns, so that a change in the machine's pace meets both."""
    rounds = [[more / less for less, more in zip(cost(small), cost(large), strict=True)] for _ in range(ROUNDS)]
    return [statistics.median(ratios) for ratios in zip(*rounds, strict=True)]


def wall(*command, **variables):
    started = time.perf_counter()
    subprocess.run(command, env=os.environ | variables, stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - started


def first_run():
    with tempfile.TemporaryDirectory() as folder:
        ours = min(wall(QTLANG, "-e", "1+1", QTLANG_CACHE=f"{folder}/{i}") for i in range(3))
    return ours / min(wall("ghc", "-e", "1+1") for _ in range(3))


def main(chosen):
    print("| Measure | Ratio | Limit |\n|---|--:|--:|")
    rows = []

    def row(title, ratio, limit):
        rows.append(ratio <= limit)
        print(f"| {title} | {ratio:.2f} | {limit} |", flush=True)

    for name, (make, size) in SHAPES.items():
        if name in chosen:
            for measure, ratio in zip(("time", "memory"), growth(make(size), make(10 * size)), strict=True):
                row(f"Ten times the {name}, from {size:,}: {measure}", ratio, GROWTH_LIMIT)
    if "edits" in chosen:
        early, late = in_process("measure_edits")
        row(f"Peak memory after {EDITS:,} edits, to that after {EDITS // 10}", late / early, 1.1)
    if "first" in chosen:
        row("The first `qtlang -e 1+1`, with no cache, to `ghc -e 1+1`", first_run(), FIRST_RUN_LIMIT)
    return 0 if all(rows) else 1


if __name__ == "__main__":
    if sys.argv[1:2] == ["--in-process"]:
        globals()[sys.argv[2]](sys.argv[3])
    else:
        sys.exit(main(sys.argv[1:] or [*SHAPES, "edits", "first"]))
