"""Every mutant of DSD's toolchain. Importing a module registers its mutants."""

from dsd_fuzz.mutants import (  # noqa: F401
    beyond_the_small,
    compiler,
    control_flow,
    entailment,
    errata,
    expression_labels,
    extended_calls,
    extended_rules,
    inference,
    interpreters,
    ir_rules,
    outlook,
    premises,
    substitutions,
    translator,
    verifier,
)
from dsd_fuzz.mutants.parts import CATALOGUE, OF_EXTENDED

MUTANTS = tuple(sorted(CATALOGUE.mutants + OF_EXTENDED.mutants, key=lambda mutant: mutant.name))
