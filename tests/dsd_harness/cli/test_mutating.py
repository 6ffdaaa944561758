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
