"""The laws of the theory and of the service, on generated programs."""

import contextlib
import functools
import random
import re
import shutil

import pytest
from hypothesis import HealthCheck, Phase, event, given, settings
from hypothesis import strategies as st
from oracle.ghc import Ghci
from properties import ground
from properties.programs import mutants, mutated, programs
from type_text import read_scheme, same_type, substitute

from qtlang import core
from qtlang.names import OVERLOADED
from qtlang.service import Service, Session, library

LONG = settings.get_current_profile_name() == "long"
DOUBTS = {"ambiguous-type", "deferred-instance"}
ANY_PROGRAM = programs() | mutants(programs())


def law(examples):
    """The quick run tries this many programs, the same ones each time. It does not shrink, which takes minutes."""
    quick = {} if LONG else {"max_examples": examples, "derandomize": True, "phases": [Phase.generate]}
    return settings(deadline=None, database=None, suppress_health_check=list(HealthCheck), **quick)


def check(text, suffix):
    document = Service().untitled("Generated", suffix)
    document.edit(text)
    analysis = document.check()
    assert "internal" not in [each.code for each in analysis.problems], faults(analysis)
    return analysis


def faults(analysis):
    return [(each.code, each.message) for each in analysis.problems if each.severity == "error" or each.code in DOUBTS]


def codes(analysis):
    return sorted(code for code, _ in faults(analysis))


def types(analysis):
    return {each.name: each.type for each in analysis.bindings()}


# Edits


def edited(data, text, earlier, other):
    lines, draw = text.split("\n"), data.draw
    at, to = (len(lines) - 1 - draw(st.integers(0, len(lines) - 1)) for _ in range(2))
    column = draw(st.integers(0, len(lines[at])))
    match draw(st.sampled_from(["mutate", "mutate", "redefine", "delete", "move", "copy", "type", "erase", "undo"])):
        case "mutate":
            lines = mutated(draw, lines)
        case "redefine":
            new = draw(st.sampled_from([line for line in other.declarations if re.match(r"f\d", line)]))
            lines = [new if line[:3] == new[:3] else line for line in lines]
        case "delete":
            del lines[at]
        case "move":
            lines.insert(to, lines.pop(at))
        case "copy":
            lines.insert(to, lines[at])
        case "type":
            typed = draw(st.sampled_from([" ", "\n", "\n ", "(", "{", "}", "{-", "-}", "--", '"', "1", "x", " where "]))
            lines[at] = lines[at][:column] + typed + lines[at][column:]
        case "erase":
            lines[at] = lines[at][:column] + lines[at][column + draw(st.integers(1, 12)) :]
        case "undo":
            return draw(st.sampled_from(earlier))
    return "\n".join(lines)


@law(40)
@given(programs(), programs(), st.data())
def test_after_edits_the_service_answers_as_a_fresh_one(program, other, data):
    document, texts = Service().untitled("Generated", program.suffix), [program.text]
    for _ in range(6):
        document.edit(texts[-1])
        kept, fresh = document.check(), check(texts[-1], program.suffix)
        assert (kept.problems, kept.bindings()) == (fresh.problems, fresh.bindings())
        texts.append(edited(data, texts[-1], texts, other))
    if "Subtyping" not in program.header:  # Its traces have hundreds of steps.
        assert kept.bindings(explain=True) == fresh.bindings(explain=True)


# Signatures, names and order


@law(100)
@given(ANY_PROGRAM)
def test_an_inferred_type_is_accepted_as_a_signature(program):
    document = Service().untitled("Generated", program.suffix)
    document.edit(program.text)
    before = document.check()
    event(f"faults: {sorted(set(codes(before)))}")
    for name, inferred in {} if before.failed else types(before).items():
        if re.match(r"f\d", name):
            document.edit(f"{program.text}{name} :: {inferred}\n")
            after = document.check()
            # A signature makes recursion polymorphic, and a call that left a type open is then ambiguous, as in GHC.
            excused = {"ambiguous-type"} if f"The use of `h{name}`" in str(faults(after)) else set()
            assert set(codes(after)) <= {*codes(before), *excused}, (name, inferred, faults(after))
            assert same_type(types(after)[name], inferred)


@law(100)
@given(ANY_PROGRAM, st.randoms(use_true_random=True))
def test_names_and_order_change_no_type(program, chance):
    variable = re.compile(r"\b(?:v|w|h?f|ok)\d\b")
    names = sorted(set(variable.findall(program.text)))
    renamed = dict(zip(names, (f"n{number}'" for number in chance.sample(range(100), len(names))), strict=True))
    shuffled = program._replace(declarations=chance.sample(program.declarations, len(program.declarations)))
    before = check(program.text, program.suffix)
    after = check(variable.sub(lambda name: renamed[name[0]], shuffled.text), program.suffix)
    assert before.failed == after.failed
    if not before.failed:
        assert set(codes(before)) == set(codes(after))
        found = types(after)
        for name, inferred in types(before).items():
            assert same_type(found[renamed.get(name, name)], inferred), name


# Traces


def variables(*terms):
    found = set()
    for term in terms:
        if not isinstance(term, str):
            found |= {term[1]} if term[0] == "var" else variables(*term)
    return found


def assert_equivalent(before, after):
    """The same types satisfy the predicates that went and those that came, if they satisfy those that stayed.

    Left out are the steps that rest on some type for another variable: by transitivity, or by removing the variable.
    """
    (old, body), (new, _) = (read_scheme(each, {}) for each in (before, after))
    names = variables(*set(old) ^ set(new))
    touched = [each for each in old if each in new and variables(each) & names]
    chained = any(each[0] == "<:" and variables(each) - names for each in touched)
    if (chained and any(each[0] == "<:" for each in set(old) - set(new))) or names - variables(body, *new):
        return
    stayed, chance = [each for each in touched if variables(each) <= names], random.Random(0)
    for _ in range(40 if names else 1):
        values = dict(zip(sorted(names), chance.choices(ground.TYPES, k=len(names)), strict=True))
        with contextlib.suppress(ground.Unknown):
            was, now = (
                all(ground.holds(substitute(each, values)) for each in [*stayed, *(p for p in this if p not in other)])
                for this, other in ((old, new), (new, old))
            )
            assert was == now, (before, after, values)


def matching(general, special, found):
    """Whether a substitution, which extends `found`, takes one type to the other."""
    if general[0] == "var" and not isinstance(general, str):
        return found.setdefault(general[1], special) == special
    if isinstance(general, str) or isinstance(special, str):
        return general == special
    if general[0] == "record":  # Its tail may become more fields.
        fields = {each[1]: each for each in special[2:]}
        return all(each[1] in fields and matching(each, fields[each[1]], found) for each in general[2:])
    if general[0] == "apply" and special[0] in ("tuple", "->"):
        return matching(general[2], special[-1], found)
    return len(general) == len(special) and all(matching(*pair, found) for pair in zip(general, special, strict=True))


@law(50)
@given(programs())
def test_each_step_of_a_trace_leads_to_the_next(program):
    for binding in check(program.text, program.suffix).bindings(explain=True):
        before = binding.explanation.principal
        for step in binding.explanation.steps:
            event(f"a step: {step.kind}")
            general, special = (read_scheme(each, {})[1] for each in (before, step.type))
            assert step.type != before or step.kind == "given"
            assert matching(general, special, {}), (before, step)
            if step.kind == "simplify":
                assert general == special, (before, step)
                assert_equivalent(before, step.type)
            before = step.type
        assert before == binding.type


# Core


class Inspector:
    """Asserts that core is closed, that its slots are filled and form no cycle, and that its patterns are saturated."""

    def __init__(self, module):
        self.modules, self.open_slots = {module.name: module}, set()

    def expression(self, e, scope):
        match e:
            case core.Local():
                assert e in scope, f"`{e.name}` is not bound"
            case core.Global(name) if name.module != OVERLOADED:
                assert name in (self.modules.get(name.module) or library.load(name.module)).definitions
            case core.Apply(function, arguments):
                assert arguments
                self.each([function, *arguments], scope)
            case core.Lambda(parameters, body):
                assert parameters
                self.expression(body, bound(scope, parameters))
            case core.Let(bindings, body):
                self.expression(body, self.guard(bindings, scope))
            case core.Match(branches, otherwise):
                self.branches(branches, scope)
                self.expression(otherwise, scope)
            case core.Dictionary(fields):
                self.each(fields, scope)
            case core.Field(dictionary):
                self.expression(dictionary, scope)
            case core.Slot(content):
                assert content is not None, "a slot is empty"
                assert e not in self.open_slots, "slots form a cycle"
                self.open_slots.add(e)
                self.expression(content, scope)
                self.open_slots.remove(e)
            case _:
                assert isinstance(e, core.Expression)

    def each(self, expressions, scope):
        for e in expressions:
            self.expression(e, scope)

    def branches(self, branches, scope):
        for branch in branches:
            inner = functools.reduce(lambda scope, guard: self.guard(guard, scope), branch.guards, scope)
            (self.branches if isinstance(branch.body, list) else self.expression)(branch.body, inner)

    def guard(self, guard, scope):
        if isinstance(guard, core.Test):
            self.expression(guard.subject, scope)
            return self.pattern(guard.pattern, scope)
        inner = bound(scope, [local for local, _ in guard.definitions])
        self.each([value for _, value in guard.definitions], inner if guard.recursive else scope)
        return inner

    def pattern(self, p, scope):
        match p:
            case core.Local():
                return bound(scope, [p])
            case core.Destructure(constructor, fields):
                assert len(fields) == constructor.arity, f"`{constructor.name.text}` is not saturated"
                return functools.reduce(lambda scope, field: self.pattern(field, scope), fields, scope)
            case core.As(variable, inner):
                return self.pattern(inner, bound(scope, [variable]))
            case core.Bang(inner):
                return self.pattern(inner, scope)
            case core.View(function, inner):
                self.expression(function, scope)
                return self.pattern(inner, scope)
        assert isinstance(p, core.Wildcard | core.Literal)
        return scope


def bound(scope, variables):
    assert len(scope | set(variables)) == len(scope) + len(variables), "a variable is bound within its own scope"
    return scope | set(variables)


def run(program, expression, folder):
    """The analysis, and how the expression ends if the program is accepted and has no doubts."""
    path = folder / f"Generated{program.suffix}"
    path.write_text(program.text)
    session = Session(Service())
    analysis = session.load(str(path))
    if not analysis.failed:
        Inspector(analysis.module).each(analysis.module.definitions.values(), frozenset())
    return analysis, None if faults(analysis) else session.submit(expression).run()


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("laws")


@law(100)
@given(program=programs())
def test_a_well_typed_program_has_sound_core_and_the_right_value(program, folder):
    analysis, ending = run(program, 'if verdict then return () else fail "a wrong value" :: IO ()', folder)
    if "Subtyping" in program.header and set(codes(analysis)) == {"ambiguous-type"}:
        return  # Two variables may be compared, and they have no join.
    assert faults(analysis) == []
    assert (ending.status, ending.message) == (0, None)


@law(50)
@given(program=mutants(programs()))
def test_whatever_is_accepted_has_sound_core_and_runs(program, folder):
    analysis, ending = run(program, "verdict `seq` return () :: IO ()", folder)
    event(f"faults: {sorted(set(codes(analysis)))}")
    assert "internal" not in codes(analysis)
    assert ending is None or ending.status == 0 or "empty list" in ending.message


# GHC


@pytest.fixture(scope="module")
def ghci():
    with Ghci() as ghci:
        yield ghci


@pytest.mark.skipif(not LONG or not shutil.which("ghci"), reason="part of the longer run, and needs GHC")
@law(1)
@given(program=programs(["haskell"]) | mutants(programs(["haskell"])))
def test_verdicts_and_types_are_those_of_ghc(program, ghci):
    ours, theirs = check(program.text, ".hs"), ghci.check(program.text, ".hs", [])
    event(f"accepted: {not ours.failed}")
    assert ours.failed == bool(theirs.complaint), (faults(ours), theirs.complaint)
    for name, inferred in {} if ours.failed else types(ours).items():
        assert name not in theirs.types or same_type(inferred, theirs.types[name]), (name, inferred, theirs.types[name])
