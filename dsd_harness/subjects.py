"""The calculus that a caller in Python means: an instance, or whatever `--calculus` takes."""

import os
import sys
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any

from dsd_engine.calculus import Calculus
from dsd_engine.locations import ModuleFile, hold, load
from dsd_harness.calculi import given_as, locate, locations
from dsd_harness.calculus_files import nearby, require_complete

CalculusOption = Calculus[Any, Any] | str | os.PathLike[str]

# What a hint says for an instance that no module has at its top level.
_TO_BE_FILLED_IN = "FILE.py:NAME"


@dataclass(frozen=True, slots=True)
class Subject:
    location: str
    """Where this process finds the calculus."""
    for_workers: str | None
    """Where another process would, if it can."""
    given_as: str | None
    """The `--calculus` that replays its findings, unless it is installed."""

    @property
    def calculus(self) -> Calculus[Any, Any]:
        calculus: Calculus[Any, Any] = load(self.location)
        return calculus


def subject_of(calculus: CalculusOption) -> Subject:
    """Raises InputError for one that does not load."""
    if isinstance(calculus, str | os.PathLike):
        location = locate(given := os.fspath(calculus))
        return Subject(location, location, given_as(given))
    if not isinstance(calculus, Calculus):
        raise TypeError(f"expected an instance of Calculus, a name or a file, not {calculus!r}")
    require_complete(calculus, type(calculus).__name__)
    installed = locations().get(calculus.name, "")
    module, _, attribute = installed.partition(":")
    if getattr(sys.modules.get(module), attribute, None) is calculus:
        return Subject(hold(calculus), installed, None)
    if (home := _home_of(calculus)) is None:
        return Subject(hold(calculus), None, _TO_BE_FILLED_IN)
    path, name = home
    return Subject(hold(calculus), ModuleFile.at(path).location(name), f"{nearby(path)}:{name}")


def _home_of(calculus: Calculus[Any, Any]) -> tuple[Path, str] | None:
    """A module enters `sys.modules` for good after those it imports, so the first one made it."""
    homes = [
        (module == "__main__" or Path(file).name.startswith("test_"), Path(file).absolute(), name)
        for module, each in list(sys.modules.items())
        # Past the module's own hooks, with which a lazy one would load.
        if isinstance(each, ModuleType) and (names := object.__getattribute__(each, "__dict__"))
        if (file := str(names.get("__file__"))).endswith(".py")
        for name, value in list(names.items())
        if value is calculus
    ]
    # Scripts and tests are there from their start, and may only have imported it.
    return min(homes, key=lambda home: home[0])[1:] if homes else None
