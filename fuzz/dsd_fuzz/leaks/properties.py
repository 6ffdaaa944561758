"""The promises that `dsd leak` tests, under the names that findings give them."""

from functools import partial
from typing import Any

from dsd_core.toolchain import Toolchain
from dsd_engine.calculus import Property
from dsd_engine.verdict import Breach
from dsd_oracles import leaks

OF_METHODS: dict[str, leaks.Promise] = {
    "noninterference": leaks.keeps_secrets,
    "postcondition": leaks.meets_postcondition,
}
OF_EXTERNALS: dict[str, leaks.Promise] = {
    "external-noninterference": leaks.keeps_secrets,
    "external-postcondition": leaks.meets_postcondition,
    "external-confinement": leaks.writes_above_pc,
}
PROMISES = OF_METHODS | OF_EXTERNALS

_STATEMENTS: dict[leaks.Promise, str] = {
    leaks.keeps_secrets: "The method keeps equivalent states equivalent.",
    leaks.meets_postcondition: "The method ends in a state that satisfies its postcondition.",
    leaks.writes_above_pc: "The method writes nothing below the pc of its signature.",
}
_BREACHES: dict[leaks.Promise, Breach] = {leaks.meets_postcondition: "broken postcondition"}

LEAK_PROPERTIES: tuple[Property[Toolchain, Any], ...] = tuple(
    Property(
        name,
        _STATEMENTS[promise],
        partial(leaks.judge_as_written, promise),
        breach=_BREACHES.get(promise, "leak"),
    )
    for name, promise in PROMISES.items()
)
