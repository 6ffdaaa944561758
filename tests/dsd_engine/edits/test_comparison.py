from dsd_engine.edits.comparison import Difference, contrast
from dsd_engine.edits.protocol import Observation
from dsd_engine.target import Target
from dsd_engine.trials import hunt
from dsd_fuzz.behaviour import behaviour
from dsd_fuzz.calculus import LOCATION

ACCEPTED = Observation({"check": True}, {"run": "1"})
REJECTED = Observation({"check": False}, {})


def test_a_result_that_goes_with_a_rejection_is_only_stricter():
    found = contrast({"a": ACCEPTED}, {"a": REJECTED})
    assert [each.is_stricter for each in found.differences] == [True]


def test_the_shortest_case_that_is_not_only_stricter_is_kept():
    unedited = {"a": ACCEPTED, "bb": ACCEPTED, "ccc": REJECTED, "d": ACCEPTED}
    changed = Observation({"check": True}, {"run": "2"})
    found = contrast(unedited, {"a": REJECTED, "bb": changed, "ccc": ACCEPTED, "d": ACCEPTED})
    assert (found.compared, found.differing, found.case) == (4, 3, "bb")
    assert found.differences == (Difference("result", "run", "1", "2"),)


def test_a_hang_on_a_compared_case_is_a_change():
    (difference,) = contrast({"a": ACCEPTED}, {"a": Observation({}, {}, "hangs")}).differences
    assert (difference.edited, difference.is_stricter) == ("hangs", False)


def test_dsd_behaves_otherwise_with_a_bug():
    buggy = Target(LOCATION, mutant="drop.assign.pc", properties=("noninterference-source",))
    _, found = hunt(buggy, seed=1, programs=20_000)
    right, wrong = (behaviour(each.toolchain, found.case) for each in (Target(LOCATION), buggy))
    assert (right.verdicts["check_source"], wrong.verdicts["check_source"]) == (False, True)
    assert wrong.verdicts["verify"]
    assert right.results == wrong.results
    assert len(right.results) == 3
