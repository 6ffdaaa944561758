"""The theorems again, under the extended rules, and what those promise beyond them."""

import pytest

from dsd_fuzz import properties as p
from dsd_fuzz.calculus import DSD
from dsd_harness.suites.environment import Override

MUTANTS = [each.name for each in DSD.mutants() if each.rules == "extended"]
THEOREMS = {
    p.SOUND_STEPS: 30,
    p.SOURCE_NONINTERFERENCE: 10,
    p.BYTECODE_NONINTERFERENCE: 5,
    p.CONSTRAINTS_HOLD: 10,
    p.TYPE_PRESERVATION: 10,
    p.SEMANTICS_PRESERVATION: 8,
    p.CERTIFICATES_VERIFY: 8,
    p.VERIFIED_STEPS: 4,
    p.SUMMARIES_COVER: 5,
    p.EXTENDS_SOUND: 10,
}


@pytest.mark.parametrize("theorem", THEOREMS, ids=lambda theorem: theorem.name)
def test_it_holds_under_the_extended_rules(for_all_cases, theorem):
    chosen = Override.read(DSD.name)
    if chosen.applies_to(DSD.name) and chosen.rules != "extended" and chosen.mutant not in MUTANTS:
        pytest.skip("DSD_RULES or DSD_MUTANT names other rules")
    for_all_cases(theorem, examples=THEOREMS[theorem], rules="extended")
