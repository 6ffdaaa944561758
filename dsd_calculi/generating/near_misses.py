"""Near misses: a program changed in one spot, anywhere, mostly with a part from elsewhere in it."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any, Generic, TypeVar

from dsd_calculi.generating.tuning import Effort
from dsd_calculi.trees import fields_of, spots_last_first
from dsd_engine.plugin import Choices, Property, Spot, put

Tools = TypeVar("Tools")
Case = TypeVar("Case")


def on_every_case(properties: Iterable[Property[Tools, Case]]) -> list[Property[Tools, Case]]:
    """The cases of a near-miss generator are of several programs, so no judge may stop early."""
    return [replace(each, cases_per_program=None) for each in properties]


class Changer(ABC, Generic[Tools, Case]):
    """A language says what sort of thing is at each spot, and which changes to make to each sort.

    A change is "replace", "rename" (at every spot), or in a tuple "insert", "delete" or "swap".
    """

    changes: Sequence[tuple[str, str]]

    def __init__(self, *bases: Callable[[Choices, Tools], Iterable[Case]]) -> None:
        self.bases = bases

    @abstractmethod
    def sort_of(self, spot: Spot) -> str | None:
        """None for a spot that is left alone."""

    @abstractmethod
    def spare(self, choices: Choices, program: Any, sort: str) -> Sequence[Any]:
        """Things of a sort, besides those in the program."""

    @abstractmethod
    def is_well_formed(self, program: Any) -> bool: ...

    @abstractmethod
    def is_accepted(self, tools: Tools, program: Any) -> bool: ...

    @abstractmethod
    def cases(self, choices: Choices, tools: Tools, program: Any, like: Any) -> Iterable[Case]:
        """With new states, and the observer of the case `like`."""

    def near_misses(self, choices: Choices, tools: Tools) -> Iterator[Case]:
        """Those that the checker under test still accepts, or else the program as it was."""
        for base in islice(choices.pick(self.bases)(choices, tools), 1):
            tries = Effort.NEAR_MISSES_IF_LARGE if choices.has_stretched else Effort.NEAR_MISSES
            kept = (e for e in self._variants(choices, base, tries) if self.is_accepted(tools, e))
            is_first = True
            for program in kept:
                is_first = False
                cases = self.cases(choices, tools, program, base)
                yield from islice(cases, Effort.PAIRS_PER_NEAR_MISS)
            if is_first:
                yield base

    def offers(self, choices: Choices, tools: Tools) -> Iterator[Case]:
        """One case, accepted or not. If it has a fault, that sits among good code."""
        for base in islice(choices.pick(self.bases)(choices, tools), 1):
            tries = Effort.NEAR_MISSES * choices.chance(Effort.OFFER_IS_CHANGED)
            variants = self._variants(choices, base, tries)
            yield next((c for e in variants for c in self.cases(choices, tools, e, base)), base)

    def _variants(self, choices: Choices, base: Any, tries: int) -> Iterator[Any]:
        by_sort = self._by_sort(base.program)
        changes = [each for each in self.changes if each[1] in by_sort]
        for _ in range(tries if changes else 0):
            change, sort = choices.pick(changes)
            spot, spare = choices.pick(by_sort[sort]), self.spare(choices, base.program, sort)
            others = [each.value for each in by_sort[sort] if each.value is not spot.value]
            other = choices.pick(choices.pick([e for e in (others, spare) if e] or [[spot.value]]))
            if change == "rename":
                program = self._renamed(base.program, sort, spot.value, other)
            else:
                program = _changed(choices, change, spot, other)
            if program is not None and self.is_well_formed(program):
                yield program

    def _by_sort(self, program: Any) -> dict[str, list[Spot]]:
        found = defaultdict(list)
        for spot in spots_last_first(program):
            if sort := self.sort_of(spot):
                found[sort].append(spot)
        return found

    def _renamed(self, program: Any, sort: str, old: str, new: str) -> Any:
        def visit(spot: Spot) -> Any:
            value = spot.value
            kind: type = type(value)
            if kind is str:
                return new if value == old and self.sort_of(spot) == sort else value
            if kind is tuple:
                inside = (Spot(e, spot.owner, spot.field, n, spot) for n, e in enumerate(value))
                return tuple([visit(each) for each in inside])
            parts = {f: visit(Spot(getattr(value, f), value, f, f, spot)) for f in fields_of(kind)}
            return replace(value, **parts) if parts else value

        return visit(Spot(program, None, "", None, None))


def _changed(choices: Choices, change: str, spot: Spot, other: Any) -> Any:
    if change == "replace":
        return None if other == spot.value else put(spot, other)
    if spot.parent is None or type(spot.parent.value) is not tuple:
        return None
    items, at = list(spot.parent.value), spot.key
    if change == "insert":
        items.insert(at + choices.below(2), other)
    elif change == "delete":
        del items[at]
    elif at:
        items[at - 1], items[at] = items[at], items[at - 1]
    else:
        return None
    return put(spot.parent, tuple(items))
