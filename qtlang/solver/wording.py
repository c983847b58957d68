"""Puts the solver's failures into words."""

from collections.abc import Sequence
from dataclasses import replace

from qtlang import core
from qtlang.diagnostics import Diagnostic, Remedy, Severity, Span
from qtlang.solver.ambiguity import trial
from qtlang.solver.loop import Fault, Solver, Store
from qtlang.solver.predicates import Given, Wanted, predicates_of
from qtlang.types.kinds import STAR
from qtlang.types.printing import Note, Printer
from qtlang.types.schemes import Scheme
from qtlang.types.terms import (
    ARROW,
    BOOL,
    DOUBLE,
    ERROR,
    INT,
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
_EXAMPLES = (INT, DOUBLE, BOOL, STRING, UNIT)


def report_faults(store: Store) -> None:
    """One mistake often fails several predicates. Those that follow from another, or share its place, say nothing."""
    solver = store.solver
    for fault in store.faults:
        solver.reported.update(key(weaker) for weaker, _ in solver.closure(fault.wanted.predicate, core.Slot())[1:])
    for fault in store.faults:
        marks = (key(fault.wanted.predicate), (fault.wanted.span.start, fault.wanted.span.end))
        # A context with an error in it may have been meant to give anything.
        if solver.reported.isdisjoint(marks) and not has_error(*(given.predicate for given in fault.wanted.givens)):
            solver.diagnostics.append(_diagnostic(solver.env.printer(), fault))
        solver.reported.update(marks)
        solver.faulty = True
    store.faults.clear()
    if poisoned := store.poisoned:
        store.poisoned = []
        store.equate(tuple_type(poisoned), ERROR, ("after an error",))
        store.run()
        report_faults(store)


def _diagnostic(printer: Printer, fault: Fault) -> Diagnostic:
    wanted, other = fault.wanted, fault.other
    printer.introduce(wanted.predicate)
    headline, *details = printer.note(fault.note).split("\n")
    lines = [headline, *_provenance(printer, wanted, whole=fault.code != "limit")]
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
    return [f"{reason[0].upper()}{reason[1:]} wants {', which needs '.join(shown)}{rest}."]


def missing_instance(predicate: Predicate) -> Note:
    first = resolve(predicate.arguments[0]) if predicate.arguments else None
    if isinstance(first, Con) and first.symbol is ARROW:
        return ("no instance for `{}`\nIs a function given too few arguments, or a value too many?", predicate)
    return ("no instance for `{}`", predicate)


def fail_unsolved(store: Store, wanted: Wanted) -> None:
    """For a predicate that has nowhere left to go."""
    rigid = max((leaf for leaf in wanted.free() if isinstance(leaf, Rigid)), key=lambda r: r.level, default=None)
    note = missing_instance(wanted.predicate)
    if rigid is not None:
        note = ("no instance for `{0}`\nAdd `{0}` to the context of {1}.", wanted.predicate, rigid.origin)
    store.fail(wanted, *(store.solver.owner(wanted.predicate).explain(wanted) or ("no-instance", note)))
    store.faults[-1].lacking = rigid.site if rigid else None


def _severity(solver: Solver) -> Severity:
    return "warning" if solver.env.dialect.qt and not solver.interactive else "error"


def report_ambiguity(solver: Solver, wanteds: Sequence[Wanted], variables: Sequence[Leaf], hint: str = "") -> str:
    """Returns the first line, for the run-time error to repeat."""
    printer = solver.env.printer()
    context = printer.context(predicates_of(wanteds))
    names = " and ".join(f"`{printer.show(variable)}`" for variable in variables)
    headline = f"ambiguous type: nothing determines {names} in `{context}`"
    if solver.faulty or all(wanted.excused for wanted in wanteds):
        return headline
    uses = [line for wanted in wanteds[:_LONGEST_CHAIN] for line in _provenance(printer, wanted, whole=True)]
    remedies = _annotation(solver, wanteds)
    example = (
        f", for instance by giving {_subject(wanteds, remedies[0])} the type `{remedies[0].text}`" if remedies else ""
    )
    fix = hint or f"Say with an annotation what {names} should be{example}."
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
    names = " and ".join(f"`{printer.show(variable)}`" for variable in variables)
    message = (
        f"ambiguous type: nothing determines {names} in `{shown}`\n"
        f"No use can say what {names} should be, as the type after `=>` does not fix it."
    )
    solver.diagnostics.append(Diagnostic("ambiguous-type", span, message, _severity(solver)))


def report_deferred(solver: Solver, wanteds: Sequence[Wanted]) -> None:
    for wanted in wanteds if not (solver.faulty or solver.interactive) else ():
        if not wanted.excused:
            note = ("no instance for `{}` yet\nIt stays in the type, until an instance is declared.", wanted.predicate)
            diagnostic = _diagnostic(solver.env.printer(), Fault(wanted, "deferred-instance", note))
            solver.diagnostics.append(replace(diagnostic, severity="warning"))
