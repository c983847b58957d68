"""The one place where the bytes of a file or a script become text."""

import codecs
import re

from qtlang.diagnostics import Diagnostic, Span

GUESS = "Windows-1252"  # For what is not UTF-8, and does not say what it is.
# The mark of little-endian UTF-32 begins with that of UTF-16, so it goes first.
_MARKS = (
    (codecs.BOM_UTF8, "UTF-8"),
    (codecs.BOM_UTF32_LE, "UTF-32-LE"),
    (codecs.BOM_UTF32_BE, "UTF-32-BE"),
    (codecs.BOM_UTF16_LE, "UTF-16-LE"),
    (codecs.BOM_UTF16_BE, "UTF-16-BE"),
)
_UNDECODED = re.compile(r"[\udc80-\udcff]")
_CONTROL = re.compile(r"[\x01-\x08\x0e-\x1f]")


def decode(data: bytes) -> tuple[str, list[Diagnostic]]:
    """The text, without its byte-order mark. The diagnostics' positions are plain offsets."""
    text, diagnostics = _decode(data)
    if "\0" in text or len(_CONTROL.findall(text)) > 4 + len(text) // 20:
        return "", [Diagnostic("syntax", Span(0, 0), "this is a binary file, not source text")]
    return text, diagnostics


def stream_decoder(head: bytes) -> codecs.IncrementalDecoder:
    """For a stream that starts with these bytes. What is not UTF-8 is kept for `recovered`, as it may be mere data."""
    for mark, encoding in _MARKS[1:]:
        if head.startswith(mark):
            return codecs.getincrementaldecoder(encoding.rpartition("-")[0])("replace")
    return codecs.getincrementaldecoder("UTF-8-sig")("surrogateescape")


def recovered(text: str) -> tuple[str, bool]:
    """Decodes the bytes that a stream or an argument has left in the text. Tells whether that took a guess."""
    if not _UNDECODED.search(text):
        return text, False
    data = text.encode("UTF-8", "surrogateescape")
    try:
        return data.decode("UTF-8"), False
    except UnicodeDecodeError:
        return data.decode(GUESS, "replace"), True


def _decode(data: bytes) -> tuple[str, list[Diagnostic]]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return _decode_marked(data[len(mark) :], encoding)
    if unmarked := _unmarked_utf16(data):
        message = f"this file has no byte-order mark, and was read as {unmarked}\nSave it as UTF-8."
        return data.decode(unmarked, "replace"), [Diagnostic("syntax", Span(0, 0), message, "warning")]
    try:
        return data.decode("UTF-8"), []
    except UnicodeDecodeError as error:
        message = f"this file is not UTF-8, and was read as {GUESS}\nSave it as UTF-8."
        warning = Diagnostic("syntax", Span(error.start, error.start + 1), message, "warning")
        return data.decode(GUESS, "replace"), [warning]


def _decode_marked(data: bytes, encoding: str) -> tuple[str, list[Diagnostic]]:
    try:
        return data.decode(encoding), []
    except UnicodeDecodeError as error:
        at = len(data[: error.start].decode(encoding))
        message = f"this file is marked as {encoding}, but the bytes here are not valid {encoding}"
        return data.decode(encoding, "replace"), [Diagnostic("syntax", Span(at, at + 1), message)]


def _unmarked_utf16(data: bytes) -> str | None:
    """Source is largely ASCII, so in UTF-16 many bytes on one side of each pair are zero, and few on the other."""
    if len(data) % 2 or 0 not in data:
        return None
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if max(even, odd) < len(data) / 6 or min(even, odd) > len(data) / 20:
        return None
    return "UTF-16-BE" if even > odd else "UTF-16-LE"
