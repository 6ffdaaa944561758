"""Sizes with likely values and no largest one. Each program is large in a dimension or two."""

from collections.abc import Sequence
from dataclasses import dataclass

from dsd_engine.choices import Choices

# The share of programs that are large in some way, once a run is under way. Large ones take longer,
# so they have most of the time.
_LARGE_SHARE = 0.6
_SECOND_DIMENSION = 0.3
# Beyond its span the work for a size doubles again and again with this chance.
_DOUBLING = 0.05
# Most bugs of size need only two or three of a thing, and those programs are the cheapest.
_LOW_END = 1.6
_STEPS = 1000


@dataclass(frozen=True, slots=True, eq=False)
class Dimension:
    """Something that a generator counts, such as statements.

    Small programs pick from `likely`. A large size lies between those and `span` times the run's
    reach, on a log scale that favours the low end, and now and then goes further. `limit` is for a
    limit that the language itself states. Where work grows with the square of the size, a `degree`
    of 2 has the size grow with the root of the reach.
    """

    likely: tuple[int, ...]
    span: int
    limit: int | None = None
    degree: int = 1

    def large(self, choices: Choices, share: float = 1.0) -> int:
        """With a `share` below 1, only that part of the scale is used."""
        choices.has_stretched = True
        least = max(self.likely) + 1
        ratio = max(1.0, self.span * choices.reach ** (1 / self.degree) / least)
        size = least * ratio ** (share * (choices.below(_STEPS) / _STEPS) ** _LOW_END)
        while choices.chance(_DOUBLING):
            size *= 2 ** (1 / self.degree)
        return min(int(size), self.limit or int(size))


class Sizes:
    """One program's configuration: `sizes[dimension]` draws a size.

    `large` has the fixed size of each dimension that this program is large in.
    """

    __slots__ = ("_pick", "large")

    def __init__(self, choices: Choices, stretchable: Sequence[Dimension] = ()) -> None:
        """Repeat a dimension to have it be the large one more often."""
        self._pick = choices.pick
        self.large: dict[Dimension, int] = {}
        if stretchable and choices.chance(_LARGE_SHARE * choices.maturity):
            while not self.large or choices.chance(_SECOND_DIMENSION / len(self.large) ** 2):
                dimension = choices.pick(stretchable)
                # Sizes multiply in the work that they make.
                size = dimension.large(choices, 1 / (1 + len(self.large)))
                self.large.setdefault(dimension, size)

    def __getitem__(self, dimension: Dimension) -> int:
        return self.large.get(dimension) or self._pick(dimension.likely)
