"""Runs campaigns as real processes."""

import json
import os
import subprocess
import time
from pathlib import Path

from dsd_base.diagnostics import InputError
from dsd_engine.campaign.store import read_record
from tests.support import DATA, DSD_COMMAND, IMPORT_PATH, command_environment, run_dsd

WITH_PLUGINS = {"PYTHONPATH": os.pathsep.join([IMPORT_PATH, str(DATA / "plugins")])}


def fuzz(*arguments):
    """The process, and its JSON if it printed any."""
    result = run_dsd("fuzz", "--json", *map(str, arguments), **WITH_PLUGINS)
    assert "Traceback" not in result.stderr
    return result, json.loads(result.stdout) if result.stdout else None


def start_fuzz(*arguments):
    return subprocess.Popen(
        [*DSD_COMMAND, "fuzz", "--json", *map(str, arguments)],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        env=command_environment(**WITH_PLUGINS),
    )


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
