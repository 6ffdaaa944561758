"""The generators and the mutants, through the engine."""

import zlib
from collections import Counter
from itertools import groupby, islice
from statistics import mean

import pytest

from dsd_calculi.tni_register.calculus import TNI_REGISTER
from dsd_calculi.tni_register.generators.runs import whole_runs
from dsd_calculi.tni_register.mutants import MUTANTS
from dsd_calculi.tni_register.observation import alike, is_public, view
from dsd_calculi.tni_register.state import State
from dsd_calculi.tni_register.table import SOUND
from dsd_engine.choices import SeededChoices
from dsd_engine.explaining import make_finding
from dsd_engine.kit.noninterference import trace
from dsd_engine.target import Target
from dsd_engine.trials import hunt
from dsd_harness.calculi import locate

LOCATION = locate("tni-register")
LATE = 1_000_000
each_generator = pytest.mark.parametrize("generator", TNI_REGISTER.generators, ids=lambda g: g.name)


def pairs(generate, programs, start=0):
    for index in range(start, start + programs):
        yield from islice(generate(SeededChoices(1, index), SOUND), 10)


def test_the_mutants_are_numbered_as_in_the_original():
    """The benchmark pairs the two sides by position."""
    rules = [each.name.partition(".")[0] for each in MUTANTS]
    assert [(rule, len(list(run))) for rule, run in groupby(rules)] == [
        ("move", 1), ("load", 3), ("store", 3), ("binary", 2), ("noop", 1), ("jump", 2),
        ("branch", 2), ("call", 3), ("return", 4), ("alloc", 2), ("write", 4), ("upgrade", 5),
        ("get-offset", 1), ("set-offset", 2), ("block-size", 2), ("block-label", 1),
    ]  # fmt: skip
    for mutant in MUTANTS:
        assert sum(rule != SOUND[kind] for kind, rule in mutant.build().items()) == 1


@pytest.mark.parametrize("name", [each.name for each in MUTANTS])
def test_single_steps_kill_a_mutant_in_ten_of_ten_seeds(name):
    target = Target(LOCATION, mutant=name, properties=("single-step",))
    seeds = [zlib.crc32(f"{name}/{number}".encode()) for number in range(10)]
    assert {hunt(target, seed, programs=200)[0].killed_by for seed in seeds} == {"single-step"}


@pytest.mark.parametrize(
    ("theorem", "name"),
    [
        ("end-to-end", "return.check.pc"),
        ("end-to-end", "store.check.pc"),
        ("lockstep", "call.pc.target"),
        ("well-stamped", "alloc.result.size"),
    ],
)
def test_whole_runs_kill_a_mutant(theorem, name):
    target = Target(LOCATION, mutant=name, properties=(theorem,))
    assert hunt(target, 1, programs=2000)[0].killed_by == theorem


@each_generator
@pytest.mark.parametrize("start", [0, LATE])
def test_pairs_meet_the_hypotheses_and_the_theorems(generator, start):
    for pair in pairs(generator.generate, 40, start):
        assert TNI_REGISTER.why_invalid(pair) is None
        assert all(each.judge(SOUND, pair).status != "violated" for each in generator.properties)


def test_alike_agrees_with_the_view_on_what_faulty_machines_do():
    answers = Counter()
    for number, pair in enumerate(pairs(TNI_REGISTER.generators[1].generate, 200)):
        table = MUTANTS[number % len(MUTANTS)].build()
        left, right = (TNI_REGISTER.step(table, each) for each in (pair.left, pair.right))
        if isinstance(left, State) and isinstance(right, State):
            for one, other in ((left, right), (pair.left._replace(pc=left.pc), left)):
                answers[alike(one, other)] += 1
                assert alike(one, other) == (view(one) == view(other))
    assert min(answers[True], answers[False]) > 500


def test_runs_are_long_and_conclusive_and_come_back_from_secret_contexts():
    cases = list(pairs(whole_runs, 200))
    runs = [trace(TNI_REGISTER, SOUND, each.left)[0] for each in cases]
    assert mean(map(len, runs)) > 8
    assert mean(TNI_REGISTER.end_to_end.judge(SOUND, p).status == "holds" for p in cases) > 0.85
    contexts = [[public for public, _ in groupby(map(is_public, run))] for run in runs]
    assert sum(each[:3] == [True, False, True] for each in contexts) > 10


def test_every_instruction_runs_under_both_kinds_of_pc():
    cases = pairs(TNI_REGISTER.generators[0].generate, 200)
    reached = {feature for each in cases for feature in TNI_REGISTER.features(SOUND, each)}
    every = TNI_REGISTER.all_features()
    assert reached == {(group, name) for group in every for name in every[group]}


def test_a_long_search_reaches_large_sizes():
    sizes = [TNI_REGISTER.dimensions(each) for each in pairs(whole_runs, 60, LATE)]
    assert all(max(each[name] for each in sizes) >= 12 for name in sizes[0])


def test_a_finding_shrinks_to_the_registers_that_it_needs():
    target = Target(LOCATION, mutant="return.check.value", properties=("end-to-end",))
    finding = make_finding(target, hunt(target, 1, programs=2000)[1])
    state = TNI_REGISTER.decode(finding.case).left
    assert ([str(each) for each in state.program], len(state.registers)) == (["Return", "Halt"], 1)
