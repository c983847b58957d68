"""Whatever state the cache is in, the answer is right."""

import errno
import os
import pickle
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from qtlang import cache

VALUE = {"numbers": list(range(1000))}
DAY = 24 * 60 * 60


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("QTLANG_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def entry(folder):
    cache.store("name", "key", VALUE)
    [path] = folder.iterdir()
    return path


def age(path, days):
    then = time.time() - days * DAY
    os.utime(path, (then, then))


def test_a_value_is_built_once():
    assert cache.cached("name", "key", lambda: VALUE) == cache.cached("name", "key", pytest.fail) == VALUE


DAMAGE = {
    "empty": lambda data: b"",
    "cut-in-the-checksum": lambda data: data[:9],
    "cut-in-the-value": lambda data: data[:-9],
    "one-bit": lambda data: data[:99] + bytes([data[99] ^ 1]) + data[100:],
    "zeros": lambda data: bytes(len(data)),
    "another-value": lambda data: data[:32] + pickle.dumps("wrong"),
    "another-format": lambda data: pickle.dumps("wrong"),
}


@pytest.mark.parametrize("damage", DAMAGE.values(), ids=DAMAGE)
def test_a_damaged_entry_is_rebuilt(entry, damage):
    entry.write_bytes(damage(entry.read_bytes()))
    assert cache.cached("name", "key", lambda: "rebuilt") == "rebuilt"
    assert cache.load("name", "key") == "rebuilt"


@pytest.mark.parametrize("other", [("name", "other"), ("other", "key")])
def test_an_entry_does_not_pass_for_another(entry, folder, other):
    cache.store(*other, "wrong")
    next(path for path in folder.iterdir() if path != entry).replace(entry)
    assert cache.load("name", "key") is None


def test_an_entry_with_the_classes_of_another_version_is_rebuilt(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(cache, "Former", type("Former", (), {"__module__": cache.__name__}), raising=False)
        cache.store("name", "key", cache.Former())
    assert cache.cached("name", "key", lambda: VALUE) == VALUE


def test_only_its_owner_can_write_to_it(folder):
    mask = os.umask(0)
    try:
        cache.store("name", "key", VALUE)
    finally:
        os.umask(mask)
    assert [path.stat().st_mode & 0o777 for path in (folder, *folder.iterdir())] == [0o700, 0o600]


@pytest.mark.parametrize("mode", [0o620, 0o602])
def test_an_entry_that_others_can_write_is_ignored(entry, mode):
    entry.chmod(mode)
    assert cache.load("name", "key") is None


def test_an_entry_of_another_user_is_ignored(entry, monkeypatch):
    monkeypatch.setattr(os, "getuid", lambda: entry.stat().st_uid + 1)
    assert cache.load("name", "key") is None


@pytest.mark.parametrize(("call", "code"), [("open", errno.EROFS), ("open", errno.EACCES), ("replace", errno.ENOSPC)])
def test_a_folder_that_cannot_be_written_is_still_read(entry, folder, monkeypatch, call, code):
    def refuse(*_, **__):
        raise OSError(code, os.strerror(code))

    age(entry, 2)
    with monkeypatch.context() as patch:
        patch.setattr(os, call, refuse)
        patch.setattr(os, "utime", refuse)
        assert cache.cached("name", "key", pytest.fail) == VALUE
        assert cache.cached("name", "other", lambda: "built") == "built"
    assert list(folder.iterdir()) == [entry]


def test_a_file_in_place_of_the_folder(folder):
    folder.write_text("mine")
    assert (cache.cached("name", "key", lambda: VALUE), folder.read_text()) == (VALUE, "mine")


def test_a_folder_in_place_of_an_entry(entry):
    entry.unlink()
    entry.mkdir()
    assert cache.cached("name", "key", lambda: VALUE) == VALUE


def test_a_pipe_in_place_of_an_entry(entry):
    entry.unlink()
    os.mkfifo(entry, 0o600)
    assert cache.cached("name", "key", lambda: VALUE) == cache.load("name", "key") == VALUE


def test_a_reader_never_sees_half_of_what_others_write(entry):
    def work(_):
        cache.store("name", "key", VALUE)
        return cache.load("name", "key")

    with ThreadPoolExecutor(4) as pool:
        assert all(each == VALUE for each in pool.map(work, range(200)))


def test_storing_prunes_what_has_not_been_used_for_a_month(folder, tmp_path):
    for name in ("stale", "used", "recent"):
        cache.store(name, "key", VALUE)
    stale = next(folder.glob("stale-*"))
    stale.with_suffix(".0123456789abcdef").write_text("the draft of a killed process")
    (folder / "notes.pickle").write_text("the user's")
    for path in folder.iterdir():
        age(path, 20 if path.name.startswith("recent") else 40)
    assert cache.load("used", "key") == VALUE
    cache._prune.cache_clear()  # As in a new process.
    cache.store("new", "key", VALUE)
    assert sorted(path.name.partition("-")[0] for path in folder.iterdir()) == ["new", "notes.pickle", "recent", "used"]


def test_two_processes_start_cold_and_a_third_finds_damage(folder, tmp_path):
    def start():
        code = "import sys; from qtlang_repl.main import main; sys.exit(main())"
        command = [sys.executable, "-c", code, "-e", "sum [1 .. 10]"]
        return subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)

    assert [each.communicate(timeout=300)[0] for each in (start(), start())] == [b"55\n"] * 2
    assert {path.suffix for path in folder.iterdir()} == {".pickle"}
    for path in [*folder.glob("core-Qt.Enum-*"), *folder.glob("interface-Prelude-*")]:
        path.write_bytes(path.read_bytes()[:-1])
    assert start().communicate(timeout=300)[0] == b"55\n"
