import json

import pytest

from dsd_base.diagnostics import InputError
from dsd_harness.cli.options import parse_duration
from tests.support import run_dsd


def test_a_clean_run_says_why_pairs_were_wasted():
    result = run_dsd("fuzz", "--seed", "1", "--programs", "200")
    assert result.returncode == 0
    assert "200 programs" in result.stdout
    assert "stuck: access through null" in result.stdout


@pytest.mark.parametrize("driver", ["fast", "hypothesis"])
def test_json_has_the_totals(driver):
    result = run_dsd("fuzz", "--seed", "1", "--programs", "120", "--driver", driver, "--json")
    totals = json.loads(result.stdout)
    assert (result.returncode, totals["findings"]) == (0, [])
    assert totals["cases"] > totals["programs"] == 120
    assert totals["cases"] >= totals["pairs"] >= totals["conclusive_pairs"] > 0


def test_the_hypothesis_driver_stops_when_time_is_up():
    result = run_dsd("fuzz", "--seed", "1", "--time", "2s", "--driver", "hypothesis", "--json")
    assert json.loads(result.stdout)["finished"]
    assert result.returncode in (0, 3)


@pytest.mark.parametrize("option", ["--time", "--rules", "--mutant", "--property", "--calculus"])
def test_a_bad_option_is_named(option):
    result = run_dsd("fuzz", option, "nonsense")
    assert result.returncode == 2
    assert result.stderr.startswith(f"{option}: error:")


def test_durations():
    written = ["90", "90s", "1.5m", "1m30s", "2h", "250ms"]
    assert [parse_duration(text) for text in written] == [90, 90, 90, 90, 7200, 0.25]
    for text in ("", "0s", "-1", "1x", "1.2.3"):
        with pytest.raises(InputError):
            parse_duration(text)
