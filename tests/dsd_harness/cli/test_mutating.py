import json

from tests.support import run_dsd


def test_kills_are_reported_beside_a_control():
    result = run_dsd("mutants", "--mutant", "compiler.swap-a*", "--trials", "2", "--json")
    mutant, control = json.loads(result.stdout)
    assert result.returncode == 0
    assert (mutant["name"], mutant["trials"], mutant["killed"]) == ("compiler.swap-arms", 2, 2)
    assert sum(mutant["properties"].values()) == 2
    assert "semantics-preservation" in mutant["properties"]
    assert mutant["median_seconds"] > 0
    assert (control["name"], control["killed"], control["median_seconds"]) == ("control", 0, None)


def test_a_survivor_is_a_negative_verdict():
    result = run_dsd("mutants", "--mutant", "E1", "--trials", "1", "--time", "0.001ms")
    assert result.returncode == 1
    assert "UNEXPECTED" in result.stdout
    assert "0 of 1 mutants" in result.stdout


def test_a_pattern_that_matches_nothing_is_refused():
    result = run_dsd("mutants", "--mutant", "drop.asign.pc")
    assert result.returncode == 2
    assert "drop.assign.pc" in result.stderr
