"""The example plug-in, installed as a package of its own, gets the whole harness."""

import json
import os
import re
import shutil
import sys

import pytest

import dsd_harness.plugin
from tests.support import EXAMPLES, IMPORT_PATH, ROOT, run_dsd, run_process


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plugin")
    source = shutil.copytree(EXAMPLES / "plugin", folder / "source")
    offline = ("--no-deps", "--no-index", "--no-build-isolation")
    result = run_process(
        sys.executable, "-m", "pip", "install", *offline, "--target", folder / "site", source
    )
    assert result.returncode == 0, result.stderr
    return {"PYTHONPATH": os.pathsep.join([IMPORT_PATH, str(folder / "site")])}


@pytest.mark.parametrize("driver", ["fast", "hypothesis"])
def test_its_sound_rules_are_clean_on_both_drivers(installed, driver):
    job = ("--calculus", "tiny", "--driver", driver, "--seed", "1", "--programs", "100", "--json")
    totals = json.loads(run_dsd("fuzz", *job, **installed).stdout)
    assert totals["verdict"] == "clean"
    assert totals["conclusive_pairs"] >= 390


def test_it_gets_campaigns_shrinking_replay_and_a_report(installed, tmp_path):
    job = ("--calculus", "tiny", "--mutant", "first-term-only", "--seed", "1", "--programs", "60")
    result = run_dsd("fuzz", *job, "--out", tmp_path / "run", "--json", **installed)
    smallest = json.loads(result.stdout)["findings"][0]["path"]
    again = run_dsd("replay", smallest, **installed)
    assert (result.returncode, again.returncode) == (1, 1)
    assert re.search(r":\n> +1 \| Assign\([lm], \[[01lm], [hk]\]\)\n\n", again.stdout)
    assert run_dsd("replay", smallest, "--rules", "sound", **installed).returncode == 0
    assert "first-term-only" in (tmp_path / "run" / "index.html").read_text()
    assert "unknown calculus 'tiny'" in run_dsd("replay", smallest).stderr


def test_it_gets_a_mutant_table(installed):
    result = run_dsd("mutants", "--calculus", "tiny", "--trials", "2", "--json", **installed)
    killed = {each["name"]: each["killed"] for each in json.loads(result.stdout)}
    assert killed == {"first-term-only": 2, "forgets-outer-pc": 2, "control": 0}


def test_pytest_covers_it(installed):
    command = (
        "-m",
        "pytest",
        "-p",
        "no:cacheprovider",
        ROOT / "fuzz" / "test_calculi.py",
        "-k",
        "tiny",
    )
    result = run_process(
        sys.executable, *command, PYTEST_XDIST_WORKER_COUNT="1", DSD_PROFILE="default", **installed
    )
    assert "1 passed" in result.stdout


def test_a_plug_in_that_does_not_load_is_named(tmp_path):
    (metadata := tmp_path / "broken-1.dist-info").mkdir()
    (metadata / "METADATA").write_text("Name: broken\nVersion: 1\n")
    (metadata / "entry_points.txt").write_text("[dsd_harness.calculi]\nbroken = nowhere:THING\n")
    result = run_dsd(
        "fuzz", "--calculus", "broken", PYTHONPATH=f"{IMPORT_PATH}{os.pathsep}{tmp_path}"
    )
    assert result.returncode == 2
    assert "calculus 'broken' (nowhere:THING): error: it does not load" in result.stderr


def test_every_public_name_is_documented():
    page = (ROOT / "docs" / "plugins.md").read_text(encoding="utf-8")
    assert [name for name in dsd_harness.plugin.__all__ if f"`{name}" not in page] == []
