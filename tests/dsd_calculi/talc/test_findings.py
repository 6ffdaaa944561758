"""The checked-in findings: what each breaks, and which printed rule is to blame."""

import pytest

from dsd_engine.finding import load_finding, replay
from dsd_engine.target import Target
from tests.support import ROOT, run_dsd

LOCATION = "dsd_calculi.talc.calculus:TALC"
FINDINGS = ROOT / "reports" / "findings"
RELEASED = ROOT / "tests" / "data" / "formats" / "findings-v1"
RULES = ("arguments", "frames", "pointers")


def fails(finding, **under):
    return replay(finding, Target(LOCATION, **under)).status == "violated"


@pytest.mark.parametrize("rule", RULES)
def test_a_finding_needs_its_own_printed_rule_and_no_other(rule):
    finding = load_finding(FINDINGS / f"talc-{rule}.json")
    assert [each for each in RULES if fails(finding, mutant=f"published.{each}")] == [rule]


@pytest.mark.parametrize("rule", RULES)
def test_a_released_finding_still_replays(rule):
    finding = load_finding(RELEASED / f"talc-{rule}.json")
    assert fails(finding, rules="published")
    assert not fails(finding)


@pytest.mark.parametrize(("rule", "leaks"), [("arguments", True), ("frames", False)])
def test_a_replay_names_the_theorem_and_tells_of_a_leak_in_the_source(rule, leaks):
    shown = run_dsd("replay", FINDINGS / f"talc-{rule}.json").stdout
    assert "breaks Theorem 2" in shown
    assert ("states no noninterference theorem" in shown) == leaks
