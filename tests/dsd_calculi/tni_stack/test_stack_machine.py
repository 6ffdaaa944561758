"""The stack machine: its rules, its observer, and the power of each property."""

from dataclasses import replace

import pytest

from dsd_calculi.tni_stack import observation, syntax
from dsd_calculi.tni_stack.calculus import TNI_STACK
from dsd_calculi.tni_stack.rules import Rules
from dsd_calculi.tni_stack.syntax import Atom, Frame, Push, State
from dsd_engine.choices import SeededChoices
from dsd_engine.kit.noninterference import trace
from dsd_engine.target import Target
from dsd_engine.trials import hunt
from dsd_harness.calculi import locate

L, H = False, True
MUTANTS = [each.name for each in TNI_STACK.mutants()]


def run(*program):
    memory = (Atom(0, L), Atom(0, H))
    states, stuck = trace(TNI_STACK, Rules(), State(program, Atom(0, L), (), memory))
    return states, stuck and stuck.reason


def test_a_secret_call_returns_to_the_public_with_a_secret_result():
    caller = Push(Atom(7, L)), Push(Atom(4, H)), syntax.Call(1, True), syntax.Halt()
    states, stuck = run(*caller, syntax.Return(False))
    assert (states[3].pc, states[3].stack) == (Atom(4, H), (Frame(3, True, L), Atom(7, L)))
    assert (states[-1].pc, states[-1].stack, stuck) == (Atom(3, L), (Atom(7, H),), None)


@pytest.mark.parametrize(
    ("pointer", "outcome"),
    [
        (Atom(0, L), (Atom(5, L), Atom(0, H))),
        (Atom(1, H), (Atom(0, L), Atom(5, H))),
        (Atom(0, H), "sensitive upgrade"),
        (Atom(-1, L), "address out of range"),
    ],
)
def test_store(pointer, outcome):
    states, stuck = run(Push(Atom(5, L)), Push(pointer), syntax.Store(), syntax.Halt())
    assert (stuck or states[-1].memory) == outcome


def test_the_quick_comparison_is_that_of_the_views():
    answers = []
    for index in range(60):
        for generator in TNI_STACK.generators:
            for pair in generator.generate(SeededChoices(1, index), Rules()):
                left, right = pair.left, pair.right
                reordered = replace(right, program=left.program[::-1])
                others = [TNI_STACK.step(Rules(), right), reordered]
                for other in [each for each in (right, *others) if isinstance(each, State)]:
                    answers.append(observation.alike(left, other))
                    assert answers[-1] == (observation.view(left) == observation.view(other))
    assert min(answers.count(True), answers.count(False)) > 500


@pytest.mark.parametrize("name", TNI_STACK.properties)
def test_each_property_alone_kills_all_fourteen(name):
    targets = [Target(locate("tni-stack"), mutant=each, properties=(name,)) for each in MUTANTS]
    assert [hunt(each, 1, programs=5000)[0].killed_by for each in targets] == [name] * 14
