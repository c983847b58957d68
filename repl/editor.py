"""The line editor: its keys, its colours and its completion."""

from collections.abc import Iterable

from prompt_toolkit import PromptSession
from prompt_toolkit.completion import CompleteEvent, Completer, Completion, PathCompleter
from prompt_toolkit.document import Document
from prompt_toolkit.enums import DEFAULT_BUFFER
from prompt_toolkit.filters import Condition, has_focus
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.keys import Keys
from prompt_toolkit.lexers import PygmentsLexer
from prompt_toolkit.output import create_output
from prompt_toolkit.output.vt100 import Vt100_Output
from prompt_toolkit.styles import Style
from prompt_toolkit.utils import is_dumb_terminal
from pygments.lexers.haskell import HaskellLexer  # type: ignore[import-untyped]

from . import commands, grouping
from .history import History

# Only the terminal's own palette, which its user has matched to the background.
_COLOURS = {
    "prompt": "bold",
    "pygments.keyword": "ansimagenta",
    "pygments.keyword.type": "ansicyan",
    "pygments.literal.string": "ansigreen",
    "pygments.literal.number": "ansigreen",
    "pygments.comment": "italic",
}


class Editor:
    def __init__(self, is_complete: grouping.IsComplete, colour: bool) -> None:
        self._is_complete = is_complete
        self._pasted: str | None = None  # The whole text, just after the latest paste.
        output = create_output(always_prefer_tty=True)
        if isinstance(output, Vt100_Output):
            # Nothing here needs the cursor's row, and a terminal that does not tell it would hold up the prompt.
            output.enable_cpr = False
        self._prompt: PromptSession[str] = PromptSession(
            "qt> ",
            multiline=True,
            prompt_continuation="  | ",
            history=History(),
            key_bindings=self._keys(),
            completer=_CommandCompleter(),
            complete_while_typing=False,
            lexer=PygmentsLexer(HaskellLexer) if colour else None,
            style=Style.from_dict(_COLOURS) if colour else None,
            include_default_pygments_style=False,
            enable_suspend=True,
            output=None if is_dumb_terminal() else output,  # Given none, the library draws plainly there.
        )

    def read(self) -> str:
        """Raises `KeyboardInterrupt` on Ctrl-C, and `EOFError` on Ctrl-D."""
        self._pasted = None
        # Ctrl-C comes as a key. A signal, sent just before the terminal went raw, would end the same prompt twice.
        return self._prompt.prompt(handle_sigint=False)

    def _keys(self) -> KeyBindings:
        keys, editing = KeyBindings(), has_focus(DEFAULT_BUFFER)
        in_margin = Condition(lambda: not self._prompt.default_buffer.document.current_line_before_cursor.strip())
        keys.add("enter", filter=editing)(self._enter)
        keys.add("escape", "enter", filter=editing)(self._add_line)
        keys.add("tab", filter=editing & in_margin)(lambda event: event.current_buffer.insert_text("  "))
        keys.add(Keys.BracketedPaste, filter=editing)(self._paste)
        return keys

    def _enter(self, event: KeyPressEvent) -> None:
        buffer = event.current_buffer
        text = buffer.text
        if buffer.document.on_last_line and grouping.is_ready(text, self._is_complete, pasted=text == self._pasted):
            buffer.document = Document(text.rstrip())
            buffer.validate_and_handle()
        else:
            self._add_line(event)

    def _add_line(self, event: KeyPressEvent) -> None:
        """A terminal that does not bracket a paste sends it as keys, and its lines bring their own indentation."""
        buffer, queued = event.current_buffer, event.key_processor.input_queue
        is_indented = bool(queued) and queued[0].data in (" ", "\t")
        indent = 0 if is_indented else grouping.next_indent(buffer.document.text_before_cursor, self._is_complete)
        buffer.insert_text("\n" + " " * indent)

    def _paste(self, event: KeyPressEvent) -> None:
        event.current_buffer.insert_text(event.data.replace("\r\n", "\n").replace("\r", "\n"))
        self._pasted = event.current_buffer.text


class _CommandCompleter(Completer):
    def get_completions(self, document: Document, complete_event: CompleteEvent) -> Iterable[Completion]:
        text = document.text_before_cursor
        if not grouping.is_command(text):
            return
        word, argument = commands.split(text)
        if not argument and not text[-1].isspace():
            for command in commands.COMMANDS:
                if command.name.startswith(word):
                    yield Completion(command.name, -len(word), command.usage, command.summary)
        elif [command.argument for command in commands.matching(word)] == ["FILE"]:
            yield from PathCompleter(expanduser=True).get_completions(Document(argument), complete_event)
