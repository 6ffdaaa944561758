"""Follows docs/plugins.md, from an empty file to a shrunk leak and its mend."""

import re
import shlex
import sys

from tests.support import ROOT, run_dsd, run_process

PAGE = (ROOT / "docs" / "plugins.md").read_text(encoding="utf-8")


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", PAGE, re.DOTALL)


def test_a_reader_gets_the_leak_that_is_shown_and_then_a_green_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    syntax, faulty, machine, mended, mutant, suite = blocks("python")
    (tmp_path / "mine.py").write_text("\n\n".join([syntax, faulty, machine]))
    command, shown = blocks("console")[0].split("\n", 1)
    result = run_dsd(*shlex.split(command)[2:])
    assert result.returncode == 1
    assert shown in result.stdout

    (tmp_path / "mine.py").write_text("\n\n".join([syntax, mended, machine, mutant]))
    for line in blocks("sh")[0].splitlines():
        result = run_dsd(*shlex.split(line, comments=True)[1:])
        assert result.returncode == 0, result.stdout + result.stderr

    (tmp_path / "test_mine.py").write_text(suite)
    result = run_process(sys.executable, "-m", "pytest", "-q", PYTEST_XDIST_WORKER_COUNT="1")
    assert "2 passed" in result.stdout
