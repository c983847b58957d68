"""The machine's door, on core that is built by hand."""

import io
import sys

import pytest

from qtlang import core
from qtlang.core import Apply, Branch, Destructure, Global, Lambda, Literal, Local, Match, Primitive
from qtlang.names import Name
from qtlang.runtime import limits
from qtlang.runtime.machine import Machine, Outcome


class Program:
    def __init__(self, **definitions):
        self.definitions = definitions

    def definition(self, name):
        return self.definitions[name.text]

    def place(self, place):
        return f"{place.module}.hs:{place.position}:1"

    def version(self, module):
        return None


def ref(text):
    return Global(Name("Main", text))


def prim(name, *arguments):
    return core.apply(Primitive(name), list(arguments))


def number(value):
    return Literal("Int", value)


def put(string):
    return prim("hPutStr", prim("stdout"), string)


def show(value):
    return put(prim("intShow", value))


def when(pattern, subject, yes, no):
    return Match([Branch([core.Test(pattern, subject)], yes)], no)


def triangle():
    """Not a tail call, so it needs a frame for each number."""
    n = Local("n")
    smaller = Apply(ref("triangle"), [prim("intSub", n, number(1))])
    return Lambda([n], when(number(0), n, number(0), prim("intAdd", n, smaller)))


@pytest.fixture
def run(capsys):
    def run(machine, action):
        outcome = machine.run(action, name="test", arguments=[])
        return capsys.readouterr().out, outcome

    return run


def test_deep_recursion_and_limits_are_put_back(run):
    before = sys.getrecursionlimit()
    machine = Machine(Program(triangle=triangle()))
    assert run(machine, show(Apply(ref("triangle"), [number(10**6)]))) == ("500000500000", Outcome(0))
    assert sys.getrecursionlimit() == before


def test_failure_names_its_place(run):
    failure = core.Fail("no clause matches", core.Place("Main", 3))
    assert run(Machine(Program()), show(failure)) == ("", Outcome(1, "Main.hs:3:1: no clause matches"))


def test_exit_status(run):
    action = prim("thenIO", show(number(1)), prim("exit", number(3)))
    assert run(Machine(Program()), action) == ("1", Outcome(3))


def test_loop_is_reported_each_time(run):
    machine = Machine(Program(x=prim("intAdd", ref("x"), number(1))))
    assert [run(machine, show(ref("x"))) for _ in range(2)] == [
        ("", Outcome(1, "a value depends on itself: <<loop>>"))
    ] * 2


def test_global_is_evaluated_once(capsys):
    machine = Machine(Program(x=prim("trace", Literal("String", "computing"), number(7))))
    for _ in range(2):
        machine.run(show(ref("x")), name="test", arguments=[])
    assert capsys.readouterr() == ("77", "computing\n")


def test_names_and_strings_stay_text(run):
    odd = "'); import os #\n"
    machine = Machine(Program(**{odd: Lambda([x := Local(odd)], x)}))
    assert run(machine, put(Apply(ref(odd), [Literal("String", odd)]))) == (odd, Outcome(0))


@pytest.mark.parametrize("bound", [False, True])
def test_thunk_can_be_demanded_again_after_stack_overflow(run, monkeypatch, bound):
    total = Apply(ref("triangle"), [number(50_000)])
    machine = Machine(Program(triangle=triangle(), **({} if bound else {"x": total})))
    if bound:
        assert machine.bind(Name("Main", "x"), prim("returnIO", total)) == Outcome(0)
    with monkeypatch.context() as patch:
        patch.setattr(limits, "STACK_FRAMES", 10_000)
        assert run(machine, show(ref("x"))) == ("", Outcome(1, "stack overflow"))
    assert run(machine, show(ref("x"))) == ("1250025000", Outcome(0))


class InterruptedOnce(io.StringIO):
    interrupts = 1

    def readline(self, size=-1):
        self.interrupts -= 1
        if self.interrupts == 0:
            raise KeyboardInterrupt
        return super().readline(size)


def test_bound_value_survives_an_interrupt_in_a_chain_of_thunks(run, monkeypatch):
    monkeypatch.setattr(sys, "stdin", InterruptedOnce("ab"))
    rest, cells, line = Local("rest"), Local("cells"), Local("line")
    # Both end in a thunk, so the interrupt comes while one stands in for the other.
    tail = Lambda([cells], when(Destructure(core.CONS, [core.Wildcard(), rest]), cells, rest, core.NIL))
    prefixed = Apply(core.CONS, [Literal("Char", "x"), line])
    wrap = Lambda([line], prim("returnIO", Apply(ref("tail"), [Apply(ref("opaque"), [prefixed])])))
    machine = Machine(Program(tail=tail))
    machine.bind(Name("Main", "opaque"), prim("returnIO", Lambda([cells], cells)))
    machine.bind(Name("Main", "x"), prim("bindIO", prim("hGetContents", prim("stdin")), wrap))
    assert run(machine, put(ref("x"))) == ("", Outcome(130, "Interrupted"))
    assert run(machine, put(ref("x"))) == ("ab", Outcome(0))
