"""What stackasm, talc and cps ask of the kit alike."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from importlib import import_module
from typing import TypeVar

from dsd_engine.plugin import DataCalculus, Mutant

Tools = TypeVar("Tools")
Case = TypeVar("Case")


class Companion(DataCalculus[Tools, Case]):
    listed_features: Mapping[str, Sequence[str]]
    mutants_in: Sequence[str]
    """The modules of its package `mutants`, in the order in which they are to be listed."""

    last_steps: Sequence[Callable[[Tools, Case], Iterable[Case]]] = ()
    """Fine shrinking steps, which would waste their time on what the kit's can remove."""

    # These generators ask the checker at every step, so making a program again costs too much.
    shrinks_choices = False

    def __init__(self) -> None:
        super().__init__()
        self.shrink_steps = (*self.shrink_steps, *self.last_steps)

    def mutants(self) -> Sequence[Mutant[Tools]]:
        package = f"{__package__}.{self.name}.mutants"
        for module in self.mutants_in:
            import_module(f"{package}.{module}")
        return tuple(import_module(package).CATALOGUE.mutants)

    def all_features(self) -> Mapping[str, Sequence[str]]:
        return self.listed_features
