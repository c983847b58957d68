"""Every name that one top-level item mentions, with the local binders around it.

This depends on the item's text alone, so it holds whatever errors the module has, and through all edits elsewhere.
"""

from __future__ import annotations

import dataclasses
import functools
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, cast

from qtlang.diagnostics import Span
from qtlang.names import is_implicit
from qtlang.scope.bindings import pattern_variables
from qtlang.syntax import tree

# A `field` is a label whose record only its type can tell, as in `r.x`. A `label` is one of an anonymous record.
Sort = Literal["value", "type", "type variable", "field", "label", "implicit", "module"]


@dataclass(slots=True, eq=False)
class Frame:
    """Local variables that are bound together."""

    binders: dict[str, Span]
    outer: Frame | None
    of_patterns: bool

    def chain(self) -> Iterator[Frame]:
        frame: Frame | None = self
        while frame:
            yield frame
            frame = frame.outer


@dataclass(slots=True, eq=False)
class Mention:
    node: Span  # It includes the parentheses or backquotes around the name.
    written: str
    sort: Sort
    frame: Frame | None = None
    declares: bool = False
    owner: Mention | None = None  # For a member: the type, class or constructor that says whose it is.
    via: tree.Import | None = None  # For an item of an import list.
    is_guessed: bool = False  # From the tokens of something that did not parse.

    def frames(self) -> Iterable[Frame]:
        """The innermost first."""
        return self.frame.chain() if self.frame else ()

    def home(self) -> Frame | None:
        """The frame that binds it, if it is a local variable."""
        frame = self.frame
        while frame and self.written not in frame.binders:
            frame = frame.outer
        return frame


@dataclass(slots=True)
class Survey:
    mentions: list[Mention] = field(default_factory=list)  # In the order of the source.
    broken: list[tuple[tree.Broken, Frame | None]] = field(default_factory=list)
    blocks: list[Span] | None = None  # Filled in when first asked for.


def survey(item: Span) -> Survey:
    walker = _Walker()
    walker.visit(item, None)
    return Survey([walker.found[start] for start in sorted(walker.found)], walker.broken)


def children(node: Span) -> Iterator[Span]:
    for name in _parts(cast(Hashable, type(node))):
        part = getattr(node, name)
        if isinstance(part, Span):
            yield part
        elif isinstance(part, list):
            yield from filter(None, part)


def descendants(*nodes: Span) -> Iterator[Span]:
    """Each node before its children."""
    pending = list(nodes)
    while pending:
        yield (node := pending.pop())
        pending += children(node)


@functools.cache
def _parts(kind: Any) -> list[str]:
    return [each.name for each in dataclasses.fields(kind) if each.name not in ("start", "end", "name")]


def bound_by(declaration: tree.Declaration) -> Sequence[tree.Ident | tree.VariablePattern]:
    if isinstance(declaration, tree.PatternBinding):
        return pattern_variables(declaration.pattern)
    if isinstance(declaration, tree.Broken):
        return declaration.values
    return [declaration.name] if isinstance(declaration, tree.Clause) else []


class _Walker:
    """A method named after a kind of node handles it. Any other node binds nothing, and only has its parts visited."""

    def __init__(self) -> None:
        self.found: dict[int, Mention] = {}  # By position, as fields may share a type.
        self.broken: list[tuple[tree.Broken, Frame | None]] = []

    def visit(self, node: Span, frame: Frame | None) -> None:
        if handle := getattr(self, type(node).__name__, None):
            handle(node, frame)
        else:
            self.each(children(node), frame)

    def each(self, nodes: Iterable[Span | None], frame: Frame | None) -> None:
        for node in nodes:
            if node:
                self.visit(node, frame)

    def note(self, node: Any, sort: Sort, frame: Frame | None = None, **details: Any) -> Mention:
        mention = Mention(node, node.name, sort, frame, **details)
        if node.name[0] not in "([" and node.name not in (":", "->", "*"):
            self.found[node.start] = mention
        return mention

    # Binders

    def patterns(self, patterns: Sequence[tree.Pattern], outer: Frame | None) -> Frame:
        frame = Frame({each.name: each for each in reversed(pattern_variables(*patterns))}, outer, True)
        self.each(patterns, frame)
        return frame

    def block(self, declarations: Sequence[tree.Declaration], outer: Frame | None) -> Frame:
        frame = Frame({each.name: each for item in reversed(declarations) for each in bound_by(item)}, outer, False)
        self.each(declarations, frame)
        return frame

    def statements(self, statements: Sequence[tree.Statement], last: tree.Expression, frame: Frame | None) -> None:
        for statement in statements:
            if isinstance(statement, tree.Generator):
                self.visit(statement.source, frame)
                frame = self.patterns([statement.pattern], frame)
            elif isinstance(statement, tree.LetStatement):
                frame = self.block(statement.declarations, frame)
            else:
                self.visit(statement, frame)
        self.visit(last, frame)

    def Clause(self, node: tree.Clause, frame: Frame | None) -> None:
        self.note(node.name, "value", frame, declares=True)
        self.visit(node.right, self.patterns(node.patterns, frame))

    def RightHandSide(self, node: tree.RightHandSide, frame: Frame | None) -> None:
        frame = self.block(node.where, frame) if node.where else frame
        for choice in node.choices:
            self.statements(choice.guards, choice.body, frame)

    def Alternative(self, node: tree.Alternative, frame: Frame | None) -> None:
        self.visit(node.right, self.patterns([node.pattern], frame))

    def Lambda(self, node: tree.Lambda, frame: Frame | None) -> None:
        self.visit(node.body, self.patterns(node.patterns, frame))

    def Let(self, node: tree.Let, frame: Frame | None) -> None:
        self.visit(node.body, self.block(node.declarations, frame))

    def Do(self, node: tree.Do, frame: Frame | None) -> None:
        self.statements(node.statements, node.last, frame)

    def Comprehension(self, node: tree.Comprehension, frame: Frame | None) -> None:
        self.statements(node.statements, node.element, frame)

    # Names

    def Variable(self, node: tree.Variable, frame: Frame | None) -> None:
        self.note(node, "value", frame)

    Constructor = Variable

    def VariablePattern(self, node: tree.VariablePattern, frame: Frame | None) -> None:
        self.note(node, "value", frame, declares=True)

    def Signature(self, node: tree.Signature, frame: Frame | None) -> None:
        for name in node.names:
            self.note(name, "value", frame, declares=True)
        self.visit(node.type, frame)

    def FixityDeclaration(self, node: tree.FixityDeclaration, frame: Frame | None) -> None:
        for name in node.operators:
            self.note(name, "value", frame)

    def TypeConstructor(self, node: tree.TypeConstructor, frame: Frame | None) -> None:
        self.note(node, "type")

    def TypeVariable(self, node: tree.TypeVariable | tree.TypeBinder, frame: Frame | None) -> None:
        self.note(node, "type variable", declares=isinstance(node, tree.TypeBinder))

    TypeBinder = TypeVariable

    def Dependency(self, node: tree.Dependency, frame: Frame | None) -> None:
        for name in (*node.determining, *node.determined):
            self.note(name, "type variable")

    def ImplicitParameter(self, node: tree.ImplicitParameter, frame: Frame | None) -> None:
        self.note(node, "implicit")

    def ImplicitBinding(self, node: tree.ImplicitBinding, frame: Frame | None) -> None:
        self.note(node.name, "implicit", declares=True)
        self.visit(node.right, frame)

    def NamedPredicate(self, node: tree.NamedPredicate, frame: Frame | None) -> None:
        self.note(node.name, "implicit" if is_implicit(node.name.name) else "value")
        self.visit(node.type, frame)

    def Broken(self, node: tree.Broken, frame: Frame | None) -> None:
        self.broken.append((node, frame))

    # Records

    def Construction(self, node: tree.Construction | tree.LabelledPattern, frame: Frame | None) -> None:
        constructor = self.note(node.constructor, "value")
        self.each(node.fields, frame)
        for each in node.fields:
            self.note(each.label, "value", owner=constructor)

    LabelledPattern = Construction

    def Update(self, node: tree.Update, frame: Frame | None) -> None:
        self.each(children(node), frame)
        for each in node.fields:
            self.note(each.label, "field")

    def Selection(self, node: tree.Selection | tree.Selector | tree.Relation, frame: Frame | None) -> None:
        for part in children(node):
            if isinstance(part, tree.Ident):
                self.note(part, "field")
            else:
                self.visit(part, frame)

    Selector = Relation = Selection

    def FieldValue(self, node: tree.FieldValue | tree.FieldPattern | tree.FieldType, frame: Frame | None) -> None:
        self.note(node.label, "label")
        self.each(children(node), frame)

    FieldPattern = FieldType = FieldValue

    # Declarations

    def DataDeclaration(self, node: tree.DataDeclaration, frame: Frame | None) -> None:
        owner = self.note(node.name, "type", declares=True)
        self.each(children(node), frame)
        for constructor in node.constructors:
            for name in (constructor.name, *(each.label for each in constructor.fields if each.label)):
                self.note(name, "value", declares=True, owner=owner)

    def SynonymDeclaration(self, node: tree.SynonymDeclaration, frame: Frame | None) -> None:
        self.note(node.name, "type", declares=True)
        self.each(children(node), frame)

    def OverDeclaration(self, node: tree.OverDeclaration | tree.PrimitiveDeclaration, frame: Frame | None) -> None:
        self.note(node.name, "value", declares=True)
        self.each(children(node), frame)

    PrimitiveDeclaration = OverDeclaration

    def ClassDeclaration(self, node: tree.ClassDeclaration, frame: Frame | None) -> None:
        self.each(children(node), frame)
        self.methods(node.body, self.note(node.name, "type", declares=True))

    def InstanceDeclaration(self, node: tree.InstanceDeclaration, frame: Frame | None) -> None:
        self.each(children(node), frame)
        head = head_of(node)
        self.methods(node.body, self.found.get(head.start) if isinstance(head, tree.TypeConstructor) else None)

    def methods(self, body: Sequence[tree.Declaration], owner: Mention | None) -> None:
        for item in body:
            for name in item.names if isinstance(item, tree.Signature) else bound_by(item):
                self.note(name, "value", declares=True, owner=owner)

    # Modules

    def Header(self, node: tree.Header, frame: Frame | None) -> None:
        self.note(node.name, "module", declares=True)
        self.items(node.exports or (), None)

    def Import(self, node: tree.Import, frame: Frame | None) -> None:
        for name in filter(None, (node.module, node.alias)):
            self.note(name, "module", via=node)
        self.items(node.items or (), node)

    def items(self, items: Sequence[tree.Item], via: tree.Import | None) -> None:
        for item in items:
            owner = self.note(item.name, item.namespace, via=via)
            for member in item.members or ():
                self.note(member, "value", owner=owner, via=via)


def head_of(instance: tree.InstanceDeclaration) -> tree.Type | tree.Ident:
    """The class, or the overloaded name."""
    if isinstance(instance.head, tree.NamedPredicate):
        return instance.head.name
    return instance.head.head if isinstance(instance.head, tree.TypeApplication) else instance.head
