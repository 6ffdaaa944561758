"""What docs/cps.md claims of the witnesses and the findings."""

import re
from collections import Counter

from dsd_calculi.cps.calculus import CPS
from dsd_calculi.cps.shrinking.size import terms
from dsd_engine.finding import load_finding, replay
from dsd_engine.target import Target
from dsd_harness.calculi import locate
from tests.support import ROOT
from tests.witnesses import witnessed

COUNTS = {"leak": 45, "wrong result": 9, "disagreement": 5, "broken lemma": 5}


def test_the_witnesses_show_what_the_manual_counts():
    real = [each.name for each in CPS.mutants() if not each.equivalent]
    assert Counter(witnessed(Target(locate("cps"), mutant=name)) for name in real) == COUNTS
    manual = (ROOT / "docs" / "cps.md").read_text(encoding="utf-8")
    assert [int(count) for count in re.findall(r"\| (\d+) \|", manual)] == list(COUNTS.values())


def test_the_call_result_finding_has_only_forms_whose_rules_are_printed():
    finding = load_finding(ROOT / "reports" / "findings" / "cps-call-result.json")
    program = CPS.decode(finding.case).program
    assert {type(node).__name__ for node in terms(program)} == {"Variable", "Function", "Apply"}
    assert "TE6.pc" in replay(finding, Target(locate("cps"), "published")).reason
    assert {error.premise for error in CPS.rules["sound"]().errors(program)} == {"call.result"}
