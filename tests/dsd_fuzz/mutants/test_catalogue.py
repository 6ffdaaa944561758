"""Every mutant is a real bug, and the default search kills the quick ones within a budget."""

import re
import zlib
from collections import Counter

import pytest

from dsd_core.rules.premises import LIMITS, PREMISES
from dsd_engine.explaining import make_finding
from dsd_engine.finding import load_finding, replay
from dsd_engine.target import Target
from dsd_engine.trials import hunt
from dsd_fuzz.calculus import DSD, LOCATION
from tests.support import ROOT
from tests.witnesses import witnessed

REAL = [mutant.name for mutant in DSD.mutants() if mutant.equivalent is None]
EQUIVALENT = [mutant.name for mutant in DSD.mutants() if mutant.equivalent is not None]
RULES = {mutant.name: mutant.rules for mutant in DSD.mutants()}

# A few of each family, among them every kind of bug that a plain fuzzer is known to miss.
FAST = [
    "E2", "E3", "E4", "drop.assign.pc", "drop.write.owner", "drop.write.no-alias",
    "drop.new.domain", "drop.call.frame-fields", "drop.call.frame-variable", "drop.call.argument",
    "drop.assign.not-in-pc", "substitution.one-by-one", "obligations.loops-once",
    "facts.survive-assign", "entailment.join-is-a-choice", "label.drop-owner", "pc.drop-outer",
    "ir.jump-keeps-pc", "ir.temporaries-are-public", "compiler.swap-arms",
    "compiler.loop-never-ends", "bc2ir.putf-saves-nothing", "run.source.loop-runs-once",
    "run.bytecode.pop-keeps-value", "run.ir.top-is-bottom", "verifier.skip.edge.constraints",
    "postcondition-first-flow-only", "obligations-fixpoint-two-rounds", "fold-floor-division",
    "extended.drop.dispatch.callee-pc", "extended.drop.fdelta.pc", "extended.override.by-name",
    "extended.test.either-is-the-first", "extended.summary.no-overrides",
]  # fmt: skip
PROGRAM_BUDGET = 5000


def test_there_are_enough_and_each_premise_has_one():
    assert len(set(REAL)) == len(REAL) >= 80
    dropped = {name.removeprefix("extended.").replace("drop.", "") for name in REAL + EQUIVALENT}
    # That one is E1.
    assert set(PREMISES) - set(LIMITS) - dropped == {"write.no-cycle"}
    assert {path.stem for path in DSD.witnesses.iterdir()} == set(REAL)


@pytest.mark.parametrize("name", REAL)
def test_the_witness_fails_with_the_mutant_and_not_without(name):
    witness = load_finding(DSD.witnesses / f"{name}.json")
    assert replay(witness, Target(LOCATION, mutant=name)).status == "violated"
    assert replay(witness, Target(LOCATION, RULES[name])).status != "violated"


@pytest.mark.parametrize("name", FAST)
def test_the_default_search_kills_it_and_shrinks_the_case(name):
    target = Target(LOCATION, mutant=name)
    _, found = hunt(target, zlib.crc32(name.encode()), programs=PROGRAM_BUDGET)
    assert found is not None
    finding = make_finding(target, found)
    assert finding.property == found.property or finding.property.startswith("noninterference")
    assert finding.size[0] <= {"source": 6, "bytecode": 20}[finding.case["language"]]
    assert replay(finding, target).status == "violated"


@pytest.mark.parametrize("name", EQUIVALENT)
def test_an_equivalent_mutant_survives(name):
    assert hunt(Target(LOCATION, mutant=name), 1, programs=400)[1] is None


@pytest.mark.parametrize("name", ["E1", "E2", "E3", "E4", "E5"])
def test_each_erratum_has_a_finding_that_the_mended_rules_reject(name):
    finding = load_finding(ROOT / "reports" / "findings" / f"{name}.json")
    assert finding.mutant == name
    assert replay(finding, Target(LOCATION, mutant=name)).status == "violated"
    assert replay(finding, Target(LOCATION, "published")).status == "violated"
    assert replay(finding, Target(LOCATION)).status == "skipped"


@pytest.mark.parametrize("remark", ["overriding", "raising-fdelta", "raising-xdelta"])
def test_each_remark_of_the_outlook_has_a_leak_that_the_extended_rules_reject(remark):
    name = f"outlook.{remark}"
    finding = load_finding(ROOT / "reports" / "findings" / f"{name}.json")
    assert finding.is_leak
    assert replay(finding, Target(LOCATION, mutant=name)).status == "violated"
    assert replay(finding, Target(LOCATION, "extended")).status == "skipped"


@pytest.mark.parametrize(
    ("name", "breach"),
    [
        ("drop.assign.pc", "leak"),
        ("drop.method.postcondition", "broken postcondition"),
        ("compiler.swap-arms", "wrong result"),
        ("ir.drop.exit-pc", "disagreement"),
        ("drop.assign.not-in-pc", "broken lemma"),
    ],
)
def test_a_witness_is_told_by_what_it_shows(name, breach):
    assert witnessed(Target(LOCATION, mutant=name)) == breach


def test_the_docs_count_the_witnesses_as_the_command_does():
    counts = Counter(witnessed(Target(LOCATION, mutant=name)) for name in REAL)
    page = (ROOT / "docs" / "testing.md").read_text(encoding="utf-8")
    assert dict(re.findall(r"^\| `([a-z ]+)` \| (\d+) \|", page, re.M)) == {
        breach: str(count) for breach, count in counts.items()
    }
