"""Every mutant, the typing rules first."""

from importlib import import_module

from dsd_calculi.cps.mutants import CATALOGUE

# Mutants are listed as their modules load, and import statements would be sorted by name.
for _module in ("source_rules", "target_rules", "subtyping", "execution"):
    import_module(f"{__package__}.{_module}")

MUTANTS = tuple(CATALOGUE.mutants)
