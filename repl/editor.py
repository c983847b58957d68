"""The line editor: its keys, its colours and its layout."""

from prompt_toolkit import PromptSession
from prompt_toolkit.completion import CompleteEvent, get_common_complete_suffix
from prompt_toolkit.document import Document
from prompt_toolkit.enums import DEFAULT_BUFFER
from prompt_toolkit.filters import Condition, has_completions, has_focus, is_done
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.keys import Keys
from prompt_toolkit.layout import ConditionalContainer, FormattedTextControl, HSplit, Window
from prompt_toolkit.lexers import PygmentsLexer
from prompt_toolkit.output import create_output
from prompt_toolkit.output.vt100 import Vt100_Output
from prompt_toolkit.styles import Style
from prompt_toolkit.utils import is_dumb_terminal
from pygments.lexers.haskell import HaskellLexer  # type: ignore[import-untyped]

from qtlang.service import Session

from . import grouping
from .bar import Bar
from .completing import InputCompleter
from .history import History

# Only the terminal's own palette, which its user has matched to the background.
_COLOURS = {
    "prompt": "bold",
    "pygments.keyword": "ansimagenta",
    "pygments.keyword.type": "ansicyan",
    "pygments.literal.string": "ansigreen",
    "pygments.literal.number": "ansigreen",
    "pygments.comment": "italic",
    "bar": "reverse",
    "completion-menu": "bg:default fg:default",
    "completion-menu.completion": "bg:default fg:default",
    "completion-menu.completion.current": "bg:default fg:default reverse",
    "completion-menu.meta.completion": "bg:default fg:ansicyan",
    "completion-menu.meta.completion.current": "bg:default fg:ansicyan bold",
    "scrollbar.background": "bg:default",
    "scrollbar.button": "bg:default reverse",
}


class Editor:
    def __init__(self, session: Session, colour: bool) -> None:
        self._is_complete = session.is_complete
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
            completer=InputCompleter(session),
            complete_while_typing=False,
            lexer=PygmentsLexer(HaskellLexer) if colour else None,
            style=Style.from_dict(_COLOURS if colour else {}),
            include_default_pygments_style=False,
            enable_suspend=True,
            output=None if is_dumb_terminal() else output,  # Given none, the library draws plainly there.
        )
        self._bar = Bar(session, self._prompt.app.invalidate)
        self._prompt.default_buffer.on_text_changed += lambda buffer: self._bar.follow(buffer.text)
        # The library's own toolbar appears only once the terminal has told the cursor's row.
        bar = Window(FormattedTextControl(lambda: [("class:bar", f" {self._bar.text} ")]), height=1)
        is_shown = Condition(lambda: bool(self._bar.text)) & ~is_done & ~has_completions
        self._prompt.layout.container = HSplit([self._prompt.layout.container, ConditionalContainer(bar, is_shown)])

    def read(self) -> str:
        """Raises `KeyboardInterrupt` on Ctrl-C, and `EOFError` on Ctrl-D."""
        self._pasted = None
        # Ctrl-C comes as a key. A signal, sent just before the terminal went raw, would end the same prompt twice.
        try:
            return self._prompt.prompt(handle_sigint=False)
        finally:
            self._bar.stop()

    def _keys(self) -> KeyBindings:
        keys, editing = KeyBindings(), has_focus(DEFAULT_BUFFER)
        in_margin = Condition(lambda: not self._prompt.default_buffer.document.current_line_before_cursor.strip())
        keys.add("enter", filter=editing)(self._enter)
        keys.add("escape", "enter", filter=editing)(self._add_line)
        keys.add("tab", filter=editing & in_margin)(lambda event: event.current_buffer.insert_text("  "))
        keys.add("tab", filter=editing & ~in_margin)(self._complete)
        keys.add(Keys.BracketedPaste, filter=editing)(self._paste)
        return keys

    def _enter(self, event: KeyPressEvent) -> None:
        buffer = event.current_buffer
        text = buffer.text
        self._bar.stop()
        may_end = buffer.document.on_last_line and not _is_indent_queued(event)
        if may_end and grouping.is_ready(text, self._is_complete, pasted=text == self._pasted):
            buffer.document = Document(text.rstrip())
            buffer.validate_and_handle()
        else:
            self._add_line(event)

    def _add_line(self, event: KeyPressEvent) -> None:
        buffer = event.current_buffer
        self._bar.stop()
        before = buffer.document.text_before_cursor
        indent = 0 if _is_indent_queued(event) else grouping.next_indent(before, self._is_complete)
        buffer.insert_text("\n" + " " * indent)

    def _complete(self, event: KeyPressEvent) -> None:
        """What is certain goes in at once. The library would do that later, and not at all if a key came first."""
        buffer = event.current_buffer
        if buffer.complete_state:
            buffer.complete_next()
            return
        self._bar.stop()
        found = list(buffer.completer.get_completions(buffer.document, CompleteEvent(completion_requested=True)))
        buffer.insert_text(get_common_complete_suffix(buffer.document, found))
        self._bar.follow(buffer.text)
        if len(found) > 1:
            buffer.start_completion()

    def _paste(self, event: KeyPressEvent) -> None:
        event.current_buffer.insert_text(event.data.replace("\r\n", "\n").replace("\r", "\n").expandtabs())
        self._pasted = event.current_buffer.text


def _is_indent_queued(event: KeyPressEvent) -> bool:
    """A terminal that does not bracket a paste sends it as keys, and its lines bring their own indentation."""
    queued = event.key_processor.input_queue
    return bool(queued) and queued[0].data in (" ", "\t")
