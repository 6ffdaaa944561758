"""Everything that a calculus is written against. `dsd_harness.plugin` publishes these names."""

from dsd_core.diagnostics import NOWHERE, Diagnostic, InputError, Place, SourceText
from dsd_core.labels.lattice import Domain, Lattice, parse_lattice
from dsd_core.limits import reserve_stack
from fuzz.engine.calculus import Calculus, Generator, Mutant, Property
from fuzz.engine.choices import Choices, SeededChoices
from fuzz.engine.exhibit import Comparison, Exhibit, Listing, Policy, Row
from fuzz.engine.files import FileSupport, RunReport
from fuzz.generators.lattices import any_lattice
from fuzz.shrinking.lattices import policy_of, smaller_lattices, standard_lattice
from oracles.verdict import HOLDS, SKIPPED, Verdict, inconclusive, violated

__all__ = [
    "HOLDS", "NOWHERE", "SKIPPED", "Calculus", "Choices", "Comparison", "Diagnostic", "Domain",
    "Exhibit", "FileSupport", "Generator", "InputError", "Lattice", "Listing", "Mutant", "Place",
    "Policy", "Property", "Row", "RunReport", "SeededChoices", "SourceText", "Verdict",
    "any_lattice", "inconclusive", "parse_lattice", "policy_of", "reserve_stack",
    "smaller_lattices", "standard_lattice", "violated",
]  # fmt: skip
