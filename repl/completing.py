"""What Tab offers. A command's entry in the table says what its argument is."""

from collections.abc import Iterable

from prompt_toolkit.completion import CompleteEvent, Completer, Completion, PathCompleter
from prompt_toolkit.document import Document

from qtlang.service import Candidate, Session

from . import commands, grouping, options
from .console import visible


class InputCompleter(Completer):
    def __init__(self, session: Session) -> None:
        self._session = session

    def get_completions(self, document: Document, complete_event: CompleteEvent) -> Iterable[Completion]:
        text = document.text_before_cursor
        if not grouping.is_command(text) or text.lstrip().startswith(grouping.OPEN):
            return map(_completion, self._session.inquiry().completions(text))
        word, argument = commands.split(text)
        if not argument and not text[-1].isspace():
            named = (each for each in commands.COMMANDS if each.name.startswith(word))
            return (Completion(each.name, -len(word), each.usage, each.summary) for each in named)
        argument += text[len(text.rstrip()) :] if argument else ""
        kinds = [each.argument.strip("[].") for each in commands.matching(word)]
        if kinds == ["FILE"]:
            return PathCompleter(expanduser=True).get_completions(Document(argument), complete_event)
        return map(_completion, self._arguments(kinds[0], argument) if len(kinds) == 1 else ())

    def _arguments(self, kind: str, argument: str) -> Iterable[Candidate]:
        inquiry, word = self._session.inquiry(), argument.rpartition(" ")[2]
        match kind:
            case "EXPRESSION" | "NAME":
                return inquiry.completions(argument)
            case "TYPE" | "PREDICATE":
                return inquiry.completions(argument, "type")
            case "MODULE":
                return inquiry.modules(word.lstrip("+*"))
            case "OPTION":
                known = (*options.NAMES, *(f"-X{each}" for each in inquiry.extensions()))
                return (Candidate(each, len(word)) for each in known if each.startswith(word))
        return ()


def _completion(candidate: Candidate) -> Completion:
    return Completion(candidate.text, -candidate.replaces, display_meta=visible(candidate.detail))
