"""A small editor that talks to a real `qtlang-lsp` over its standard input and output."""

import itertools
import json
import queue
import re
import subprocess
import sysconfig
import threading
from pathlib import Path

SERVER = str(Path(sysconfig.get_path("scripts"), "qtlang-lsp"))
PATIENCE = 120  # Seconds. The first check after an install builds the library's cache.
_REPLIES = {"workspace/applyEdit": {"applied": True}}
MARKDOWN = ["markdown", "plaintext"]
CAPABLE = {
    "textDocument": {
        "hover": {"contentFormat": MARKDOWN},
        "publishDiagnostics": {"relatedInformation": True, "versionSupport": True, "tagSupport": {"valueSet": [1]}},
        "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix"]}}},
        "completion": {"completionItem": {"documentationFormat": MARKDOWN}},
        "signatureHelp": {"signatureInformation": {"parameterInformation": {"labelOffsetSupport": True}}},
        "documentSymbol": {"hierarchicalDocumentSymbolSupport": True},
        "rename": {"prepareSupport": True},
    },
    "workspace": {"workspaceEdit": {"documentChanges": True}},
}


def unmarked(marked):
    """The text without its marks: `‸` for the cursor, and `«` and `»` around a range."""
    return re.sub("[‸«»]", "", marked)


def position(marked, mark="‸", encoding="utf-16"):
    *above, line = re.split(r"\r\n|\r|\n", unmarked(marked[: marked.index(mark)]))
    codec, size = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-be", 2), "utf-32": ("utf-32-be", 4)}[encoding]
    return {"line": len(above), "character": len(line.encode(codec, "surrogatepass")) // size}


def span(marked, encoding="utf-16"):
    return {"start": position(marked, "«", encoding), "end": position(marked, "»", encoding)}


def offset(text, at):
    """Of a position in UTF-16."""
    lines = re.findall(r"[^\r\n]*(?:\r\n|\r|\n|\Z)", text)
    before = lines[at["line"]].encode("utf-16-le")[: 2 * at["character"]].decode("utf-16-le")
    return sum(map(len, lines[: at["line"]])) + len(before)


def applied(text, edits):
    stretches = [(offset(text, each["range"]["start"]), offset(text, each["range"]["end"]), each) for each in edits]
    limit = len(text)
    for start, end, edit in sorted(stretches, key=lambda each: each[:2], reverse=True):
        assert end <= limit, "edits overlap"
        text, limit = text[:start] + edit["newText"] + text[end:], start
    return text


def marking(text, ranges):
    """The text with `«` and `»` around each range."""
    inside = [text[offset(text, each["start"]) : offset(text, each["end"])] for each in ranges]
    return applied(text, [{"range": each, "newText": f"«{part}»"} for each, part in zip(ranges, inside, strict=True)])


class Editor:
    def __init__(self, command=(SERVER, "--stdio")):
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.encoding = "utf-16"
        self.settings = None  # The answer to workspace/configuration.
        self.texts, self.versions = {}, {}
        self.unread = []  # What has arrived and nothing has waited for, oldest first.
        self._arrivals, self._ids = queue.SimpleQueue(), itertools.count(1)
        threading.Thread(target=self._read, daemon=True).start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()

    def _read(self):
        length = 0
        while line := self.process.stdout.readline():
            if line.startswith(b"Content-Length:"):
                length = int(line.split(b":")[1])
            elif line == b"\r\n":
                self._arrivals.put(json.loads(self.process.stdout.read(length)))
        self._arrivals.put(None)

    def send_bytes(self, body):
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def send(self, **message):
        self.send_bytes(json.dumps({"jsonrpc": "2.0", **message}).encode())

    def notify(self, method, **params):
        self.send(method=method, params=params)

    def ask(self, method, **params):
        """Returns the request's id, and does not wait."""
        request = next(self._ids)
        self.send(id=request, method=method, **({"params": params} if params else {}))
        return request

    def wait_for(self, wanted):
        while (found := next(filter(wanted, self.unread), None)) is None:
            message = self._arrivals.get(timeout=PATIENCE)
            assert message is not None, "the server has ended"
            if "method" in message and "id" in message:
                is_settings = message["method"] == "workspace/configuration"
                self.send(id=message["id"], result=[self.settings] if is_settings else _REPLIES.get(message["method"]))
            self.unread.append(message)
        self.unread.remove(found)
        return found

    def response(self, request):
        return self.wait_for(lambda message: "method" not in message and message["id"] == request)

    def request(self, method, **params):
        response = self.response(self.ask(method, **params))
        assert "error" not in response, response
        return response["result"]

    def message(self, method):
        return self.wait_for(lambda message: message.get("method") == method)["params"]

    def initialize(self, capabilities=CAPABLE, **params):
        self.offers = self.request("initialize", processId=None, capabilities=capabilities, **params)["capabilities"]
        self.encoding = self.offers["positionEncoding"]
        self.notify("initialized")
        return self

    def open(self, uri, marked, language="qtlang"):
        self.texts[uri], self.versions[uri] = marked, 1
        item = {"uri": uri, "languageId": language, "version": 1, "text": unmarked(marked)}
        self.notify("textDocument/didOpen", textDocument=item)

    def edit(self, uri, marked):
        self.texts[uri] = marked
        self.change(uri, {"text": unmarked(marked)})

    def change(self, uri, *changes):
        self.versions[uri] += 1
        item = {"uri": uri, "version": self.versions[uri]}
        self.notify("textDocument/didChange", textDocument=item, contentChanges=changes)

    def close(self, uri):
        del self.texts[uri], self.versions[uri]
        self.notify("textDocument/didClose", textDocument={"uri": uri})

    def diagnostics(self, uri):
        """The next that are published for the buffer's latest version; for a closed buffer, with no version."""

        def wanted(message):
            params = message["params"] if message.get("method") == "textDocument/publishDiagnostics" else {}
            return params.get("uri") == uri and params.get("version") == self.versions.get(uri)

        return self.wait_for(wanted)["params"]["diagnostics"]

    def codes(self, uri):
        return [each["code"] for each in self.diagnostics(uri)]

    def cursor(self, uri):
        return {"textDocument": {"uri": uri}, "position": position(self.texts[uri], "‸", self.encoding)}

    def hover(self, uri):
        return self.request("textDocument/hover", **self.cursor(uri))

    def at_cursor(self, method, uri, **params):
        return self.request(f"textDocument/{method}", **self.cursor(uri), **params)

    def about(self, method, uri, **params):
        return self.request(f"textDocument/{method}", textDocument={"uri": uri}, **params)

    def whole(self, uri):
        return span(f"«{unmarked(self.texts[uri])}»", self.encoding)
