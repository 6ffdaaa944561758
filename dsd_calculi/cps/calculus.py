"""The secure CPS calculus, plugged into the engine."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from dsd_calculi.cps import features
from dsd_calculi.cps.case import Case, decode, encode, why_invalid
from dsd_calculi.cps.dimensions import dimensions
from dsd_calculi.cps.exhibit import exhibit
from dsd_calculi.cps.files import Files
from dsd_calculi.cps.generators.near_misses import Changes
from dsd_calculi.cps.generators.source import source_cases
from dsd_calculi.cps.generators.target import target_cases
from dsd_calculi.cps.generators.tuning import Mix
from dsd_calculi.cps.properties import FRONT_DOOR, OF_SOURCE, OF_TARGET
from dsd_calculi.cps.published import published
from dsd_calculi.cps.shrinking.names import canonical, shape
from dsd_calculi.cps.shrinking.size import size
from dsd_calculi.cps.shrinking.steps import STEPS
from dsd_calculi.cps.toolchain import Toolchain
from dsd_calculi.generating.near_misses import on_every_case
from dsd_engine.plugin import Calculus, Exhibit, Generator, Mutant


class Cps(Calculus[Toolchain, Case]):
    name = "cps"
    witnesses = Path(__file__).with_name("witnesses")

    def __init__(self) -> None:
        self.rules = {"sound": Toolchain, "published": published}
        self.files = Files()
        self.shrink_steps = STEPS
        changes = Changes(source_cases, target_cases)
        self.generators = (
            Generator("source", source_cases, OF_SOURCE, *Mix.SOURCE),
            Generator("target", target_cases, OF_TARGET, *Mix.TARGET),
            Generator(
                "near misses", changes.near_misses, on_every_case(OF_SOURCE), *Mix.NEAR_MISSES
            ),
            Generator("offers", changes.offers, (*OF_SOURCE, FRONT_DOOR), *Mix.OFFERS),
        )

    def mutants(self) -> Sequence[Mutant[Toolchain]]:
        from dsd_calculi.cps.mutants.catalogue import MUTANTS

        return MUTANTS

    def encode(self, case: Case) -> dict[str, Any]:
        return encode(case)

    def decode(self, data: dict[str, Any]) -> Case:
        return decode(data)

    def exhibit(self, toolchain: Toolchain, case: Case, property_name: str) -> Exhibit:
        return exhibit(toolchain, case, property_name)

    def why_invalid(self, case: Case) -> str | None:
        return why_invalid(case)

    def size(self, case: Case) -> tuple[int, ...]:
        return size(case)

    def canonical(self, case: Case) -> Case:
        return canonical(case)

    def shape(self, case: Case) -> str:
        return shape(case)

    def features(self, toolchain: Toolchain, case: Case) -> Iterable[tuple[str, str]]:
        return features.features(toolchain, case)

    def dimensions(self, case: Case) -> Mapping[str, int]:
        return dimensions(case)

    def all_features(self) -> Mapping[str, Sequence[str]]:
        return features.ALL_FEATURES


CPS = Cps()
