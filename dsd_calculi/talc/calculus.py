"""TALC, plugged into the engine."""

from pathlib import Path

from dsd_calculi.companion import Companion
from dsd_calculi.generating.near_misses import on_every_case
from dsd_calculi.talc import properties
from dsd_calculi.talc.case import Case, decode, encode, why_invalid
from dsd_calculi.talc.dimensions import dimensions
from dsd_calculi.talc.exhibit import exhibit
from dsd_calculi.talc.features import ALL_FEATURES, features
from dsd_calculi.talc.files import TalcFiles
from dsd_calculi.talc.generators.near_misses import Changes
from dsd_calculi.talc.generators.source import well_formed_cases, well_typed_cases
from dsd_calculi.talc.generators.target import assembly_cases
from dsd_calculi.talc.generators.tuning import Mix
from dsd_calculi.talc.published import published
from dsd_calculi.talc.shrinking.names import canonical, shape
from dsd_calculi.talc.shrinking.size import size
from dsd_calculi.talc.shrinking.steps import STEPS, simplify_commands
from dsd_calculi.talc.toolchain import Toolchain
from dsd_engine.plugin import Generator


class Talc(Companion[Toolchain, Case]):
    name = "talc"
    files = TalcFiles()
    witnesses = Path(__file__).with_name("witnesses")
    shrink_steps = STEPS
    last_steps = (simplify_commands,)
    listed_features = ALL_FEATURES
    mutants_in = ("source_rules", "target_rules", "execution")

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


TALC = Talc()
