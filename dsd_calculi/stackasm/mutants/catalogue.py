"""Every mutant, in the order of the toolchain."""

from dsd_calculi.stackasm.mutants import execution, regions, source_rules, target_rules

MUTANTS = tuple(
    mutant
    for module in (source_rules, target_rules, regions, execution)
    for mutant in module.CATALOGUE.mutants
)
