"""Gathers a list of declarations into bindings, with their signatures and fixities."""

import difflib
from collections.abc import Iterable
from dataclasses import field

from qtlang.diagnostics import Diagnostic, Span
from qtlang.scope.names import did_you_mean
from qtlang.structures import dataclass
from qtlang.syntax import tree
from qtlang.syntax.fixity import Fixity


@tree.node
class Function(Span):
    """The clauses of one name. The span is that of the name in the first: clauses need not share a piece of text."""

    name: str
    clauses: list[tree.Clause]


Binding = Function | tree.PatternBinding
Binder = Function | tree.VariablePattern


@dataclass(slots=True)
class Block:
    """The value declarations of a module, a `let`, a `where`, a class or an instance."""

    bindings: list[Binding] = field(default_factory=list)
    binders: dict[str, Span] = field(default_factory=dict)
    signatures: dict[str, tuple[tree.Ident, tree.Signature]] = field(default_factory=dict)
    fixities: dict[str, tuple[tree.Ident, Fixity]] = field(default_factory=dict)
    # Names that have lost a clause or their signature to an error, so that their inferred types mean little.
    damaged: set[str] = field(default_factory=set)
    untypable: set[str] = field(default_factory=set)  # Those of them for which inference would only find echoes.


def gather(declarations: Iterable[tree.Declaration], diagnostics: list[Diagnostic]) -> Block:
    gatherer = _Gatherer(diagnostics)
    for declaration in declarations:
        gatherer.add(declaration)
    for ident in gatherer.lost:
        gatherer.block.binders.setdefault(ident.name, ident)
    return gatherer.block


class _Gatherer:
    def __init__(self, diagnostics: list[Diagnostic]) -> None:
        self.block = Block()
        self.diagnostics = diagnostics
        self.current: Function | None = None  # The function that a next clause may continue.
        self.lost: list[tree.Ident] = []

    def add(self, declaration: tree.Declaration) -> None:
        if isinstance(declaration, tree.Clause):
            self._clause(declaration)
            return
        if isinstance(declaration, tree.Broken):
            if declaration.form in ("binding", "signature"):
                self.block.damaged.update(ident.name for ident in declaration.values)
            if declaration.form == "signature":
                self.block.untypable.update(ident.name for ident in declaration.values)
            if declaration.form == "binding":
                self.lost += declaration.values
            return
        self.current = None
        if isinstance(declaration, tree.Signature):
            for ident in declaration.names:
                if (first := self.block.signatures.setdefault(ident.name, (ident, declaration))[0]) is not ident:
                    self.diagnostics.append(repeated(ident, first, f"`{ident.name}` has two signatures"))
        elif isinstance(declaration, tree.FixityDeclaration):
            fixity = Fixity(declaration.associativity, declaration.precedence)
            for ident in declaration.operators:
                if (first := self.block.fixities.setdefault(ident.name, (ident, fixity))[0]) is not ident:
                    self.diagnostics.append(repeated(ident, first, f"`{ident.name}` has two fixity declarations"))
        elif isinstance(declaration, tree.PatternBinding):
            self._bind(declaration)

    def _clause(self, clause: tree.Clause) -> None:
        current, name = self.current, clause.name
        if current is None or current.name != name.name or not (current.clauses[0].patterns or clause.patterns):
            self.current = Function(name.start, name.end, name.name, [clause])
            self._bind(self.current)
        elif len(clause.patterns) == len(current.clauses[0].patterns):
            current.clauses.append(clause)
        elif name.name not in self.block.damaged:
            self.block.damaged.add(name.name)
            self.block.untypable.add(name.name)
            counts = f"{len(clause.patterns)} here, and {len(current.clauses[0].patterns)} in the first"
            message = f"the clauses of `{name.name}` have different numbers of arguments: {counts}"
            self.diagnostics.append(Diagnostic("bad-declaration", name, message, related=((current, "the first"),)))

    def _bind(self, binding: Binding) -> None:
        """A binding that repeats a name is left out."""
        found = binders(binding)
        for binder in found:
            if first := self.block.binders.get(binder.name):
                has_arguments = isinstance(binder, Function) and binder.clauses[0].patterns
                hint = "\nThe clauses of a function must follow one another." if has_arguments else ""
                self.diagnostics.append(repeated(binder, first, f"`{binder.name}` is defined twice{hint}"))
                self.block.damaged.update(other.name for other in found)
                self.lost += [tree.Ident(other.start, other.end, other.name) for other in found]
                return
        for binder in found:
            self.block.binders[binder.name] = binder
        self.block.bindings.append(binding)


def repeated(span: Span, first: Span, message: str) -> Diagnostic:
    return Diagnostic("scope", span, message, related=((first, "the first is here"),))


def check_accompanied(block: Block, others: Iterable[str], diagnostics: list[Diagnostic]) -> None:
    """A signature needs a binding beside it. A fixity declaration may be for one of the `others` instead."""
    for name in block.signatures.keys() - block.binders.keys():
        ident = block.signatures[name][0]
        unsigned = [each for each in block.binders if each not in block.signatures]
        hint = did_you_mean(difflib.get_close_matches(name, unsigned, n=1))
        diagnostics.append(Diagnostic("scope", ident, f"`{name}` has a signature, but no definition beside it{hint}"))
    for name in (block.fixities.keys() - block.binders.keys()).difference(others):
        ident = block.fixities[name][0]
        diagnostics.append(Diagnostic("scope", ident, f"`{name}` has a fixity, but no definition beside it"))


def binders(binding: Binding) -> list[Binder]:
    return [binding] if isinstance(binding, Function) else list(pattern_variables(binding.pattern))


def pattern_variables(*patterns: tree.Pattern) -> list[tree.VariablePattern]:
    found = []
    pending = list(reversed(patterns))
    while pending:
        pattern = pending.pop()
        if isinstance(pattern, tree.VariablePattern):
            found.append(pattern)
        else:
            pending += reversed(_subpatterns(pattern))
    return found


def _subpatterns(pattern: tree.Pattern) -> list[tree.Pattern]:
    match pattern:
        case tree.ConstructorPattern():
            return pattern.arguments
        case tree.InfixPattern():
            return pattern.operands
        case tree.TuplePattern():
            return pattern.components
        case tree.ListPattern():
            return pattern.elements
        case tree.LabelledPattern():
            return [field.pattern for field in pattern.fields]
        case tree.RecordPattern():
            return [*(field.pattern for field in pattern.fields), *filter(None, [pattern.rest])]
        case tree.AsPattern():
            return [pattern.variable, pattern.pattern]
        case tree.LazyPattern() | tree.BangPattern() | tree.AnnotatedPattern():
            return [pattern.pattern]
    return []
