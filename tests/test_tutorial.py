import re
import shlex
from pathlib import Path

from tests.support import ROOT, run_dsd


def test_the_commands_print_what_the_tutorial_shows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
    statuses = []
    for language, block in re.findall(r"^```(\w+)\n(.*?)^```", page, re.MULTILINE | re.DOTALL):
        if language == "dsd":
            Path("notes.dsd").write_text(block)
            continue
        for command, shown in re.findall(r"^\$ dsd (.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE):
            result = run_dsd(*shlex.split(command))
            printed = result.stderr + result.stdout
            pattern = ".*".join(map(re.escape, shown.split("...\n")))
            assert re.fullmatch(pattern, printed, re.DOTALL), f"dsd {command}\n{printed}"
            statuses.append(result.returncode)
    assert statuses == [1, 1, 0, 0, 0, 0]
