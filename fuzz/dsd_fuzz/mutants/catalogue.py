"""Every mutant of DSD's toolchain. Importing a module registers its mutants."""

from dsd_fuzz.mutants import (  # noqa: F401
    beyond_the_small,
    compiler,
    control_flow,
    entailment,
    errata,
    expression_labels,
    inference,
    interpreters,
    ir_rules,
    premises,
    substitutions,
    translator,
    verifier,
)
from dsd_fuzz.mutants.parts import CATALOGUE

MUTANTS = tuple(sorted(CATALOGUE.mutants, key=lambda mutant: mutant.name))
