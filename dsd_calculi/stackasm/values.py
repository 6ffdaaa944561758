"""Values, operators and the results of runs: all that the interpreter and the machine share."""

import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal

Memory = Mapping[str, int]
"""A register map, ρ."""

OPERATORS: dict[str, Callable[[int, int], int]] = {
    "+": operator.add, "-": operator.sub, "*": operator.mul,
    "=": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le,
}  # fmt: skip

# Values wrap at 64 bits, or a loop that squares one would fill the memory long before fuel ran out.
_HALF_RANGE = 2**63

# Stacks live on Python's heap, and this keeps endless recursion to about 100 MB.
MAX_DEPTH = 1_000_000


def apply(symbol: str, left: int, right: int) -> int:
    return (OPERATORS[symbol](left, right) + _HALF_RANGE) % (2 * _HALF_RANGE) - _HALF_RANGE


@dataclass(frozen=True, slots=True)
class Outcome:
    """How a run ended. A unit of fuel pays for one call, or one turn of a loop."""

    status: Literal["finished", "stuck", "out of fuel"]
    memory: Memory
    stack: tuple[int, ...] = ()
    reason: str = ""
