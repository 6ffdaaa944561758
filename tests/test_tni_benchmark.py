"""Reads the original's figures, from stand-ins that print as its drivers do."""

import sys
from math import inf

import pytest

from benchmarks import tni


def driver(folder, flag, output):
    """It prints only if it is given the flag."""
    path = folder / "Driver"
    path.write_text(f"#!{sys.executable}\nimport sys\nif {flag!r} in sys.argv: print({output!r})\n")
    path.chmod(0o755)
    return path


@pytest.mark.parametrize(("printed", "mean"), [("0.53 (A)", 0.00053), ("---", inf)])
def test_a_row_of_the_stack_driver(tmp_path, printed, mean):
    row = rf"\row{{\IfcBugArithNoTaint}}{{700}}{{8\%}}{{{printed}}}{{19}}{{0.15}}{{0.02}}"
    path = driver(tmp_path, "--ifc-semantics=[IfcBugArithNoTaint]", row)
    measure = tni.original_stack(path, "arith-no-taint", 0, 2)
    assert (measure.mean_seconds, measure.tests) == (pytest.approx(mean), 1400)


@pytest.mark.parametrize(("times", "mean"), [("1000,5000", 0.003), ("", inf)])
def test_the_counters_of_the_register_driver(tmp_path, times, mean):
    counters = f"TestCounters {{run_c = 30, bugs_c = 2, disc_c = 12, times_c = [{times}], ...}}"
    measure = tni.original_register(driver(tmp_path, "--mutantno=7", counters), "", 7, 1)
    assert (measure.mean_seconds, measure.tests) == (pytest.approx(mean), 42)


def test_a_driver_that_gives_no_figures_or_is_missing_is_named(tmp_path):
    with pytest.raises(SystemExit, match="gave no figures"):
        tni.original_register(driver(tmp_path, "--mutantno=7", "+++ OK"), "", 7, 1)
    with pytest.raises(SystemExit, match=r"there is no .*stack"):
        tni.report(tmp_path, 1)
