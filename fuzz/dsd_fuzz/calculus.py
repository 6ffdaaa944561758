"""DSD, plugged into the engine."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from dsd_core.certificates.bundle import certificate_from_json, certificate_to_json
from dsd_core.toolchain import Toolchain
from dsd_engine.calculus import Calculus, Generator, Mutant
from dsd_engine.exhibit import Exhibit, Listing
from dsd_fuzz import codec, coverage, properties
from dsd_fuzz.exhibit import exhibit
from dsd_fuzz.generators import assumptions, bytecode, forgeries, programs
from dsd_fuzz.leaks.properties import LEAK_PROPERTIES
from dsd_fuzz.mutants import errata
from dsd_fuzz.shrinking import canonical, size
from dsd_fuzz.shrinking.steps import STEPS
from dsd_oracles.case import Case, why_invalid

LOCATION = "dsd_fuzz.calculus:DSD"

_OF_ANY_SOURCE = (*properties.OF_SOURCE, *properties.OF_STEPS, *properties.OF_EXPRESSIONS)
_IF_ACCEPTED = (properties.SOURCE_NONINTERFERENCE, properties.TYPE_PRESERVATION)
_OF_ANY_BYTECODE = (
    *properties.OF_BYTECODE,
    *properties.OF_STEPS,
    properties.CONFLUENCE_STACKS,
    properties.CERTIFICATES_VERIFY,
)


class Dsd(Calculus[Toolchain, Case]):
    name = "dsd"
    witnesses = Path(errata.__file__).with_name("witnesses")

    def __init__(self) -> None:
        self.rules = {"sound": Toolchain, "published": errata.published}
        self.shrink_steps = STEPS
        self.replay_only = LEAK_PROPERTIES
        with_stacks = (properties.SEMANTICS_PRESERVATION, properties.ABSTRACT_STACKS)
        untyped = (*_IF_ACCEPTED, properties.SEMANTICS_PRESERVATION, *properties.OF_EXPRESSIONS)
        self.generators = (
            Generator("well-typed source", programs.well_typed_cases, _OF_ANY_SOURCE, 20),
            Generator("well-formed source", programs.well_formed_cases, untyped, 8),
            Generator("well-typed bytecode", bytecode.typed_bytecode_cases, _OF_ANY_BYTECODE, 6),
            Generator("any bytecode", bytecode.any_bytecode_cases, with_stacks, 6),
            Generator("forged bundles", forgeries.forged_cases, properties.OF_CERTIFICATES, 2),
            Generator("assumptions", assumptions.assumption_cases, (properties.LABEL_ORDER,), 5),
        )

    def mutants(self) -> Sequence[Mutant[Toolchain]]:
        from dsd_fuzz.mutants.catalogue import MUTANTS

        return MUTANTS

    def encode(self, case: Case) -> dict[str, Any]:
        if case.certificate is None:
            return codec.encode(case)
        return codec.encode(case) | {"certificate": certificate_to_json(case.certificate)}

    def decode(self, data: dict[str, Any]) -> Case:
        case = codec.decode(data)
        if "certificate" in data:
            case.certificate = certificate_from_json(data["certificate"], "certificate")
        return case

    def exhibit(self, toolchain: Toolchain, case: Case, property_name: str) -> Exhibit:
        shown = exhibit(toolchain, case, property_name)
        if case.certificate is None:
            return shown
        text = json.dumps(certificate_to_json(case.certificate), indent=1)
        return replace(shown, listings=(*shown.listings, Listing("certificate", text)))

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
