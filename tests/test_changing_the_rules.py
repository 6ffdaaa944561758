"""The manual's example of a changed rule, as it is printed there."""

import re

from tests.support import ROOT, run_dsd


def test_the_search_finds_what_is_wrong_with_the_example(tmp_path, monkeypatch):
    page = (ROOT / "docs" / "changing-the-rules.md").read_text(encoding="utf-8")
    (tmp_path / "mine.py").write_text(re.search(r"```python\n(.*?)```", page, re.S)[1])
    monkeypatch.chdir(tmp_path)
    done = run_dsd("fuzz", "--calculus", "mine.py:MINE", "--seed", "1", "--workers", "1")
    assert done.returncode == 1, done.stderr
    assert "||" in done.stdout
