"""Ten times the program should cost a command at most 13 times the time and the memory."""

import os
import subprocess
import sys
from collections.abc import Collection
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.programs import FAMILIES

LIMIT = 13


def _cost(*arguments: str, may_be_rejected: bool) -> tuple[float, float]:
    """The CPU seconds and peak kilobytes of one whole process."""
    command = [sys.executable, "-m", "dsd_harness", *arguments]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in (0, may_be_rejected):
        raise subprocess.CalledProcessError(process.returncode, command)
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss


def report(names: Collection[str] = FAMILIES) -> None:
    """Start-up flatters the first step of each row, and hardly touches the second."""
    for family in names:
        make, sizes, commands, suffix, rejected = FAMILIES[family]
        with TemporaryDirectory() as folder:
            paths = [Path(folder, f"{size}{suffix}") for size in sizes]
            for size, path in zip(sizes, paths, strict=True):
                path.write_text(make(size))
            for command in commands:
                costs = [_cost(*command, str(path), may_be_rejected=rejected) for path in paths]
                times, memories = ([b[i] / a[i] for a, b in pairwise(costs)] for i in (0, 1))
                print(
                    f"{family:18} {' '.join(command):17} {costs[-1][0]:5.1f} s and"
                    f" {costs[-1][1] / 1000:4.0f} MB at {sizes[-1]:,};"
                    f" time x{times[0]:.1f} x{times[1]:.1f},"
                    f" memory x{memories[0]:.1f} x{memories[1]:.1f}"
                    + ("" if max(times + memories) <= LIMIT else f"  <-- over {LIMIT}"),
                    flush=True,
                )
