"""The commands that work on files: `:load`, `:reload`, `:edit` and `:save`."""

import contextlib
import os
import shlex
import shutil
import subprocess
import uuid
from pathlib import Path

from qtlang.service import SUFFIXES, Analysis, cause

from . import drawing
from .shell import Shell

_MOST_LISTED = 12
# The editors that take `+LINE` before a file.
_GO_TO_LINE = {"emacs", "emacsclient", "gedit", "joe", "kak", "micro", "nano", "nvim", "vi", "vim"}


def load(shell: Shell, path: str) -> bool:
    analysis = shell.load(path)
    if analysis and shell.interactive:
        _summarise(shell, analysis)
    return analysis is not None and not analysis.failed


def _summarise(shell: Shell, analysis: Analysis) -> None:
    bindings = analysis.bindings()
    listed = bindings if len(bindings) <= _MOST_LISTED + 1 else bindings[:_MOST_LISTED]
    shell.out.write(map(drawing.signature, listed))
    if len(listed) < len(bindings):
        shell.out.say(("dim", f"... and {len(bindings) - len(listed):,} more"))
    remark = ", with errors. What does not depend on them can be used." if analysis.failed else "."
    shell.out.say(("dim", f"Loaded {analysis.source.path}{remark}"))


def _path(shell: Shell, argument: str) -> str | None:
    is_quoted = len(argument) > 1 and argument[0] == argument[-1] and argument[0] in "\"'"
    path = argument[1:-1] if is_quoted else argument
    if "\0" in path or not path:
        shell.refuse("a file's name cannot be empty, or hold a null character")
        return None
    return os.path.expanduser(path)


def _with_suffix(path: str) -> str:
    """The file may also be named as its module is."""
    stems = (path, os.path.join(*path.split("."))) if path[0].isupper() else (path,)
    return next(filter(os.path.isfile, (stem + suffix for stem in stems for suffix in ("", *SUFFIXES))), path)


def load_named(shell: Shell, argument: str) -> bool:
    path = _path(shell, argument)
    return path is not None and load(shell, _with_suffix(path))


def reload(shell: Shell, _: str) -> bool:
    return _load_again(shell, shell.path) if shell.path else shell.refuse("no file is loaded yet: use `:load FILE`")


def _load_again(shell: Shell, path: str) -> bool:
    """As in GHCi, the imports that were entered stay."""
    imports = shell.session.imports
    is_sound = load(shell, path)
    for text in imports:
        shell.submit(text)
    return is_sound


def edit(shell: Shell, argument: str) -> bool:
    """Opens the file at its first error. A load forgets the inputs, so there is one only if the file has changed."""
    error = None if argument else shell.first_error
    path = _path(shell, argument) if argument else error.location.source.path if error else shell.path
    if path is None:
        return not argument and shell.refuse("no file is loaded yet: use `:edit FILE`")
    path, editor = _with_suffix(path), os.environ.get("VISUAL") or os.environ.get("EDITOR") or "vi"
    before = _contents(path)
    try:
        command = shlex.split(editor) or ["vi"]
        if error and os.path.basename(command[0]) in _GO_TO_LINE:
            command.append(f"+{error.location.source.line_and_column(error.location.start)[0]}")
        status = subprocess.call([*command, os.path.abspath(path)])
    except (OSError, ValueError) as failure:
        return shell.refuse(f"cannot run the editor `{editor}`: {cause(failure)}\n  Name yours in $VISUAL or $EDITOR.")
    if status:
        return shell.refuse(f"the editor `{editor}` ended with status {status}, so nothing is loaded")
    is_needless = _contents(path) == before and (shell.path is not None or before is None)
    return is_needless or _load_again(shell, shell.path or path)


def _contents(path: str) -> bytes | None:
    try:
        return Path(path).read_bytes()
    except OSError:
        return None


def save(shell: Shell, argument: str) -> bool:
    if (path := _path(shell, argument)) is None:
        return False
    saved = shell.session.inquiry().saved(path)
    try:
        _write(path, saved.text.encode())
    except (OSError, ValueError) as failure:
        return shell.refuse(f"cannot write {path}: {cause(failure)}")
    for old, new in saved.renamed:
        shell.out.say(("dim", f"An earlier `{old}` is still in use, and is saved as `{new}`."))
    for difference in saved.differences:
        shell.warn(difference)
    if shell.interactive:
        shell.out.say(("dim", f"Saved {path}."))
    return True


def _write(path: str, data: bytes) -> None:
    """The file is either as it was or complete, whenever the disk fills or the process dies."""
    exists = os.path.exists(path)
    if exists and not (os.path.isfile(path) and os.access(path, os.W_OK)):
        Path(path).write_bytes(data)  # A device takes it as it comes. A folder or a read-only file says why not.
        return
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".qtlang-{uuid.uuid4().hex}")
    try:
        with open(draft, "xb") as file:
            if exists:
                shutil.copymode(target, draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
