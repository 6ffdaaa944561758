"""stackasm, plugged into the engine."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from dsd_calculi.generating.near_misses import on_every_case
from dsd_calculi.stackasm import case as cases
from dsd_calculi.stackasm import features, properties
from dsd_calculi.stackasm.case import Case
from dsd_calculi.stackasm.dimensions import dimensions
from dsd_calculi.stackasm.exhibit import exhibit
from dsd_calculi.stackasm.files import Files
from dsd_calculi.stackasm.generators import regions, source, target
from dsd_calculi.stackasm.generators.near_misses import Changes
from dsd_calculi.stackasm.generators.tuning import Mix
from dsd_calculi.stackasm.published import published
from dsd_calculi.stackasm.shrinking import names, size
from dsd_calculi.stackasm.shrinking.steps import STEPS
from dsd_calculi.stackasm.toolchain import Toolchain
from dsd_engine.plugin import Calculus, Exhibit, Generator, Mutant

_OF_CODE = (properties.TARGET_NONINTERFERENCE, *properties.OF_REGIONS)
_OF_SOURCE = (
    properties.SOURCE_NONINTERFERENCE,
    properties.SEMANTICS_PRESERVATION,
    *_OF_CODE,
    properties.TYPE_PRESERVATION,
)


class Stackasm(Calculus[Toolchain, Case]):
    name = "stackasm"
    witnesses = Path(__file__).with_name("witnesses")

    def __init__(self) -> None:
        self.rules = {"sound": Toolchain, "published": published}
        self.files = Files()
        self.shrink_steps = STEPS
        typed = (source.well_typed_cases, target.well_typed_cases)
        changes = Changes(*typed, *typed, regions.declared_cases)
        self.generators = (
            Generator("well-typed source", source.well_typed_cases, _OF_SOURCE, *Mix.TYPED_SOURCE),
            Generator("well-formed source", source.well_formed_cases, _OF_SOURCE, *Mix.ANY_SOURCE),
            Generator("well-typed code", target.well_typed_cases, _OF_CODE, *Mix.TYPED_CODE),
            Generator("well-formed code", target.well_formed_cases, _OF_CODE, *Mix.ANY_CODE),
            Generator("declared regions", regions.declared_cases, _OF_CODE, *Mix.DECLARED_REGIONS),
            Generator(
                "forged regions", regions.forged_cases, on_every_case(_OF_CODE), *Mix.FORGED_REGIONS
            ),
            Generator(
                "near misses", changes.near_misses, on_every_case(_OF_SOURCE), *Mix.NEAR_MISSES
            ),
            Generator("offers", changes.offers, (*_OF_SOURCE, properties.FRONT_DOOR), *Mix.OFFERS),
        )

    def mutants(self) -> Sequence[Mutant[Toolchain]]:
        from dsd_calculi.stackasm.mutants.catalogue import MUTANTS

        return MUTANTS

    def encode(self, case: Case) -> dict[str, Any]:
        return cases.encode(case)

    def decode(self, data: dict[str, Any]) -> Case:
        return cases.decode(data)

    def exhibit(self, toolchain: Toolchain, case: Case, property_name: str) -> Exhibit:
        return exhibit(toolchain, case, property_name)

    def why_invalid(self, case: Case) -> str | None:
        return cases.why_invalid(case)

    def size(self, case: Case) -> tuple[int, ...]:
        return size.size(case)

    def canonical(self, case: Case) -> Case:
        return names.canonical(case)

    def shape(self, case: Case) -> str:
        return names.shape(case)

    def features(self, toolchain: Toolchain, case: Case) -> Iterable[tuple[str, str]]:
        return features.features(toolchain, case)

    def dimensions(self, case: Case) -> Mapping[str, int]:
        return dimensions(case)

    def all_features(self) -> Mapping[str, Sequence[str]]:
        return features.ALL_FEATURES


STACKASM = Stackasm()
