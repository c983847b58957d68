"""Makes `repl.svg`: types into the real REPL, in a pseudo-terminal, and draws the screen that pyte emulates."""

import itertools
import os
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from xml.sax.saxutils import escape

import pexpect
import pyte

INPUTS = [
    "class Collect e c | c -> e where insert :: e -> c -> c\r\r",
    "two x y c = insert x (insert y c)\r",
    ":explain two\r",
    ":prove Ord a => Eq [Maybe a]\r",
    "isEmpty xs = xs == []\r",
    ":core isEmpty\r",
]
UNFINISHED, BAR = "\\r -> r.width * r.height", " :: "
COLUMNS, ROWS, CELL_WIDTH, CELL_HEIGHT, MARGIN = 96, 40, 8.4, 19, 18
BACKGROUND = "#1b1e26"
PALETTE = {"default": "#dde1ea", "red": "#f2777a", "green": "#9ccf8f", "magenta": "#d19fe8", "cyan": "#6cd0e0"}
# pyte ignores faint text but keeps blinking text, which the REPL never writes.
FAINT, BLINKING = b"\x1b[2m", b"\x1b[5m"


def screen_after_typing() -> pyte.Screen:
    screen = pyte.Screen(COLUMNS, ROWS)
    stream = pyte.ByteStream(screen)

    def lines() -> list[str]:
        return "\n".join(line.rstrip() for line in screen.display).rstrip().split("\n")

    def read() -> None:
        stream.feed(repl.read_nonblocking(1 << 16).replace(FAINT, BLINKING))

    with tempfile.TemporaryDirectory() as state:
        environment = os.environ | {"TERM": "xterm", "NO_COLOR": "", "XDG_STATE_HOME": state}
        command = ["-c", "from qtlang_repl.main import main; main()"]
        repl = pexpect.spawn(sys.executable, command, env=environment, dimensions=(ROWS, COLUMNS), timeout=120)
        for prompts, keys in enumerate([*INPUTS, UNFINISHED], 1):
            while lines()[-1] != "qt>" or sum(line.startswith("qt>") for line in lines()) < prompts:
                read()
            repl.send(keys)
        while not lines()[-1].startswith(BAR):
            read()
        repl.close(force=True)
    return screen


def drawn(screen: pyte.Screen, row: int) -> Iterator[str]:
    """Each word has its own place and length, so the columns line up in any font."""
    cells = [screen.buffer[row][column] for column in range(COLUMNS)]
    top, column = MARGIN + row * CELL_HEIGHT, 0
    for (look, is_blank), run in itertools.groupby(cells, lambda cell: (cell._replace(data=""), cell.data == " ")):
        text = "".join(cell.data for cell in run)
        left, width, colour = MARGIN + column * CELL_WIDTH, len(text) * CELL_WIDTH, PALETTE[look.fg]
        column += len(text)
        if look.reverse:
            yield f'<rect x="{left:.1f}" y="{top}" width="{width + 1:.1f}" height="{CELL_HEIGHT}" fill="{colour}"/>'
        if not is_blank:
            fill = BACKGROUND if look.reverse else "#8f97a8" if look.blink else colour
            style = f'fill="{fill}"' + ' font-weight="bold"' * look.bold
            yield f'<text x="{left:.1f}" y="{top + 14}" textLength="{width:.1f}" {style}>{escape(text)}</text>'


def picture(screen: pyte.Screen) -> str:
    rows = max(row for row, line in enumerate(screen.display, 1) if line.strip())
    width, height = round(2 * MARGIN + COLUMNS * CELL_WIDTH), 2 * MARGIN + rows * CELL_HEIGHT
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">',
        "<title>The qtlang REPL explains a type, proves a predicate and shows a translation</title>",
        f'<rect width="{width}" height="{height}" rx="8" fill="{BACKGROUND}"/>',
        '<g font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="14">',
        *("".join(drawn(screen, row)) for row in range(rows)),
        "</g></svg>\n",
    ]
    return "\n".join(lines)


if __name__ == "__main__":
    Path(__file__).with_name("repl.svg").write_text(picture(screen_after_typing()), encoding="utf-8")
