"""GHC's answers, from one long-lived GHCi, and remembered by content in a temporary folder."""

import functools
import hashlib
import json
import os
import re
import subprocess
import tempfile
import threading
from dataclasses import dataclass
from pathlib import Path

CACHE = Path(tempfile.gettempdir()) / f"qtlang-oracle-{os.getuid()}"
PROMPT = "<<ready>>"
# No `-fno-code`: with it, GHCi wants a `main` in a file that has no header. Haskell 2010 has datatype contexts.
OPTIONS = "-XDatatypeContexts -w -ddump-types -dppr-cols=100000 -fdiagnostics-color=never -fno-diagnostics-show-caret"
LOADS_PER_PROCESS = 300  # GHCi grows with each load.
SECONDS_PER_LOAD = 120


@dataclass(frozen=True)
class Verdict:
    complaint: str | None  # The first error, if the file is rejected.
    types: dict[str, str]  # Of the top-level values, without `forall`. An operator has no parentheses.


@functools.cache
def version():
    return subprocess.run(["ghc", "--numeric-version"], capture_output=True, text=True, check=True).stdout.strip()


def remembered(question, ask):
    """The answer of `ask`, which must depend on `question` alone. Both are plain data."""
    entry = CACHE / hashlib.sha256(json.dumps([version(), OPTIONS, question]).encode()).hexdigest()
    if not entry.exists():
        CACHE.mkdir(mode=0o700, exist_ok=True)
        draft = entry.with_suffix(f".{os.getpid()}")
        draft.write_text(json.dumps(ask()))
        draft.replace(entry)
    return json.loads(entry.read_text())


def read(path):
    """Bytes that are not UTF-8 survive the way to `write`."""
    return Path(path).read_text(encoding="utf-8", errors="surrogateescape")


def write(path, text):
    Path(path).write_text(text, encoding="utf-8", errors="surrogateescape")


class Ghci:
    def __init__(self):
        self._process, self._loads = None, 0
        self._folder = tempfile.TemporaryDirectory(prefix="qtlang-ghci-")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._stop()
        self._folder.cleanup()

    def check(self, text, suffix, search, imported=()):
        """`imported` names the files that the text depends on. Raises `TimeoutError` if GHC gives no answer."""
        search = [os.path.abspath(folder) for folder in search]
        question = [text, suffix, search, sorted(map(read, imported))]
        return _verdict(remembered(question, lambda: self._load(text, suffix, search)))

    def _load(self, text, suffix, search):
        if self._process is None or self._loads >= LOADS_PER_PROCESS:
            self._start()
        self._loads += 1
        name = f"Subject{self._loads}{suffix}"  # GHCi trusts the time stamp of a name that it has seen.
        write(Path(self._folder.name, name), text)
        self._ask(f":set -i {json.dumps('-i' + ':'.join(search), ensure_ascii=False)}")
        return self._ask(f":load {name}")

    def _start(self):
        self._stop()
        self._process = subprocess.Popen(
            ["ghci", "-ignore-dot-ghci", "-v1"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            cwd=self._folder.name,
            env={**os.environ, "LC_ALL": "C.UTF-8"},
            encoding="utf-8",
            errors="replace",
        )
        self._ask(f':set prompt "\\n{PROMPT}\\n"')
        self._ask(f":set {OPTIONS}")

    def _stop(self):
        if self._process:
            self._process.kill()
            self._process.communicate()
        self._process, self._loads = None, 0

    def _ask(self, command):
        watchdog = threading.Timer(SECONDS_PER_LOAD, self._process.kill)
        watchdog.start()
        try:
            print(command, file=self._process.stdin, flush=True)
            lines = []
            for line in self._process.stdout:
                if line.strip() == PROMPT:
                    return "".join(lines)
                lines.append(line)
        finally:
            watchdog.cancel()
        self._stop()
        raise TimeoutError(f"GHCi gave no answer to {command}")


def _verdict(output):
    if not re.search(r"^Ok, .* loaded\.$", output, re.MULTILINE):
        error = re.search(r"^(?:Subject\d+\.l?hs:)?(.*\berror\b.*(?:\n .*)*)", output, re.MULTILINE)
        return Verdict(" ".join((error[1] if error else output).split()), {})
    last_module = output.rpartition("] Compiling ")[2]
    section = re.search(r"^TYPE SIGNATURES\n((?: .*\n)*)", last_module, re.MULTILINE)
    entries = re.findall(r"^  \(?(\S+?)\)? ::(.*(?:\n   .*)*)", section[1] if section else "", re.MULTILINE)
    return Verdict(None, {name: re.sub(r"^forall [^.]*\. ", "", " ".join(shown.split())) for name, shown in entries})
