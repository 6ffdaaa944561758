"""Blame comes from the case and the toolchain, and findings are grouped by it."""

import json
from dataclasses import replace

import pytest

from benchmarks.culprits import culprits
from dsd_core.rules.assignments import Rules
from dsd_core.rules.inference import TypeSystem
from dsd_core.toolchain import Toolchain
from dsd_engine.explaining import make_finding
from dsd_engine.finding import Finding, load_finding
from dsd_engine.search import Search
from dsd_engine.target import Target
from dsd_engine.trials import hunt
from dsd_fuzz.calculus import DSD, LOCATION
from tests.campaigns import fuzz
from tests.support import run_dsd


def blame_of(name, rules=None):
    witness = load_finding(DSD.witnesses / f"{name}.json")
    target = Target(LOCATION, rules) if rules else Target(LOCATION, mutant=name)
    return DSD.blame(target.toolchain, DSD.decode(witness.case), witness.property), witness


def test_blame_names_what_nearly_every_mutant_changed():
    names = [each.name for each in DSD.mutants() if not each.equivalent]
    wrong = [n for n in names if not (blame := blame_of(n)[0]) or blame.rule not in culprits(n)]
    assert len(wrong) <= 0.05 * len(names), wrong


def test_each_erratum_is_told_from_the_others_when_all_five_are_in():
    blames = {name: blame_of(name, "published")[0] for name in ("E1", "E2", "E3", "E4", "E5")}
    assert all(blame.rule in culprits(name) for name, blame in blames.items())
    assert len({blame.key for blame in blames.values()}) == 5


def test_e1_blames_the_write_and_not_the_line_where_the_secret_arrives():
    blame, witness = blame_of("E1")
    lines = witness.case["program"].split("\n")
    assert [":=" in line for line in lines[blame.line - 2 : blame.line + 1]] == [False, True, True]


def test_a_bug_that_is_no_mutant_is_blamed_all_the_same():
    class Careless(Rules):
        def new(self, step, new, fixed):
            super().new(step, replace(new, arguments=new.arguments[:1] * len(new.arguments)), fixed)

    careless = TypeSystem(rules=Careless)
    search = Search(DSD, toolchain := Toolchain(careless, careless))
    found = next(filter(None, (search.try_seeded(1, index) for index in range(3000))))
    assert DSD.blame(toolchain, found.case, found.property).rule == "T-NEW"


@pytest.mark.parametrize("seed", [1, 2])
def test_the_demo_leads_with_a_leak_and_keeps_the_lemma(seed):
    target = Target(LOCATION, "published")
    _, found = hunt(target, seed, programs=500)
    finding = make_finding(target, found)
    assert (finding.is_leak, finding.exhibit.runs.left.leaks != ()) == (True, True)
    assert finding.first_seen_as.startswith(found.property)
    assert [each.property for each in finding.variants] == [found.property]
    assert Finding.from_json(json.loads(json.dumps(finding.to_json()))) == finding


def test_one_bug_is_one_finding_with_its_other_properties_as_variants(tmp_path):
    job = ("--mutant", "drop.assign.pc", "--seed", 1, "--programs", 150, "--workers", 1)
    (finding,) = fuzz(*job, "--out", tmp_path / "run")[1]["findings"]
    assert (finding["blame"], finding["leak"]) == ("T-ASSIGN", True)
    assert "sound-steps" in finding["variants"]
    assert finding["count"] > 1 + len(finding["variants"])
    mended = run_dsd("replay", finding["path"], "--rules", "sound")
    assert mended.returncode == 0
    assert "breaks assign.pc (T-ASSIGN)" in mended.stdout


def test_a_finding_is_not_mended_while_a_variant_fails(tmp_path):
    lead, variant = (load_finding(DSD.witnesses / f"{name}.json") for name in ("E2", "E1"))
    replace(lead, mutant="E1", variants=(variant,)).save(tmp_path / "both.json")
    result = run_dsd("replay", tmp_path / "both.json")
    assert (result.returncode, "blame: T-PUTF" in result.stdout) == (1, True)
