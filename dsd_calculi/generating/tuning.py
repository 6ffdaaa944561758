"""The chances that all three calculi share, and what their own tables are written with.

A `Dimension` has likely sizes and no largest one. A number is a chance, and `odds` are relative.
"""

from collections.abc import Sequence
from typing import Any

from dsd_calculi.parsing import MAX_TOKENS
from dsd_engine.plugin import Choices, Dimension, Sizes, reserve_stack

# Each thing that a dimension counts takes a dozen tokens or more, and findings must read back.
MOST = MAX_TOKENS // 40
# One step in a dimension makes up to this many levels of a tree, or of its translation.
_LEVELS_PER_STEP = 12


def odds(weights: dict[Any, int]) -> tuple[Any, ...]:
    """Options to pick from, each as often as its weight. Put the simplest first."""
    return tuple(option for option, weight in weights.items() for _ in range(weight))


def program_sizes(choices: Choices, dimensions: Sequence[Dimension]) -> Sizes:
    """One program's sizes, with room on the stack to walk it."""
    sizes = Sizes(choices, dimensions)
    reserve_stack(_LEVELS_PER_STEP * sum(sizes.large.values()))
    return sizes


class Calculating:
    """Compilers go wrong at the ends of the range, on signs, and next to true identities."""

    # Wide numbers keep loops from ending, so most programs have none. The share doubles in time.
    WIDE_PROGRAM, WIDE_STATES = 0.1, 0.06
    LITERALS = odds({"usual": 5, "small": 3, "near a power of two": 4, "any": 1})
    SMALL = 12
    # Operands and immediates have these widths.
    WIDTHS = (*range(2, 61), *(7, 8, 15, 16, 31, 32, 53, 60) * 4)
    NEGATIVE, SAME_LITERAL = 0.35, 0.15
    SHAPES = odds({
        "two terms": 4, "literal on the right": 5, "literal on the left": 3, "two literals": 3,
        "one term twice": 2,
    })  # fmt: skip
    STOPS_EARLY = 0.3
    # States hold the program's own literals, so that comparisons with them go both ways.
    LITERALS_IN_STATES = 3


class Effort:
    # In a long list of operands or tests, about this many are free and the rest is filler.
    SHARP = 2
    # A large program is dear to make, and has more spots.
    NEAR_MISSES, NEAR_MISSES_IF_LARGE = 6, 10
    PAIRS_PER_NEAR_MISS = 2
    # Of the programs that go through text, those with a change that no checker was asked about.
    OFFER_IS_CHANGED = 0.6
    # Runs get fuel to count down from a number up to this. A larger one is taken for mere data.
    TURNS = 250
