"""Nothing is lost, and nothing is counted twice."""

import json
import re
import signal

import psutil
import pytest

from dsd_engine.campaign.store import read_record
from tests.campaigns import fuzz, outcome, programs_saved, start_fuzz, wait_until

JOB = ("--mutant", "drop.write.pc", "--seed", 1, "--programs", 600)


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    result, totals = fuzz(*JOB, "--workers", 1, "--out", tmp_path_factory.mktemp("one") / "run")
    assert (result.returncode, totals["programs"]) == (1, 600)
    assert max(finding["count"] for finding in totals["findings"]) > 1
    return outcome(totals)


def test_kills_of_every_kind_change_nothing(tmp_path, undisturbed):
    folder, announced, saved = tmp_path / "run", set(), 0
    for number in (signal.SIGKILL, signal.SIGINT, signal.SIGTERM):
        running = start_fuzz(*JOB, "--workers", 1, "--out", folder, *["--resume"] * bool(saved))
        wait_until(lambda before=saved: programs_saved(folder) > before)
        children = psutil.Process(running.pid).children()
        running.send_signal(number)
        errors = running.communicate()[1]
        assert running.returncode == (-number if number == signal.SIGKILL else 128 + number)
        assert not psutil.wait_procs(children, timeout=60)[1] or all(
            child.status() == psutil.STATUS_ZOMBIE for child in children if child.is_running()
        )
        announced |= set(re.findall(r"^finding: \S+ in (.*)$", errors, re.MULTILINE))
        assert not read_record(folder).finished
        saved = programs_saved(folder)
    for path in (folder / "findings").iterdir():
        path.unlink()
    result, totals = fuzz("--resume", "--out", folder, "--workers", 3)
    assert result.returncode == 1
    assert outcome(totals) == undisturbed
    assert announced
    assert announced <= {finding["path"] for finding in totals["findings"]}
    assert (folder / "index.html").exists()


def test_a_worker_killed_from_outside_is_replaced_and_blames_no_case(tmp_path, undisturbed):
    running = start_fuzz(*JOB, "--workers", 2, "--out", tmp_path / "run")
    wait_until(lambda: programs_saved(tmp_path / "run"))
    psutil.Process(running.pid).children()[0].kill()
    output, errors = running.communicate()
    assert outcome(json.loads(output)) == undisturbed
    assert "note: a worker was killed by signal 9" in errors


def test_the_first_finding_does_not_depend_on_the_workers(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    one, three = (outcome(fuzz(*JOB, "--workers", workers)[1]) for workers in (1, 3))
    assert one == three
    assert len(one[3]) == 1


def test_resuming_spends_only_what_is_left_of_the_time(tmp_path):
    _, first = fuzz("--calculus", "fragile", "--time", "1s", "--out", tmp_path / "run")
    _, again = fuzz("--resume", "--out", tmp_path / "run")
    assert (again["programs"], again["seconds"]) == (first["programs"], first["seconds"])
    _, longer = fuzz("--resume", "--out", tmp_path / "run", "--time", f"{first['seconds'] + 1}s")
    assert longer["programs"] > first["programs"]


def test_each_night_is_new_and_first_replays_the_last(tmp_path):
    job = ("--calculus", "fragile", "--rules", "raises")
    _, monday = fuzz(*job, "--programs", 4000, "--out", tmp_path / "monday")
    result, tuesday = fuzz(*job, "--programs", 1, "--out", tmp_path / "tuesday")
    assert monday["seed"] != tuesday["seed"]
    assert result.returncode == 1
    assert tuesday["counts"]["earlier findings"] == {"still fails": 1}
    assert all(group.inherited for group in read_record(tmp_path / "tuesday").groups.values())
    result, mended = fuzz("--calculus", "fragile", "--programs", 9, "--replay", tmp_path / "monday")
    assert (result.returncode, mended["counts"]["earlier findings"]) == (0, {"mended": 1})
