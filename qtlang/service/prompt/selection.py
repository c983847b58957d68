"""Which of the inputs so far a file must hold, and under which names.

A definition that was replaced is left out, unless another still uses it: then it gets a new name.
"""

from qtlang.infer import prompt
from qtlang.names import OVERLOADED, Name
from qtlang.scope.names import NAMESPACES, Namespace
from qtlang.service.prompt.mentions import mentions
from qtlang.service.prompt.state import Input, State, revision_of
from qtlang.service.prompt.translation import variants
from qtlang.syntax import tree

_Entity = tuple[Namespace, Name]


def entities(entered: Input) -> list[_Entity]:
    own = ((namespace, name) for namespace in NAMESPACES for name in entered.names.names[namespace].values())
    return [(namespace, name) for namespace, name in own if name.module != OVERLOADED]


class Selection:
    def __init__(self, state: State) -> None:
        self.state, self.present = state, revision_of(state.module())
        self.inputs = {each.module.name: each for each in state.inputs}
        self.mentions = {name: mentions(each) for name, each in self.inputs.items()}
        needed = self._needed()
        self.left_out: list[Input] = []  # What an action returned is no definition, and nor is what builds on it.
        self.kept: list[Input] = []
        for each in (each for name, each in self.inputs.items() if name in needed):
            used = self._uses(each)
            is_lost = each.kind == "result" or any(other.module.name in used for other in self.left_out)
            (self.left_out if is_lost else self.kept).append(each)
        defaults = [each for kept in self.kept for each in kept.syntax if isinstance(each, tree.DefaultDeclaration)]
        self.replaced_defaults = defaults[:-1]
        self.renamed: dict[_Entity, str] = {}
        self._rename()

    def _uses(self, entered: Input) -> set[str]:
        meanings = (mention.meaning.module for mention in self.mentions[entered.module.name])
        return {module for module in meanings if module in self.inputs}

    def _is_visible(self, namespace: Namespace, name: Name) -> bool:
        return self.present.scope.meanings(namespace, name.text) == (name,)

    def _needed(self) -> set[str]:
        """The inputs that define something in scope, those that they use, and the instances for their types."""
        needed: set[str] = set()
        while True:
            more = [each for name, each in self.inputs.items() if name not in needed and self._is_needed(each, needed)]
            if not more:
                return needed
            for each in more:
                needed.add(each.module.name)
                more += [self.inputs[name] for name in self._uses(each) - needed]
                needed |= self._uses(each)

    def _is_needed(self, entered: Input, needed: set[str]) -> bool:
        if entered.kind == "file":
            return True
        if entered.kind != "declarations":
            return any(name.text != prompt.IT and self._is_visible(space, name) for space, name in entities(entered))
        if any(self._is_visible(*entity) for entity in entities(entered)):
            return True
        module = entered.module
        if any(isinstance(each, tree.DefaultDeclaration) for each in entered.syntax):
            return True
        standing = {item.name for items in module.interface.collected.values() for item in items} - self.state.withdrawn
        heads = [module.locate(each.head) for each in entered.syntax if isinstance(each, tree.InstanceDeclaration)]
        subjects = {
            mention.meaning.module
            for mention in self.mentions[module.name]
            if not heads or any(head.start <= mention.start < head.end for head in heads)
        }
        return bool(standing) and subjects & self.inputs.keys() <= needed

    def _rename(self) -> None:
        written = "\n".join(each.module.source.text for each in self.kept)
        for entered in self.kept:
            chosen: dict[str, str] = {}  # A type and its constructor stay namesakes.
            for namespace, name in entities(entered):
                if not self._is_visible(namespace, name) and " " not in name.text:
                    new = chosen.setdefault(
                        name.text, next(each for each in variants(name.text) if each not in written)
                    )
                    self.renamed[namespace, name] = new
                    written += f"\n{new}"

    def saved_as(self, value: Name) -> str:
        return self.renamed.get(("value", value), value.text)
