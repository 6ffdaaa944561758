"""Whatever a case does to its worker, the campaign goes on and the case becomes a finding."""

import json
from pathlib import Path

import pytest

from dsd_engine.choices import SeededChoices
from tests.campaigns import WITH_PLUGINS, fuzz
from tests.support import run_dsd


def number_of(index):
    choices = SeededChoices(1, index)
    choices.pick([None])
    return choices.below(200)


# Up to just past the first 77, so that it is met exactly once.
PROGRAMS = next(index for index in range(9999) if number_of(index) == 77) + 2


@pytest.mark.parametrize(
    ("rules", "broken"),
    [
        ("dies", "no-worker-death"),
        ("hangs", "no-hang"),
        ("raises", "no-crash"),
        ("dies-shrinking", "calm"),
    ],
)
def test_the_case_becomes_a_finding(tmp_path, rules, broken):
    patience = ("--hang-after", "2s" if rules == "hangs" else "60s")
    job = ("--calculus", "fragile", "--rules", rules, "--seed", 1, "--programs", PROGRAMS)
    result, totals = fuzz(*job, *patience, "--out", tmp_path / "run")
    (finding,) = totals["findings"]
    assert (result.returncode, totals["programs"]) == (1, PROGRAMS)
    assert (finding["property"], finding["count"]) == (broken, 1)
    assert json.loads(Path(finding["path"]).read_text())["case"] == {"number": 77}
    assert run_dsd("replay", finding["path"], *patience, **WITH_PLUGINS).returncode == 1
    assert run_dsd("replay", finding["path"], "--rules", "sound", **WITH_PLUGINS).returncode == 0


def test_a_run_with_nothing_conclusive_fails_and_says_why():
    result, totals = fuzz("--calculus", "fragile", "--rules", "stalls", "--programs", 50)
    assert (result.returncode, totals["verdict"]) == (3, "no verdict")
    assert (
        "only 0 of 50 pairs were conclusive; 50 were wasted by: stuck: on purpose" in result.stderr
    )
