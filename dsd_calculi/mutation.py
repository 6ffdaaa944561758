"""Collects a calculus's mutants: subclasses of its toolchain's parts, with one method replaced."""

import inspect
from collections.abc import Callable
from dataclasses import fields, replace
from typing import Any, Generic, TypeVar

from fuzz.plugin import Mutant

Tools = TypeVar("Tools")
Part = TypeVar("Part", bound=type)


class Catalogue(Generic[Tools]):
    """For a toolchain that is a dataclass whose fields are classes."""

    def __init__(self, sound: Callable[[], Tools]) -> None:
        self._sound = sound
        self.mutants: list[Mutant[Tools]] = []

    def using(self, *faulty: type) -> Tools:
        """The sound toolchain, with each class in the place of the part that it subclasses."""
        toolchain: Any = self._sound()
        parts = {each.name: getattr(toolchain, each.name) for each in fields(toolchain)}
        for part in faulty:
            (name,) = [name for name, sound in parts.items() if issubclass(part, sound)]
            toolchain = replace(toolchain, **{name: part})
        built: Tools = toolchain
        return built

    def add(
        self, name: str, description: str, *faulty: type, equivalent: str | None = None
    ) -> None:
        self.mutants.append(Mutant(name, description, lambda: self.using(*faulty), equivalent))

    def mutant(self, name: str, *, equivalent: str | None = None) -> Callable[[Part], Part]:
        """A class decorator. The docstring describes the bug."""

        def decorate(faulty: Part) -> Part:
            self.add(name, inspect.cleandoc(faulty.__doc__ or name), faulty, equivalent=equivalent)
            return faulty

        return decorate
