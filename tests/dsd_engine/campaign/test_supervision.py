"""Whatever a case does to its worker, the campaign goes on and the case becomes a finding."""

import json
import time
from itertools import pairwise
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest

from dsd_engine.campaign import clock
from dsd_engine.campaign.store import read_record
from dsd_engine.choices import SeededChoices
from dsd_engine.finding import load_finding
from tests.campaigns import WITH_PLUGINS, fuzz, programs_saved, start_fuzz, wait_until
from tests.support import DATA, run_dsd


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
    assert json.loads(Path(finding["path"]).read_text())["case"]["number"] == 77
    assert run_dsd("replay", finding["path"], *patience, **WITH_PLUGINS).returncode == 1
    assert run_dsd("replay", finding["path"], "--rules", "sound", **WITH_PLUGINS).returncode == 0


def test_a_run_with_nothing_conclusive_fails_and_says_why():
    result, totals = fuzz("--calculus", "fragile", "--rules", "stalls", "--programs", 50)
    assert (result.returncode, totals["verdict"]) == (3, "no verdict")
    assert (
        "only 0 of 50 pairs were conclusive; 50 were wasted by: stuck: on purpose" in result.stderr
    )


def test_a_lone_surrogate_anywhere_in_a_plug_ins_text_is_kept(tmp_path):
    job = ("--calculus", "fragile", "--rules", "garbles", "--seed", 1, "--programs", PROGRAMS)
    result = run_dsd("fuzz", *map(str, job), "--out", tmp_path / "run", **WITH_PLUGINS)
    assert result.returncode == 1, result.stderr
    (path,) = (tmp_path / "run" / "findings").iterdir()
    assert load_finding(path).case["remark"] == "half \ud83d of a pair"
    assert "half \ufffd of a pair" in (tmp_path / "run" / "index.html").read_text(encoding="utf-8")
    assert run_dsd("replay", path, **WITH_PLUGINS).returncode == 1


def test_suspended_time_spends_no_budget(monkeypatch):
    moments = iter([0.0, 0.25, 3600.0, 3600.5])
    monkeypatch.setattr(clock, "time", SimpleNamespace(monotonic=lambda: next(moments)))
    awake = clock.AwakeClock()
    assert [awake.lap() for _ in range(3)] == [0.25, 1.0, 0.5]


def test_a_campaign_that_is_suspended_past_its_deadline_goes_on(tmp_path):
    running = start_fuzz("--calculus", "fragile", "--time", "3s", "--out", tmp_path / "run")
    wait_until(lambda: programs_saved(tmp_path / "run"))
    family = [psutil.Process(running.pid), *psutil.Process(running.pid).children()]
    for each in family:
        each.suspend()
    time.sleep(5)
    for each in family:
        each.resume()
    assert json.loads(running.communicate()[0])["incidents"] == []
    # The clock counts at most a second of any gap, so no step of the progress can hold the pause.
    moments = [point.seconds for point in read_record(tmp_path / "run").progress]
    assert max(later - earlier for earlier, later in pairwise(moments)) < 5


@pytest.mark.parametrize(
    ("rules", "source"),
    [("raises", "raise KeyError(number)"), ("trips-shrinking", "number.no_such_part")],
)
def test_a_crash_shows_its_file_line_and_traceback(tmp_path, monkeypatch, rules, source):
    monkeypatch.chdir(tmp_path)
    job = ("--calculus", "fragile", "--rules", rules, "--seed", "1", "--workers", "1")
    result = run_dsd("fuzz", *job, **WITH_PLUGINS)
    lines = (DATA / "plugins" / "fragile.py").read_text().split("\n")
    (number,) = [at for at, line in enumerate(lines, 1) if source in line]
    assert result.returncode == 1
    assert f"(fragile.py:{number})" in result.stdout
    assert f'fragile.py", line {number}' in result.stdout
    assert source in result.stdout
