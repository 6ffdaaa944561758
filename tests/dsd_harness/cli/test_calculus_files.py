"""`--calculus FILE.py` and `--calculus MODULE:NAME`."""

import json
import os
import shlex
import sqlite3
import sys
from contextlib import closing
from pathlib import Path

import pytest

from dsd_engine.campaign.supervision import Terms, Workers
from dsd_engine.campaign.tasks import Batch
from dsd_engine.locations import ModuleFile
from dsd_engine.target import Target
from tests.support import IMPORT_PATH, run_dsd, run_process
from tests.uninstalled import write, write_sums

JOB = ("--seed", "1", "--programs", "30", "--workers", "1")
BUGGY = (*JOB, "--mutant", "first-only")
TELLS_OF_LOADING = "\nopen('loaded', 'w').close()\nprint('loading')\n"


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def fuzz(calculus, *options, **environment):
    # As the `dsd` script is run: without the current folder on the import path.
    command = (sys.executable, "-P", "-m", "dsd_harness", "fuzz", "--calculus", calculus, "--json")
    result = run_process(*command, *options, **environment)
    assert result.stdout, result.stderr
    return json.loads(result.stdout)


def test_a_finding_replays_by_its_hint_and_never_loads_code_by_itself():
    write_sums("my calculi/it's.py", ending=TELLS_OF_LOADING)
    found = run_dsd("fuzz", "--calculus", "my calculi/it's.py", *BUGGY)
    _, *hint = shlex.split(found.stdout.splitlines()[-1])
    assert hint[2:] == ["--calculus", "my calculi/it's.py"]
    again = run_dsd(*hint)
    assert (again.returncode, again.stdout.strip() in found.stdout) == (1, True)
    assert "| l + h\n" in again.stdout or "| m + h\n" in again.stdout

    Path("loaded").unlink()
    stored = json.loads(Path(hint[1]).read_text())
    write("installed.json", json.dumps(stored | {"calculus": "talc"}))
    write("file.json", json.dumps(stored | {"calculus": hint[3], "given_as": None}))
    write_sums(ending=TELLS_OF_LOADING)
    write("module.json", json.dumps(stored | {"calculus": "sums:SUMS", "given_as": None}))
    refused = run_dsd("replay", hint[1], "installed.json", "file.json", "module.json")
    assert refused.stdout.endswith("4 could not be replayed\n")
    assert refused.stderr.count("code that only a stored file names is never run") == 4
    assert f"add {shlex.join(hint[2:])}" in refused.stderr
    assert not Path("loaded").exists()


def test_a_campaign_resumes_only_with_its_calculus_and_notices_an_edited_neighbour():
    write("mine/rules.py", "LIMIT = 1\n")
    write_sums("mine/sums.py", ending=f"import rules\n{TELLS_OF_LOADING}")
    first = fuzz("mine/sums.py", *BUGGY, "--out", "run")
    (path,) = [each["path"] for each in first["findings"]]
    assert f"dsd replay {path} --calculus mine/sums.py" in Path("run/junit.xml").read_text()
    assert "--calculus ../mine/sums.py" in Path("run/index.html").read_text()

    Path("loaded").unlink()
    resume = ("fuzz", "--resume", "--out", "run")
    assert "if you trust that code, add --calculus mine/sums.py" in run_dsd(*resume).stderr
    other = write_sums("other.py", ending="SUMS.name = 'other'")
    assert "cannot go on with 'other'" in run_dsd(*resume, "--calculus", other).stderr
    with closing(sqlite3.connect("run/campaign.sqlite")) as database, database:
        database.execute("UPDATE campaign SET json = 'null' WHERE key = 'given_as'")
        database.execute("UPDATE campaign SET json = replace(json, '\"sums\"', '\"mine/sums.py\"')")
    assert "unknown calculus 'mine/sums.py'" in run_dsd(*resume).stderr
    with closing(sqlite3.connect("run/campaign.sqlite")) as database, database:
        database.execute("UPDATE campaign SET json = replace(json, 'mine/sums.py', 'sums')")
    assert not Path("loaded").exists()

    write("mine/rules.py", "LIMIT = 2\n")
    second = fuzz("mine.sums:SUMS", *resume[1:], "--workers", "1")
    assert [era["code"] for era in second["history"]] == [first["code"]] != [second["code"]]
    assert second["counts"]["earlier findings"] == {"still fails": 1}


@pytest.mark.parametrize(
    ("name", "given", "driver"),
    [
        ("json.py", "json:SUMS", "fast"),
        ("hypothesis.py", "hypothesis.py:SUMS", "hypothesis"),
    ],
)
def test_it_neither_hides_a_namesake_nor_is_hidden(name, given, driver):
    write_sums(name)
    totals = fuzz(given, *JOB, "--driver", driver)
    assert (totals["verdict"], totals["counts"]["holds"]["real-module"]) == ("clean", 30)


def test_its_neighbours_come_before_installed_copies_and_get_the_same_module():
    write("site/rules.py", "raise RuntimeError('a stale copy')")
    write("mine/rules.py", "from sums import Case")
    write_sums("mine/sums.py", ending="import rules\nassert rules.Case is Case\n")
    path = os.pathsep.join([IMPORT_PATH, "site"])
    assert fuzz("mine/sums.py", *JOB, PYTHONPATH=path)["verdict"] == "clean"


def test_a_cluster_worker_goes_on_to_a_calculus_whose_neighbours_have_the_same_names():
    with closing(Workers()) as workers:
        for folder in ("first", "second"):
            write(f"{folder}/rules.py", "")
            file = ModuleFile.at(write_sums(f"{folder}/sums.py", ending="import rules"))
            batch = Batch(Target(file.location("SUMS")), "fast", 1, 0, 5, 60)
            assert workers.supervise(batch, Terms()).statistics.programs == 5


def test_its_mutants_and_its_own_edits_are_killed():
    write_sums()
    job = ("mutants", "--calculus", "sums.py", "--workers", "1", "--trials", "1", "--time", "100ms")
    table = json.loads(run_dsd(*job, "--json").stdout)
    assert {each["name"]: each["killed"] for each in table} == {"first-only": 1, "control": 0}
    edits = ("--edits", "sums.py", "--mutant", "*accepts:comparison*", "--json")
    result = run_dsd(*job, *edits)
    assert "secrecy" in [each["killed_by"] for each in json.loads(result.stdout)], result.stderr


def test_check_run_and_compile_take_its_files():
    given = ("--calculus", write_sums())
    files = write("public.sum", "l m"), write("secret.sum", "l h"), write("other.txt", "")
    checked = run_dsd("check", *files, *given, "--sarif", "log.sarif")
    assert checked.stdout == "public.sum: accept\nsecret.sum: reject\nother.txt: malformed\n"
    assert "reads only files that end in .sum" in checked.stderr
    assert "sums.read" in Path("log.sarif").read_text()
    assert run_dsd("run", files[0], *given).stdout == "2\n"
    assert run_dsd("compile", files[0], *given).stdout == '["l", "m"]'


def test_a_file_that_does_not_load_is_bad_input():
    write("mine.py", "\nraise SystemExit('not today')")
    result = run_dsd("fuzz", "--calculus", "mine.py")
    assert result.returncode == 2
    assert result.stderr.startswith("mine.py:2:1: error: the calculus does not load: SystemExit")
