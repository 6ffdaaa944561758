"""stackasm, plugged into the engine."""

from pathlib import Path

from dsd_calculi.companion import Companion
from dsd_calculi.generating.near_misses import on_every_case
from dsd_calculi.stackasm import properties
from dsd_calculi.stackasm.case import Case, decode, encode, why_invalid
from dsd_calculi.stackasm.dimensions import dimensions
from dsd_calculi.stackasm.exhibit import exhibit
from dsd_calculi.stackasm.features import ALL_FEATURES, features
from dsd_calculi.stackasm.files import Files
from dsd_calculi.stackasm.generators import regions, source, target
from dsd_calculi.stackasm.generators.near_misses import Changes
from dsd_calculi.stackasm.generators.tuning import Mix
from dsd_calculi.stackasm.published import published
from dsd_calculi.stackasm.shrinking.names import canonical, shape
from dsd_calculi.stackasm.shrinking.size import size
from dsd_calculi.stackasm.shrinking.steps import remove_instructions, simplify_commands
from dsd_calculi.stackasm.toolchain import Toolchain
from dsd_engine.plugin import Generator

_OF_CODE = (properties.TARGET_NONINTERFERENCE, *properties.OF_REGIONS)
_OF_SOURCE = (
    properties.SOURCE_NONINTERFERENCE,
    properties.SEMANTICS_PRESERVATION,
    *_OF_CODE,
    properties.TYPE_PRESERVATION,
)


class Stackasm(Companion[Toolchain, Case]):
    name = "stackasm"
    files = Files()
    witnesses = Path(__file__).with_name("witnesses")
    shrink_steps = (remove_instructions,)
    last_steps = (simplify_commands,)
    listed_features = ALL_FEATURES
    mutants_in = ("source_rules", "target_rules", "regions", "execution")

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


STACKASM = Stackasm()
