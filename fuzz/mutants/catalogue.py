"""Every mutant of DSD's toolchain. Importing a module registers its mutants."""

from fuzz.mutants import (  # noqa: F401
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
from fuzz.mutants.registry import REGISTERED, register

for _name, (_description, _fault) in errata.ERRATA.items():
    register(_name, _description, _fault)
register("published", "All five errata at once.", lambda _: errata.published())

MUTANTS = tuple(sorted(REGISTERED, key=lambda mutant: mutant.name))
