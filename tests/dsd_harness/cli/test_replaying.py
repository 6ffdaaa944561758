import json
import sys

import pytest

from tests.support import DATA, ROOT, run_dsd, run_process


@pytest.fixture
def finding(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    leak = ("--mutant", "E4", "--property", "noninterference-bytecode")
    result = run_dsd("fuzz", *leak, "--seed", "1", "--programs", "3000", "--json")
    assert result.returncode == 1
    return tmp_path / json.loads(result.stdout)["findings"][0]["path"]


def test_a_finding_reproduces_under_its_own_rules_only(finding):
    again = run_dsd("replay", finding)
    assert again.returncode == 1
    assert "is violated (dsd, mutant E4)" in again.stdout
    assert "observer: L" in again.stdout
    mended = run_dsd("replay", finding, "--rules", "sound")
    assert (mended.returncode, mended.stdout[:15]) == (0, "not reproduced:")


def test_a_damaged_finding_gets_a_message(finding):
    good = json.loads(finding.read_text())
    for text, cause in [
        ("{", "not JSON"),
        ("[]", "no finding"),
        (json.dumps(good | {"version": 99}), "version 99"),
        (json.dumps(good | {"version": "1"}), "whole number"),
        (json.dumps(good | {"mutant": True}), "unknown mutant"),
        (json.dumps(good | {"case": {}}), "damaged"),
        (json.dumps(good | {"case": good["case"] | {"program": "class"}}), "(program):1:"),
        (json.dumps(good | {"case": good["case"] | {"method": "gone"}}), "no method 'gone'"),
    ]:
        finding.write_text(text)
        result = run_dsd("replay", finding)
        assert result.returncode == 2
        assert cause in result.stderr


def test_pytest_writes_a_finding_that_replays(tmp_path):
    test = f"{ROOT}/fuzz/test_noninterference.py::test_well_typed_ir_is_noninterferent"
    environment = {"DSD_MUTANT": "E4", "DSD_SEED": "1", "DSD_FINDINGS": str(tmp_path)}
    environment |= {"PYTEST_XDIST_WORKER_COUNT": "1", "DSD_PROFILE": "default"}
    result = run_process(
        sys.executable, "-m", "pytest", "-p", "no:cacheprovider", test, **environment
    )
    (path,) = tmp_path.glob("*.json")
    assert result.returncode == 1
    assert f"dsd replay {path}" in result.stdout
    again = run_dsd("replay", path)
    assert again.returncode == 1
    assert again.stdout.strip() in result.stdout
    # Other shards, with another seed, meet that very finding.
    environment |= {"PYTEST_XDIST_WORKER_COUNT": "3", "DSD_SEED": "2"}
    saved = f"{ROOT}/fuzz/test_saved_findings.py"
    # Without the closing summary, which repeats each failure in full where CI is set.
    command = (sys.executable, "-m", "pytest", "-p", "no:cacheprovider", "-q", "-rN")
    result = run_process(*command, test, saved, **environment)
    assert "4 failed" in result.stdout
    assert result.stdout.count(f"replay it with: dsd replay {path}") == 4
    del environment["DSD_MUTANT"]
    assert "1 passed" in run_process(*command, saved, **environment).stdout


def test_several_files_folders_and_campaigns_are_replayed_in_one_go(tmp_path):
    formats = DATA / "formats"
    chosen = (formats / "campaign-v1", formats / "findings-v1" / "talc-frames.json")
    count = 1 + len(list((formats / "campaign-v1" / "findings").iterdir()))
    result = run_dsd("replay", *chosen)
    assert (result.returncode, result.stdout.splitlines()[-1]) == (1, f"{count} reproduced")
    result = run_dsd("replay", tmp_path / "missing.json", *chosen, "--rules", "sound")
    last = f"1 could not be replayed, {count} not reproduced"
    assert (result.returncode, result.stdout.splitlines()[-1]) == (2, last)
    assert "there is no finding here" in run_dsd("replay", tmp_path).stderr
