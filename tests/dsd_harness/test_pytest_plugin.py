"""A user's own suite, in a folder of its own."""

import re
import shlex
import sys
import tomllib
from pathlib import Path

import pytest

from tests.support import ROOT, run_dsd, run_process
from tests.uninstalled import write, write_sums

ONE_LINE = """
from dsd_harness.testing import calculus_tests
from sums import SUMS

test_mine = calculus_tests(SUMS, programs=100)
"""
BY_FIXTURE = """
import sums

def test_local(dsd_check, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    dsd_check(sums.Sums(), "secrecy", mutant="first-only")

def test_nothing_accepted(dsd_check):
    dsd_check("sums.py", "secrecy", rules="closed", programs=100)

def test_misspelt(dsd_check):
    dsd_check("sums.py", "secresy")
"""
UNRELATED = """
import sys

def test_little_is_loaded():
    assert not {"dsd_base", "dsd_engine", "hypothesis"} & sys.modules.keys()
    assert "dsd_harness.pytest_plugin" in sys.modules
"""


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("PROFILE", "RULES", "MUTANT", "CALCULUS", "FINDINGS"):
        monkeypatch.delenv(f"DSD_{name}", raising=False)
    monkeypatch.delenv("PYTEST_XDIST_WORKER_COUNT", raising=False)
    write_sums()


def run_pytest(*options, **environment):
    """The outcome of each test by its name, and all that was printed."""
    usual = {"DSD_SEED": "1", "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "CI": "true"}
    result = run_process(sys.executable, "-m", "pytest", "-rA", *options, **usual | environment)
    outcomes = re.findall(r"^(PASSED|FAILED) \S+::(\S+)", result.stdout, re.MULTILINE)
    return {name: outcome for outcome, name in outcomes}, result.stdout + result.stderr


def test_one_line_finds_saves_and_replays():
    write("test_mine.py", ONE_LINE)
    outcomes, output = run_pytest(DSD_MUTANT="first-only")
    assert outcomes == {
        "test_mine[secrecy-shard0]": "FAILED",
        "test_mine[real-module-shard0]": "PASSED",
    }
    (path,) = Path("dsd-findings").iterdir()
    hint = f"dsd replay {path} --calculus sums.py:SUMS"
    assert f"replay it with: {hint}\n" in output
    assert run_dsd(*shlex.split(hint)[1:]).returncode == 1

    saved = f"test_mine[saved-{path.name}]"
    outcomes, _ = run_pytest("-k", "saved", DSD_MUTANT="first-only", DSD_SEED="2")
    assert outcomes == {saved: "FAILED"}

    write("dsd-findings/damaged.json", "{")
    elsewhere = {"DSD_MUTANT": "first-only", "DSD_CALCULUS": "another"}
    outcomes, output = run_pytest(PYTEST_XDIST_WORKER_COUNT="2", **elsewhere)
    shards = [f"test_mine[{name}-shard{n}]" for name in ("secrecy", "real-module") for n in (0, 1)]
    assert outcomes.pop("test_mine[saved-damaged.json]") == "FAILED"
    assert outcomes == dict.fromkeys([saved, *shards], "PASSED")


def test_the_fixture_takes_any_instance_and_fails_without_a_verdict():
    write("test_mine.py", BY_FIXTURE)
    outcomes, output = run_pytest("-p", "dsd_harness.pytest_plugin", DSD_FINDINGS="kept")
    assert list(outcomes.values()) == ["FAILED"] * 3
    (path,) = Path("kept").iterdir()
    assert f"dsd replay {path} --calculus FILE.py:NAME" in output
    assert "no verdict on secrecy: " in output
    assert "unknown property 'secresy'" in output


def test_the_entry_point_loads_once_and_leaves_other_suites_alone():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    ((name, module),) = project["entry-points"]["pytest11"].items()
    write("entry-1.dist-info/METADATA", "Name: entry\nVersion: 1\n")
    write("entry-1.dist-info/entry_points.txt", f"[pytest11]\n{name} = {module}\n")
    write("test_unrelated.py", UNRELATED)
    environment = {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "", "DSD_SEED": "no", "DSD_PROFILE": "no"}
    for options in ((), ("-p", module)):
        outcomes, output = run_pytest("-p", "no:hypothesispytest", *options, **environment)
        assert outcomes == {"test_little_is_loaded": "PASSED"}, output
