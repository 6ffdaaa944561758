"""Sizes with likely values and no largest one. Each program is large in a dimension or two."""

from collections.abc import Sequence
from dataclasses import dataclass

from dsd_engine.choices import Choices

# The share of programs that are large in some way, once a run is under way. Large ones take longer,
# so they have most of the time.
_LARGE_SHARE = 0.4
_SECOND_DIMENSION = 0.3
# Beyond its span a size doubles again and again with this chance. Work that grows with the square
# of the size then still has a finite mean.
_DOUBLING = 0.1
_STEPS = 1000


@dataclass(frozen=True, slots=True, eq=False)
class Dimension:
    """Something that a generator counts, such as statements.

    Small programs pick from `likely`. A large size is spread evenly, on a log scale, from there up
    to `span` times the run's reach, and now and then goes further. `limit` is for a limit that the
    language itself states.
    """

    likely: tuple[int, ...]
    span: int
    limit: int | None = None

    def large(self, choices: Choices) -> int:
        choices.has_stretched = True
        least = max(self.likely) + 1
        ratio = max(1.0, self.span * choices.reach / least)
        size = least * ratio ** (choices.below(_STEPS) / _STEPS)
        while choices.chance(_DOUBLING):
            size *= 2
        return min(int(size), self.limit or int(size))


class Sizes:
    """One program's configuration: `sizes[dimension]` draws a size."""

    __slots__ = ("_pick", "large")

    def __init__(self, choices: Choices, stretchable: Sequence[Dimension] = ()) -> None:
        """Repeat a dimension to have it be the large one more often."""
        self._pick = choices.pick
        self.large: dict[Dimension, int] = {}
        if stretchable and choices.chance(_LARGE_SHARE * max(0.0, 1 - choices.reach**-0.5)):
            while not self.large or choices.chance(_SECOND_DIMENSION / len(self.large) ** 2):
                dimension = choices.pick(stretchable)
                self.large[dimension] = dimension.large(choices)

    def __getitem__(self, dimension: Dimension) -> int:
        return self.large.get(dimension) or self._pick(dimension.likely)
