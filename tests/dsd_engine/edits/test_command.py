"""`dsd mutants --edits`, in real processes, on a plug-in with an edit of each fate."""

import json
import os
import signal
import subprocess
import time

import psutil
import pytest

from dsd_engine import choices
from dsd_engine.edits.edit import edits_under
from tests.support import DSD_COMMAND, IMPORT_PATH, command_environment, run_dsd

CHECKER = """
import os

TABLE = (1, 2)
_, _ = TABLE


class Checker:
    def accepts(self, number):
        if number is None:
            return self.unused()
        if number == -1:
            os._exit(3)
        if number == -2:
            bytearray(1 << 33)
        while number == -3:
            pass
        if number == 0:
            return False
        if number == 1:
            return False
        return number < 9

    def unused(self):
        return True
"""
CALCULUS = """
import os
from dsd_harness import plugin
from checker import Checker

UNSAFE = int(os.environ.get("UNSAFE", 0))


def judge(checker, number):
    if not checker.accepts(number):
        return plugin.SKIPPED
    return plugin.violated("unsafe") if number == UNSAFE else plugin.HOLDS


class Numbers(plugin.Calculus):
    name = "numbers"
    rules = {"sound": Checker}
    safe = plugin.Property("safe", "No unsafe number is accepted.", judge)
    lax = plugin.Property("lax", "", lambda *case: judge(*case) if case[1] else plugin.SKIPPED)
    generators = [plugin.Generator("digits", lambda choices, _: [choices.below(10)], [safe, lax])]

    def encode(self, case):
        return {"number": case}

    def decode(self, data):
        return data["number"]

    def exhibit(self, toolchain, case, property_name):
        return plugin.Exhibit(())


NUMBERS = Numbers()
"""
UNNOTICED = "changed a verdict or result unnoticed"
# By the end of the edit's diff.
FATES = {
    "+ if number != 0:": ("killed", "safe"),
    "+ while number != -3:": ("killed", "no-hang"),
    "+ if number != -1:": ("killed", "no-worker-death"),
    "+ if number != -2:": ("killed", "no-worker-death"),
    "+ TABLE = (1,)": ("does not load", None),
    "< 9\n+ return False": ("no verdict", None),
    "- return True\n+ return False": ("never reached", None),
    "+ while number == -4:": ("changed nothing seen", None),
    "+ return number < 8": ("only stricter", None),
    "+ return number <= 9": (UNNOTICED, None),
}


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "checker.py").write_text(CHECKER)
    (tmp_path / "numbers_calculus.py").write_text(CALCULUS)
    (info := tmp_path / "numbers-1.0.dist-info").mkdir()
    (info / "METADATA").write_text("Name: numbers\nVersion: 1.0\n")
    entry = "[dsd_harness.calculi]\nnumbers = numbers_calculus:NUMBERS\n"
    (info / "entry_points.txt").write_text(entry)
    return tmp_path


def id_of(folder, diff):
    edits = edits_under([folder / "checker.py"])
    return next(each.id for each in edits if each.line_and_diff()[1].endswith(diff))


def arguments(folder, *diffs, path="checker.py"):
    chosen = [f"--mutant={id_of(folder, each)}" for each in diffs]
    common = ["--calculus", "numbers", "--time", "50ms", "--workers", "1"]
    return ["mutants", *common, "--edits", str(folder / path), *chosen]


def environment(folder):
    return {"PYTHONPATH": os.pathsep.join([IMPORT_PATH, str(folder)])}


def test_each_fate(folder):
    result = run_dsd(*arguments(folder, *FATES), "--out", folder / "out", **environment(folder))
    assert result.returncode == 1, result.stderr
    record = json.loads((folder / "out" / "edits.json").read_text())
    assert (record["format"], record["version"], record["complete"]) == ("dsd-edits", 1, True)
    by_id = {each["id"]: each for each in record["edits"]}
    rows = {diff: by_id[id_of(folder, diff)] for diff in FATES}
    assert {diff: (row["outcome"], row["killed_by"]) for diff, row in rows.items()} == FATES
    assert rows["+ if number != 0:"]["cases"] > 0
    assert rows["+ return number < 8"]["case"] == {"number": 8}
    assert rows["+ return number <= 9"]["case"] == {"number": 9}
    assert "checker.py:22" in result.stdout
    assert "safe: reject -> accept" in result.stdout
    assert result.stdout.endswith(f"4 of 10 edits were killed, and 4 survived; 1 {UNNOTICED}\n")
    assert (folder / "checker.py").read_text() == CHECKER
    assert not any(b"__edit__" in each.read_bytes() for each in folder.rglob("*.pyc"))


def test_a_stricter_edit_is_no_negative_verdict(folder):
    result = run_dsd(*arguments(folder, "+ return number < 8"), "--json", **environment(folder))
    assert result.returncode == 0
    assert [each["outcome"] for each in json.loads(result.stdout)] == ["only stricter"]


def test_only_the_chosen_property_can_kill(folder):
    chosen = [*arguments(folder, "+ if number != 0:"), "--property", "lax", "--json"]
    (edit,) = json.loads(run_dsd(*chosen, **environment(folder)).stdout)
    assert (edit["outcome"], edit["killed_by"]) == ("no verdict", None)


def test_a_module_that_the_harness_itself_imports_is_edited(folder):
    chosen = ["--edits", choices.__file__, "--mutant", "*:SeededChoices.pick:drop-operand:*"]
    result = run_dsd(*arguments(folder), *chosen, "--json", **environment(folder))
    assert "killed" in [each["outcome"] for each in json.loads(result.stdout)], result.stderr


def test_a_failing_control_stops_the_run(folder):
    result = run_dsd(*arguments(folder), UNSAFE="5", **environment(folder))
    assert (result.returncode, result.stdout) == (2, "")
    assert "the control, which has no edit, fails (safe)" in result.stderr


@pytest.mark.parametrize(
    ("path", "more", "message"),
    [
        ("missing.py", [], "missing.py: error: cannot read it"),
        ("broken.py", [], "broken.py:2:12: error: not valid Python"),
        ("unused.py", [], "never imports it"),
        ("numbers-1.0.dist-info", [], "no .py file"),
        ("checker.py", ["--part", "3/2"], "'3/2' is not a part"),
        ("checker.py", ["--property", "save"], "unknown property 'save'"),
        ("checker.py", ["--by-property"], "not on edits"),
        ("checker.py", ["--mutant", "nothing"], "no edit matches 'nothing'"),
    ],
)
def test_bad_input(folder, path, more, message):
    (folder / "broken.py").write_text("def f():\n    return (\n")
    (folder / "unused.py").write_text("def f(a):\n    return a + 1\n")
    result = run_dsd(*arguments(folder, path=path), *more, **environment(folder))
    assert result.returncode == 2
    assert message in result.stderr


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_keeps_what_is_done_and_leaves_no_orphan(folder, stop):
    # The second edit says that it has begun, and then waits.
    marker = folder / "waiting"
    waits = f"open({str(marker)!r}, 'w').close(); __import__('time').sleep(60)"
    (folder / "checker.py").write_text(CHECKER.replace("    pass", f"    {waits}"))
    chosen = arguments(folder, "+ if number != -1:", "+ while number != -3:")
    command = [*DSD_COMMAND, *chosen, "--out", folder / "out"]
    with subprocess.Popen(command, env=command_environment(**environment(folder))) as process:
        while not marker.exists() and process.poll() is None:
            time.sleep(0.02)
        children = psutil.Process(process.pid).children(recursive=True)
        process.send_signal(stop)
    assert process.returncode == 128 + stop
    assert children
    assert not any(each.is_running() for each in children)
    record = json.loads((folder / "out" / "edits.json").read_text())
    assert (record["planned"], len(record["edits"]), record["complete"]) == (2, 1, False)
