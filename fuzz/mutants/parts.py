"""Puts a faulty part into a toolchain, on top of whatever part is there."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from dsd_core.labels.entailment import Entailment
from dsd_core.rules.assignments import Rules, Step
from dsd_core.rules.facts import Facts
from dsd_core.rules.inference import Inference, TypeSystem
from dsd_core.toolchain import Toolchain

Fault = Callable[[Toolchain], Toolchain]

_SHARED_PARTS: dict[str, type] = {
    "rules": Rules,
    "entailment": Entailment,
    "facts": Facts,
    "inference": Inference,
}
_OWN_PARTS = (
    "source_checker", "ir_checker", "regions", "compiler", "translator",
    "source_interpreter", "bytecode_interpreter", "ir_interpreter", "verifier",
)  # fmt: skip


def _over(faulty: type, present: type) -> Any:
    return faulty if issubclass(faulty, present) else type(faulty.__name__, (faulty, present), {})


def _in_system(system: TypeSystem, name: str, faulty: type) -> TypeSystem:
    if name == "entailment":
        return replace(system, entailment=_over(faulty, type(system.entailment))())
    return replace(system, **{name: _over(faulty, getattr(system, name))})


def using(faulty: type, *, ir_only: bool = False) -> Fault:
    """Replace the part that `faulty` is a subclass of.

    A part that both checkers share goes wrong in both, as it would after a real slip: wrong in the
    source checker alone, type preservation would catch it without running anything.
    """

    def apply(toolchain: Toolchain) -> Toolchain:
        for name, base in _SHARED_PARTS.items():
            if issubclass(faulty, base):
                toolchain = replace(
                    toolchain, ir_types=_in_system(toolchain.ir_types, name, faulty)
                )
                if ir_only:
                    return toolchain
                source_types = _in_system(toolchain.source_types, name, faulty)
                return replace(toolchain, source_types=source_types)
        (name,) = [name for name in _OWN_PARTS if issubclass(faulty, getattr(Toolchain(), name))]
        return replace(toolchain, **{name: _over(faulty, getattr(toolchain, name))})

    return apply


def without_premise(name: str) -> type[Rules]:
    """Rules that never ask for one flow premise or side condition."""

    class Without(Rules):
        def demand(self, step: Step, premise: str, left: Any, right: Any) -> None:
            if premise != name:
                super().demand(step, premise, left, right)

        def forbid(self, premise: str) -> None:
            if premise != name:
                super().forbid(premise)

    return Without
