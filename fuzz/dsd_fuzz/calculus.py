"""DSD, plugged into the engine."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

from dsd_core.extended.toolchain import EXTENDED, extended
from dsd_core.rules.premises import show_premise
from dsd_core.toolchain import Toolchain
from dsd_engine.blame import Blame
from dsd_engine.calculus import Behaviour, Calculus, Generator, Mutant, Property
from dsd_engine.exhibit import Exhibit
from dsd_engine.verdict import SKIPPED
from dsd_fuzz import behaviour, codec, coverage, exhibit, properties
from dsd_fuzz.dimensions import dimensions
from dsd_fuzz.generators.mix import GENERATORS, generators_for
from dsd_fuzz.leaks.properties import LEAK_PROPERTIES
from dsd_fuzz.mutants import errata
from dsd_fuzz.shrinking import canonical, offers, size
from dsd_fuzz.shrinking.certificates import refittings
from dsd_fuzz.shrinking.steps import STEPS
from dsd_oracles.case import Case, why_invalid
from dsd_oracles.experiment import experiment
from dsd_oracles.front_door import Offer

LOCATION = "dsd_fuzz.calculus:DSD"

AnyCase = Case | Offer
_Step = Callable[[Toolchain, Any], Iterable[Any]]


def _for_cases(step: _Step) -> _Step:
    def variants(toolchain: Toolchain, case: AnyCase) -> Iterable[AnyCase]:
        if isinstance(case, Case):
            for each in step(toolchain, case):
                yield from refittings(case, each)

    return variants


def _for_offers(step: _Step) -> _Step:
    return lambda toolchain, case: step(toolchain, case) if isinstance(case, Offer) else ()


def _why_rejected(toolchain: Toolchain, case: Case) -> str | None:
    build = experiment(toolchain, case).build
    if case.certificate is not None and build.ir is not None:
        problems = toolchain.verify(build.ir, case.certificate)
        return f"the verifier refuses the certificate: {problems[0].message}" if problems else None
    if not build.is_source and build.why_no_ir is not None:
        return build.why_no_ir.message
    for failure in (each for typing in build.own_typings.values() for each in typing.failures):
        premise, place = failure.cause
        return f"line {place.line} breaks {show_premise(premise)}"
    return None


class Dsd(Calculus[Toolchain, AnyCase]):
    name = "dsd"
    witnesses: Path | None = Path(errata.__file__).with_name("witnesses")

    def __init__(self) -> None:
        self.rules = {"sound": Toolchain, "published": errata.published, EXTENDED: extended}
        self.shrink_steps = [*map(_for_cases, STEPS), *map(_for_offers, offers.STEPS)]
        self.replay_only = LEAK_PROPERTIES
        self.generators = GENERATORS

    @cached_property
    def properties(self) -> dict[str, Property[Toolchain, AnyCase]]:
        """By name they may be asked of any case, and skip the kind that they are not about."""

        def guarded(each: Property[Toolchain, Any]) -> Property[Toolchain, AnyCase]:
            kind = Offer if each in properties.OF_OFFERS else Case
            return replace(
                each,
                judge=lambda t, case: each.judge(t, case) if isinstance(case, kind) else SKIPPED,
            )

        return {name: guarded(each) for name, each in super().properties.items()}

    def properties_under(self, rules: str) -> dict[str, Property[Toolchain, AnyCase]]:
        left_out = [each.name for each in properties.OF_EXTENSIONS if rules != EXTENDED]
        return {name: each for name, each in self.properties.items() if name not in left_out}

    def generators_for(self, toolchain: Toolchain) -> Sequence[Generator[Toolchain, AnyCase]]:
        # A subclass with generators of its own gets just those.
        return generators_for(toolchain) if self.generators is GENERATORS else self.generators

    def mutants(self) -> Sequence[Mutant[Toolchain]]:
        from dsd_fuzz.mutants.catalogue import MUTANTS

        return MUTANTS

    def encode(self, case: AnyCase) -> dict[str, Any]:
        return codec.encode_offer(case) if isinstance(case, Offer) else codec.encode(case)

    def decode(self, data: dict[str, Any]) -> AnyCase:
        return codec.decode_offer(data) if "meaning" in data else codec.decode(data)

    def exhibit(self, toolchain: Toolchain, case: AnyCase, property_name: str) -> Exhibit:
        if isinstance(case, Offer):
            return exhibit.of_offer(case)
        return exhibit.exhibit(toolchain, case, property_name)

    def blame(self, toolchain: Toolchain, case: AnyCase, property_name: str) -> Blame | None:
        from dsd_fuzz.blame.inquest import blame

        return blame(toolchain, case, property_name)

    def why_skipped(self, toolchain: Toolchain, case: AnyCase) -> str | None:
        return None if isinstance(case, Offer) else _why_rejected(toolchain, case)

    def why_invalid(self, case: AnyCase) -> str | None:
        return offers.why_unwritable(case) if isinstance(case, Offer) else why_invalid(case)

    def size(self, case: AnyCase) -> tuple[int, ...]:
        return offers.size(case) if isinstance(case, Offer) else size.size(case)

    def canonical(self, case: AnyCase) -> AnyCase:
        return case if isinstance(case, Offer) else canonical.canonical(case)

    def shape(self, case: AnyCase) -> str:
        return offers.shape(case) if isinstance(case, Offer) else canonical.shape(case)

    def features(self, toolchain: Toolchain, case: AnyCase) -> Iterable[tuple[str, str]]:
        return () if isinstance(case, Offer) else coverage.features(toolchain, case)

    def all_features(self) -> Mapping[str, Sequence[str]]:
        return coverage.ALL_FEATURES

    def features_under(self, rules: str) -> Mapping[str, Sequence[str]]:
        return coverage.EXTENDED_FEATURES if rules == EXTENDED else self.all_features()

    def dimensions(self, case: AnyCase) -> Mapping[str, int]:
        return dimensions(case)

    def behaviour(self, toolchain: Toolchain, case: AnyCase) -> Behaviour:
        if isinstance(case, Offer):
            return Behaviour({"well formed": not toolchain.problems(case.program)})
        return behaviour.behaviour(toolchain, case)

    def related_cases(self, toolchain: Toolchain, case: AnyCase) -> Iterable[AnyCase]:
        from dsd_fuzz.leaks.related import other_states

        return () if isinstance(case, Offer) else other_states(case)


DSD = Dsd()
