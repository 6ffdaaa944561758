"""Everything that a calculus is written against. `dsd_harness.plugin` publishes these names."""

from dsd_base.diagnostics import NOWHERE, Diagnostic, InputError, Place, SourceText
from dsd_base.lattice import Domain, Lattice, parse_lattice
from dsd_base.limits import reserve_stack
from dsd_engine.blame import Blame
from dsd_engine.calculus import Behaviour, Calculus, Generator, Mutant, Property
from dsd_engine.catalogue import Catalogue
from dsd_engine.choices import Choices, SeededChoices
from dsd_engine.exhibit import Comparison, Exhibit, Listing, Policy, Row
from dsd_engine.files import FileSupport, RunReport
from dsd_engine.kit.data_calculus import DataCalculus
from dsd_engine.kit.machine import Machine
from dsd_engine.kit.noninterference import Pair, Stuck
from dsd_engine.kit.size import structural_size
from dsd_engine.kit.spots import Spot, put, spots
from dsd_engine.random_lattices import any_lattice
from dsd_engine.runs import Change, Run, Runs, Step
from dsd_engine.sizes import Dimension, Sizes
from dsd_engine.smaller_lattices import policy_of, smaller_lattices, standard_lattice
from dsd_engine.tools.errors import ToolError
from dsd_engine.tools.tool import Tool
from dsd_engine.verdict import HOLDS, SKIPPED, Breach, Verdict, inconclusive, violated

__all__ = [
    "HOLDS", "NOWHERE", "SKIPPED", "Behaviour", "Blame", "Breach", "Calculus", "Catalogue",
    "Change", "Choices", "Comparison", "DataCalculus", "Diagnostic", "Dimension", "Domain",
    "Exhibit", "FileSupport", "Generator", "InputError", "Lattice", "Listing", "Machine", "Mutant",
    "Pair", "Place", "Policy", "Property", "Row", "Run", "RunReport", "Runs", "SeededChoices",
    "Sizes", "SourceText", "Spot", "Step", "Stuck", "Tool", "ToolError", "Verdict", "any_lattice",
    "inconclusive", "parse_lattice", "policy_of", "put", "reserve_stack", "smaller_lattices",
    "spots", "standard_lattice", "structural_size", "violated",
]  # fmt: skip
