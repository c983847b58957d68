"""The typing rule for one group of mutually recursive bindings, local or at the top level."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import field
from typing import Generic, TypeVar

from qtlang import core
from qtlang.diagnostics import Span
from qtlang.infer import terms
from qtlang.infer.annotations import check_simple
from qtlang.infer.context import NO_REASON, Context, Variable
from qtlang.infer.outcome import Observation
from qtlang.infer.patterns import Patterns
from qtlang.infer.signed import UnderSignature, check_clauses, check_instance_of
from qtlang.names import Name
from qtlang.scope.bindings import Binder, Binding, Function, binders
from qtlang.solver.generalise import generalise
from qtlang.solver.predicates import Wanted, connected, predicates_of
from qtlang.solver.signatures import check_unambiguous
from qtlang.solver.trace import Trace
from qtlang.structures import dataclass
from qtlang.syntax import tree
from qtlang.types.schemes import ERROR_SCHEME, Scheme, arrangement, quantify
from qtlang.types.terms import Type, has_error, variables

Target = TypeVar("Target", core.Local, core.Global)


@dataclass(slots=True)
class Home(Generic[Target]):
    """Where a group's bindings live: in a `let`, or in the module."""

    variables: Mapping[str, Variable]
    signatures: Mapping[str, Scheme]
    target: Callable[[str], Target]  # The core name of a binder,
    hidden: Callable[[], Target]  # and a new one for a value that several binders share.
    definitions: list[tuple[Target, core.Expression]] = field(default_factory=list)
    forced: list[core.Expression] = field(default_factory=list)  # By bang patterns.


@dataclass(slots=True)
class _Member:
    """A binder. Within the group it is monomorphic, and `inner` stands for it."""

    binder: Binder
    type: Type
    inner: core.Slot = field(default_factory=core.Slot)
    was_used: bool = False  # Before its own group, whose uses do not count.


def check_group(cx: Context, group: Sequence[Binding], home: Home[Target]) -> None:
    """Afterwards each of the group's variables has its generalised type."""
    first = group[0]
    if isinstance(first, Function) and first.name in home.signatures:
        _check_signed(cx, first, home)
    else:
        _Inference(cx, group, home).run()


def _meaning(target: core.Local | core.Global, binder: Binder) -> Name | Span:
    return target.name if isinstance(target, core.Global) else binder


def _check_signed(cx: Context, function: Function, home: Home[Target]) -> None:
    origin = f"the signature of `{function.name}`"
    home.variables[function.name].defining = True
    with UnderSignature(cx, home.signatures[function.name], origin, function) as under:
        body = check_clauses(cx, function, under.type, ("That is what {} asks for.", origin))
    home.variables[function.name].defining = False
    target = home.target(function.name)
    home.definitions.append((target, under.abstract(body)))
    under.observe(function, function.name, _meaning(target, function))


def is_strict(binding: Binding) -> bool:
    return isinstance(binding, tree.PatternBinding) and isinstance(binding.pattern, tree.BangPattern)


class _Inference(Generic[Target]):
    def __init__(self, cx: Context, group: Sequence[Binding], home: Home[Target]) -> None:
        self.cx, self.group = cx, group
        self.home: Home[Target] = home
        self.members: dict[str, _Member] = {}
        self.pieces: list[tuple[core.Slot, core.Expression]] = []
        self.forced: list[core.Expression] = []  # If there are any, the group is restricted and has no context.

    def run(self) -> None:
        cx = self.cx
        outer, cx.wanteds = cx.wanteds, []
        cx.level += 1
        for binding in self.group:
            for binder in binders(binding):
                self._introduce(binder)
        for binding in self.group:
            self._check(binding)
        cx.level -= 1
        wanteds, cx.wanteds = cx.wanteds, outer
        types = [member.type for member in self.members.values()]
        trace = cx.trace(types)
        result = generalise(cx.solver, wanteds, types, cx.level, self._is_restricted(), trace)
        cx.wanteds += result.floating
        context = [result.context[at] for at in arrangement(predicates_of(result.context), *types)]
        for wanted in context:
            check_simple(cx, wanted.predicate, wanted.span, inferred=True)
        schemes = self._schemes(context)
        if len(schemes) > 1 and not (result.warned or cx.solver.faulty):
            result.warned = not all(self._is_unambiguous(name, scheme) for name, scheme in schemes.items())
        self._elaborate(context, schemes)
        self._publish(schemes, result.warned, trace)

    def _is_restricted(self) -> bool:
        """The monomorphism restriction. A strict binding is evaluated once, so it is always restricted."""
        if self.cx.dialect.has("NoMonomorphismRestriction"):
            return any(is_strict(binding) for binding in self.group)
        return not self._are_functions()

    def _signature(self, binder: Binder) -> Scheme | None:
        declared = self.home.signatures.get(binder.name)
        if not declared or not declared.context or has_error(*declared.context) or not self._is_restricted():
            return declared
        message = (
            f"`{binder.name}` is bound by a pattern, so its signature cannot have a context\n"
            f"By the monomorphism restriction a pattern is matched once. Define `{binder.name}` by itself."
        )
        self.cx.report("bad-declaration", binder, message)
        self.cx.solver.faulty = True
        return ERROR_SCHEME

    def _are_functions(self) -> bool:
        return all(isinstance(binding, Function) and binding.clauses[0].patterns for binding in self.group)

    def _introduce(self, binder: Binder) -> None:
        declared = self._signature(binder)
        t = declared.body if declared and not _is_polymorphic(declared) else self.cx.fresh()
        member = self.members[binder.name] = _Member(binder, t)
        variable = self.home.variables[binder.name]
        member.was_used, variable.used = variable.used, False
        if declared is None:
            variable.type, variable.value = t, member.inner

    def _check(self, binding: Binding) -> None:
        if isinstance(binding, Function):
            member = self.members[binding.name]
            why = ("The other clauses and uses of `{}` give it that type.", binding.name)
            self.pieces.append((member.inner, self.cx.check(binding, member.type, why)))
        else:
            self._check_pattern(binding)

    def _check_pattern(self, binding: tree.PatternBinding) -> None:
        """The value is matched once, into a tuple of the variables, when one of them is first needed."""
        cx, t = self.cx, self.cx.fresh()
        mark, checker, outer = cx.mark(), Patterns(cx, NO_REASON), set(cx.type_variables)
        pattern = checker.check(binding.pattern, t)
        if new := next((name for name in cx.type_variables if name not in outer), None):
            message = f"the type variable `{new}` is not in scope\nThe pattern of a binding cannot bring it into scope."
            cx.report("scope", binding.pattern, message)
        cx.restore(mark)
        for name, variable in checker.bound.items():
            assert not isinstance(variable.type, Scheme)
            cx.expect(self.members[name].type, variable.type, variable.site, NO_REASON)
        value = cx.check(binding.right, t, ("That is the type of the pattern on the left.",))
        failure = cx.solver.failure("the value does not match the pattern", binding.pattern)
        box = core.Slot()
        if isinstance(pattern, core.Bang) and isinstance(pattern.pattern, core.Local):
            box = self.members[pattern.pattern.name].inner
            self.pieces.append((box, value))
        else:
            parts = terms.tuple_of([variable.value for variable in checker.bound.values()])
            self.pieces.append((box, core.Match([core.Branch([core.Test(pattern, value)], parts)], failure)))
            for at, name in enumerate(checker.bound):
                self.pieces.append((self.members[name].inner, terms.component(box, at, len(checker.bound), failure)))
        if is_strict(binding):
            self.forced.append(box)

    def _quantified(self, context: Sequence[Wanted], t: Type) -> Scheme:
        predicates = predicates_of(context)
        return quantify([v for v in variables(t, *predicates) if v.level > self.cx.level], predicates, t)

    def _schemes(self, context: list[Wanted]) -> dict[str, Scheme]:
        """A binder is not given the predicates that concern only the others."""
        if len(self.members) == 1 or not context:
            return {name: self._quantified(context, member.type) for name, member in self.members.items()}
        parts = connected(context, self.cx.level)
        inner = {n: {v for v in variables(m.type) if v.level > self.cx.level} for n, m in self.members.items()}
        claimed = set().union(*inner.values())
        schemes = {}
        for name, member in self.members.items():
            own = {
                w for ws, found in parts if not inner[name].isdisjoint(found) or claimed.isdisjoint(found) for w in ws
            }
            schemes[name] = self._quantified([wanted for wanted in context if wanted in own], member.type)
        return schemes

    def _is_unambiguous(self, name: str, scheme: Scheme) -> bool:
        """The types of the whole group may determine a variable that one binder's type does not."""
        return name in self.home.signatures or check_unambiguous(self.cx.solver, scheme, self.members[name].binder)

    def _elaborate(self, context: list[Wanted], schemes: dict[str, Scheme]) -> None:
        home = self.home
        signed = [name for name in self.members if _is_polymorphic(home.signatures.get(name))]
        if not context and not signed:
            for name, member in self.members.items():
                member.inner.content = home.target(name)
            names = {member.inner: name for name, member in self.members.items()}
            for slot, value in self.pieces:
                target = slot.content = home.target(names[slot]) if slot in names else home.hidden()
                home.definitions.append((target, value))
            home.forced += self.forced
            return
        dictionaries = [core.Local(f"d{wanted.predicate.symbol.name.text}") for wanted in context]
        for wanted, dictionary in zip(context, dictionaries, strict=True):
            wanted.evidence.content = dictionary
        if len(self.members) == 1 and not signed:
            [(name, member)] = self.members.items()
            alone = len(self.pieces) == 1 and not home.variables[name].used
            body = self.pieces[0][1] if alone else self._tied(member.inner)
            home.definitions.append((home.target(name), core.abstract(dictionaries, body)))
        elif self._are_functions() and all(len(scheme.context) == len(context) for scheme in schemes.values()):
            # A function loses no sharing by being given its dictionaries again at each call.
            for (name, member), (_, value) in zip(self.members.items(), self.pieces, strict=True):
                member.inner.content = core.Apply(home.target(name), list(dictionaries))
                home.definitions.append((home.target(name), core.abstract(dictionaries, value)))
        else:
            self._elaborate_shared(context, dictionaries, schemes)

    def _tied(self, body: core.Expression) -> core.Expression:
        """The monomorphic bindings, which all share one set of dictionaries."""
        names = {member.inner: name for name, member in self.members.items()}
        definitions = []
        for slot, value in self.pieces:
            local = slot.content = core.Local(names.get(slot, "matched"))
            definitions.append((local, value))
        return core.Let(core.Bindings(definitions, True), body)

    def _elaborate_shared(self, context: list[Wanted], ds: list[core.Local], schemes: dict[str, Scheme]) -> None:
        """The group is one overloaded tuple. A binder with a narrower type than the group's is an instance of it."""
        cx, home, shared = self.cx, self.home, self.home.hidden()
        whole = terms.tuple_of([member.inner for member in self.members.values()])
        if self.forced:
            forcing = core.Branch([core.Test(core.Bang(core.Wildcard()), value) for value in self.forced], whole)
            whole = core.Match([forcing], cx.solver.failure("the value does not match the pattern", self.group[0]))
            home.forced.append(shared)
        home.definitions.append((shared, core.abstract(ds, self._tied(whole))))
        for at, (name, member) in enumerate(self.members.items()):
            failure = cx.solver.failure("the value does not match the pattern", member.binder)
            own = [core.Local(dictionary.name) for dictionary in ds]
            value = core.abstract(own, terms.component(core.apply(shared, list(own)), at, len(self.members), failure))
            scheme = home.signatures.get(name, schemes[name])
            if name in home.signatures or len(scheme.context) < len(context):
                general = self._quantified(context, member.type)
                with UnderSignature(cx, scheme, f"the type of `{name}`", member.binder) as under:
                    value = check_instance_of(cx, general, value, under.type, member.binder, name, NO_REASON)
                value = under.abstract(value)
            home.definitions.append((home.target(name), value))

    def _publish(self, schemes: dict[str, Scheme], warned: bool, trace: Trace | None) -> None:
        for at, (name, member) in enumerate(self.members.items()):
            variable, target = self.home.variables[name], self.home.target(name)
            variable.type = self.home.signatures.get(name, schemes[name])
            variable.value, variable.warned = target, warned
            variable.used = member.was_used or (variable.used and len(self.members) > 1)
            meaning = _meaning(target, member.binder)
            self.cx.observe(Observation(member.binder, name, variable.type, meaning=meaning, trace=trace, subject=at))


def _is_polymorphic(scheme: Scheme | None) -> bool:
    return scheme is not None and bool(scheme.variables or scheme.context)
