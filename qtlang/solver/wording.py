"""Puts the solver's failures into words."""

import re
from collections.abc import Sequence
from dataclasses import replace

from qtlang import core, names
from qtlang.diagnostics import Diagnostic, Remedy, Severity, Span
from qtlang.solver.ambiguity import trial
from qtlang.solver.loop import Fault, Solver, Store
from qtlang.solver.predicates import Given, Wanted, predicates_of
from qtlang.types.environment import MISKINDED
from qtlang.types.kinds import STAR
from qtlang.types.printing import Note, Printer
from qtlang.types.schemes import Scheme
from qtlang.types.terms import (
    ARROW,
    BOOL,
    DOUBLE,
    ERROR,
    INT,
    INTEGER,
    LIST,
    STRING,
    UNIT,
    Con,
    Leaf,
    Predicate,
    Rigid,
    Var,
    has_error,
    key,
    leaves,
    resolve,
    tuple_type,
)

_LONGEST_CHAIN = 4
_ENDLESS_TYPE = re.compile(r"`([^`]{60})[^`]{40,}`")
_DERIVABLE = (names.EQ, names.ORD, names.SHOW, names.READ, names.ENUM, names.BOUNDED, names.IX)
_EXAMPLES = (INT, DOUBLE, BOOL, STRING, UNIT)


def report_faults(store: Store) -> None:
    """One mistake often fails several predicates. Those that follow from another, or share its place, say nothing."""
    solver = store.solver
    for fault in store.faults:
        solver.reported.update(key(weaker) for weaker, _ in solver.closure(fault.wanted.predicate, core.Slot())[1:])
    for fault in store.faults:
        marks = (key(fault.wanted.predicate), (fault.wanted.span.start, fault.wanted.span.end))
        if solver.reported.isdisjoint(marks) and not _was_meant_to_hold(solver, fault.wanted):
            solver.diagnostics.append(_diagnostic(solver.env.printer(), fault))
        solver.reported.update(marks, [key(fault.other.predicate)] if isinstance(fault.other, Wanted) else ())
        solver.faulty = True
    store.faults.clear()
    if poisoned := store.poisoned:
        store.poisoned = []
        store.equate(tuple_type(poisoned), ERROR, ("after an error",))
        store.run()
        report_faults(store)


def _was_meant_to_hold(solver: Solver, wanted: Wanted) -> bool:
    """By a context that has an error in it, or by an instance that has."""
    env, relation = solver.env, wanted.predicate.symbol.name
    subjects = [t.symbol.name for t in map(resolve, wanted.predicate.arguments) if isinstance(t, Con)]
    attempted = any(env.get(MISKINDED, env.attempt(relation, subject)) for subject in subjects)
    return attempted or has_error(*(given.predicate for given in wanted.givens))


def _diagnostic(printer: Printer, fault: Fault) -> Diagnostic:
    wanted, other = fault.wanted, fault.other
    printer.introduce(wanted.predicate)
    headline, *details = printer.note(fault.note).split("\n")
    lines = [headline, *_provenance(printer, wanted, whole=fault.code != "limit")]
    if fault.code == "no-instance" and ARROW in key(wanted.predicate) and (hint := wanted.advice.get("function")):
        details = [hint]
    if fault.code == "limit":
        lines = [_ENDLESS_TYPE.sub(r"`\1 ...`", line) for line in lines]
    related: tuple[tuple[Span, str], ...] = ()
    if isinstance(other, Wanted):
        lines += _provenance(printer, other, whole=True)
        related = ((other.span, f"`{printer.show(other.predicate)}` is wanted here"),)
    elif isinstance(other, Given):
        related = ((other.span, f"`{printer.show(other.predicate)}` is given here"),)
    remedies = (Remedy("constrain", printer.show(wanted.predicate), fault.lacking),) if fault.lacking else ()
    return Diagnostic(fault.code, wanted.span, "\n".join([*lines, *details]), "error", related, remedies)


def _provenance(printer: Printer, wanted: Wanted, whole: bool) -> list[str]:
    chain = wanted.ancestry()[::-1]
    shown = [f"`{printer.show(link.predicate)}`" for link in (chain[: _LONGEST_CHAIN + 1] if whole else chain[:1])]
    reason = printer.note(wanted.reason)
    rest = ", and so on" if whole and len(chain) > len(shown) else ""
    sentence = f"{reason[0].upper()}{reason[1:]} wants {', which needs '.join(shown)}{rest}."
    return [f"{sentence} {printer.note(chain[0].why)}".strip()]


def missing_instance(predicate: Predicate) -> Note:
    return ("no instance for `{}`{}", predicate, _likely_cause(predicate))


def _likely_cause(predicate: Predicate) -> Note:
    first, relation = resolve(predicate.arguments[0]) if predicate.arguments else None, predicate.symbol.name
    if not isinstance(first, Con):
        return ("",)
    if first.symbol is ARROW:
        return ("\nIs a function given too few arguments, or a value too many?",)
    if relation in (names.FRACTIONAL, names.FLOATING) and first in (INT, INTEGER):
        return ("\n`{}` has no fractions. Convert with `fromIntegral`, or divide with `div`.", first)
    if relation == names.INTEGRAL and first == DOUBLE:
        return ("\n`Double` is not a type of whole numbers. Convert with `round`, or divide with `/`.",)
    if relation == names.NUM or (relation == names.FRACTIONAL and not first.symbol.name.module):
        joining = " Lists and strings are joined with `++`." if first.symbol is LIST else ""
        return ("\n`{}` is not a type of numbers.{}", predicate.arguments[0], joining)
    is_users = first.symbol.name.module and not first.symbol.name.module.startswith(("Qt.", "Data.", "Control."))
    if relation in _DERIVABLE and is_users:
        return (
            "\nAdd `deriving {}` to the declaration of `{}`, or write an instance.",
            relation.text,
            first.symbol.name.text,
        )
    return ("",)


def fail_unsolved(store: Store, wanted: Wanted) -> None:
    """For a predicate that has nowhere left to go."""
    rigid = max((leaf for leaf in wanted.free() if isinstance(leaf, Rigid)), key=lambda r: r.level, default=None)
    note = missing_instance(wanted.predicate)
    if rigid is not None:
        note = ("no instance for `{0}`\nAdd `{0}` to the context of {1}.", wanted.predicate, rigid.origin)
        if len(rigid.name) > 2 and store.solver.env.meanings("type", rigid.name.title()):
            note = ("{}\n`{}` is a type variable. The type is `{}`.", note, rigid.name, rigid.name.title())
    elif wanted.predicate.symbol.placement == "never" and wanted.free():
        note = ("{}\nThe class is `global`, so its predicates are never generalised. Say which type is meant.", note)
    store.fail(wanted, *(store.solver.owner(wanted.predicate).explain(wanted) or ("no-instance", note)))
    store.faults[-1].lacking = rigid.site if rigid else None


def _severity(solver: Solver) -> Severity:
    return "warning" if solver.env.dialect.qt and not solver.interactive else "error"


def report_ambiguity(solver: Solver, wanteds: Sequence[Wanted], variables: Sequence[Leaf], hint: str = "") -> str:
    """Returns the first line, for the run-time error to repeat."""
    printer = solver.env.printer()
    context = printer.context(predicates_of(wanteds))
    listing = " and ".join(f"`{printer.show(variable)}`" for variable in variables)
    headline = f"ambiguous type: nothing determines {listing} in `{context}`"
    if solver.faulty or all(wanted.excused for wanted in wanteds):
        return headline
    if solver.ambiguity is not None:  # A definition is told once that its type is ambiguous, with all the places.
        first = solver.diagnostics[solver.ambiguity]
        again = (wanteds[0].span, f"`{context}` is ambiguous too")
        solver.diagnostics[solver.ambiguity] = replace(first, related=(*first.related, again))
        return headline
    solver.ambiguity = len(solver.diagnostics)
    uses = [line for wanted in wanteds[:_LONGEST_CHAIN] for line in _provenance(printer, wanted, whole=True)]
    if any(solver.owner(wanted.predicate).coherent for wanted in wanteds):
        hint = hint or "No solution of these bounds is the least, or the greatest. A signature would settle it."
        remedies: tuple[Remedy, ...] = ()
    else:
        remedies = _annotation(solver, wanteds)
    example = (
        f", for instance by giving {_subject(wanteds, remedies[0])} the type `{remedies[0].text}`" if remedies else ""
    )
    fix = hint or f"Say with an annotation what {listing} should be{example}."
    related = tuple((wanted.span, f"`{printer.show(wanted.predicate)}` is wanted here") for wanted in wanteds[1:])
    message = "\n".join([headline, *uses, fix])
    solver.diagnostics.append(
        Diagnostic("ambiguous-type", wanteds[0].span, message, _severity(solver), related, remedies)
    )
    return headline


def _annotation(solver: Solver, wanteds: Sequence[Wanted]) -> tuple[Remedy, ...]:
    """An expression, and a type for it under which all the predicates hold."""
    predicates, unifier = predicates_of(wanteds), solver.unifier
    carriers = [carrier for wanted in wanteds if (carrier := wanted.ancestry()[-1].carrier)]
    for span, t in sorted(carriers, key=lambda carrier: len(key(carrier[1]))):
        found = leaves(t)
        if not found or not all(isinstance(leaf, Var) for leaf in found):
            continue
        for example in _EXAMPLES:
            mark = len(unifier.trail)
            for leaf in found:
                unifier.attempt(
                    leaf, example if leaf.kind == STAR else Con(LIST) if leaf.kind == (STAR, STAR) else leaf
                )
            store = trial(solver, predicates, wanteds[0].assumptions)
            text = solver.env.printer().show(t) if not (store.live or store.faults or leaves(t)) else ""
            unifier.undo(mark)
            if text:
                return (Remedy("annotate", text, span),)
    return ()


def _subject(wanteds: Sequence[Wanted], remedy: Remedy) -> str:
    roots = [wanted.ancestry()[-1] for wanted in wanteds]
    root = next(each for each in roots if each.carrier and each.carrier[0] is remedy.span)
    return f"`{root.reason[-1]}`" if remedy.span is root.span else f"the result of `{root.reason[-1]}`"


def report_ambiguous_signature(solver: Solver, scheme: Scheme, variables: Sequence[Leaf], span: Span) -> None:
    printer = solver.env.printer()
    shown = printer.scheme(scheme)
    listing = " and ".join(f"`{printer.show(variable)}`" for variable in variables)
    message = (
        f"ambiguous type: nothing determines {listing} in `{shown}`\n"
        f"No use can say what {listing} should be, as the type after `=>` does not fix it."
    )
    solver.diagnostics.append(Diagnostic("ambiguous-type", span, message, _severity(solver)))


def report_deferred(solver: Solver, wanteds: Sequence[Wanted]) -> None:
    for wanted in wanteds if not (solver.faulty or solver.interactive) else ():
        if not wanted.excused:
            note = ("no instance for `{}` yet\nIt stays in the type, until an instance is declared.", wanted.predicate)
            diagnostic = _diagnostic(solver.env.printer(), Fault(wanted, "deferred-instance", note))
            solver.diagnostics.append(replace(diagnostic, severity="warning"))
