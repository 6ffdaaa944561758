"""What every companion calculus owes the harness."""

import json
import re
import zlib
from functools import partial

import pytest

from dsd_calculi.companion import Companion
from dsd_engine.choices import SeededChoices
from dsd_engine.explaining import make_finding
from dsd_engine.finding import Finding, load_finding, replay
from dsd_engine.search import Search
from dsd_engine.target import Target
from dsd_engine.trials import hunt
from dsd_harness.calculi import BUILT_IN, locate
from tests.support import ROOT, run_dsd

NAMES = [name for name, at in BUILT_IN.items() if at.startswith("dsd_calculi.")]
each_calculus = pytest.mark.parametrize("name", NAMES)

# Of each calculus's mutants, this many are also hunted and shrunk.
HUNTED = 5
PROGRAM_BUDGET = 20_000
# Of each shrinking step's variants, about this many are read back.
READ_BACK = 2


def real_mutants(name):
    return [each.name for each in Target(locate(name)).calculus.mutants() if not each.equivalent]


@each_calculus
def test_each_mutant_has_a_witness_that_fails_only_with_it(name):
    sound, mutants = Target(locate(name)), real_mutants(name)
    assert len(set(mutants)) == len(mutants) >= 14
    assert {path.stem for path in sound.calculus.witnesses.iterdir()} == set(mutants)
    for mutant in mutants:
        witness = load_finding(sound.calculus.witnesses / f"{mutant}.json")
        assert replay(witness, Target(sound.location, mutant=mutant)).status == "violated", mutant
        assert replay(witness, sound).status != "violated", mutant


@each_calculus
def test_the_search_kills_mutants_and_their_findings_replay(name):
    for mutant in sorted(real_mutants(name), key=lambda each: zlib.crc32(each.encode()))[:HUNTED]:
        target = Target(locate(name), mutant=mutant)
        _, found = hunt(target, 1, programs=PROGRAM_BUDGET)
        assert found is not None, mutant
        finding = make_finding(target, found)
        # A leak that was made from a broken lemma may need more code than that did.
        smallest = min(each.size for each in (finding, *finding.variants))
        assert smallest <= target.calculus.size(found.case)
        assert "Not laid out" not in finding.to_text()
        stored = Finding.from_json(json.loads(json.dumps(finding.to_json())))
        assert replay(stored, target).status == "violated", mutant


@each_calculus
def test_cases_are_valid_and_read_back_and_every_shrinking_step_runs(name):
    target = Target(locate(name))
    calculus, toolchain = target.calculus, target.toolchain
    for generator in calculus.generators:
        firsts = (
            next(iter(generator.generate(SeededChoices(1, i), toolchain)), None) for i in range(25)
        )
        cases = [case for case in firsts if case is not None]
        assert len(cases) > 10, generator.name
        for case in cases:
            assert calculus.why_invalid(case) is None
            data = json.loads(json.dumps(calculus.encode(case)))
            assert calculus.encode(calculus.decode(data)) == data
        # The shrinker would swallow a step's exception, so look for them here.
        for step in calculus.shrink_steps:
            # The kit's steps have thousands of variants of a companion's usual case.
            is_slow = isinstance(calculus, Companion) and isinstance(step, partial)
            variants = list(step(toolchain, min(cases, key=calculus.size) if is_slow else cases[0]))
            assert all(calculus.size(each) for each in variants)
            # A blind edit may leave the grammar, and a finding must never come to rest on one.
            for each in variants[:: 1 + len(variants) // READ_BACK]:
                if calculus.why_invalid(each) is None:
                    data = calculus.encode(each)
                    assert calculus.encode(calculus.decode(data)) == data


@each_calculus
def test_the_sound_rules_are_clean_and_mostly_conclusive(name):
    target = Target(locate(name))
    search = Search(target.calculus, target.toolchain)
    assert not any(search.try_seeded(1, index) for index in range(400))
    assert search.statistics.conclusive_pairs >= 0.7 * search.statistics.pairs > 0


@each_calculus
def test_results_do_not_depend_on_workers_or_string_hashes(name, tmp_path):
    job = ("fuzz", "--calculus", name, "--seed", "3", "--programs", "80", "--json")
    one = run_dsd(*job, "--workers", "1", PYTHONHASHSEED="1")
    two = run_dsd(*job, "--workers", "2", "--out", tmp_path / "run", PYTHONHASHSEED="2")
    assert json.loads(one.stdout)["counts"] == json.loads(two.stdout)["counts"]
    assert (tmp_path / "run" / "index.html").exists()


@pytest.mark.parametrize(
    "path", sorted(ROOT.glob("reports/findings/[cst]*-*.json")), ids=lambda p: p.stem
)
def test_a_checked_in_finding_fails_under_the_published_rules_only(path):
    finding = load_finding(path)
    location = locate(finding.calculus)
    assert replay(finding, Target(location, "published")).status == "violated"
    assert replay(finding, Target(location)).status != "violated"


def test_they_are_written_against_the_plug_in_interface_alone():
    text = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("dsd_calculi/**/*.py"))
    imported = set(re.findall(r"(?:from|import) (dsd_[\w.]+)", text))
    assert {name for name in imported if not name.startswith("dsd_calculi")} == {
        "dsd_engine.plugin"
    }
