"""The secure CPS calculus, plugged into the engine."""

from pathlib import Path

from dsd_calculi.companion import Companion
from dsd_calculi.cps.case import Case, decode, encode, why_invalid
from dsd_calculi.cps.dimensions import dimensions
from dsd_calculi.cps.exhibit import exhibit
from dsd_calculi.cps.features import ALL_FEATURES, features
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
from dsd_engine.plugin import Generator


class Cps(Companion[Toolchain, Case]):
    name = "cps"
    files = Files()
    witnesses = Path(__file__).with_name("witnesses")
    shrink_steps = STEPS
    listed_features = ALL_FEATURES
    mutants_in = ("source_rules", "target_rules", "subtyping", "execution")

    encode = staticmethod(encode)
    decode = staticmethod(decode)
    why_invalid = staticmethod(why_invalid)
    exhibit = staticmethod(exhibit)
    size = staticmethod(size)
    canonical = staticmethod(canonical)
    shape = staticmethod(shape)
    features = staticmethod(features)
    dimensions = staticmethod(dimensions)

    def __init__(self) -> None:
        self.rules = {"sound": Toolchain, "published": published}
        super().__init__()
        changes = Changes(source_cases, target_cases)
        self.generators = (
            Generator("source", source_cases, OF_SOURCE, *Mix.SOURCE),
            Generator("target", target_cases, OF_TARGET, *Mix.TARGET),
            Generator(
                "near misses", changes.near_misses, on_every_case(OF_SOURCE), *Mix.NEAR_MISSES
            ),
            Generator("offers", changes.offers, (*OF_SOURCE, FRONT_DOOR), *Mix.OFFERS),
        )


CPS = Cps()
