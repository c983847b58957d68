import subprocess
import sys
from importlib.metadata import version

import pytest

from .editor import PATIENCE, SERVER

PARSE_ERROR, INVALID_REQUEST, NO_METHOD, INVALID_PARAMS, INTERNAL = -32700, -32600, -32601, -32602, -32603
NOT_INITIALIZED, CANCELLED, MODIFIED = -32002, -32800, -32801

# The real server, over a service that breaks down on one text and never finishes another.
FAULTY = """
import sys, time
from qtlang.service import Cancelled, Document
from qtlang_lsp.main import main

edit, check = Document.edit, Document.check

def faulty_edit(self, text):
    self.text = text
    edit(self, text)

def faulty_check(self, cancelled, progress):
    if "crash" in self.text:
        raise KeyError("on purpose")
    while "endless" in self.text:
        progress(1234)
        if cancelled():
            raise Cancelled
        time.sleep(0.001)
    return check(self, cancelled, progress)

Document.edit, Document.check = faulty_edit, faulty_check
sys.exit(main())
"""


@pytest.fixture
def faulty(start):
    return start([sys.executable, "-c", FAULTY]).initialize({"window": {"workDoneProgress": True}})


def error_of(editor, request):
    return editor.response(request)["error"]["code"]


def assert_works(editor):
    editor.open("untitled:sound", "‸x = True\n")
    assert "x :: Bool" in editor.hover("untitled:sound")["contents"]["value"]


def test_version():
    printed = subprocess.run([SERVER, "--version"], capture_output=True, text=True, check=True).stdout
    assert printed == f"qtlang-lsp {version('qtlang')}\n"


def test_what_it_offers(editor):
    assert editor.offers["hoverProvider"] is True
    assert editor.offers["textDocumentSync"]["change"] == 1
    assert editor.offers["positionEncoding"] == "utf-16"


def test_a_whole_life(start):
    editor = start([SERVER])
    assert error_of(editor, editor.ask("shutdown")) == NOT_INITIALIZED
    editor.initialize()
    assert editor.request("shutdown") is None
    assert error_of(editor, editor.ask("shutdown")) == INVALID_REQUEST
    editor.send(method="exit")
    assert editor.process.wait(PATIENCE) == 0


@pytest.mark.parametrize(
    "leave", [lambda editor: editor.send(method="exit"), lambda editor: editor.process.stdin.close()]
)
def test_it_ends_without_a_shutdown_even_during_a_check(faulty, uri, leave):
    faulty.open(uri, "endless")
    leave(faulty)
    assert faulty.process.wait(PATIENCE) == 1


def test_a_malformed_message_costs_only_itself(editor):
    assert error_of(editor, editor.ask("textDocument/hover", position="here")) == INVALID_PARAMS
    assert error_of(editor, editor.ask("no/such", thing=1)) == NO_METHOD
    assert error_of(editor, editor.ask("no/such")) == NO_METHOD
    for body, code in [(b"{not json", PARSE_ERROR), (b'"\xff"', PARSE_ERROR), (b"[1]", INVALID_REQUEST)]:
        editor.send_bytes(body)
        assert error_of(editor, None) == code
    editor.notify("textDocument/didOpen", textDocument=3)
    editor.notify("textDocument/didChange", textDocument={"uri": "untitled:shut", "version": 2}, contentChanges=[])
    assert_works(editor)


def test_a_bug_costs_only_its_request(faulty, uri):
    faulty.open(uri, "‸crash")
    assert faulty.codes(uri) == ["internal"]
    assert error_of(faulty, faulty.ask("textDocument/hover", **faulty.cursor(uri))) == INTERNAL
    assert_works(faulty)
    faulty.edit(uri, "x = ()\n")
    assert faulty.codes(uri) == []


def test_a_long_check_gives_way_to_requests_and_edits(faulty, uri):
    faulty.open(uri, "‸endless")
    assert_works(faulty)
    cancelled, outdated = (faulty.ask("textDocument/hover", **faulty.cursor(uri)) for _ in range(2))
    assert_works(faulty)
    assert faulty.about("foldingRange", uri) == []
    faulty.notify("$/cancelRequest", id=cancelled)
    assert error_of(faulty, cancelled) == CANCELLED

    begin = faulty.wait_for(
        lambda message: message.get("params", {}).get("value", {}).get("title") == "Checking Main.qt"
    )
    token = begin["params"]["token"]
    assert faulty.wait_for(lambda message: message.get("params") == {"token": token})["method"].endswith("/create")
    report = faulty.wait_for(lambda message: message.get("params", {}).get("token") == token)
    assert report["params"]["value"] == {"kind": "report", "message": "1,234 declarations"}

    faulty.edit(uri, "x = ()\n")
    assert error_of(faulty, outdated) == MODIFIED
    assert faulty.codes(uri) == []
    faulty.wait_for(lambda message: message.get("params") == {"token": token, "value": {"kind": "end"}})
