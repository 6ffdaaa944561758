"""What the first release wrote, and what was written against it, still works.

The files in data/formats came from the release that first wrote their version, and never change.
"""

import inspect
import json
import os
import shutil
from importlib import import_module

import pytest

import dsd_harness as dsd
from tests.support import DATA, IMPORT_PATH, run_dsd

FORMATS = DATA / "formats"
WITH_PLUGIN = {"PYTHONPATH": os.pathsep.join([IMPORT_PATH, str(FORMATS / "plugin-v1")])}


@pytest.mark.parametrize("path", sorted(FORMATS.glob("findings-v1/*.json")), ids=lambda p: p.stem)
def test_a_finding_still_fails(path):
    result = run_dsd("replay", path)
    assert result.returncode == 1, result.stderr
    assert json.loads(path.read_text(encoding="utf-8"))["property"] in result.stdout


def test_a_campaign_and_a_mutant_run_get_a_report(tmp_path):
    folders = [shutil.copytree(FORMATS / n, tmp_path / n) for n in ("campaign-v1", "mutants-v1")]
    assert dsd.load_campaign(folders[0]).verdict == "findings"
    assert list(dsd.load_mutant_run(folders[1]).mutants()["killed"]) == [2, 0]
    assert "E4" in dsd.write_report(folders, out=tmp_path / "report").read_text(encoding="utf-8")


@pytest.mark.parametrize(("version", "rules"), [(1, "sound"), (3, "extended")])
def test_a_bundle_verifies(version, rules):
    result = dsd.verify(FORMATS / f"bundle-v{version}.json")
    assert (result.verdict, result.rules) == ("verified", rules)


def test_a_plug_in_is_searched_and_its_mutants_die():
    result = run_dsd("mutants", "--calculus", "tiny", "--trials", "1", "--json", **WITH_PLUGIN)
    killed = {each["name"]: each["killed"] for each in json.loads(result.stdout)}
    assert killed == {"first-term-only": 1, "forgets-outer-pc": 1, "control": 0}


def test_every_public_name_is_there_with_its_parameters_in_order():
    for module, names in json.loads((FORMATS / "api-v1.json").read_text()).items():
        for name, parameters in names.items():
            today = getattr(import_module(module), name)
            if parameters:
                assert list(inspect.signature(today).parameters)[: len(parameters)] == parameters
