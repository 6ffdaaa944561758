"""Collects a calculus's mutants: subclasses of its toolchain's parts, with one method replaced."""

import inspect
from collections.abc import Callable
from dataclasses import fields, replace
from functools import partial, reduce
from typing import Any, Generic, TypeVar

from dsd_engine.calculus import DEFAULT_RULES, Mutant

Tools = TypeVar("Tools")
Part = TypeVar("Part", bound=type)


def on_top_of(faulty: type, present: type) -> type:
    """A part with the bugs of both."""
    return faulty if issubclass(faulty, present) else type(faulty.__name__, (faulty, present), {})


def with_part(toolchain: Any, faulty: type) -> Any:
    """An instance of `faulty`, if that subclasses the toolchain's own class.

    Otherwise the toolchain is a dataclass, and this a copy with `faulty` in the one field whose
    default it subclasses.
    """
    if issubclass(faulty, type(toolchain)):
        return faulty()
    (name,) = [
        each.name
        for each in fields(toolchain)
        if isinstance(each.default, type) and issubclass(faulty, each.default)
    ]
    return replace(toolchain, **{name: on_top_of(faulty, getattr(toolchain, name))})


class Catalogue(Generic[Tools]):
    """Collects `mutants` of what `sound` builds. `install` puts a faulty part into a toolchain."""

    def __init__(
        self,
        sound: Callable[[], Tools],
        install: Callable[[Tools, type], Tools] = with_part,
        rules: str = DEFAULT_RULES,
    ) -> None:
        self._rules = rules
        self._sound = sound
        self._install = install
        self.mutants: list[Mutant[Tools]] = []

    def using(self, *faulty: type) -> Tools:
        """The sound toolchain, with each class in the place of the part that it subclasses."""
        return reduce(self._install, faulty, self._sound())

    def add(
        self, name: str, description: str, *faulty: type, equivalent: str | None = None
    ) -> None:
        build = partial(self.using, *faulty)
        self.mutants.append(Mutant(name, description, build, equivalent, self._rules))

    def mutant(self, name: str, *, equivalent: str | None = None) -> Callable[[Part], Part]:
        """A class decorator. The docstring describes the bug."""

        def decorate(faulty: Part) -> Part:
            self.add(name, inspect.cleandoc(faulty.__doc__ or name), faulty, equivalent=equivalent)
            return faulty

        return decorate
