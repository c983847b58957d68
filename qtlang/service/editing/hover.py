"""What is known about the name or the literal at a place."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from qtlang import core
from qtlang.diagnostics import Span
from qtlang.infer.outcome import Observation
from qtlang.names import FRACTIONAL, NUM, Name, source_module, split_qualifier
from qtlang.scope.names import label_of
from qtlang.service.answers import Choice, Explanation, Hover
from qtlang.service.editing.documentation import documentation, site
from qtlang.service.editing.index import Entity, Index, observation_of
from qtlang.service.editing.mentions import Mention, descendants
from qtlang.service.room import room
from qtlang.solver.predicates import Wanted
from qtlang.syntax import tree
from qtlang.types.environment import FIXITIES, HEADS, Environment
from qtlang.types.kinds import show_kind
from qtlang.types.printing import Printer
from qtlang.types.schemes import Scheme
from qtlang.types.terms import Bound, Rigid, key, leaves

LONGEST_DECLARATION = 12  # Lines.


@room()
def hover(index: Index, offset: int) -> Hover | None:
    outline = index.outline
    mention = outline.mention_at(offset)
    if mention is None or offset == outline.offset(mention.node.end):
        if (unnamed := _unnamed_at(index, offset)) and (not mention or offset < outline.offset(unnamed.end)):
            return _observed(index, unnamed, getattr(unnamed, "name", ""))
        if mention is None:
            return None
    entity = index.entity(mention)
    found = _typed(index, mention, entity)
    if found is None or entity is None:
        return found
    return replace(
        found,
        explanation=found.explanation or _explanation(index, entity),
        declaration=_declaration(index, entity),
        module=_provider(index, entity),
        documentation=documentation(index, entity),
    )


def _unnamed_at(index: Index, offset: int) -> Span | None:
    """A literal, or a constructor with syntax of its own."""
    outline = index.outline
    touching = [
        node
        for node in descendants(*outline.items_within(offset, offset))
        if isinstance(node, tree.Literal) or (isinstance(node, tree.Constructor) and node.name[0] in "([:")
        if outline.offset(node.start) <= offset <= outline.offset(node.end)
    ]
    return max(touching, key=lambda node: outline.offset(node.start), default=None)


def _typed(index: Index, mention: Mention, entity: Entity | None) -> Hover | None:
    location, written = index.outline.locate(mention.node), mention.written
    if entity and entity.sort == "module":
        return Hover(location, entity.name.text, "")
    if entity and entity.sort == "type variable":
        kind = _kind_of_variable(index, mention)
        return Hover(location, written, kind) if kind else None
    if mention.sort != "type" and (found := _observed(index, mention.node, written)):
        return found
    if entity and entity.binder:  # A later clause, or a fixity.
        found = _observed(index, entity.binder, written)
        return found and replace(found, location=location)
    shown = index.shown(entity.sort, entity.name) if entity and entity.name.module else None
    return Hover(location, written, shown) if shown else None


def _observed(index: Index, node: Span, written: str) -> Hover | None:
    with index.observed(node) as observations:
        seen = observation_of(node, observations)
        if seen is None:
            return None
        general, wanteds = _general(index, seen, observations), seen.wanteds or _arising(seen, observations)
        printer, apart = _printer_within(index, node, observations), index.env.printer
        context = list({key(each.predicate): each.predicate for each in wanteds if each.free()}.values())
        if written:
            shown = (apart() if _is_closed(general) else printer).scheme(general)
            differs = seen.here is not None and apart().qualified(context, seen.here) != apart().scheme(general)
            here = printer.qualified(context, seen.here) if seen.here and differs else None
        else:
            shown, here = printer.qualified(context, general.body), None
        explanation = index.explainer.explanation(seen) if seen.trace else None
        choices = tuple(
            Choice(printer.show(each.predicate), instances)
            for each in wanteds
            if (instances := tuple(dict.fromkeys(_instances(index.env, each.evidence))))
        )
        return Hover(index.outline.locate(node), written, shown, here, explanation, choices)


def _is_closed(scheme: Scheme) -> bool:
    return all(isinstance(leaf, Bound) for leaf in leaves(scheme.body))


def _general(index: Index, seen: Observation, observations: list[Observation]) -> Scheme:
    """Within its own group a binding is monomorphic, but the reader wants the type that it ends with."""
    if not isinstance(seen.general, Scheme) and seen.meaning:
        seen = next((each for each in observations if each.trace and each.meaning == seen.meaning), seen)
    return index.explainer.scheme(seen)


def _arising(literal: Observation, observations: list[Observation]) -> Sequence[Wanted]:
    """The predicate that a number wants. The solver keeps one of each, which may have arisen elsewhere."""
    if not isinstance(literal.span, tree.Literal) or isinstance(literal.general, Scheme):
        return ()
    needed, t = NUM if literal.span.kind == "integer" else FRACTIONAL, key(literal.general)
    origins = (wanted for each in observations if each.trace for _, wanted in each.trace.origins)
    return [each for each in origins if each.predicate.symbol.name == needed and key(*each.predicate.arguments) == t][
        :1
    ]


def _printer_within(index: Index, node: Span, observations: list[Observation]) -> Printer:
    """Names type variables as the type of the top-level binding around the node does."""
    printer, item = index.env.printer(), index.outline.item_of(node)
    tops = [each for each in observations if each.trace and isinstance(each.meaning, Name)]
    name = item.name.name if isinstance(item, tree.Clause) else None
    for each in [each for each in tops if each.text == name] or [
        each for each in tops if each.span.start <= node.start
    ]:
        assert each.trace is not None
        printer.introduce(each.trace.subjects[each.subject])
    return printer


def _instances(env: Environment, evidence: core.Expression | None) -> Iterator[str]:
    """The instances that the evidence is made of, the outermost first."""
    pending, seen = [evidence], set()
    while pending:
        if (part := pending.pop()) in seen:
            continue
        seen.add(part)
        match part:
            case core.Slot():
                pending.append(part.content)
            case core.Apply():
                pending += [*reversed(part.arguments), part.function]
            case core.Field():
                pending.append(part.dictionary)
            case core.Let():
                pending += [value for _, value in part.bindings.definitions]
            case core.Global() if instance := env.get(HEADS, part.name):
                yield env.printer().qualified(env.context_of(instance), instance.head)


def _explanation(index: Index, entity: Entity) -> Explanation | None:
    """Of a binding of this module, for a mention other than its first clause."""
    is_own = entity.name.module == index.module.name
    binder = index.revision.top.block.binders.get(entity.name.text) if is_own else entity.binder
    if binder is None or entity.sort != "value":
        return None
    with index.observed(binder) as observations:
        seen = observation_of(binder, observations)
        return index.explainer.explanation(seen) if seen and seen.trace else None


def _kind_of_variable(index: Index, mention: Mention) -> str | None:
    holders: list[object] = []
    for item in index.sharing_variables(index.outline.item_of(mention.node)):
        holders += [fact for unit in index.units_of(item) for fact in unit.defined.values()]
        holders += [added for unit in index.units_of(item) for _, added in unit.contributed]
        values = [each.node for each in index.outline.mentions(item) if each.declares and each.sort == "value"]
        if before := [node for node in values if node.start < mention.node.start]:
            with index.observed(before[-1]) as observations:
                holders[:0] = [each.general for each in observations if each.span.start == before[-1].start]
                holders += [each.here for each in observations]
    for holder in holders:
        for variable in getattr(holder, "variables", None) or getattr(holder, "parameters", [holder]):
            if isinstance(variable, Bound | Rigid) and variable.name == mention.written:
                return show_kind(variable.kind)
    return None


def _declaration(index: Index, entity: Entity) -> str:
    """The source of a type or a class, or the fixity of an operator."""
    if entity.sort == "value" and entity.name.module:
        fixity, text = index.env.get(FIXITIES, entity.name), label_of(entity.name)
        operator = f"`{text}`" if text[0].isalpha() else text
        return f"{fixity.associativity} {fixity.precedence} {operator}" if fixity else ""
    found = site(index, "type", entity.name) if entity.sort == "type" else None
    if found is None:
        return ""
    outline, item = found[0], found[0].item_of(found[1])
    if isinstance(item, tree.ClassDeclaration) and item.body:
        head = outline.written(Span(item.start, item.body[0].start)).partition("--")[0].rstrip(" \n{")
        lines = [head, *(f"  {outline.written(each)}" for each in item.body if isinstance(each, tree.Signature))]
    else:
        lines = [line.rstrip() for line in outline.written(item).split("\n")]
    return "\n".join(lines if len(lines) <= LONGEST_DECLARATION else [*lines[:LONGEST_DECLARATION], "  ..."])


def _provider(index: Index, entity: Entity) -> str:
    """The module that defines an imported name. One of the library's inner modules is known by what exports it."""
    name, home = entity.name, index.home(entity.name) if entity.name.module else None
    if home is None or home is index.module:
        return ""
    if not name.module.startswith("Qt."):
        return source_module(name)
    text = split_qualifier(name.text)[1]
    for declaration, module in index.module.imports:
        if module and module.version and name in (each.get(text) for each in module.interface.exports.names.values()):
            return declaration.module.name
    return source_module(name)
