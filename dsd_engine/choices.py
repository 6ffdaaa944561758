"""The small interface that generators draw from, and the fast driver's side of it."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from random import Random
from typing import TypeVar

Item = TypeVar("Item")


class Choices(ABC):
    """A source of decisions. Put the simplest option first: Hypothesis leans that way."""

    @abstractmethod
    def below(self, limit: int) -> int:
        """A number from 0 up to, and not including, `limit`."""

    def chance(self, probability: float) -> bool:
        return self.below(200) >= 200 * (1 - probability)

    def pick(self, options: Sequence[Item]) -> Item:
        """One of the options. Repeat an option to make it likelier."""
        return options[self.below(len(options))]


class SeededChoices(Choices):
    """Uses only `Random.random`, whose sequence Python keeps the same across versions."""

    def __init__(self, seed: int, index: int = 0) -> None:
        """Each (seed, index) has its own stream, so any worker can make any program."""
        self._random = Random(f"{seed}/{index}").random

    def below(self, limit: int) -> int:
        return int(self._random() * limit)

    def chance(self, probability: float) -> bool:
        return self._random() < probability

    def pick(self, options: Sequence[Item]) -> Item:
        return options[int(self._random() * len(options))]
