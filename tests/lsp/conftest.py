import contextlib

import pytest

from .editor import Editor


@pytest.fixture(scope="session")
def running():
    with Editor() as editor:
        yield editor.initialize()


@pytest.fixture
def editor(running):
    """One server serves most tests, as it is slow to start. Each test finds it with nothing open."""
    yield from lent(running)


def lent(running):
    yield running
    for uri in list(running.texts):
        running.close(uri)
    running.request("completionItem/resolve", label="")  # It is answered after all that came before.
    running.unread.clear()


@pytest.fixture(scope="session")
def running_plain():
    with Editor() as editor:
        yield editor.initialize({})


@pytest.fixture
def plain(running_plain):
    """A server whose client has no capabilities."""
    yield from lent(running_plain)


@pytest.fixture
def start():
    """Starts a server of the test's own, which is not yet initialized."""
    with contextlib.ExitStack() as stack:
        yield lambda *command: stack.enter_context(Editor(*command))


@pytest.fixture
def uri(tmp_path):
    return (tmp_path / "Main.qt").as_uri()
