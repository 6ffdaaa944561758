"""The solver's encoding as the thing under test, on DSD's programs."""

from collections.abc import Sequence
from typing import Any

from dsd_core.toolchain import Toolchain
from dsd_engine.calculus import Generator, Mutant, Property
from dsd_fuzz.calculus import AnyCase, Dsd
from dsd_fuzz.generators import bytecode, programs, sums
from dsd_fuzz.solver_programs import overriding_cases
from dsd_oracles.symbolic import fidelity

_PROPERTIES: tuple[Property[Any, Any], ...] = (
    Property(
        "runs-are-models",
        "Given a pair's inputs, the formula says how its runs end and whether they leak.",
        fidelity.runs_are_models,
        cases_per_program=2,
        breach="wrong result",
    ),
    Property(
        "models-are-runs",
        "A model is a valid pair whose runs finish, and they leak if it says so.",
        fidelity.models_are_runs,
        cases_per_program=1,
        breach="wrong result",
    ),
    Property(
        "no-false-proof",
        "A method with two runs that leak is never proved.",
        fidelity.no_false_proof,
        breach="wrong result",
    ),
)


class DsdSolver(Dsd):
    name = "dsd-solver"
    witnesses = None

    def __init__(self) -> None:
        super().__init__()
        self.rules, self.replay_only = {"sound": fidelity.WithEncoding}, ()
        self.generators = (
            Generator("well-formed source", programs.well_formed_cases, _PROPERTIES, 5),
            Generator("any bytecode", bytecode.any_bytecode_cases, _PROPERTIES, 2),
            Generator("well-typed source", programs.well_typed_cases, _PROPERTIES, 1),
            Generator("arithmetic", sums.sums_cases, _PROPERTIES[:1], 2),
            Generator("overriding", overriding_cases, _PROPERTIES, 2),
        )

    def mutants(self) -> Sequence[Mutant[Toolchain]]:
        from dsd_fuzz.mutants.encoding import CATALOGUE

        return CATALOGUE.mutants

    def blame(self, toolchain: Toolchain, case: AnyCase, property_name: str) -> None:
        """DSD's own rules are not in question."""

    def all_features(self) -> dict[str, Sequence[str]]:
        return {}


DSD_SOLVER = DsdSolver()
