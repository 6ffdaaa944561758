"""Large programs, near misses and the front door, in every companion calculus."""

from dataclasses import replace
from itertools import islice

import pytest

from dsd_calculi.cps.printing import Printer
from dsd_calculi.stackasm.source import printer as stackasm_printer
from dsd_calculi.stackasm.source.checker import SourceChecker
from dsd_calculi.talc.source import printer as talc_printer
from dsd_engine.choices import SeededChoices
from dsd_engine.explaining import make_finding
from dsd_engine.search import Search
from dsd_engine.target import Target
from dsd_harness.calculi import locate

LATE = 5_000_000

# Each is well beyond what the likely sizes give.
LARGE = {
    "stackasm": {
        "registers": 20, "procedures": 10, "parameters": 8, "commands": 40, "nesting": 10,
        "expression depth": 10, "instructions": 100, "jump length": 60,
    },
    "talc": {
        "variables": 10, "procedures": 8, "parameters": 8, "commands": 40, "nesting": 8,
        "expression depth": 8, "tuple width": 12, "registers": 12, "stack slots": 12, "blocks": 40,
    },
    "cps": {
        "inputs": 12, "terms": 80, "nested branches": 10, "nested code": 8, "nested letlin": 8,
        "type depth": 8, "expression depth": 8,
    },
}  # fmt: skip
each_calculus = pytest.mark.parametrize("name", LARGE)


def first_found(search, start, programs):
    return next(filter(None, (search.try_seeded(1, start + n) for n in range(programs))), None)


@each_calculus
def test_a_long_run_reaches_large_sizes_in_cases_that_read_back(name):
    target, missing = Target(locate(name)), dict(LARGE[name])
    calculus = target.calculus
    for index in range(1000):
        generator = calculus.generators[index % (len(calculus.generators) - 2)]
        for case in islice(generator.generate(SeededChoices(1, LATE + index), target.toolchain), 1):
            sizes = calculus.dimensions(case)
            if reached := [key for key, least in missing.items() if sizes.get(key, 0) >= least]:
                assert calculus.why_invalid(calculus.decode(calculus.encode(case))) is None
                missing = {key: least for key, least in missing.items() if key not in reached}
        if not missing:
            break
    assert not missing


@each_calculus
def test_the_sound_rules_are_clean_late_in_a_run(name):
    target = Target(locate(name))
    search = Search(target.calculus, target.toolchain)
    assert first_found(search, LATE, 30) is None
    assert search.statistics.conclusive_pairs >= 0.7 * search.statistics.pairs > 0


@each_calculus
@pytest.mark.parametrize("verdict", [[], ["rejected"]])
def test_the_front_door_notices_an_entry_point_that_does_not_check(name, verdict, monkeypatch):
    target = Target(locate(name))
    monkeypatch.setattr(type(target.calculus.files), "check", lambda *_, **__: verdict)
    found = first_found(Search(target.calculus, target.toolchain, ["front-door"]), 0, 100)
    assert "`dsd check`" in found.evidence


@pytest.mark.parametrize(
    ("name", "owner", "attribute", "wrong"),
    [
        ("stackasm", stackasm_printer, "_PRECEDENCE", {"+": 2, "-": 2, "*": 1}),
        ("talc", talc_printer, "show_expression", lambda _: "0"),
        ("cps", Printer, "mark", lambda *_: ""),
    ],
)
def test_the_front_door_notices_text_that_says_something_else(
    name, owner, attribute, wrong, monkeypatch
):
    target = Target(locate(name))
    monkeypatch.setattr(owner, attribute, wrong)
    found = first_found(Search(target.calculus, target.toolchain, ["front-door"]), 0, 300)
    assert found.property == "front-door"


def test_a_bug_that_needs_a_long_call_is_found():
    class SeesFourArguments(SourceChecker):
        def argument_levels(self, command, level):
            super().argument_levels(replace(command, arguments=command.arguments[:4]), level)

    target = Target(locate("stackasm"))
    search = Search(target.calculus, replace(target.toolchain, source_checker=SeesFourArguments))
    assert first_found(search, 20_000, 3000).property != "no-crash"


def test_a_large_counterexample_shrinks_to_a_few_lines():
    target = Target(locate("stackasm"), mutant="source.assign.value")
    search = Search(target.calculus, target.toolchain)
    every = filter(None, (search.try_seeded(1, LATE + n) for n in range(500)))
    found = next(each for each in every if target.calculus.size(each.case)[0] > 30)
    assert make_finding(target, found).size[0] <= 3
