"""Where a faulty part goes in DSD's toolchain, and the catalogue that the mutants join."""

from dataclasses import fields, replace
from typing import Any

from dsd_core.extended.summaries import Summaries
from dsd_core.extended.toolchain import EXTENDED, extended
from dsd_core.labels.entailment import Entailment
from dsd_core.rules.assignments import Rules, Step
from dsd_core.rules.facts import Facts
from dsd_core.rules.inference import Inference, TypeSystem
from dsd_core.toolchain import Toolchain
from dsd_engine.catalogue import Catalogue, on_top_of, with_part


class InIrAlone:
    """A base for a part of the type system that goes wrong in the IR checker only."""


def _in_system(system: TypeSystem, faulty: type) -> TypeSystem:
    if issubclass(faulty, Entailment):
        return replace(system, entailment=on_top_of(faulty, type(system.entailment))())
    changed: TypeSystem = with_part(system, faulty)
    return changed


def _install(toolchain: Toolchain, faulty: type) -> Toolchain:
    """A part that both checkers share goes wrong in both, as it would after a real slip.

    Wrong in the source checker alone, type preservation would catch it without running anything.
    """
    if issubclass(faulty, Toolchain):
        return faulty(*[getattr(toolchain, each.name) for each in fields(toolchain)])
    if not issubclass(faulty, Rules | Entailment | Facts | Inference | Summaries):
        changed: Toolchain = with_part(toolchain, faulty)
        return changed
    toolchain = replace(toolchain, ir_types=_in_system(toolchain.ir_types, faulty))
    if issubclass(faulty, InIrAlone):
        return toolchain
    return replace(toolchain, source_types=_in_system(toolchain.source_types, faulty))


CATALOGUE = Catalogue(Toolchain, _install)
mutant, register, using = CATALOGUE.mutant, CATALOGUE.add, CATALOGUE.using
OF_EXTENDED = Catalogue(extended, _install, EXTENDED)


def in_ir_alone(faulty: type) -> type:
    return type(faulty.__name__, (faulty, InIrAlone), {})


def without_premise(name: str, rules: type[Rules] = Rules) -> type[Rules]:
    """Rules that never ask for one flow premise or side condition."""

    class Without(rules):  # type: ignore[valid-type,misc]
        def demand(self, step: Step, premise: str, left: Any, right: Any) -> None:
            if premise != name:
                super().demand(step, premise, left, right)

        def forbid(self, premise: str, detail: str = "") -> None:
            if premise != name:
                super().forbid(premise, detail)

    return Without
