"""Runs campaigns as real processes."""

import json
import os
import shutil
import subprocess
import time
from contextlib import suppress
from pathlib import Path

import psutil

from dsd_base.diagnostics import InputError
from dsd_engine.campaign.store import read_record
from tests.support import DATA, DSD_COMMAND, IMPORT_PATH, command_environment, run_dsd

WITH_PLUGINS = {"PYTHONPATH": os.pathsep.join([IMPORT_PATH, str(DATA / "plugins")])}


def own_plugins(folder):
    """The environment for a copy of the plug-ins that a test may edit."""
    shutil.copytree(DATA / "plugins", folder, ignore=shutil.ignore_patterns("__pycache__"))
    return {"PYTHONPATH": os.pathsep.join([IMPORT_PATH, str(folder)])}


def set_habit(folder, behaviour):
    (folder / "fragile_habits.py").write_text(f"SOUND = {behaviour!r}\n")


def fuzz(*arguments, environment=WITH_PLUGINS):
    """The process, and its JSON if it printed any."""
    result = run_dsd("fuzz", "--json", *map(str, arguments), **environment)
    assert "Traceback" not in result.stderr
    return result, json.loads(result.stdout) if result.stdout else None


def start_fuzz(*arguments):
    return start_dsd("fuzz", "--json", *arguments)


def start_dsd(*arguments):
    return subprocess.Popen(
        [*DSD_COMMAND, *map(str, arguments)],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        env=command_environment(**WITH_PLUGINS),
    )


def have_ended(processes):
    """An orphan that has ended stays a zombie where nothing adopts it."""
    _, left = psutil.wait_procs(processes, timeout=0)
    with suppress(psutil.NoSuchProcess):
        return all(each.status() == psutil.STATUS_ZOMBIE for each in left)


def wait_until(condition):
    """The bound only keeps a broken test from hanging."""
    for _ in range(2400):
        if result := condition():
            return result
        time.sleep(0.05)
    raise AssertionError("it never happened")


def programs_saved(folder):
    try:
        return read_record(folder).statistics.programs
    except InputError:
        return 0


def outcome(totals):
    """All that must not depend on workers, kills or clusters."""
    findings = [(Path(f["path"]).read_text(), f["count"]) for f in totals["findings"]]
    return totals["programs"], totals["conclusive_pairs"], totals["counts"], findings
