"""The small interface that generators draw from, and the fast driver's side of it."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from random import Random
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

Item = TypeVar("Item")

# Most bugs show in the first few hundred small programs. Reach doubles by then, is about 8 after a
# minute, and about 60 after a night.
_PROGRAMS_PER_REACH = 50
_PROGRAMS_TO_HALF_MATURITY = 1800
# So many programs share one batch of a strategy's values, and then get a fresh one.
_PROGRAMS_PER_BATCH = 64


def reach_at(index: int, size: float) -> float:
    return size * float((1 + index / _PROGRAMS_PER_REACH) ** (1 / 3))


class Choices(ABC):
    """A source of decisions. Put the simplest option first: Hypothesis leans that way."""

    reach = 1.0
    """How far large sizes go. It grows as a run goes on, and `--size` multiplies it."""
    has_stretched = False
    """Whether a large size was drawn for this program, which is then measured for the report."""
    switches: frozenset[str] = frozenset()
    """The optional parts of the language that a generator has switched on for this program."""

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
        """True with this probability."""
        return self.below(200) >= 200 * (1 - probability)

    def pick(self, options: Sequence[Item]) -> Item:
        """One of the options. Repeat an option to make it likelier."""
        return options[self.below(len(options))]

    def shuffled(self, items: Iterable[Item]) -> list[Item]:
        """The items in a random order."""
        order = list(items)
        for at in range(len(order) - 1):
            other = at + self.below(len(order) - at)
            order[at], order[other] = order[other], order[at]
        return order

    def draw(self, strategy: "SearchStrategy[Item]") -> Item:
        """A value of a Hypothesis strategy. Make a strategy once: a new one is slow to start."""
        from dsd_engine.strategy_values import BATCH, value_of

        return value_of(strategy, self._batch_name(), self.below(BATCH))

    def _batch_name(self) -> str:
        return ""

    def again(self) -> "Choices | None":
        """A source that makes the same decisions from the start, if there is one."""
        return None


class SeededChoices(Choices):
    """Uses only `Random.random`, whose sequence Python keeps the same across versions."""

    def __init__(self, seed: int, index: int = 0, size: float = 1.0) -> None:
        """Each (seed, index) has its own stream, so any worker can make any program."""
        self.reach = reach_at(index, size)
        self._random = Random(f"{seed}/{index}").random
        self._origin = seed, index, size

    def again(self) -> "SeededChoices":
        return SeededChoices(*self._origin)

    def _batch_name(self) -> str:
        seed, index, _ = self._origin
        return f"{seed}/{index // _PROGRAMS_PER_BATCH}"

    def below(self, limit: int) -> int:
        return int(self._random() * limit)

    def chance(self, probability: float) -> bool:
        return self._random() < probability

    def pick(self, options: Sequence[Item]) -> Item:
        return options[int(self._random() * len(options))]
