"""As a user would have them: through the public API, and with the health checks on."""

import re

import pytest
from hypothesis import HealthCheck, Phase, given, seed, settings

import dsd_harness as dsd
from dsd_harness import strategies
from tests.support import ROOT, with_main

LEAKY = dsd.parse(
    "class Cell { fdelta : BOT;\n"
    "  [] (BOT) BOT tell(xdelta: BOT, pin: TOP) : BOT { ret := pin + 1; } []\n"
    "}"
)


def briefly(test, examples=20):
    phases = (Phase.generate, Phase.shrink)
    # Other processes may hold the CPU, so only the checks on time are off.
    plain = settings(
        settings.get_profile("default"),
        max_examples=examples,
        phases=phases,
        database=None,
        deadline=None,
        suppress_health_check=[HealthCheck.too_slow],
    )
    seed(1)(plain(test))()


def examples_of(strategy):
    found = []

    @given(strategy)
    def collect(value):
        found.append(value)

    briefly(collect)
    return found


def falsified(strategy, claim):
    @given(strategy)
    def test(value):
        assert claim(value)

    with pytest.raises(AssertionError) as failure:
        briefly(test, 100)
    return "\n".join(failure.value.__notes__)


@pytest.mark.parametrize(
    ("rules", "level"), [("published", "source"), ("sound", "bytecode"), ("extended", "source")]
)
def test_well_typed_programs_are_accepted_and_run(rules, level):
    programs = examples_of(strategies.well_typed_programs(rules=rules, level=level))
    assert all(each.level == level and dsd.check(each, rules=rules) for each in programs)
    runs = [dsd.run(each, fuel=1000) for each in programs]
    assert "out of fuel" not in {each.status for each in runs}
    assert {each.value for each in runs if each.status == "finished"} > {0}


def test_any_programs_are_of_both_kinds():
    verdicts = {dsd.check(each).verdict for each in examples_of(strategies.programs())}
    assert verdicts == {"accept", "reject"}


def test_typed_cases_differ_in_secrets_and_end_alike():
    cases = examples_of(strategies.cases())
    assert any(each.left != each.right for each in cases)
    verdicts = [each.run(level="ir").verdict for each in cases]
    assert "leak" not in verdicts
    assert verdicts.count("alike") > len(cases) / 4


def test_a_leak_shrinks_and_is_shown_with_its_program():
    shown = falsified(strategies.state_pairs(LEAKY), lambda case: case.run().verdict != "leak")
    assert "lattice L<H, observer L" in shown
    assert "ret := pin + 1;" in shown
    assert sorted(re.findall(r"pin=(-?\d+)", shown)) == ["0", "1"]


def test_a_program_is_shown_as_the_call_that_makes_it():
    shown = falsified(strategies.well_typed_programs(), lambda _: False)
    program = eval(re.search(r'parse\(r""".*"""\)', shown, re.DOTALL)[0], {"parse": dsd.parse})
    assert dsd.check(program)
    assert dsd.listing(program).count(":=") <= 3


def test_a_pair_that_never_ends_is_inconclusive_in_the_given_lattice():
    endless = dsd.parse(with_main("while (1) { skip; }"))
    for case in examples_of(strategies.state_pairs(endless, lattice="A<B<C")):
        result = case.run(fuel=5)
        assert (str(case.lattice), str(result), result.left) == (
            "A<B<C", "inconclusive: out of fuel", None,
        )  # fmt: skip


def test_bad_options_are_named_at_once():
    with pytest.raises(ValueError, match="rules must be"):
        strategies.cases(rules="lenient")
    with pytest.raises(ValueError, match="level must be"):
        strategies.programs(level="ir")
    with pytest.raises(dsd.InputError, match="did you mean 'tell'"):
        strategies.state_pairs(LEAKY, method="tel")
    with pytest.raises(dsd.InputError, match="no method has a body"):
        strategies.state_pairs(dsd.parse("class A { fdelta : BOT; }"))


def test_the_documented_tests_pass(monkeypatch):
    monkeypatch.chdir(ROOT)
    page = (ROOT / "docs" / "strategies.md").read_text(encoding="utf-8")
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], names := {})
    briefly(names["test_compiling_keeps_types_and_meaning"])
    briefly(names["test_my_program_keeps_its_secrets"])
