import pytest

import dsd_harness as dsd
from tests.dsd_reports.samples import campaign, errata, hostile_night, mutant, mutant_run, stored


def test_a_campaign_as_frames(tmp_path):
    loaded = dsd.load_campaign(str(stored(tmp_path, campaign(errata()))))
    assert (loaded.verdict, loaded.finished) == ("findings", True)
    findings = loaded.findings()
    assert findings["count"].sum() == 15
    ranked = sorted(errata(), key=lambda each: each.rank)
    assert list(findings["group"]) == [each.group for each in ranked]
    assert all((loaded.folder / path).is_file() for path in findings["path"])
    counts = loaded.counts().set_index(["group", "name"])["count"]
    assert (counts["total", "programs"], counts["premises", "call.pc"]) == (1000, 0)
    assert list(loaded.progress()["programs"]) == [500, 1000]


def test_an_empty_frame_has_the_same_columns_and_types(tmp_path):
    full = dsd.load_campaign(hostile_night(tmp_path / "full")).findings()
    empty = dsd.load_campaign(stored(tmp_path / "empty", campaign())).findings()
    assert (len(full), len(empty)) == (2, 0)
    assert dict(empty.dtypes) == dict(full.dtypes)


def test_mutants_as_a_frame(tmp_path):
    stored(tmp_path, mutants=mutant_run(mutant("a", "p"), mutant("b", None)))
    mutants = dsd.load_mutant_run(tmp_path).mutants()
    assert list(mutants["kind"]) == ["bug", "bug", "control"]
    assert list(mutants["as_expected"]) == [True, False, True]
    assert list(mutants["median_seconds"].isna()) == [False, True, True]


def test_a_trend_goes_by_date_and_tells_new_findings(tmp_path):
    late = stored(tmp_path / "late", campaign(errata(), started="2025-03-02T02:00:00+00:00"))
    early = stored(tmp_path / "early", campaign(errata()[:2]), mutant_run(mutant("a", "p")))
    trend = dsd.load_trend([late, early, late])
    assert list(trend["started"].dt.day) == [1, 2]
    assert list(trend["new_findings"]) == [2, 3]
    assert list(trend["mutants_killed"].fillna(-1)) == [1, -1]


def test_a_report_of_one_folder_or_none(tmp_path):
    folder = stored(tmp_path, campaign(progress=[]))
    assert "No findings" in dsd.write_report(str(folder)).read_text(encoding="utf-8")
    with pytest.raises(ValueError, match="at least one"):
        dsd.write_report([])


@pytest.mark.parametrize("load", ["load_campaign", "load_mutant_run", "load_trend"])
def test_an_empty_folder_is_an_input_error(tmp_path, load):
    with pytest.raises(dsd.InputError, match=tmp_path.name):
        getattr(dsd, load)(tmp_path)
