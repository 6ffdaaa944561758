"""Collects mutants as their modules define them."""

import inspect
from collections.abc import Callable
from typing import TypeVar

from dsd_core.toolchain import Toolchain
from fuzz.engine.calculus import Mutant
from fuzz.mutants.parts import Fault, using

Part = TypeVar("Part", bound=type)

REGISTERED: list[Mutant[Toolchain]] = []


def register(name: str, description: str, fault: Fault, equivalent: str | None = None) -> None:
    REGISTERED.append(Mutant(name, description, lambda: fault(Toolchain()), equivalent))


def mutant(
    name: str, *, ir_only: bool = False, equivalent: str | None = None
) -> Callable[[Part], Part]:
    """Register a faulty subclass of one part. Its docstring describes the bug."""

    def decorate(faulty: Part) -> Part:
        description = inspect.cleandoc(faulty.__doc__ or name)
        register(name, description, using(faulty, ir_only=ir_only), equivalent)
        return faulty

    return decorate
