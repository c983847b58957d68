import contextlib
import os
import subprocess
import sys
import tempfile
import time

import pexpect
import pyte
import pytest
from qtlang_repl.main import main

COMMAND = [sys.executable, "-c", "import sys; from qtlang_repl.main import main; sys.exit(main())"]
PATIENCE = 90  # Seconds. The first run builds the library.


def environment_under(folder):
    inherited = {name: value for name, value in os.environ.items() if name != "NO_COLOR"}
    return inherited | {"XDG_STATE_HOME": str(folder / "state"), "TERM": "xterm"}


@pytest.fixture
def environment(tmp_path):
    return environment_under(tmp_path)


@pytest.fixture
def write(tmp_path):
    def write(name, text):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text.encode())

    return write


@pytest.fixture
def qtlang(tmp_path, monkeypatch):
    """The command, in process. With `merged`, its two streams are one, as they are on a screen."""
    monkeypatch.chdir(tmp_path)

    def qtlang(*arguments, stdin="", merged=False):
        with contextlib.ExitStack() as stack:
            given, out, err = (
                stack.enter_context(
                    tempfile.TemporaryFile("w+", encoding="utf-8", errors="surrogateescape", newline="")
                )
                for _ in range(3)
            )
            given.write(stdin)
            given.seek(0)
            patch = stack.enter_context(pytest.MonkeyPatch.context())
            streams = {"stdin": given, "stdout": out, "stderr": out if merged else err}
            for name, value in {"argv": ["qtlang", *arguments], **streams}.items():
                patch.setattr(sys, name, value)
            try:
                status = main()
            except SystemExit as ending:
                status = ending.code
            for stream in (out, err):
                stream.seek(0)
            done = subprocess.CompletedProcess(arguments, status, out.read(), err.read())
        assert "bug in qtlang" not in done.stdout + done.stderr
        return done

    return qtlang


@pytest.fixture
def process(tmp_path, environment):
    """The command in a process of its own, for what depends on how that starts."""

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
        self.folder, self.screen = folder, pyte.Screen(80, 60)
        self._stream = pyte.ByteStream(self.screen)
        self.child = pexpect.spawn(
            COMMAND[0], [*COMMAND[1:], *arguments], cwd=folder, env=environment, dimensions=(60, 80)
        )
        self.child.delaybeforesend = None

    @property
    def lines(self):
        rows = (self.screen.buffer[row] for row in range(self.screen.lines))  # `display` is slow.
        texts = ("".join(row[at].data for at in range(max(row, default=-1) + 1)).rstrip() for row in rows)
        return "\n".join(texts).rstrip().split("\n")

    def send(self, keys):
        self.child.send(keys.encode())

    def wait_until(self, condition, *expected):
        deadline = time.monotonic() + PATIENCE
        while not condition(self.lines):
            try:
                self._stream.feed(self.child.read_nonblocking(65536, max(deadline - time.monotonic(), 0)))
            except (pexpect.TIMEOUT, pexpect.EOF):
                pytest.fail("\n".join(["Expected:", *expected, "Screen:", *self.lines]))

    def wait_for(self, *last_lines):
        self.wait_until(lambda lines: lines[-len(last_lines) :] == list(last_lines), *last_lines)

    def wait_to_see(self, *parts):
        """All on one line, which need not be the last."""
        self.wait_until(lambda lines: any(all(part in line for part in parts) for line in lines), *parts)

    def ask(self, line):
        """The answer, on a clear screen."""
        self.clear()
        self.send(line + "\r")
        self.wait_until(lambda lines: len(lines) > 1 and lines[-1] == "qt>", line)
        return self.lines[1:-1]

    def clear(self):
        """Drops what is typed. The mark tells the new screen from the old one."""
        self.send("\x03\x0c-- mark")
        self.wait_until(lambda lines: lines[0] == "qt> -- mark", "a clear screen")
        self.send("\x15")
        self.wait_until(lambda lines: lines == ["qt>"], "a clear screen")

    def enter(self, line, *answer):
        self.send(line + "\r")
        self.wait_for(f"qt> {line}", *answer, "qt>")

    def cell(self, text):
        """The first cell of the last place that shows the text."""
        row = max(row for row, line in enumerate(self.lines) if text in line)
        return self.screen.buffer[row][self.lines[row].rindex(text)]

    def status(self):
        self.child.expect(pexpect.EOF, timeout=PATIENCE)
        return self.child.wait()


@pytest.fixture
def terminal(tmp_path, environment):
    opened = []

    def terminal(*arguments, until="qt>", **variables):
        opened.append(Terminal(arguments, tmp_path, environment | variables))
        if until:
            opened[-1].wait_for(until)
        return opened[-1]

    yield terminal
    for each in opened:
        each.child.close(force=True)


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    folder = tmp_path_factory.mktemp("repl")
    repl = Terminal((), folder, environment_under(folder))
    repl.wait_for("qt>")
    yield repl
    repl.child.close(force=True)


@pytest.fixture
def repl(running):
    """One REPL serves most tests, as it is slow to start. Each finds it with no definitions and a clear screen."""
    running.clear()
    running.enter(":reset")
    running.clear()
    return running
