import json
import re
import shlex

import pytest

import dsd_harness as dsd
from dsd_reports.folder import FILE_NAMES
from tests.dsd_reports.samples import campaign, errata, stored
from tests.support import run_dsd

ONE_MUTANT = ("mutants", "--mutant", "compiler.swap-arms", "--trials", "1", "--workers", "1")


def test_the_newest_night_is_reported_in_full_and_its_command_replays(tmp_path):
    new = stored(tmp_path / "new one", campaign(errata(), started="2025-03-02T02:00:00+00:00"))
    old = stored(tmp_path / "old", campaign())
    result = run_dsd("report", new, old)
    assert (result.returncode, result.stdout, result.stderr) == (0, f"{old / 'index.html'}\n", "")
    assert all((old / name).is_file() for name in FILE_NAMES)
    summary = (old / "summary.md").read_text(encoding="utf-8")
    assert summary.startswith("## 5 findings")
    assert "## Trend" in summary
    command = re.search(r"^dsd (replay .*)$", summary, re.MULTILINE)[1]
    assert run_dsd(*shlex.split(command)).returncode == 1


def test_mutants_join_a_campaign_and_are_not_overwritten(tmp_path):
    stored(tmp_path, campaign())
    result = run_dsd(*ONE_MUTANT, "--json", "--out", tmp_path)
    saved = (tmp_path / "mutants.json").read_text()
    assert result.returncode == 0
    assert json.loads(saved)["mutants"] == json.loads(result.stdout)
    page = (tmp_path / "index.html").read_text(encoding="utf-8")
    assert "<title>No findings, 1 of 1 mutant killed" in page
    again = run_dsd(*ONE_MUTANT, "--out", tmp_path)
    assert (again.returncode, again.stdout) == (2, "")
    assert "already holds" in again.stderr
    assert (tmp_path / "mutants.json").read_text() == saved


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["report", "missing"], "missing: error: cannot read the folder"),
        (["report", "site"], "nothing to report"),
        (["report", "night", "-o", "site/index.html"], "this is a file"),
        (["report", "night", "-o", "site"], "would overwrite"),
        ([*ONE_MUTANT, "--out", "site"], "would overwrite"),
        ([*ONE_MUTANT, "--out", "site/index.html/below"], "cannot write"),
    ],
)
def test_a_wrong_folder_is_refused(tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    stored(tmp_path / "night", campaign())
    (tmp_path / "site").mkdir()
    (tmp_path / "site" / "index.html").write_text("mine")
    result = run_dsd(*arguments)
    assert (result.returncode, result.stdout) == (2, "")
    assert message in result.stderr
    assert (tmp_path / "site" / "index.html").read_text() == "mine"


def test_folders_that_cannot_be_read_are_skipped_with_a_warning(tmp_path):
    good, damaged = (stored(tmp_path / name, campaign()) for name in ("good", "damaged"))
    (damaged / "campaign.sqlite").write_text("oops")
    (good / "mutants.json").write_text("{")
    (tmp_path / "empty").mkdir()
    result = run_dsd("report", good, damaged, tmp_path / "empty")
    assert (result.returncode, result.stdout) == (0, f"{good / 'index.html'}\n")
    assert result.stderr.count("warning: skipped") == 3
    assert "the campaign is damaged" in (good / "index.html").read_text(encoding="utf-8")
    assert (good / "summary.md").read_text(encoding="utf-8").count("Left out") == 3
    with pytest.raises(dsd.InputError):
        dsd.load_trend([good, damaged])
    with pytest.warns(UserWarning, match="skipped"):
        assert list(dsd.load_trend([good, damaged], skip_unreadable=True)["name"]) == ["good"]
