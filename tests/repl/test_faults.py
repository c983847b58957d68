"""The history and `:save`, when the disk is full or the process is killed."""

import contextlib
import os
import resource
import signal

import pytest
from qtlang_repl.history import History


@contextlib.contextmanager
def room_for(size):
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@pytest.mark.parametrize("spare", [0, 2, 8])
def test_the_history_catches_up_once_the_disk_has_room(tmp_path, monkeypatch, spare):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path))
    history = History()
    history.store_string("first")
    with room_for((tmp_path / "qtlang/history").stat().st_size + spare):
        history.store_string("second\n  line")
        history.store_string("third")
    history.store_string("fourth")
    recalled = list(History().load_history_strings())
    assert (recalled[:3], recalled[-1]) == (["fourth", "third", "second\n  line"], "first")


def test_the_history_has_the_input_that_was_running_when_the_repl_was_killed(terminal):
    repl, line = terminal(), 'putStrLn "started" >> print (length [1 ..])'
    repl.send(line + "\r")
    repl.wait_for("started")
    repl.child.kill(signal.SIGKILL)
    repl = terminal()
    repl.enter("()", "()", "  :: ()")
    repl.send("\x1b[A" * 2)
    repl.wait_to_see(f"qt> {line}")


def test_a_kill_during_a_save_leaves_the_file_as_it_was(process, write, tmp_path):
    write("a.qt", "precious = 1\n")
    write("hook/sitecustomize.py", "import os\nos.fsync = lambda _: os.kill(os.getpid(), 9)\n")
    path = os.pathsep.join(filter(None, [str(tmp_path / "hook"), os.environ.get("PYTHONPATH")]))
    assert process("-e", "x = 'a'", "-e", ":save a.qt", PYTHONPATH=path).returncode == -signal.SIGKILL
    assert (tmp_path / "a.qt").read_text() == "precious = 1\n"
