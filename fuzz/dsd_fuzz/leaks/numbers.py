"""The numbers that go into states: small ones, the program's own, and the edges of 64 bits."""

from collections.abc import Sequence

from dsd_core.runtime.operators import wrap
from dsd_engine.choices import Choices

_SMALL = (0, 1, 0, 1, 2, 3, -1, 4, 5, 7)
_EDGES = (2**63 - 1, -(2**63), 2**63 - 2, 1 - 2**63, 2**62, 2**32, 2**31, 2**31 - 1, -(2**31))


class Numbers:
    def __init__(self, choices: Choices, own: Sequence[int], everywhere: Sequence[int]) -> None:
        """The constants of the method, and those of the whole program."""
        self.choices = choices
        self.constants = (own or everywhere or _SMALL, everywhere or _SMALL)

    def small(self) -> int:
        return self.choices.pick(_SMALL)

    def unusual(self) -> int:
        choices = self.choices
        roll = choices.below(10)
        if roll < 5:
            return wrap(self._constant() + choices.pick((0, 0, 0, 1, -1)))
        if roll < 7:
            a, b = self._constant(), self._constant()
            return wrap(choices.pick((-a, a + b, a - b, a * b, a // (b or 1))))
        if roll == 7:
            return choices.pick(_EDGES)
        size = choices.below(2 ** choices.pick((4, 6, 8, 12, 20, 50)))
        return -size if choices.chance(0.25) else size

    def _constant(self) -> int:
        return self.choices.pick(self.constants[self.choices.chance(0.3)])
