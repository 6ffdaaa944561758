"""TALC, plugged into the engine."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from dsd_calculi.generating.near_misses import on_every_case
from dsd_calculi.talc import case as cases
from dsd_calculi.talc import features, properties
from dsd_calculi.talc.case import Case
from dsd_calculi.talc.dimensions import dimensions
from dsd_calculi.talc.exhibit import exhibit
from dsd_calculi.talc.files import TalcFiles
from dsd_calculi.talc.generators.near_misses import Changes
from dsd_calculi.talc.generators.source import well_formed_cases, well_typed_cases
from dsd_calculi.talc.generators.target import assembly_cases
from dsd_calculi.talc.generators.tuning import Mix
from dsd_calculi.talc.published import published
from dsd_calculi.talc.shrinking import names, size
from dsd_calculi.talc.shrinking.steps import STEPS
from dsd_calculi.talc.toolchain import Toolchain
from dsd_engine.plugin import Calculus, Exhibit, Generator, Mutant


class Talc(Calculus[Toolchain, Case]):
    name = "talc"
    files = TalcFiles()
    witnesses = Path(__file__).with_name("witnesses")

    def __init__(self) -> None:
        self.rules = {"sound": Toolchain, "published": published}
        changes = Changes(well_typed_cases, assembly_cases, assembly_cases)
        self.generators = (
            Generator(
                "well-typed source", well_typed_cases, properties.OF_SOURCE, *Mix.TYPED_SOURCE
            ),
            Generator(
                "well-formed source", well_formed_cases, properties.OF_ANY_SOURCE, *Mix.ANY_SOURCE
            ),
            Generator("well-typed assembly", assembly_cases, properties.OF_TARGET, *Mix.ASSEMBLY),
            Generator(
                "near misses",
                changes.near_misses,
                on_every_case(properties.OF_SOURCE),
                *Mix.NEAR_MISSES,
            ),
            Generator(
                "offers",
                changes.offers,
                (*properties.OF_SOURCE, properties.FRONT_DOOR),
                *Mix.OFFERS,
            ),
        )
        self.shrink_steps = STEPS

    def mutants(self) -> Sequence[Mutant[Toolchain]]:
        from dsd_calculi.talc.mutants.catalogue import MUTANTS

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


TALC = Talc()
