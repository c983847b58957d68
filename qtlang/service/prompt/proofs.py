"""Why a predicate holds. The derivation is the solver's real work, so it serves every predicate system."""

from collections.abc import Callable, Sequence
from dataclasses import field

from qtlang import core
from qtlang.diagnostics import Code
from qtlang.infer.annotations import Conversion
from qtlang.infer.context import Context
from qtlang.infer.kinding import KindedSignature, Kinding
from qtlang.service.prompt.answers import Proof, Tree
from qtlang.solver.loop import Store
from qtlang.solver.predicates import Boundary, Given, Wanted
from qtlang.solver.signatures import improved
from qtlang.solver.trace import StepKind, Trace
from qtlang.structures import dataclass
from qtlang.syntax import tree
from qtlang.types.printing import Note, Printer
from qtlang.types.schemes import Scheme
from qtlang.types.terms import Con, Predicate, Rigid, Type, Var, key, leaves, substitute, substitute_in

# Past this depth a derivation that the solver gave up on shows nothing new.
_DEEPEST_FAILURE = 4


@dataclass(eq=False)
class _Witness(Store):
    """A store that remembers why each predicate went, and what it was replaced by."""

    reasons: dict[Wanted, Note] = field(default_factory=dict)
    premises: dict[Wanted, list[Wanted]] = field(default_factory=dict)

    def replace(
        self,
        wanted: Wanted,
        premises: Sequence[Predicate],
        conclude: Callable[[list[core.Expression]], core.Expression],
        reason: Note,
        kind: StepKind = "simplify",
    ) -> None:
        super().replace(wanted, premises, conclude, reason, kind)
        # A premise that repeats a live predicate never becomes live itself.
        live = {key(each.predicate): each for each in self.live if each.parent is wanted}
        self.premises[wanted] = [live.pop(key(premise), wanted.premise(premise)) for premise in premises]
        self.reasons[wanted] = reason

    def discharge(self, wanted: Wanted, evidence: core.Expression, reason: Note, kind: StepKind = "simplify") -> None:
        super().discharge(wanted, evidence, reason, kind)
        self.reasons[wanted] = reason

    def fail(self, wanted: Wanted, code: Code, note: Note, other: Wanted | Given | None = None) -> None:
        super().fail(wanted, code, note, other)
        self.reasons[wanted] = note


def prove(cx: Context, written: tree.Type) -> Proof | None:
    """The variables of the context stand for any types. The solver may choose the others, by improvement."""
    goal = _goal(cx, written)
    if cx.has_errors(0):
        return None
    given = set(leaves(*goal.context))
    values: list[Type] = [
        Rigid(each.name, each.kind, 1, "the context") if each in given else Var(1, each.kind, each.name)
        for each in goal.variables
    ]
    context = [(substitute_in(each, values), core.Local("given")) for each in goal.context]
    assumptions = cx.solver.assume(context, written, "the context", None)
    predicate = substitute(goal.body, values)
    assert isinstance(predicate, Con)
    root, trace = Wanted(predicate, written, ("the goal",), assumptions), Trace([predicate])
    store = _Witness(cx.solver, trace, Boundary(assumptions.supplies, outermost=True))
    store.add([root])
    trace.begin(store.live)
    store.run()
    printer, earlier = cx.env.printer(), cx.env.printer()
    printer.introduce(*values)
    gave_up = any(fault.code == "limit" for fault in store.faults)
    return Proof(
        _tree(store, printer, root, _DEEPEST_FAILURE if gave_up else None),
        tuple(earlier.note(step.reason) for step in trace.steps if step.kind == "improve"),
        "undecided" if gave_up else "fails" if store.faults else "stuck" if store.live else "holds",
        tuple(printer.show(wanted.predicate) for wanted in store.live),
        tuple(
            line
            for fault in store.faults
            if fault.code != "no-instance"  # Those are hints about a program, and there is none.
            for line in printer.note(fault.note).split("\n")[1:]
        ),
    )


def _goal(cx: Context, written: tree.Type) -> Scheme:
    body = written.body if isinstance(written, tree.ForallType) else written
    context, body = (body.context, body.body) if isinstance(body, tree.QualifiedType) else ([], body)
    if isinstance(body, tree.TupleType):
        cx.report("syntax", body, "a goal is one predicate\nProve each of these by itself.")
    kinding = Kinding(cx)
    variables = kinding.implicit([*context, body], {})
    kinding.context(context if cx.has_errors(0) else [*context, body], variables)
    if cx.has_errors(0):
        return Scheme((), (), cx.fresh())
    return improved(cx.solver, Conversion(kinding).scheme(KindedSignature(variables, False, context, body)), written)


def _tree(store: _Witness, printer: Printer, wanted: Wanted, depth: int | None) -> Tree:
    label = printer.show(wanted.predicate)
    if wanted in store.live:
        known = store.solver.owner(wanted.predicate).explain(wanted)
        return Tree(label, f"stuck: {_line(printer, known[1])}" if known else "stuck", failed=True)
    if depth == 0:
        return Tree(label, "and so on, until the solver gave up", failed=True)
    reason = _line(printer, store.reasons.get(wanted, ("as elsewhere in this tree",)))
    premises = tuple(_tree(store, printer, each, depth and depth - 1) for each in store.premises.get(wanted, ()))
    reason = "given" if reason == f"{label} from the given {label}" else reason.removeprefix(f"{label} ")
    return Tree(label, reason, premises, any(fault.wanted is wanted for fault in store.faults))


def _line(printer: Printer, note: Note) -> str:
    return printer.note(note).partition("\n")[0]
