import json

import pytest

from dsd_base.diagnostics import InputError
from dsd_reports.mutant_record import read_mutants, save_mutants
from tests.dsd_reports.samples import mutant, mutant_run, stored
from tests.support import DATA

RUN = mutant_run(mutant("a", "lockstep", None))


def test_a_run_reads_back_and_is_never_overwritten(tmp_path):
    stored(tmp_path, mutants=RUN)
    with pytest.raises(InputError, match="already holds"):
        save_mutants(mutant_run(), tmp_path)
    assert read_mutants(tmp_path) == RUN
    assert [path.name for path in tmp_path.iterdir()] == ["mutants.json"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("{", "", "not JSON"),
        ("dsd-mutants", "other", 'lacks "format"'),
        ('"version": 2', '"version": 3', "version 3"),
        ('"properties": []', '"properties": "all"', "'properties' cannot be 'all'"),
        ('"runs"', '"by_property": {"p": {"runs": []}}, "runs"', "has no runs"),
        ('"runs"', '"ruins"', "lacks 'runs'"),
        ('"runs"', '"runs": [], "rest"', "has no runs"),
        ('"seconds": 0.1', '"seconds": NaN', "NaN is no number"),
        ('"seed": 1', '"seed": Infinity', "Infinity is no number"),
        ('"versions": {}', '"versions": 3', "damaged"),
    ],
)
def test_damage_is_named(tmp_path, old, new, message):
    (tmp_path / "mutants.json").write_text(json.dumps(RUN.to_json()).replace(old, new, 1))
    with pytest.raises(InputError, match=f"mutants.json.*{message}"):
        read_mutants(tmp_path)


def test_a_version_1_run_opens_whole():
    mutant, control = read_mutants(DATA / "formats" / "mutants-v1").results
    assert (mutant.name, mutant.killed, control.name, control.killed) == ("E4", 2, "control", 0)
