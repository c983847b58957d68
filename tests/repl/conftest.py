import os
import subprocess
import sys
import time

import pexpect
import pyte
import pytest

COMMAND = [sys.executable, "-c", "import sys; from qtlang_repl.main import main; sys.exit(main())"]
PATIENCE = 90  # Seconds. The first run builds the library.


@pytest.fixture
def environment(tmp_path):
    inherited = {name: value for name, value in os.environ.items() if name != "NO_COLOR"}
    return inherited | {"XDG_STATE_HOME": str(tmp_path / "state"), "TERM": "xterm"}


@pytest.fixture
def write(tmp_path):
    def write(name, text):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text.encode())

    return write


@pytest.fixture
def qtlang(tmp_path, environment):
    def qtlang(*arguments, stdin="", **variables):
        done = subprocess.run(
            [*COMMAND, *arguments],
            input=stdin,
            capture_output=True,
            encoding="utf-8",
            errors="surrogateescape",
            cwd=tmp_path,
            env=environment | variables,
            timeout=PATIENCE,
        )
        assert "Traceback" not in done.stderr and "bug in qtlang" not in done.stderr
        return done

    return qtlang


@pytest.fixture
def start(tmp_path, environment):
    started = []

    def start(*arguments):
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        started.append(subprocess.Popen([*COMMAND, *arguments], cwd=tmp_path, env=environment, text=True, **pipes))
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.wait()


class Terminal:
    """The command in a pseudo-terminal, seen through an emulated screen."""

    def __init__(self, arguments, folder, environment):
        self.screen = pyte.Screen(80, 60)
        self._stream = pyte.ByteStream(self.screen)
        self.child = pexpect.spawn(
            COMMAND[0], [*COMMAND[1:], *arguments], cwd=folder, env=environment, dimensions=(60, 80)
        )
        self.child.delaybeforesend = None

    @property
    def lines(self):
        return "\n".join(line.rstrip() for line in self.screen.display).rstrip().split("\n")

    def send(self, keys):
        self.child.send(keys.encode())

    def wait_for(self, *last_lines):
        deadline = time.monotonic() + PATIENCE
        while self.lines[-len(last_lines) :] != list(last_lines):
            try:
                self._stream.feed(self.child.read_nonblocking(65536, max(deadline - time.monotonic(), 0)))
            except (pexpect.TIMEOUT, pexpect.EOF):
                pytest.fail("\n".join(["Expected:", *last_lines, "Screen:", *self.lines]))

    def enter(self, line, *answer):
        self.send(line + "\r")
        self.wait_for(f"qt> {line}", *answer, "qt>")

    def cell(self, text):
        """The first cell of the first place that shows the text."""
        row = next(row for row, line in enumerate(self.lines) if text in line)
        return self.screen.buffer[row][self.lines[row].index(text)]

    def status(self):
        self.child.expect(pexpect.EOF, timeout=PATIENCE)
        return self.child.wait()


@pytest.fixture
def terminal(tmp_path, environment):
    opened = []

    def terminal(*arguments, until="qt>", **variables):
        opened.append(Terminal(arguments, tmp_path, environment | variables))
        opened[-1].wait_for(until)
        return opened[-1]

    yield terminal
    for each in opened:
        each.child.close(force=True)
