"""The diamond lattice: L below M1 and M2, and those below H."""

from enum import IntEnum


class Label(IntEnum):
    """A set of two bits, so that `a | b` is the join, and `a & ~b` is zero if a flows to b."""

    L = 0
    M1 = 1
    M2 = 2
    H = 3

    def __str__(self) -> str:
        return self.name


L, M1, M2, H = LABELS = (Label.L, Label.M1, Label.M2, Label.H)


def flows(source: int, target: int) -> bool:
    return not source & ~target


BELOW = tuple(tuple(each for each in LABELS if flows(each, label)) for label in LABELS)
"""For each label, those that flow to it."""
