"""stackasm, plugged into the engine."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from dsd_calculi.stackasm import case as cases
from dsd_calculi.stackasm import features, properties
from dsd_calculi.stackasm.case import Case
from dsd_calculi.stackasm.exhibit import exhibit
from dsd_calculi.stackasm.files import Files
from dsd_calculi.stackasm.generators import regions, source, target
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
        self.generators = (
            Generator("well-typed source", source.well_typed_cases, _OF_SOURCE, 5),
            Generator("well-formed source", source.well_formed_cases, _OF_SOURCE, 2),
            Generator("well-typed code", target.well_typed_cases, _OF_CODE, 6),
            Generator("well-formed code", target.well_formed_cases, _OF_CODE, 1),
            Generator("declared regions", regions.declared_cases, _OF_CODE, 3),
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

    def all_features(self) -> Mapping[str, Sequence[str]]:
        return features.ALL_FEATURES


STACKASM = Stackasm()
