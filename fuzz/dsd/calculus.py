"""DSD, plugged into the engine."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from dsd_core.toolchain import Toolchain
from fuzz.dsd import codec, coverage, properties
from fuzz.dsd.exhibit import exhibit
from fuzz.engine.calculus import Calculus, Generator, Mutant
from fuzz.engine.exhibit import Exhibit
from fuzz.generators import assumptions, bytecode, programs
from fuzz.mutants import errata
from fuzz.shrinking import canonical, size
from fuzz.shrinking.steps import STEPS
from oracles.case import Case, why_invalid

LOCATION = "fuzz.dsd.calculus:DSD"

_OF_ANY_SOURCE = (*properties.OF_SOURCE, *properties.OF_STEPS, *properties.OF_EXPRESSIONS)
_OF_ANY_BYTECODE = (*properties.OF_BYTECODE, *properties.OF_STEPS, properties.CONFLUENCE_STACKS)


class Dsd(Calculus[Toolchain, Case]):
    name = "dsd"
    witnesses = Path(errata.__file__).with_name("witnesses")

    def __init__(self) -> None:
        self.rules = {"sound": Toolchain, "published": errata.published}
        self.shrink_steps = STEPS
        with_stacks = (properties.SEMANTICS_PRESERVATION, properties.ABSTRACT_STACKS)
        untyped = (properties.SEMANTICS_PRESERVATION, *properties.OF_EXPRESSIONS)
        self.generators = (
            Generator("well-typed source", programs.well_typed_cases, _OF_ANY_SOURCE, 20),
            Generator("well-formed source", programs.well_formed_cases, untyped, 8),
            Generator("well-typed bytecode", bytecode.typed_bytecode_cases, _OF_ANY_BYTECODE, 6),
            Generator("any bytecode", bytecode.any_bytecode_cases, with_stacks, 6),
            Generator("assumptions", assumptions.assumption_cases, (properties.LABEL_ORDER,), 5),
        )

    def mutants(self) -> Sequence[Mutant[Toolchain]]:
        from fuzz.mutants.catalogue import MUTANTS

        return MUTANTS

    def encode(self, case: Case) -> dict[str, Any]:
        return codec.encode(case)

    def decode(self, data: dict[str, Any]) -> Case:
        return codec.decode(data)

    def exhibit(self, toolchain: Toolchain, case: Case, property_name: str) -> Exhibit:
        return exhibit(toolchain, case, property_name)

    def why_invalid(self, case: Case) -> str | None:
        return why_invalid(case)

    def size(self, case: Case) -> tuple[int, ...]:
        return size.size(case)

    def canonical(self, case: Case) -> Case:
        return canonical.canonical(case)

    def shape(self, case: Case) -> str:
        return canonical.shape(case)

    def features(self, toolchain: Toolchain, case: Case) -> Iterable[tuple[str, str]]:
        return coverage.features(toolchain, case)

    def all_features(self) -> Mapping[str, Sequence[str]]:
        return coverage.ALL_FEATURES


DSD = Dsd()
