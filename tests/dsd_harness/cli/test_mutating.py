import json
import signal

import psutil

from dsd_reports.mutant_record import read_mutants
from tests.campaigns import WITH_PLUGINS, have_ended, start_dsd, wait_until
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


SWAPPED_ARMS = ("mutants", "--mutant=compiler.swap-arms", "--trials=1", "--workers=1", "--json")


def test_a_property_that_cannot_see_a_bug_lets_it_survive():
    result = run_dsd(*SWAPPED_ARMS, "--property=label-order", "--time=0.2s")
    assert (result.returncode, json.loads(result.stdout)[0]["killed"]) == (1, 0)


def test_properties_are_compared_each_on_its_own(tmp_path):
    chosen = ("--property=label-order", "--property=semantics-preservation", "--by-property")
    result = run_dsd(*SWAPPED_ARMS, *chosen, "--time=0.2s", "--out", tmp_path)
    printed = json.loads(result.stdout)
    assert result.returncode == 0
    kills = [(each["property"], each["killed"]) for each in printed["comparison"]]
    assert kills == [("label-order", 0), ("semantics-preservation", 1), (None, 1)]
    assert [len(each["by_property"]) for each in printed["mutants"]] == [2, 2]
    assert printed.items() <= read_mutants(tmp_path).to_json().items()
    page = (tmp_path / "index.html").read_text(encoding="utf-8")
    assert '<th scope="col">label-order</th>' in page
    assert "Searched only with: label-order, semantics-preservation." in page


FRAGILE = ("mutants", "--calculus", "fragile", "--trials", "1", "--json")


def test_a_mutant_that_loops_or_dies_is_killed_by_that():
    chosen = ("--mutant", "hangs", "--mutant", "dies", "--hang-after", "2s")
    result = run_dsd(*FRAGILE, *chosen, **WITH_PLUGINS)
    killers = [list(each["properties"]) for each in json.loads(result.stdout)]
    assert (result.returncode, killers) == (0, [["no-worker-death"], ["no-hang"], []])


def test_a_mutant_that_does_not_load_is_named_and_costs_no_earlier_result(tmp_path):
    chosen = ("--mutant", "raises", "--mutant", "unbuildable", "--workers", "1")
    result = run_dsd(*FRAGILE, *chosen, "--out", tmp_path, **WITH_PLUGINS)
    assert result.returncode == 2
    assert "cannot load mutant 'unbuildable': ZeroDivisionError" in result.stderr
    record = read_mutants(tmp_path)
    assert ([each.name for each in record.results], record.complete) == (["raises"], False)
    assert "The run was cut short" in (tmp_path / "summary.md").read_text(encoding="utf-8")


def test_a_killed_worker_is_replaced_and_sigterm_leaves_none_behind():
    running = start_dsd(*FRAGILE, "--mutant", "hangs", "--workers", "1", "--hang-after", "10m")
    (first,) = wait_until(psutil.Process(running.pid).children)
    first.kill()
    second = wait_until(lambda: [c for c in psutil.Process(running.pid).children() if c != first])
    running.send_signal(signal.SIGTERM)
    output, errors = running.communicate()
    assert (running.returncode, json.loads(output)) == (143, [])
    assert "interrupted: 0 of 2 trials had ended" in errors
    wait_until(lambda: have_ended(second))
