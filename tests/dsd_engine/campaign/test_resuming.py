"""Nothing is lost, and nothing is counted twice."""

import json
import re
import shutil
import signal
from pathlib import Path

import psutil
import pytest

from dsd_engine.campaign.store import read_record
from tests.campaigns import (
    fuzz,
    have_ended,
    outcome,
    own_plugins,
    programs_saved,
    set_habit,
    start_fuzz,
    wait_until,
)
from tests.support import DATA

JOB = ("--mutant", "drop.write.pc", "--seed", 1, "--programs", 700)


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    result, totals = fuzz(*JOB, "--workers", 1, "--out", tmp_path_factory.mktemp("one") / "run")
    assert (result.returncode, totals["programs"]) == (1, 700)
    assert max(finding["count"] for finding in totals["findings"]) > 1
    return outcome(totals)


def test_kills_of_every_kind_change_nothing(tmp_path, undisturbed):
    folder, announced, saved = tmp_path / "run", set(), 0
    for number in (signal.SIGINT, signal.SIGKILL, signal.SIGTERM):
        running = start_fuzz(*JOB, "--workers", 1, "--out", folder, *["--resume"] * bool(saved))
        wait_until(lambda before=saved: programs_saved(folder) > before)
        wait_until(lambda: read_record(folder).groups)
        children = psutil.Process(running.pid).children()
        running.send_signal(number)
        errors = running.communicate()[1]
        assert running.returncode == (-number if number == signal.SIGKILL else 128 + number)
        wait_until(lambda children=children: have_ended(children))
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


def test_counts_from_other_code_are_history_and_findings_are_judged_again(tmp_path):
    environment, out = own_plugins(tmp_path / "code"), ("--out", tmp_path / "run")
    job = ("--calculus", "fragile", "--seed", 1, "--programs", 900, "--workers", 1)
    result, clean = fuzz(*job, *out, environment=environment)
    assert (result.returncode, clean["history"]) == (0, [])

    set_habit(tmp_path / "code", "raises")
    result, buggy = fuzz("--resume", *out, environment=environment)
    assert "the code under test has changed (fragile_habits.py)" in result.stderr
    assert (result.returncode, buggy["programs"]) == (1, 900)
    assert [(era["code"], era["programs"]) for era in buggy["history"]] == [(clean["code"], 900)]

    set_habit(tmp_path / "code", "mended at last")
    result, mended = fuzz("--resume", *out, environment=environment)
    assert (result.returncode, mended["findings"], mended["programs"]) == (0, [], 900)
    assert mended["counts"]["earlier findings"] == {"mended": 1}
    assert [era["findings"] for era in mended["history"]] == [0, 1]
    assert Path(buggy["findings"][0]["path"]).exists()
    assert "Earlier code" in (tmp_path / "run" / "index.html").read_text(encoding="utf-8")


def test_the_hypothesis_driver_counts_only_the_programs_that_it_tried(tmp_path):
    job = ("--calculus", "fragile", "--driver", "hypothesis", "--seed", 1, "--programs", 130)
    _, hurried = fuzz(*job, "--time", "1ms", "--workers", 1, "--out", tmp_path / "run")
    assert hurried["programs"] < 130
    _, whole = fuzz("--resume", "--time", "10m", "--out", tmp_path / "run")
    assert (whole["programs"], whole["cases"], whole["finished"]) == (130, 130, True)


def test_what_replay_names_is_judged_or_refused(tmp_path):
    folder, job = tmp_path / "saved", ("--calculus", "fragile", "--programs", 9, "--replay")
    folder.mkdir()
    other = shutil.copy(DATA / "formats" / "findings-v1" / "E1.json", folder)
    result, totals = fuzz(*job, folder)
    assert result.returncode == 0
    assert totals["counts"]["earlier findings"] == {"of calculus 'dsd', so not tried": 1}
    result, _ = fuzz(*job, other)
    assert result.returncode == 2
    assert "the finding is of calculus 'dsd', and not of 'fragile'" in result.stderr
    (folder / "cut.json").write_text("{")
    for path in (folder / "cut.json", folder):
        result, _ = fuzz(*job, path)
        assert (result.returncode, "cut.json:1:2: error" in result.stderr) == (2, True)


def test_earlier_findings_are_judged_however_short_the_time(tmp_path):
    saved = DATA / "formats" / "findings-v1"
    replays = [part for name in ("E1", "E3") for part in ("--replay", saved / f"{name}.json")]
    _, totals = fuzz(*replays, "--time", "1ms", "--workers", 1)
    assert totals["counts"]["earlier findings"] == {"mended": 2}
