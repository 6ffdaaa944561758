"""Noninterference from a step function and a view."""

import json
from dataclasses import dataclass, replace

import pytest

import dsd_harness as dsd
from dsd_engine.explaining import make_finding
from dsd_engine.finding import Finding, replay
from dsd_engine.search import Search
from dsd_engine.target import Target
from dsd_engine.trials import hunt
from dsd_harness import plugin
from tests.dsd_engine.kit import toys
from tests.dsd_engine.kit.toys import ACCUMULATOR, Copy, Out, Skip, State, Word

LOCATION = "tests.dsd_engine.kit.toys:ACCUMULATOR"
START = State((Copy(), Out()), 0, False, Word(0, False), 0, ())


def finding_of(mutant, *properties):
    target = Target(LOCATION, mutant=mutant, properties=properties)
    return target, make_finding(target, hunt(target, 1, programs=2000)[1])


def test_the_sound_machine_is_clean_and_every_property_decides_some_pairs():
    search = Target(LOCATION).search()
    assert not any(search.try_seeded(1, index) for index in range(200))
    assert min(search.statistics.group("holds")[name] for name in ACCUMULATOR.checks) > 100


@pytest.mark.parametrize("name", ACCUMULATOR.checks)
def test_each_property_finds_a_direct_leak_and_blames_its_instruction(name):
    target, finding = finding_of("prints-secrets", name)
    assert (finding.property, finding.blame.rule, finding.size[0]) == (name, "Out", 1)
    assert finding.is_leak == (name == "end-to-end")
    stored = Finding.from_json(json.loads(json.dumps(finding.to_json())))
    assert replay(stored, target).status == "violated"
    assert replay(stored, replace(target, mutant=None)).status != "violated"


def test_a_jump_follows_its_target_while_the_program_shrinks():
    _, finding = finding_of("branch-keeps-pc", "end-to-end")
    assert finding.blame.rule == "Skip"
    assert finding.size[0] <= 3


def test_a_broken_step_is_turned_into_a_leak():
    _, finding = finding_of("branch-keeps-pc")
    assert finding.is_leak


def test_a_visible_step_in_a_secret_context_breaks_the_single_step_property_alone():
    state = replace(START, program=(Out(),), in_secret=True)
    case, monitor = plugin.Pair(state, replace(state, secret=1)), toys.PrintsInSecret()
    statuses = {name: p.judge(monitor, case).status for name, p in ACCUMULATOR.properties.items()}
    assert statuses == dict.fromkeys(statuses, "inconclusive") | {"single-step": "violated"}
    table = ACCUMULATOR.exhibit(monitor, case, "single-step").comparisons[-1]
    assert table.title == "left run, before and after"
    assert [row.place for row in table.rows if row.leak] == ["output[0]"]


@pytest.mark.parametrize("name", ["lockstep", "single-step"])
def test_a_run_that_halts_in_public_while_the_other_goes_on_is_seen(name):
    class HaltsOnZero(toys.Accumulator):
        def step(self, monitor, state):
            return super().step(monitor, state) if state.secret else None

    case = plugin.Pair(START, replace(START, secret=1))
    verdict = HaltsOnZero().properties[name].judge(toys.Monitor(), case)
    assert verdict.reason == "one run halts in public, and the other goes on"


def test_the_runs_are_side_by_side_with_the_secret_the_branch_and_the_leak_marked():
    left = replace(START, program=(Copy(), Skip(4), toys.Const(7), Out()))
    case = plugin.Pair(left, replace(left, secret=1))
    shown = ACCUMULATOR.exhibit(toys.BranchKeepsPc(), case, "end-to-end")
    initial, final = shown.comparisons
    assert [row.place for row in initial.rows if row.secret] == ["secret"]
    assert [(r.place, r.left, r.right) for r in final.rows if r.leak] == [("output[0]", "-", "7")]
    assert [step and step.line for step in shown.runs.left.steps] == [1, 2, None, None]
    assert [(s.text, s.carries) for s in shown.runs.right.steps][1] == ("Skip(4)", True)
    assert shown.listings[0].marked_lines == (4,)


def test_varying_changes_every_secret_and_nothing_else():
    state = replace(START, accumulator=Word(3, True))
    others = [ACCUMULATOR.vary(plugin.SeededChoices(1, index), state) for index in range(60)]
    assert all(ACCUMULATOR.why_invalid(plugin.Pair(state, each)) is None for each in others)
    assert state not in others
    assert len({each.secret for each in others}) > 3 < len({each.accumulator for each in others})


def test_a_view_that_hides_nothing_gives_no_verdict():
    class ShowsAll(toys.Accumulator):
        checks = ("end-to-end",)

        def view(self, state):
            return state

    search = Search(ShowsAll(), toys.PrintsSecrets())
    assert not any(search.try_seeded(1, index) for index in range(30))
    assert "no secret differs" in search.statistics.why_worthless()


def test_starts_that_differ_visibly_are_no_leak():
    case = plugin.Pair(replace(START, program=()), replace(START, program=(), output=(1,)))
    assert ACCUMULATOR.end_to_end.judge(toys.Monitor(), case).status == "inconclusive"


def test_shrinking_keeps_an_entry_that_a_run_writes():
    @dataclass(frozen=True)
    class Store:
        is_done: bool
        cells: dict[str, int]

    class Copies(plugin.Machine[None, Store]):
        secrets_in = ("cells",)
        generate = staticmethod(lambda choices, _: Store(False, {"l": 0, "h": 0, "unused": 0}))
        view = staticmethod(lambda state: state.cells.get("l"))

        def step(self, toolchain, state):
            if state.cells["h"] and not state.is_done:
                return Store(True, state.cells | {"l": 1})
            return None

    (finding,) = dsd.search(Copies(), seed=1, programs=5).findings
    assert finding.case.left.cells.keys() == {"l", "h"}


def test_a_step_that_changes_its_state_is_named():
    @dataclass
    class Counter:
        count: int

    class Careless(plugin.Machine[None, Counter]):
        secrets_in = ("count",)
        generate = staticmethod(lambda choices, _: Counter(0))
        view = staticmethod(lambda state: None)

        def step(self, toolchain, state):
            state.count += 1

    assert "`step` changed the state" in Search(Careless(), None).try_seeded(1, 0).evidence


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ({"secrets_in": ("memory",)}, "State's fields: program, pc"),
        ({"secrets_in": "secret"}, "must be a list"),
        ({"generate": plugin.Machine.generate}, "needs `generate`"),
        ({"checks": ("eeni",)}, "end-to-end, lockstep, single-step"),
    ],
)
def test_a_mistake_in_the_class_is_named(members, message):
    with pytest.raises(TypeError, match=message):
        type("Mine", (toys.Accumulator,), members)()
