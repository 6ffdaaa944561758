"""The small interface that generators draw from, and the fast driver's side of it."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from random import Random
from typing import TypeVar

Item = TypeVar("Item")

# Most bugs show in the first few hundred small programs. Reach doubles by then, is about 8 after a
# minute, and about 60 after a night.
_PROGRAMS_PER_REACH = 50
_PROGRAMS_TO_HALF_MATURITY = 1800


def reach_at(index: int, size: float) -> float:
    return size * float((1 + index / _PROGRAMS_PER_REACH) ** (1 / 3))


class Choices(ABC):
    """A source of decisions. Put the simplest option first: Hypothesis leans that way."""

    reach = 1.0
    """How far large sizes go. It grows as a run goes on, and `--size` multiplies it."""
    has_stretched = False
    """Whether a large size was drawn for this program, which is then measured for the report."""

    @property
    def maturity(self) -> float:
        """From 0, while the cheapest programs find the most, toward 1 in a long run.

        It follows the reach and not the count of programs, so that `--size` shifts it too.
        """
        age = max(0.0, self.reach**3 - 1) * _PROGRAMS_PER_REACH
        return age**2 / (age**2 + _PROGRAMS_TO_HALF_MATURITY**2)

    @abstractmethod
    def below(self, limit: int) -> int:
        """A number from 0 up to, and not including, `limit`."""

    def chance(self, probability: float) -> bool:
        return self.below(200) >= 200 * (1 - probability)

    def pick(self, options: Sequence[Item]) -> Item:
        """One of the options. Repeat an option to make it likelier."""
        return options[self.below(len(options))]

    def shuffled(self, items: Iterable[Item]) -> list[Item]:
        order = list(items)
        for at in range(len(order) - 1):
            other = at + self.below(len(order) - at)
            order[at], order[other] = order[other], order[at]
        return order


class SeededChoices(Choices):
    """Uses only `Random.random`, whose sequence Python keeps the same across versions."""

    def __init__(self, seed: int, index: int = 0, size: float = 1.0) -> None:
        """Each (seed, index) has its own stream, so any worker can make any program."""
        self.reach = reach_at(index, size)
        self._random = Random(f"{seed}/{index}").random

    def below(self, limit: int) -> int:
        return int(self._random() * limit)

    def chance(self, probability: float) -> bool:
        return self._random() < probability

    def pick(self, options: Sequence[Item]) -> Item:
        return options[int(self._random() * len(options))]
