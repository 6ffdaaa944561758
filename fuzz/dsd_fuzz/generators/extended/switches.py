"""Has any generator use the extensions in a share of its programs."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from dsd_core.extended.toolchain import EXTENDED
from dsd_core.toolchain import Toolchain
from dsd_engine.calculus import Generator
from dsd_engine.choices import Choices
from dsd_fuzz.generators.tuning import Extending


def switch_on(choices: Choices, toolchain: Toolchain) -> None:
    share, odds = Extending.SHARE_IF_REFUSED * choices.maturity, Extending.SWITCHES_IF_REFUSED
    if toolchain.rules_name == EXTENDED:
        share, odds = Extending.SHARE, Extending.SWITCHES
    switches: set[str] = set()
    while choices.chance(Extending.ANOTHER_SWITCH if switches else share):
        switches.add(choices.pick(odds))
    choices.switches = frozenset(switches)


def with_switches(generator: Generator[Toolchain, Any]) -> Generator[Toolchain, Any]:
    def generate(choices: Choices, toolchain: Toolchain) -> Iterable[Any]:
        switch_on(choices, toolchain)
        return generator.generate(choices, toolchain)

    return replace(generator, generate=generate)
