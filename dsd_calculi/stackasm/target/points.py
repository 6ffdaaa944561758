"""Sets of program points as bit masks: nested regions together hold quadratically many points."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping, Set, Sized
from typing import Any

Point = tuple[str, int]
"""A program point, ⟨f, i⟩."""
Mask = int
"""A set of points, by a `Numbering`."""


class Numbering:
    """Gives each point of one program a bit, in the order of the text."""

    def __init__(self, bodies: Mapping[str, Sized]) -> None:
        self.offsets: dict[str, int] = {}
        total = 0
        for name, body in bodies.items():
            self.offsets[name] = total
            total += len(body)
        self._names, self._starts = list(self.offsets), list(self.offsets.values())

    def bit(self, point: Point) -> Mask:
        return 1 << self.offsets[point[0]] + point[1]

    def holds(self, mask: Mask, point: Point) -> bool:
        return mask >> self.offsets[point[0]] + point[1] & 1 == 1

    def mask(self, points: Iterable[Point]) -> Mask:
        if type(points) is Points and points.numbering is self:
            return points.mask
        mask = 0
        for point in points:
            mask |= self.bit(point)
        return mask

    def first(self, mask: Mask) -> Point:
        number = (mask & -mask).bit_length() - 1
        index = bisect_left(self._starts, number) - 1
        return self._names[index], number - self._starts[index]

    def points(self, mask: Mask) -> Iterator[Point]:
        while mask:
            yield self.first(mask)
            mask &= mask - 1


class Points(Set[Point]):
    """A mask, to be read as any other set. Set operators give a `frozenset`."""

    __slots__ = ("mask", "numbering")

    def __init__(self, numbering: Numbering, mask: Mask) -> None:
        self.numbering = numbering
        self.mask = mask

    def __contains__(self, point: Any) -> bool:
        return self.numbering.holds(self.mask, point)

    def __iter__(self) -> Iterator[Point]:
        return self.numbering.points(self.mask)

    def __len__(self) -> int:
        return self.mask.bit_count()

    @classmethod
    def _from_iterable(cls, points: Iterable[Any]) -> frozenset[Any]:
        return frozenset(points)
